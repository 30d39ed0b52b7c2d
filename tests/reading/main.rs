//! Reading cases, through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod as_saved;
mod bad_input;
mod damaged_parts;
mod formats;
mod functions;
mod layouts;
mod limits;
mod public_files;
mod python;
mod recipes;
mod spectrum_files;

use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{Home, json};

fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reading/samples").join(name)
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(sample_path(name)).unwrap()
}

/// A small case or project that is awkward in one way.
fn fault(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reading/faults").join(name)
}

/// The ranked methods, each as `name score`.
fn methods(home: &Home, case: &Path, flags: &[&str]) -> Vec<String> {
    scores(&json(home.fdg().arg("rank").arg(case).args(flags).args(["--format", "json"])))
}

fn scores(output: &Value) -> Vec<String> {
    let row =
        |row: &Value| format!("{} {:.3}", row["name"].as_str().unwrap(), row["score"].as_f64().unwrap());
    output["ranking"].as_array().unwrap().iter().map(row).collect()
}

/// A Cobertura report of one file, without methods.
fn report(covered: &[u32], missed: &[u32]) -> String {
    let line = |hits| move |number: &u32| format!(r#"<line number="{number}" hits="{hits}"/>"#);
    let lines: String = covered.iter().map(line(1)).chain(missed.iter().map(line(0))).collect();
    format!(
        r#"<coverage><packages><class filename="calc.py"><lines>{lines}</lines></class></packages></coverage>"#
    )
}

/// A case with one failing test and one that passes.
fn small_case(home: &Home) -> PathBuf {
    home.write("case/coverage/a.T#fails.xml", report(&[1, 2], &[3]));
    home.write("case/coverage/a.T#passes.xml", report(&[1, 3], &[2]));
    home.write("case/failing_tests", "--- a.T::fails\n");
    home.path("case")
}

/// What `check` says, whatever its exit status.
fn check(home: &Home, case: &Path, flags: &[&str]) -> Value {
    let output = home.fdg().arg("check").arg(case).args(flags).args(["--format", "json"]).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The ranked lines.
fn ranking(home: &Home, case: &Path, flags: &[&str]) -> Value {
    json(home.fdg().arg("rank").arg(case).args(flags).args(["--level", "line", "--format", "json"]))["ranking"].take()
}

/// Asserts that ranking exits with 1, and that its message has each of these phrases.
#[track_caller]
fn assert_refused(home: &Home, case: &Path, flags: &[&str], phrases: &[&str]) {
    let output = home.fdg().arg("rank").arg(case).args(flags).output().unwrap();
    assert_says(&output, 1, phrases);
}

#[track_caller]
fn assert_warned(home: &Home, case: &Path, phrases: &[&str]) {
    assert_says(&home.fdg().arg("rank").arg(case).output().unwrap(), 0, phrases);
}

#[track_caller]
fn assert_says(output: &std::process::Output, status: i32, phrases: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    for phrase in phrases {
        assert!(message.contains(phrase), "{phrase:?} is not in: {message}");
    }
}

/// The items that `check` lists as left out for this reason.
fn left_out(summary: &Value, kind: &str) -> Value {
    let lists = summary["left_out"].as_array().unwrap();
    lists.iter().find(|list| list["kind"] == kind).map_or(Value::Null, |list| list["items"].clone())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, bytes).unwrap();
    packed.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packed = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    std::io::Write::write_all(&mut packed, bytes).unwrap();
    packed.finish().unwrap()
}

/// The start of a tar archive. The name is written as given, even one that leads out of the folder.
fn tar_header(name: &str, size: u64) -> Vec<u8> {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_size(size);
    header.set_cksum();
    header.as_bytes().to_vec()
}
