//! `fdg rank`, `export`, `completions` and `man`, through the real binary.

mod calls;
mod frameworks;
mod generating;
mod jdk;
mod manuals;
mod ranking;
mod running;
mod trying;
mod writing;

#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};

use serde_json::json;
use support::Home;

fn stdout(command: &mut assert_cmd::Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

/// A spectrum file with one method, one failing test, and these candidates, each a name and a source.
fn case_of(home: &Home, candidates: &[(&str, &str)]) -> PathBuf {
    let candidates: Vec<_> = candidates
        .iter()
        .map(|(name, source)| json!({"name": name, "source": source, "covers": [[0, 1]]}))
        .collect();
    let spectrum = json!({
        "format": "fdg-spectrum", "version": 1, "name": "made",
        "methods": [{"class": "shop.Till", "name": "sum", "descriptor": "(Lshop/parts/Coin;)I",
                     "file": "shop/Till.java", "lines": [3]}],
        "tests": [{"name": "shop.TillTest::sums", "outcome": "fail", "covers": [[0, 1]]}],
        "candidates": candidates,
    });
    home.write("case.json", spectrum.to_string())
}

/// `answer` is a verdict, or the right value of an Incorrect test.
fn label(home: &Home, case: &Path, test: &str, answer: &str) {
    let mut command = home.fdg();
    command.arg("answer").arg(case).arg(test);
    match answer {
        "correct" | "incorrect" | "skip" => command.arg(answer),
        value => command.args(["incorrect", "--expected", value]),
    };
    command.assert().success();
}

fn export(home: &Home, case: &Path) -> assert_cmd::Command {
    let mut command = home.fdg();
    command.arg("export").arg(case).arg("--tests").arg(home.path("out"));
    command
}

/// Their paths beneath the folder, in order.
fn files_in(folder: &Path) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| file.path().strip_prefix(folder).unwrap().display().to_string()).collect()
}
