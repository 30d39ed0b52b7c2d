//! The small program in `shop/`, built for `fdg collect`, and the cases that it gives.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::read::GzDecoder;
use serde_json::Value;

use crate::support::Home;
use crate::support::java::jar;

pub const JUNIT_4: &[&str] = &["junit:junit:4.13.2", "org.hamcrest:hamcrest-core:1.3"];
pub const JUNIT_5: &[&str] = &["org.junit.platform:junit-platform-console-standalone:1.10.2"];

pub struct Shop {
    pub home: Home,
    libraries: Vec<PathBuf>,
}

/// What one `fdg collect` left.
pub struct Collected {
    pub case: PathBuf,
    /// Without the calls.
    pub candidates: Vec<Candidate>,
    /// The names of the candidates and calls that the fixed version contradicts.
    pub incorrect: HashSet<String>,
    pub warnings: String,
}

#[derive(Debug, PartialEq)]
pub struct Candidate {
    pub name: String,
    /// The lines between the method's braces.
    pub body: Vec<String>,
    pub variation: String,
    pub incorrect: bool,
}

impl Shop {
    /// Compiles the program, a fixed version of it, and one folder of tests.
    pub fn new(tests: &str, artifacts: &[&str]) -> Self {
        let shop =
            Self { home: Home::new(), libraries: artifacts.iter().map(|artifact| jar(artifact)).collect() };
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/nearby/shop");
        let prices = shop.home.copy(&sources.join("program"), "fixed-sources").join("shop/Prices.java");
        fs::write(&prices, fs::read_to_string(&prices).unwrap().replace("1 /* should be 10 */", "10"))
            .unwrap();
        shop.compile(&sources.join("program"), "classes");
        shop.compile(&shop.home.path("fixed-sources"), "fixed");
        shop.compile(&sources.join(tests), "test-classes");
        shop.home.write("ledger", "precious");
        shop
    }

    fn compile(&self, sources: &Path, out: &str) {
        let files = fs::read_dir(sources.join("shop")).unwrap().map(|entry| entry.unwrap().path());
        let class_path =
            std::env::join_paths(self.libraries.iter().chain([&self.home.path("classes")])).unwrap();
        fs::create_dir_all(self.home.path(out)).unwrap();
        let mut javac = Command::new("javac");
        javac
            .args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp"])
            .arg(class_path)
            .arg("-d")
            .arg(self.home.path(out));
        assert!(javac.args(files).status().unwrap().success());
    }

    fn arguments(&self, test: &str, out: &str) -> Vec<OsString> {
        let mut arguments: Vec<OsString> = ["--test", test].map(OsString::from).into();
        for (flag, folder) in [
            ("--classes", "classes"),
            ("--test-classes", "test-classes"),
            ("--fixed", "fixed"),
            ("--out", out),
        ] {
            arguments.extend([flag.into(), self.home.path(folder).into()]);
        }
        arguments.extend(["--classpath".into(), std::env::join_paths(&self.libraries).unwrap()]);
        arguments
    }

    pub fn collect(&self, test: &str, out: &str) -> Collected {
        self.collect_with("--generator=nearby", test, out)
    }

    /// With the default generators, of which EvoSuite gives up at once.
    pub fn collect_by_default(&self, test: &str, out: &str) -> Collected {
        self.collect_with("--evosuite-jar=missing.jar", test, out)
    }

    fn collect_with(&self, flag: &str, test: &str, out: &str) -> Collected {
        let mut fdg = self.home.fdg();
        fdg.args(["collect", flag]).args(self.arguments(test, out)).env("LEDGER", self.home.path("ledger"));
        let assert = fdg.current_dir(self.home.path("")).assert().success();
        let warnings = String::from_utf8_lossy(&assert.get_output().stderr).into_owned();
        let case = self.home.path(out);
        let file = File::open(case.join("spectrum.json.gz")).unwrap();
        let spectrum: Value = serde_json::from_reader(GzDecoder::new(file)).unwrap();
        let all = || spectrum["candidates"].as_array().into_iter().flatten();
        let candidates = all().filter(|it| it["kind"] != "call").map(Candidate::from_json).collect();
        let incorrect = all().filter(|it| it["truth"] == "incorrect");
        let incorrect = incorrect.map(|it| it["name"].as_str().unwrap().to_owned()).collect();
        Collected { case, candidates, incorrect, warnings }
    }
}

impl Candidate {
    fn from_json(test: &Value) -> Self {
        let text = |key: &str| test[key].as_str().unwrap().to_owned();
        let lines: Vec<String> = text("source").lines().map(|line| line.trim().to_owned()).collect();
        Self {
            name: text("name"),
            body: lines[2..lines.len() - 1].to_vec(),
            variation: text("variation"),
            incorrect: test["truth"] == "incorrect",
        }
    }

    pub fn mentions(&self, text: &str) -> bool {
        self.body.iter().any(|line| line.contains(text))
    }
}
