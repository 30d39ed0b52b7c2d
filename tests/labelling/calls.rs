//! Calls, from a script.

use std::path::PathBuf;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::support::calls::{TEST, case_of_calls};
use crate::support::{Home, demo, json};
use crate::{next, saved_events};

fn case(home: &Home) -> PathBuf {
    let source = "package shop;\nclass Till {\n  /** Adds up. @see x */ int sum(int coins) { return 7; }\n}";
    home.write("shop/Till.java", source);
    let call = |result| ("sum", "(I)I", result, json!({"impossible": "its receiver is a mock"}));
    case_of_calls(home, "", &[call("7"), call("8"), call("9")])
}

#[test]
fn next_gives_a_call_the_fields_of_a_test() {
    let home = Home::new();
    let question = json(home.fdg().arg("next").arg(case(&home)).args(["--format", "json"]));
    assert_eq!(
        (&question["kind"], &question["source"]),
        (&json!("call"), &json!("Till.sum(0)\n  returned 7"))
    );
    assert_eq!(question["oracles"][0]["claim"], "Till.sum(0) returns 7");
    let text = contains("returned 7").and(contains("Adds up.")).and(contains("TillTest.sums:9"));
    home.fdg().arg("next").arg(case(&home)).assert().stdout(text.and(contains("given its inputs?")));
}

#[test]
fn a_wrong_input_is_saved_for_a_call_and_refused_for_a_test() {
    let home = Home::new();
    let mut refused = home.fdg();
    refused.arg("answer").arg(demo()).args(["calendar.Day_ESTest::test3", "wrong-input"]);
    refused.assert().code(1).stderr(contains("only for a call"));
    assert_eq!(saved_events(&home), [""; 0]);

    let (case, call) = (case(&home), format!("{TEST}/Till.sum#0"));
    home.fdg().arg("answer").arg(&case).args([&call, "wrong-input"]).assert().success();
    assert!(saved_events(&home)[0].contains(r#""verdict":"wrong-input""#));
    assert_ne!(next(&home, &case).unwrap(), call);
    home.fdg().arg("undo").arg(&case).assert().stdout(contains("Took back Wrong input"));
    assert_eq!(next(&home, &case).unwrap(), call);
}

#[test]
fn a_whole_method_is_skipped_and_next_says_why_nothing_is_left() {
    let home = Home::new();
    let (case, call) = (case(&home), format!("{TEST}/Till.sum#1"));
    let answer =
        |verdict: &str| home.fdg().arg("answer").arg(&case).args([&call, verdict, "--whole-method"]).assert();
    answer("correct").code(2);
    answer("skip").stdout("every call of Till.sum: Skip\n");
    home.fdg().arg("next").arg(&case).assert().stdout(contains("Of 3 candidates: 3 skipped"));
    home.fdg().arg("undo").arg(&case).assert().stdout(contains("every call of Till.sum"));
    assert!(next(&home, &case).is_some());
}

#[test]
fn a_call_that_no_test_can_make_is_not_exported_and_the_export_says_why() {
    let home = Home::new();
    let (case, call) = (case(&home), format!("{TEST}/Till.sum#1"));
    home.fdg().arg("answer").arg(&case).args([&call, "incorrect"]).assert().success();
    let mut export = home.fdg();
    export.arg("export").arg(&case).arg("--tests").arg(home.path("out"));
    export.assert().code(1).stderr(contains("Till.sum#1 is left out, as its receiver is a mock"));
}

#[test]
fn a_wrong_input_leads_to_the_call_that_returned_it() {
    let (home, case) =
        (Home::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/labelling/calls.json"));
    let day_after = |number| format!("calendar.DayTest::twoWeeksLater/Day.next#{number}");
    home.fdg().arg("answer").arg(&case).args([&day_after(10), "wrong-input"]).assert().success();
    assert_eq!(next(&home, &case), Some(day_after(9)));
}
