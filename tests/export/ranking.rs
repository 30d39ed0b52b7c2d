//! The ranking in each format.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{FDG, Home, demo, json};
use crate::{jdk, label, stdout};

const HOSTILE: &str = "=cmd|' /C x'!A0 <b>*[a](b)`\u{1b}[2J\n";

/// Two methods tie at 1; a third scores 1/√2; a fourth never runs.
fn case(home: &Home, name: &str) -> PathBuf {
    let spectrum = json!({
        "format": "fdg-spectrum", "version": 1, "name": "made",
        "methods": [
            {"class": "a.B", "name": "<init>", "descriptor": "()V", "file": "a/B.java", "lines": [3]},
            {"class": "a.B", "name": "max", "descriptor": "(I[B)I", "file": "a/B.java", "lines": [7, 8]},
            {"class": "a.C", "name": name, "descriptor": "()V", "file": "a b/C.java", "lines": [5]},
            {"class": "a.C", "name": "idle", "descriptor": "()V", "file": "a b/C.java", "lines": [9]},
        ],
        "tests": [
            {"name": "T::bad", "outcome": "fail", "covers": [[0, 4]]},
            {"name": "T::good", "outcome": "pass", "covers": [[0, 2]]},
        ],
    });
    home.write("case.json", spectrum.to_string())
}

fn rank(home: &Home, case: &Path, format: &str) -> assert_cmd::Command {
    let mut command = home.fdg();
    command.arg("rank").arg(case).args(["--format", format]);
    command
}

#[test]
fn text_shows_ties_and_places() {
    let home = Home::new();
    let table = "\
Rank  Score  Method              Where
  =2  1.000  B.max(int, byte[])  a/B.java:8
  =2  1.000  C.run()             a b/C.java:5
   3  0.707  new B()             a/B.java:3
";
    assert_eq!(stdout(&mut rank(&home, &case(&home, "run"), "text")), table);
    let cut = rank(&home, &case(&home, "run"), "text").args(["--top", "1"]).assert().success();
    cut.stderr(predicates::str::contains("2 more, 1 of them tied with the last"));
}

#[test]
fn json_holds_the_promised_fields() {
    let home = Home::new();
    let case = case(&home, "run");
    let first = json!({"rank": 2, "score": 1.0, "class": "a.B", "method": "max", "descriptor": "(I[B)I",
                       "file": "a/B.java", "line": 8, "name": "B.max(int, byte[])"});
    assert_eq!(json(rank(&home, &case, "json").args(["--top", "1"])), json!({ "ranking": [first] }));
    let lines = json(rank(&home, &case, "json").args(["--level", "line"]));
    let places: Vec<_> =
        lines["ranking"].as_array().unwrap().iter().map(|row| json!([row["rank"], row["line"]])).collect();
    assert_eq!(json!(places), json!([[2, 8], [2, 5], [4, 3], [4, 7]]));
}

#[test]
fn answers_count_and_sources_are_found() {
    let home = Home::new();
    let top = || stdout(rank(&home, &demo(), "text").args(["--top", "1"]).current_dir(demo()));
    let before = top();
    label(&home, &demo(), "calendar.Years_ESTest::test5", "incorrect");
    assert_ne!(top(), before);
    assert!(top().contains("  project/src/main/java/calendar/Years.java:"), "{}", top());
}

#[test]
fn names_stay_text() {
    let home = Home::new();
    let case = case(&home, HOSTILE);
    let csv = stdout(&mut rank(&home, &case, "csv"));
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    assert_eq!(rows[0], vec!["2", "1.0", "a.B", "max", "(I[B)I", "a/B.java", "8"]);
    assert_eq!(&rows[1][3], "'=cmd|' /C x'!A0 <b>*[a](b)`␛[2J␊");

    let markdown = stdout(&mut rank(&home, &case, "markdown"));
    assert!(markdown.contains("| =2 | 1.000 | `B.max(int, byte[])` | `a/B.java:8` |\n"), "{markdown}");
    assert!(markdown.contains(r"C\.\=cmd\|\' \/C x\'\!A0 &lt;b&gt;\*\[a\]\(b\)\`␛\[2J␊\(\) |"), "{markdown}");

    assert!(!stdout(&mut rank(&home, &case, "text")).contains('\u{1b}'));
    assert_eq!(json(&mut rank(&home, &case, "json"))["ranking"][1]["method"], HOSTILE);
}

