//! Exported tests, added to the project that they came from. Nothing there is ever replaced.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Exported;
use crate::atomic_file::Batch;
use crate::case::Case;
use crate::java::renamed;

/// The source root of a failing test, or the one for Java beside it.
pub fn test_folder(case: &Case) -> Option<PathBuf> {
    let classes = case.spectrum.failing_tests().filter_map(|test| test.name.split([':', '$']).next());
    let files = classes
        .flat_map(|class| ["java", "kt", "groovy"].map(|it| format!("{}.{it}", class.replace('.', "/"))));
    let root = files
        .into_iter()
        .find_map(|file| case.source_roots.iter().find(|root| root.join(&file).is_file()))?;
    Some(if root.ends_with("kotlin") || root.ends_with("groovy") {
        root.with_file_name("java")
    } else {
        root.clone()
    })
}

/// Writes all the files or none, and returns their paths. A class whose name is taken gets a number.
pub fn add_to_project(exports: &[Exported], folder: &Path) -> Result<Vec<PathBuf>> {
    let mut placed: BTreeMap<PathBuf, String> = BTreeMap::new();
    for export in exports {
        let is_free = |(path, text): (&PathBuf, &String)| {
            let is_there_already = || std::fs::read_to_string(path).is_ok_and(|found| found == *text);
            !placed.contains_key(path) && (path.symlink_metadata().is_err() || is_there_already())
        };
        let free =
            (1..).map(|number| numbered(export, folder, number)).find(|files| files.iter().all(is_free));
        placed.extend(free.unwrap_or_default());
    }
    let mut batch = Batch::default();
    for (path, text) in &placed {
        batch.add(path, |file| Ok(file.write_all(text.as_bytes())?))?;
    }
    batch.commit()?;
    Ok(placed.into_keys().collect())
}

/// From 2 on, the number goes before "Test" in each class's name, so that builds still run it.
fn numbered(export: &Exported, folder: &Path, number: usize) -> BTreeMap<PathBuf, String> {
    let class = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let new_name = |class: &str| match class.rsplit_once("Test") {
        _ if number == 1 => class.to_owned(),
        Some((before, after)) => format!("{before}{number}Test{after}"),
        None => format!("{class}{number}"),
    };
    let classes = Vec::from_iter(export.files.keys().map(|path| class(path)));
    let file = |(path, text): (&PathBuf, &String)| {
        let text = classes.iter().fold(text.clone(), |text, class| renamed(&text, class, &new_name(class)));
        (folder.join(path).with_file_name(new_name(&class(path)) + ".java"), text)
    };
    export.files.iter().map(file).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_taken_name_gets_a_number_and_the_same_text_is_not_written_twice() {
        let folder = tempfile::tempdir().unwrap();
        let export = |body: &str| {
            let files = [("a/ATest.java".into(), format!("class ATest {{{body}}}"))].into();
            add_to_project(&[Exported { files, ..Exported::default() }], folder.path()).unwrap().remove(0)
        };
        let (first, second) = (export("one"), export("two"));
        assert_eq!((export("one"), &second), (first.clone(), &folder.path().join("a/A2Test.java")));
        let texts = [first, second].map(|path| std::fs::read_to_string(path).unwrap());
        assert_eq!(texts, ["class ATest {one}", "class A2Test {two}"]);
    }
}
