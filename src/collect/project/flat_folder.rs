//! A folder of Java files with no build file and no `src/main/java`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::build_tool::Kind;
use crate::collect::options::PlainPaths;
use crate::collect::os::files::has_extension;

/// More than a project without a build has, so that a home folder is given up on soon.
const MOST_ENTRIES: usize = 20_000;

/// Its sources and jars. Tests with no folder of their own are among the sources, and both lists are the same.
/// `None` where it holds no Java, or holds projects with builds of their own.
pub fn parts(folder: &Path) -> Option<PlainPaths> {
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || !entry.file_name().to_string_lossy().starts_with(['.']) && entry.file_name() != "fdg-generated"
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown).flatten();
    let paths: Vec<_> = entries.take(MOST_ENTRIES).map(walkdir::DirEntry::into_path).collect();
    if paths.len() == MOST_ENTRIES || paths.iter().any(|path| Kind::of(path).is_some()) {
        return None;
    }
    let roots: BTreeSet<_> =
        paths.iter().filter(|path| has_extension(path, "java")).map(|file| root_of(file)).collect();
    let is_for_tests = |root: &PathBuf| {
        root.strip_prefix(folder).is_ok_and(|path| path.iter().any(|name| name == "test" || name == "tests"))
    };
    let (mut test_sources, mut sources): (Vec<_>, Vec<_>) = roots.into_iter().partition(is_for_tests);
    if test_sources.is_empty()
        || test_sources.iter().any(|tests| sources.iter().any(|root| tests.starts_with(root)))
    {
        sources.append(&mut test_sources);
        test_sources = sources.clone();
    }
    let libraries = paths.into_iter().filter(|path| has_extension(path, "jar")).collect();
    (!sources.is_empty()).then(|| PlainPaths { sources, test_sources, libraries, ..PlainPaths::default() })
}

/// The folder where a file's package starts, or its own folder if that is not named for its package.
fn root_of(file: &Path) -> PathBuf {
    let text = String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned();
    let package = text.lines().find_map(|line| line.trim().strip_prefix("package ")?.split_once(';'));
    let package: PathBuf = package.map(|(name, _)| name.trim().split('.').collect()).unwrap_or_default();
    let folder = file.parent().unwrap_or(file);
    let levels = if folder.ends_with(&package) { package.iter().count() } else { 0 };
    folder.ancestors().nth(levels).unwrap_or(folder).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collect::os::files::write_file;

    #[test]
    fn roots_follow_packages_and_a_folder_of_projects_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path();
        write_file(&top.join("src/a/b/Sum.java"), "// A sum.\npackage a.b;").unwrap();
        let together = parts(top).unwrap();
        assert_eq!([together.sources, together.test_sources], [[top.join("src")], [top.join("src")]]);

        write_file(&top.join("test/SumTest.java"), "").unwrap();
        write_file(&top.join("lib/junit.jar"), "").unwrap();
        let apart = parts(top).unwrap();
        let expected = ["src", "test", "lib/junit.jar"].map(|name| [top.join(name)]);
        assert_eq!([apart.sources, apart.test_sources, apart.libraries], expected);

        write_file(&top.join("other/pom.xml"), "").unwrap();
        assert!(parts(top).is_none());
    }
}