#[test]
fn sarif_points_at_each_suspect() {
    let home = Home::new();
    let log = json(&mut rank(&home, &case(&home, "run"), "sarif"));
    let results = &log["runs"][0]["results"];
    assert_eq!(results[1]["message"]["text"], "C.run() ranks 2 in a tie of 2, with a score of 1.000.");
    let place = json!({"artifactLocation": {"uri": "a%20b/C.java"}, "region": {"startLine": 5}});
    assert_eq!(results[1]["locations"][0]["physicalLocation"], place);
    assert_eq!([0, 1, 2].map(|at| &results[at]["level"]), ["warning", "warning", "note"]);
}

#[test]
#[ignore = "needs a JDK"]
fn sarif_meets_its_schema() {
    let home = Home::new();
    let schema = sarif_schema(&home);
    let validator = jdk::class_path(&home, &["com.networknt:json-schema-validator:1.5.6"]);
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/export/Validate.java");
    let classes = home.path("classes");
    jdk::run(
        Command::new("javac")
            .args(["-Xlint:all", "-Werror", "-cp", &validator, "-d"])
            .args([&classes, &source]),
    );
    let class_path = format!("{}:{validator}", classes.display());
    let faults = |log: String| {
        let log = home.write("log.sarif", log);
        jdk::run(Command::new("java").args(["-cp", &class_path, "Validate"]).args([&schema, &log]))
    };
    let log = stdout(rank(&home, &demo(), "sarif").args(["--level", "line"]));
    assert!(faults(log.replace("\"note\"", "\"hint\"")).contains("level"));
    assert_eq!(faults(log), "");
    assert_eq!(faults(stdout(&mut rank(&home, &case(&home, HOSTILE), "sarif"))), "");
}

/// OASIS's schema, from a crate that ships it. Cargo fetches that crate and builds nothing.
fn sarif_schema(home: &Home) -> PathBuf {
    let manifest = "[package]\nname = 'schema'\nedition = '2021'\n[dependencies]\nserde-sarif = '=0.8.0'";
    home.write("schema/src/lib.rs", "");
    let mut cargo = assert_cmd::Command::new(env!("CARGO"));
    let metadata =
        json(cargo.args(["metadata", "--manifest-path"]).arg(home.write("schema/Cargo.toml", manifest)));
    let is_ours = |package: &&Value| package["name"] == "serde-sarif";
    let package = metadata["packages"].as_array().unwrap().iter().find(is_ours).unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("src/schema.json")
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let home = Home::new();
    let case = case(&home, &"long".repeat(10_000));
    let ranks = ["text", "json", "csv", "markdown", "sarif"]
        .map(|it| vec!["rank", case.to_str().unwrap(), "--format", it]);
    for args in ranks.into_iter().chain([vec!["man"], vec!["completions", "bash"]]) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(FDG);
        let output =
            command.envs(home.environment()).args(&args).stdout(Stdio::from(writer)).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{args:?}: {output:?}");
    }
}

#[test]
fn rows_say_what_changed_in_a_case_that_knows() {
    let home = Home::new();
    let case = case(&home, "run");
    let mut spectrum: serde_json::Value = serde_json::from_slice(&std::fs::read(&case).unwrap()).unwrap();
    spectrum["changes"] = json!({"revision": "main", "lines": [2]});
    std::fs::write(&case, spectrum.to_string()).unwrap();
    for level in ["method", "line"] {
        let ranked = json(rank(&home, &case, "json").args(["--level", level]));
        let rows = ranked["ranking"].as_array().unwrap();
        let changed = Vec::from_iter(rows.iter().filter(|row| row["changed"].as_bool().unwrap()));
        assert!(matches!(changed[..], [row] if row["method"] == "max"), "{ranked}");
    }
    assert_eq!(stdout(&mut rank(&home, &case, "text")).matches("[changed]").count(), 1);
}
