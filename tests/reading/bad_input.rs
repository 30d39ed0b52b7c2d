//! Cases that cannot be ranked, or that would mislead.

use std::fs;

use serde_json::json;

use crate::support::Home;
use crate::{assert_refused, assert_warned, check, ranking, report, sample, small_case};

#[test]
fn a_missing_part_is_named_with_its_remedy() {
    let home = Home::new();
    let case = small_case(&home);
    assert_refused(&home, &home.path("nowhere"), &[], &["nowhere", "no such file"]);
    for flag in ["--tests", "--coverage", "--results", "--sources"] {
        assert_refused(&home, &case, &[flag, "mistyped"], &["mistyped", "no such file"]);
    }
    fs::remove_file(case.join("failing_tests")).unwrap();
    assert_refused(&home, &case, &[], &["found no results", "failing_tests", "--results"]);
    home.write("case/failing_tests", "\n");
    assert_refused(&home, &case, &[], &["failing_tests", "no failing test"]);
    fs::remove_dir_all(case.join("coverage")).unwrap();
    assert_refused(&home, &case, &[], &["no coverage reports", "--coverage"]);
}

#[test]
fn a_failing_test_needs_coverage() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/coverage/a.T#fails.xml", report(&[], &[1, 2, 3]));
    assert_refused(&home, &case, &[], &["a.T#fails.xml", "has no coverage"]);
    home.write("case/failing_tests", "a.T::fials");
    assert_refused(&home, &case, &[], &["failing_tests", "a.T::fials", "The nearest: a.T::fails"]);
}

#[test]
fn check_goes_on_past_each_fault() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/coverage/a.T#fails.xml", "<coverage><packages>");
    home.write("case/Calc_ESTest.java", sample("Calc_ESTest.java").replace("catch(", "catch"));
    let summary = check(&home, &case, &[]);
    assert_eq!(summary["problems"].as_array().unwrap().len(), 2);
    assert_eq!((&summary["usable"], &summary["covered_lines"]), (&json!(false), &json!(2)));
    home.fdg().arg("check").arg(&case).assert().code(1);
}

#[test]
fn reports_of_different_builds_are_noticed() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/coverage/a.T#passes.xml", report(&[2, 4], &[3]));
    assert_refused(&home, &case, &[], &["a.T#fails.xml", "a.T#passes.xml", "different builds", "calc.py"]);
    home.write("case/coverage/a.T#passes.xml", report(&[1, 3], &[2, 4]));
    assert_warned(&home, &case, &["different builds", "calc.py"]);
    let idle = sample("cobertura.xml").replace("\"3\" hits=\"1\"", "\"3\" hits=\"0\"");
    home.write("case/coverage/a.T#fails.xml", &idle);
    home.write("case/coverage/a.T#passes.xml", idle.replace("größer", "renamed"));
    assert_warned(&home, &case, &["different builds", "a/Calc.java"]);
}

#[test]
fn reports_that_list_only_what_ran_are_of_one_build() {
    let home = Home::new();
    let case = small_case(&home);
    let clean = ranking(&home, &case, &[]);
    home.write("case/coverage/a.T#fails.xml", report(&[1, 2], &[]));
    home.write("case/coverage/a.T#passes.xml", report(&[1, 3], &[]));
    assert_eq!(ranking(&home, &case, &[]), clean);
    assert_eq!(check(&home, &case, &[])["warnings"], json!([]));
}

#[test]
fn a_whole_suites_report_is_never_taken_for_a_tests() {
    let home = Home::new();
    let case = small_case(&home);
    let clean = ranking(&home, &case, &[]);
    home.write("case/calc/target/site/cobertura/coverage.xml", report(&[1, 2, 3], &[]));
    assert_warned(&home, &case, &["cobertura/coverage.xml", "whole suite"]);
    assert_eq!(ranking(&home, &case, &[]), clean);
    fs::remove_dir_all(case.join("coverage")).unwrap();
    assert_refused(&home, &case, &[], &["coverage.xml", "whole suite", "a report for each test"]);
    fs::remove_dir_all(case.join("calc")).unwrap();
    home.write("case/coverage.xml", report(&[1, 2, 3], &[]));
    assert_refused(&home, &case, &[], &["coverage.xml", "whole suite", "a report for each test"]);
    fs::rename(case.join("coverage.xml"), case.join("a.T.xml")).unwrap();
    assert_refused(&home, &case, &[], &["whole class", "a report for each test"]);
}

#[test]
fn counts_that_were_never_reset_are_noticed() {
    let lines = [1, 2, 3, 4, 5, 6];
    for (growth, phrase) in [(0, "cover the same lines"), (1, "piled up")] {
        let home = Home::new();
        for test in 0..5 {
            let (covered, missed) = lines.split_at(1 + test * growth);
            home.write(&format!("case/a.T#t{test}.xml"), report(covered, missed));
        }
        home.write("case/failing_tests", "a.T::t2");
        assert_warned(&home, &home.path("case"), &[phrase]);
    }
}

#[test]
fn two_different_reports_or_sources_of_one_test_are_refused() {
    let home = Home::new();
    let case = small_case(&home);
    let old = home.write("case/old/a.T::passes.xml", report(&[2], &[1, 3]));
    assert_refused(&home, &case, &[], &["a.T::passes.xml", "a.T#passes.xml", "Keep one"]);
    fs::remove_file(old).unwrap();
    home.write("case/run1/Calc_ESTest.java", sample("Calc_ESTest.java"));
    home.write("case/run2/Calc_ESTest.java", sample("Calc_ESTest.java").replace("(3, 4)", "(5, 6)"));
    assert_refused(&home, &case, &[], &["run1", "run2", "other tests under the name a.Calc_ESTest"]);
}

#[test]
fn gzoltars_files_must_agree() {
    for (name, content, cause) in [
        ("matrix.txt", "1 1 0 -\n1 1 1 +\n", "3 columns, and the spectra name 4"),
        ("matrix.txt", "1 1 0 1 -\n", "does not agree with the tests file"),
        ("matrix.txt", "1 1 0 1 +\n1 1 1 0 -\n", "does not agree with the tests file"),
        ("matrix.txt", "1 1 0 1 -\n1 1", "cut off"),
        ("spectra.csv", "name\na$Calc#Calc()\n", "granularity"),
        ("spectra.csv", "", "the spectra name 0"),
        ("tests.csv", "", "does not agree with the tests file"),
    ] {
        let home = Home::new();
        for name in ["matrix.txt", "spectra.csv", "tests.csv"] {
            home.write(&format!("case/{name}"), sample(&format!("gzoltar/{name}")));
        }
        home.write(&format!("case/{name}"), content);
        assert_refused(&home, &home.path("case"), &[], &["matrix.txt", cause]);
    }
}
