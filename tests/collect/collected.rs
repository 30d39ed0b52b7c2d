//! Runs a collection, and reads what it saved.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::Home;

pub fn project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/collect/projects").join(name)
}

/// Gives a plain project a `pom.xml` or a `build.gradle` for JUnit 3, 4 and 5.
pub fn give_build(folder: &Path, file: &str) {
    fs::copy(project("builds").join(file), folder.join(file)).unwrap();
}

/// `fdg collect --out case`, in the home's folder.
pub fn collect(home: &Home, args: &[&dyn AsRef<OsStr>]) -> assert_cmd::Command {
    let mut command = home.fdg();
    command.current_dir(home.path("")).args(["collect", "--out", "case"]).args(args);
    command
}

/// Runs a tool that must succeed.
pub fn run(program: impl AsRef<OsStr>, args: &[&dyn AsRef<OsStr>]) {
    let output = Command::new(program).args(args).output().unwrap();
    let printed = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&printed));
}

pub fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| (file.path().to_owned(), fs::read(file.path()).unwrap())).collect()
}

pub fn edit(file: &Path, from: &str, to: &str) {
    let text = fs::read_to_string(file).unwrap();
    assert!(text.contains(from));
    fs::write(file, text.replace(from, to)).unwrap();
}

/// Waits until the case that a running fdg saves is as wanted.
pub fn wait_for_case(home: &Home, is_wanted: impl Fn(&Collected) -> bool) {
    let deadline = Instant::now() + crate::support::pty::PATIENCE;
    while !is_wanted(&Collected::saved(home)) {
        assert!(Instant::now() < deadline, "{:?}", Collected::saved(home).names_with("tests", "outcome"));
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub struct Collected {
    pub spectrum: Value,
    pub stderr: String,
}

impl Collected {
    pub fn by(home: &Home, command: &mut assert_cmd::Command) -> Self {
        let stderr = String::from_utf8_lossy(&command.assert().success().get_output().stderr).into_owned();
        Self { stderr, ..Self::saved(home) }
    }

    pub fn saved(home: &Home) -> Self {
        let file = flate2::read::GzDecoder::new(File::open(home.path("case/spectrum.json.gz")).unwrap());
        Self { spectrum: serde_json::from_reader(file).unwrap(), stderr: String::new() }
    }

    pub fn list(&self, key: &str) -> &[Value] {
        self.spectrum[key].as_array().unwrap()
    }

    /// `name value` for each entry of a list, sorted.
    pub fn names_with(&self, list: &str, key: &str) -> Vec<String> {
        let line = |entry: &Value| {
            format!("{} {}", entry["name"].as_str().unwrap(), entry[key].as_str().unwrap_or("-"))
        };
        let mut lines: Vec<_> = self.list(list).iter().map(line).collect();
        lines.sort();
        lines
    }

    pub fn test(&self, name: &str) -> &Value {
        self.list("tests").iter().find(|test| test["name"] == name).unwrap_or_else(|| panic!("no {name}"))
    }

    /// The methods and line numbers that an entry covers.
    pub fn lines(&self, entry: &Value) -> BTreeSet<(String, u64)> {
        let mut all = Vec::new();
        for method in self.list("methods") {
            let [class, name, descriptor] =
                ["class", "name", "descriptor"].map(|key| method[key].as_str().unwrap());
            let lines = method["lines"].as_array().unwrap().iter();
            all.extend(lines.map(|line| (format!("{class}#{name}{descriptor}"), line.as_u64().unwrap())));
        }
        let ranges: Vec<[usize; 2]> = serde_json::from_value(entry["covers"].clone()).unwrap();
        ranges.into_iter().flat_map(|[start, end]| all[start..end].to_vec()).collect()
    }

    /// The trailing comments of the lines that a test covers, in a program of one file.
    pub fn marks(&self, test: &str, file: &Path) -> Vec<String> {
        let text = fs::read_to_string(file).unwrap();
        let covered: BTreeSet<_> = self.lines(self.test(test)).into_iter().map(|(_, line)| line).collect();
        let lines = text.lines().zip(1..).filter(|(_, number)| covered.contains(number));
        lines.filter_map(|(line, _)| Some(line.split_once("// ")?.1.to_owned())).collect()
    }

    pub fn says(&self, text: &str) {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
    }
}
