//! The bugs to measure on, each as class paths for `fdg collect`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::measure::{method_name, read_spectrum};

const JUNIT: [&str; 2] = ["junit:junit:4.13.2", "org.hamcrest:hamcrest-core:1.3"];

pub struct Subject {
    pub name: String,
    /// Where its tests run.
    pub folder: PathBuf,
    pub classes: PathBuf,
    pub fixed: PathBuf,
    pub test_classes: PathBuf,
    pub libraries: Vec<PathBuf>,
    pub failing: Vec<String>,
    /// `pkg.Class#name`, with a descriptor unless every overload counts.
    pub faulty: Vec<String>,
    /// The same bug with EvoSuite's candidates.
    pub corpus_file: Option<PathBuf>,
}

#[derive(Deserialize)]
struct ReleasedBug {
    name: String,
    artifact: String,
    buggy: String,
    fixed: String,
    imports: Vec<String>,
    test: Vec<String>,
    faulty: String,
}

pub fn released(shared: &Path, work: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<Subject>> {
    let list = shared.join("released-bugs.json");
    let bugs: Vec<ReleasedBug> =
        serde_json::from_slice(&fs::read(&list).with_context(|| list.display().to_string())?)?;
    bugs.into_iter().filter(|bug| wanted(&bug.name)).map(|bug| prepare(bug, work)).collect()
}

fn prepare(bug: ReleasedBug, work: &Path) -> Result<Subject> {
    let folder = work.join(&bug.name);
    let subject = Subject {
        classes: jar(&format!("{}:{}", bug.artifact, bug.buggy), work)?,
        fixed: jar(&format!("{}:{}", bug.artifact, bug.fixed), work)?,
        test_classes: folder.join("test-classes"),
        libraries: JUNIT.iter().map(|artifact| jar(artifact, work)).collect::<Result<_>>()?,
        failing: vec!["report.BugTest::fails".to_owned()],
        faulty: vec![bug.faulty],
        corpus_file: None,
        name: bug.name,
        folder,
    };
    let imports: String = bug.imports.iter().map(|name| format!("import {name};\n")).collect();
    let source = subject.folder.join("BugTest.java");
    fs::create_dir_all(&subject.test_classes)?;
    fs::write(
        &source,
        format!(
            "package report;\nimport static org.junit.Assert.*;\n{imports}public class BugTest {{\n\
             @org.junit.Test public void fails() throws Exception {{\n{}\n}}\n}}\n",
            bug.test.join("\n")
        ),
    )?;
    let class_path = std::env::join_paths(subject.libraries.iter().chain([&subject.classes]))?;
    run(Command::new("javac").arg("-cp").arg(class_path).arg("-d").arg(&subject.test_classes).arg(source))?;
    Ok(subject)
}

/// Takes `group:name:version`.
fn jar(artifact: &str, work: &Path) -> Result<PathBuf> {
    let folder = work.join("jars");
    let jar = folder.join(format!("{}.jar", artifact.split(':').skip(1).collect::<Vec<_>>().join("-")));
    if !jar.exists() {
        let options = [format!("-Dartifact={artifact}"), format!("-DoutputDirectory={}", folder.display())];
        run(Command::new("mvn").args(["-q", "-B", "dependency:copy"]).args(options).current_dir(work))?;
    }
    Ok(jar)
}

fn run(command: &mut Command) -> Result<()> {
    ensure!(
        command.status().with_context(|| format!("cannot start {command:?}"))?.success(),
        "{command:?} failed"
    );
    Ok(())
}

/// Each subfolder is named for a bug in the corpus, which gives its failing tests and its faulty methods.
pub fn defects4j(shared: &Path, folder: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<Subject>> {
    let mut subjects = Vec::new();
    for folder in entries(folder)? {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if !wanted(&name) {
            continue;
        }
        let corpus_file = shared.join(format!("corpus/generated/{name}.json.gz"));
        let corpus = read_spectrum(&corpus_file)?;
        let list = |key: &str| corpus[key].as_array().into_iter().flatten();
        let failing =
            list("tests").filter(|test| test["outcome"] == "fail").filter_map(|test| test["name"].as_str());
        let faulty = list("faulty").filter_map(|index| corpus["methods"].get(index.as_u64()? as usize));
        subjects.push(Subject {
            classes: folder.join("classes"),
            fixed: folder.join("fixed"),
            test_classes: folder.join("test-classes"),
            libraries: entries(&folder.join("lib"))?,
            failing: failing.map(str::to_owned).collect(),
            faulty: faulty.map(method_name).collect(),
            corpus_file: Some(corpus_file),
            name,
            folder,
        });
    }
    Ok(subjects)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
