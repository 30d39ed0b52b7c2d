//! Each format of coverage and of results.

use serde_json::{Value, json};

use crate::support::Home;
use crate::{assert_warned, check, left_out, ranking, report, sample};

fn places(ranking: &Value) -> Vec<String> {
    let place = |row: &Value| format!("{} {} {}", row["file"], row["method"], row["line"]).replace('"', "");
    let mut places: Vec<_> = ranking.as_array().unwrap().iter().map(place).collect();
    places.sort();
    places
}

const COVERED: [&str; 3] = ["a/Calc.java <init> 3", "a/Calc.java größer 6", "a/Calc.java größer 9"];

#[test]
fn each_format_is_told_by_its_content_and_gives_the_same_lines() {
    for name in ["cobertura.xml", "jacoco.xml", "lcov.info"] {
        let home = Home::new();
        home.write("case/a.CalcTest#fails.dat", sample(name));
        home.write("case/failing_tests", "a.CalcTest::fails");
        assert_eq!(places(&ranking(&home, &home.path("case"), &[])), COVERED, "{name}");
    }
}

#[test]
fn jacoco_comes_with_its_warning() {
    let home = Home::new();
    home.write("case/a.T#m.xml", sample("jacoco.xml"));
    home.write("case/failing_tests", "a.T::m");
    assert_warned(&home, &home.path("case"), &["JaCoCo drops the lines", "exception"]);
}

#[test]
fn gzoltar_names_its_own_tests_and_outcomes() {
    let home = Home::new();
    for name in ["matrix.txt", "spectra.csv", "tests.csv"] {
        home.write(&format!("case/.gzoltar/{name}"), sample(&format!("gzoltar/{name}")));
    }
    home.write("case/.gzoltar/ochiai.ranking.csv", "name;suspiciousness_value\na$Calc#Calc():3;0.7\n");
    home.write("case/truth.json", r#"{"faulty": ["a.Calc#größer(II)I"]}"#);
    let case = home.path("case");
    let summary = check(&home, &case, &[]);
    assert_eq!(summary["failing"], json!(["a.CalcTest::fails[1, 2]"]));
    assert_eq!((&summary["passing"], &summary["faulty_methods"]), (&json!(1), &json!(1)));
    let ranking = ranking(&home, &case, &[]);
    assert_eq!(ranking[0]["line"], 9);
    assert_eq!(places(&ranking)[0], COVERED[0]);
}

#[test]
fn older_gzoltar_has_no_names_for_tests_or_methods() {
    let home = Home::new();
    home.write("case/matrix", "0 1 1 +\n1 1 0 -\n");
    home.write("case/spectra", "a.Calc$1#9\na.Calc#3\na.Other#3\n");
    let best = &ranking(&home, &home.path("case"), &[])[0];
    assert_eq!(
        (&best["file"], &best["line"], &best["score"]),
        (&json!("a/Calc.java"), &json!(9), &json!(1.0))
    );
}

#[test]
fn one_lcov_file_may_hold_many_tests_in_any_order() {
    let home = Home::new();
    let record = |test, file, hits| format!("TN:{test}\nSF:{file}\nDA:1,1\nDA:2,{hits}\nend_of_record\n");
    let records = [record("t_bad", "x.c", 1), record("t_ok", "x.c", 0), record("t_bad", "y.c", 0)];
    home.write("case/coverage.info", records.concat());
    home.write("case/failing_tests", "t_bad\n");
    let ranking = ranking(&home, &home.path("case"), &[]);
    let rows: Vec<_> = ranking
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["file"], row["line"], row["rank"]]))
        .collect();
    assert_eq!(rows, [json!(["x.c", 2, 2]), json!(["y.c", 1, 2]), json!(["x.c", 1, 3])]);
}

#[test]
fn functions_that_only_some_reports_list_are_no_sign_of_another_build() {
    let home = Home::new();
    home.write("case/bad.info", "SF:x.js\nFN:1,outer\nFN:2,inner\nDA:1,1\nDA:2,1\nDA:3,0\nend_of_record\n");
    home.write("case/good.info", "SF:x.js\nFN:1,outer\nDA:1,1\nDA:2,0\nDA:3,0\nend_of_record\n");
    home.write("case/failing_tests", "bad");
    assert_eq!(check(&home, &home.path("case"), &[])["warnings"], json!([]));
    assert_eq!(places(&ranking(&home, &home.path("case"), &[])), ["x.js inner 2", "x.js outer 1"]);
}

#[test]
fn in_junit_xml_errors_fail_skips_say_nothing_and_reruns_count_once() {
    let home = Home::new();
    for test in ["fails", "errs", "flaky", "each[1]", "each[2]", "skipped", "disabled"] {
        home.write(&format!("case/a.CalcTest/{test}.xml"), report(&[1], &[2]));
    }
    home.write("case/TEST-a.CalcTest.xml", sample("junit.xml"));
    home.write("case/TESTS-TestSuites.xml", sample("junit.xml"));
    let summary = check(&home, &home.path("case"), &[]);
    assert_eq!(summary["failing"], json!(["a.CalcTest::each[2]", "a.CalcTest::errs", "a.CalcTest::fails"]));
    assert_eq!(summary["passing"], 2);
    assert_eq!(left_out(&summary, "skipped"), json!(["a.CalcTest::disabled", "a.CalcTest::skipped"]));
}

#[test]
fn a_test_that_passes_on_a_retry_passes_with_a_warning() {
    let home = Home::new();
    let case = crate::small_case(&home);
    let retried = r#"<testsuite name="a.T"><testcase name="passes"><failure/></testcase><testcase name="passes"/></testsuite>"#;
    home.write("case/results.xml", retried);
    assert_eq!(check(&home, &case, &[])["failing"], json!(["a.T::fails"]));
    assert_warned(&home, &case, &["both a pass and a failure for a.T::passes"]);
}

#[test]
fn a_diff_in_a_failures_message_names_no_test() {
    let home = Home::new();
    let case = crate::small_case(&home);
    home.write(
        "case/failing_tests",
        "--- a.T::fails\nError: differs\n--- expected\n--- a/out.txt\n\tat a.T.fails(T.java:3)\n",
    );
    let summary = check(&home, &case, &[]);
    assert_eq!((&summary["failing"], &summary["usable"]), (&json!(["a.T::fails"]), &json!(true)));
}

#[test]
fn check_says_what_a_single_file_holds() {
    let home = Home::new();
    let report = home.write("coverage.xml", sample("cobertura.xml"));
    let said = |path| {
        String::from_utf8(home.fdg().arg("check").arg(path).assert().success().get_output().stdout.clone())
            .unwrap()
    };
    assert!(said(report).contains("3 covered lines of 4, in 2 methods of 1 file"));
    assert!(said(home.write("results.xml", sample("junit.xml"))).contains("3 failing tests"));
}
