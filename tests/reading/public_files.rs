//! Files that real tools wrote.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Home, shared};
use crate::{check, left_out};

#[test]
#[ignore = "needs ../shared"]
fn every_report_has_its_known_count_of_covered_lines() {
    let home = Home::new();
    let table = fs::read_to_string(shared("formats/expected.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[1] != "-").collect();
    assert!(rows.len() > 20);
    for row in rows {
        let summary = check(&home, &shared("formats").join(row[0]), &[]);
        assert_eq!(summary["problems"], json!([]));
        let count = summary["covered_lines"].to_string();
        assert!(
            row[1].split('|').any(|expected| expected == count),
            "{} has {count}, not {}",
            row[0],
            row[1]
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_of_results_has_its_failing_passing_and_skipped_tests() {
    let home = Home::new();
    for (name, expected) in [
        ("surefire", [1, 0, 0]),
        ("ant-aggregate", [2, 0, 0]),
        ("pytest", [1, 3, 1]),
        ("multiresult", [2, 1, 1]),
        ("nested-suites", [0, 5, 0]),
        ("disabled", [20, 6, 5]),
    ] {
        let summary = check(&home, &shared(&format!("formats/junit-{name}.xml")), &[]);
        let count = |kind| left_out(&summary, kind).as_array().map_or(0, Vec::len);
        assert_eq!(["failed-unmeasured", "passed-unmeasured", "skipped"].map(count), expected, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_defects4j_cases_have_their_candidates_and_truth() {
    let home = Home::new();
    for (name, candidates) in [("Codec-15", 20), ("Codec-2", 29), ("Cli-24", 87)] {
        let summary = check(&home, &shared("cases").join(name), &[]);
        let found =
            ["candidates", "true_labels", "faulty_methods", "warnings"].map(|key| summary[key].clone());
        assert_eq!(
            found,
            [candidates.into(), candidates.into(), 1.into(), Value::Array(Vec::new())],
            "{name}"
        );
    }
}
