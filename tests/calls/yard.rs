//! The small program in `yard/`, and the cases that it gives.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::read::GzDecoder;
use serde_json::Value;

use crate::support::Home;
use crate::support::java::jar;

pub struct Yard {
    pub home: Home,
    libraries: Vec<PathBuf>,
}

pub struct Collected {
    pub spectrum: Value,
    pub warnings: String,
}

impl Yard {
    /// Compiles the program, a fixed version of it, and its tests.
    pub fn new() -> Self {
        let libraries = ["junit:junit:4.13.2", "org.hamcrest:hamcrest-core:1.3"].map(jar).into();
        let yard = Self { home: Home::new(), libraries };
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/calls/yard");
        let program = sources.join("program/yard/Yard.java");
        let fixed = fs::read_to_string(&program).unwrap().replace("0 /* should be 1 */", "1");
        yard.compile(&program, "classes");
        yard.compile(&yard.home.write("Yard.java", fixed), "fixed");
        yard.compile(&sources.join("tests/yard/YardTest.java"), "test-classes");
        yard
    }

    pub fn class_path(&self, folders: &[&str]) -> std::ffi::OsString {
        let folders = folders.iter().map(|folder| self.home.path(folder));
        std::env::join_paths(folders.chain(self.libraries.iter().cloned())).unwrap()
    }

    pub fn compile(&self, source: &Path, out: &str) {
        let mut javac = Command::new("javac");
        javac.args(["-J-XX:TieredStopAtLevel=1", "-g", "-nowarn", "--release=8", "-cp"]);
        javac.arg(self.class_path(&["classes"])).arg("-d").arg(self.home.path(out)).arg(source);
        assert!(javac.status().unwrap().success());
    }

    /// Takes the methods of `YardTest`, as `--test` does.
    pub fn command(&self, methods: &str, out: &str) -> assert_cmd::Command {
        let mut fdg = self.home.fdg();
        // One cache for all, so that the helper is not compiled again for each test.
        fdg.current_dir(self.home.path("")).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        fdg.args([
            "collect",
            "--generator",
            "calls",
            "--classes",
            "classes",
            "--test-classes",
            "test-classes",
        ]);
        fdg.arg("--classpath").arg(self.class_path(&[]));
        fdg.args(["--out", out, "--test", &format!("YardTest::{methods}")]);
        fdg
    }

    pub fn run(&self, command: &mut assert_cmd::Command, out: &str) -> Collected {
        collect_in(command, &self.home.path(out))
    }

    /// With the truth, into a case named as the test is.
    pub fn collect(&self, method: &str) -> Collected {
        self.run(self.command(method, method).args(["--fixed", "fixed"]), method)
    }
}

pub fn collect_in(command: &mut assert_cmd::Command, case: &Path) -> Collected {
    let warnings = String::from_utf8_lossy(&command.assert().success().get_output().stderr).into_owned();
    let file = File::open(case.join("spectrum.json.gz")).unwrap();
    Collected { spectrum: serde_json::from_reader(GzDecoder::new(file)).unwrap(), warnings }
}

impl Collected {
    pub fn calls(&self) -> &[Value] {
        self.spectrum["candidates"].as_array().unwrap()
    }

    /// The first call whose text starts so.
    pub fn call(&self, start: &str) -> &Value {
        let texts = Vec::from_iter(self.calls().iter().map(|call| call["source"].as_str().unwrap()));
        let at = texts.iter().position(|text| text.starts_with(start));
        &self.calls()[at.unwrap_or_else(|| panic!("no {start} in {texts:#?}\n{}", self.warnings))]
    }

    /// Its text on one line, and its truth.
    pub fn told(&self, start: &str) -> String {
        let call = self.call(start);
        let words = call["source"].as_str().unwrap().split_whitespace();
        Vec::from_iter(words.chain(call["truth"].as_str())).join(" ")
    }

    /// The text of each line of a slice.
    pub fn sources_of(&self, slice: &Value) -> Vec<String> {
        let methods = self.spectrum["methods"].as_array().unwrap().iter();
        let numbers = Vec::from_iter(methods.flat_map(|method| method["lines"].as_array().unwrap()));
        let source = Vec::from_iter(include_str!("yard/program/yard/Yard.java").lines());
        let slice: Vec<[usize; 2]> = serde_json::from_value(slice.clone()).unwrap_or_default();
        let text =
            |[line, _]: [usize; 2]| source[numbers[line].as_u64().unwrap() as usize - 1].trim().to_owned();
        slice.into_iter().map(text).collect()
    }

    /// The names of the methods that a call ran.
    pub fn methods_of(&self, call: &Value) -> Vec<&str> {
        let methods = self.spectrum["methods"].as_array().unwrap().iter();
        let owners = Vec::from_iter(methods.flat_map(|method| {
            method["lines"].as_array().unwrap().iter().map(|_| method["name"].as_str().unwrap())
        }));
        let ranges: Vec<[usize; 2]> = serde_json::from_value(call["covers"].clone()).unwrap();
        let mut names =
            Vec::from_iter(ranges.into_iter().flat_map(|[start, end]| owners[start..end].to_vec()));
        names.sort_unstable();
        names.dedup();
        names
    }
}
