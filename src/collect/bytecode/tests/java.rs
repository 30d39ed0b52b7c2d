//! Compiles, reads and writes classes, for the tests that need a JVM.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::collect::bytecode::switch::Classes;

/// Its output. It must succeed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {printed}");
    printed
}

/// Of a jar or a folder.
pub fn read_classes(root: &Path) -> Classes {
    let class =
        |entry: &str| Some(entry.strip_suffix(".class").filter(|name| !name.contains('-'))?.to_owned());
    if root.is_dir() {
        let files = walkdir::WalkDir::new(root).into_iter().map(|entry| entry.unwrap().into_path());
        let read =
            |file: PathBuf| Some((class(file.strip_prefix(root).ok()?.to_str()?)?, fs::read(&file).unwrap()));
        return files.filter_map(read).collect();
    }
    let mut jar = zip::ZipArchive::new(File::open(root).unwrap()).unwrap();
    let entries: Vec<String> = jar.file_names().flatten().map(|name| name.into_owned()).collect();
    let read = |entry: String| {
        let (name, mut bytes) = (class(&entry)?, Vec::new());
        jar.by_name(&entry).unwrap().read_to_end(&mut bytes).unwrap();
        Some((name, bytes))
    };
    entries.into_iter().filter_map(read).collect()
}

pub fn write_classes(folder: &Path, classes: &Classes) {
    for (name, bytes) in classes {
        let path = folder.join(format!("{name}.class"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

/// Compiles sources, given by their files' names, with the `javac` on the path.
pub fn compile(sources: &[(&str, &str)], flags: &[&str]) -> Classes {
    let folder = tempfile::tempdir().unwrap();
    let mut javac = Command::new("javac");
    javac.current_dir(&folder).args(["-encoding", "UTF-8", "-d", "."]).args(flags);
    for (name, source) in sources {
        fs::write(folder.path().join(name), source).unwrap();
        javac.arg(name);
    }
    run(&mut javac);
    read_classes(folder.path())
}
