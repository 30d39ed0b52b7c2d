//! `fdg simulate`, through the binary.

mod answers;
mod bad_input;
mod output;
mod reference;
mod runs;
#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::{Value, json};
use support::Home;

/// Four methods of one line. The third is faulty; the last is run by a passing test alone.
fn spectrum(name: &str) -> Value {
    let method = |name: &str| json!({"class": "a.B", "name": name, "descriptor": "()V", "file": "a/B.java", "lines": [1]});
    json!({
        "format": "fdg-spectrum", "version": 1, "name": name,
        "methods": (["w", "x", "y", "z"].map(method)),
        "faulty": [2],
        "tests": [
            {"name": "T::long", "outcome": "fail", "covers": [[0, 3]]},
            {"name": "T::short", "outcome": "fail", "covers": [[1, 3]]},
            {"name": "T::fine", "outcome": "pass", "covers": [[1, 2], [3, 4]]},
        ],
        "candidates": [
            {"name": "G::first", "truth": "correct", "covers": [[0, 2]]},
            {"name": "G::second", "truth": "incorrect", "covers": [[2, 3]]},
            {"name": "G::empty", "covers": []},
        ],
    })
}

/// Writes a spectrum into the folder `cases`, under its own name.
fn save(home: &Home, spectrum: &Value) -> PathBuf {
    home.write(&format!("cases/{}.json", spectrum["name"].as_str().unwrap()), spectrum.to_string())
}

/// `flags` are separated by spaces.
fn simulate(home: &Home, case: &Path, flags: &str) -> Command {
    let mut command = home.fdg();
    command.arg("simulate").arg(case).args(flags.split_whitespace());
    command
}

fn results(home: &Home, case: &Path, flags: &str) -> Value {
    support::json(simulate(home, case, flags).args(["--format", "json"]))
}

/// One field of each record.
fn column(records: &Value, field: &str) -> Value {
    records.as_array().unwrap().iter().map(|record| record[field].clone()).collect()
}
