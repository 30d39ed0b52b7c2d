//! JDKs, jars and class folders, for the tests that need a JVM.

use std::collections::BTreeMap;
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

/// The `java` of each JDK in `/usr/lib/jvm` and in `FDG_TEST_JDKS`, by version.
pub fn jvms() -> BTreeMap<u32, PathBuf> {
    let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().map(|entry| entry.unwrap().path());
    let named = std::env::var_os("FDG_TEST_JDKS");
    let with_version = |java: PathBuf| {
        let said = run(Command::new(&java).arg("-version"));
        let version = said.split("version \"").nth(1)?.trim_start_matches("1.");
        Some((version.split(['.', '"']).next()?.parse().ok()?, java))
    };
    let homes = installed.chain(named.iter().flat_map(std::env::split_paths));
    homes.map(|home| home.join("bin/java")).filter(|java| java.exists()).filter_map(with_version).collect()
}

/// Takes `group:artifact:version`, and has Maven fetch it unless it has before.
pub fn jar(coordinates: &str) -> PathBuf {
    let [group, artifact, version] = coordinates.split(':').collect::<Vec<_>>()[..] else { panic!() };
    let path =
        format!(".m2/repository/{}/{artifact}/{version}/{artifact}-{version}.jar", group.replace('.', "/"));
    let jar = std::env::home_dir().unwrap().join(path);
    if !jar.is_file() {
        let wanted = format!("-Dartifact={coordinates}");
        run(Command::new("mvn").args(["--batch-mode", "dependency:get", "-Dtransitive=false", &wanted]));
    }
    jar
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
