//! One bad part is left out with a warning, unless the ranking would mislead without it.

use std::fs;

use serde_json::json;

use crate::support::{Home, demo};
use crate::{
    assert_refused, assert_says, assert_warned, bzip2, check, fault, left_out, methods, ranking, report,
    sample, small_case, tar_header,
};

#[test]
fn an_odd_line_number_costs_only_its_record() {
    let (home, cases) = (Home::new(), fault("odd-line-number"));
    assert_warned(&home, &cases.join("case"), &["passed over 1 record", "fails.info: line 2: \"-1\""]);
    assert_eq!(methods(&home, &cases.join("case"), &[]), ["f 1.000"]);
    assert_warned(&home, &cases.join("xml/case"), &["fails.xml", "\"undefined\" is no line number"]);
    let ranking = ranking(&home, &cases.join("xml/case"), &[]);
    assert_eq!(ranking.as_array().unwrap().iter().map(|row| &row["line"]).collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn every_format_passes_over_an_odd_record() {
    for (name, sound, odd, cause, covered) in [
        ("cobertura.xml", "hits=\"2\"", "hits=\"many\"", "\"many\" is no count", 2),
        ("jacoco.xml", "line=\"3\"", "line=\"-1\"", "\"-1\" is no line number", 3),
        ("jacoco.xml", "nr=\"9\"", "nr=\"NaN\"", "\"NaN\" is no line number", 2),
        ("lcov.info", "DA:9,", "DA:9999999999,", "is no line number", 2),
        ("lcov.info", "end_of", "Segmentation fault\nend_of", "is no LCOV line", 3),
    ] {
        let home = Home::new();
        home.write("case/a.T#fails.dat", sample(name).replacen(sound, odd, 1));
        home.write("case/failing_tests", "a.T::fails");
        assert_warned(&home, &home.path("case"), &["passed over 1 record", "a.T#fails.dat: line ", cause]);
        assert_eq!(check(&home, &home.path("case"), &[])["covered_lines"], covered, "{odd}");
    }
}

#[test]
fn gzoltars_columns_and_rows_keep_their_places_around_an_odd_one() {
    let home = Home::new();
    home.write("case/spectra.csv", "name\np$A#odd():-1\np$A#f():3\np$A#g():4\n");
    home.write("case/tests.csv", "name,outcome\np.T#torn,PASS\np.T#a,FAIL\np.T#b,PASS\n");
    home.write("case/matrix.txt", "1 1 +\n0 1 1 -\n1 0 1 +\n");
    assert_warned(&home, &home.path("case"), &["passed over 2 records", "names no line", "p.T::torn"]);
    assert_eq!(methods(&home, &home.path("case"), &[]), ["A.f() 1.000", "A.g() 0.707"]);
}

#[test]
fn a_nameless_testcase_stops_the_case_only_if_it_fails() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/results.xml", "<testsuite><testcase/></testsuite>");
    assert_warned(&home, &case, &["results.xml", "has no name"]);
    home.write("case/results.xml", "<testsuite><testcase><failure/></testcase></testsuite>");
    assert_refused(&home, &case, &[], &["results.xml", "failing testcase has no name"]);
}

#[test]
fn a_broken_report_stops_the_case_only_if_its_test_fails() {
    let sound = sample("cobertura.xml");
    for (content, cause) in [
        (&sound[..sound.len() / 2], "cut off"),
        ("", "empty"),
        ("Killed\n", "no report that fdg reads"),
        ("<html><body>404</body></html>", "no report that fdg reads"),
        ("<coverage generated='1'><project/></coverage>", "no report that fdg reads"),
        (&sound.replace("</methods>", ""), "broken"),
        (&[sound.as_str(); 2].concat(), "second document"),
        ("TN:\nSF:x.c\nDA:1,1\n", "cut off"),
    ] {
        for name in ["coverage/a.T#other.xml", "more/a.T/other/coverage.xml"] {
            let home = Home::new();
            let case = small_case(&home);
            let clean = ranking(&home, &case, &[]);
            home.write(&format!("case/{name}"), content);
            assert_warned(&home, &case, &["left out 1 damaged part", name, cause]);
            assert_eq!(ranking(&home, &case, &[]), clean);
            home.write("case/failing_tests", "a.T::fails\na.T::other");
            assert_refused(&home, &case, &[], &[name, cause]);
        }
    }
}

#[test]
fn broken_results_stop_the_case_since_they_may_hide_a_failure() {
    for content in ["", "<testsuite><testcase name='passes'>"] {
        let home = Home::new();
        let case = small_case(&home);
        home.write("case/coverage/TEST-a.T.xml", content);
        assert_refused(&home, &case, &[], &["TEST-a.T.xml"]);
    }
}

#[test]
fn an_invalid_generated_file_does_not_stop_the_ranking() {
    let (home, case) = (Home::new(), fault("broken-generated-file-blocks-rank/case"));
    assert_warned(&home, &case, &["left out", "Types_ESTest.java", "line 3"]);
    assert_eq!(methods(&home, &case, &[]), ["B.java 1.000"]);
    home.fdg().arg("check").arg(case.join("Types_ESTest.java")).assert().code(1);
}

#[test]
fn a_generated_test_that_cannot_be_read_is_neither_asked_nor_taken_to_pass() {
    let home = Home::new();
    let case = small_case(&home);
    let source = "package a; class A_ESTest { @Test void sound() { A.f(); } @Test void odd() { .A.f(); } }";
    for test in ["sound", "odd"] {
        home.write(&format!("case/coverage/a.A_ESTest#{test}.xml"), report(&[2], &[1, 3]));
    }
    let counts = || {
        let summary = check(&home, &case, &[]);
        json!([
            summary["usable"],
            summary["passing"],
            summary["candidates"],
            left_out(&summary, "damaged").as_array().unwrap().len()
        ])
    };
    let file = home.write("case/A_ESTest.java", source);
    assert_eq!(counts(), json!([true, 1, 1, 1]));
    home.write("case/A_ESTest.java", &source[..60]);
    assert_eq!(counts(), json!([true, 1, 0, 1]));
    fs::remove_file(file).unwrap();
    let entry = |name, text: &str| [tar_header(name, 512), format!("{text:512}").into_bytes()].concat();
    let archive = bzip2(
        &[entry("B_ESTest.java", "class B_ESTest {"), entry("A_ESTest.java", &source.replace(".A.", "A."))]
            .concat(),
    );
    home.write("case/tests.tar.bz2", &archive);
    assert_eq!(counts(), json!([true, 1, 2, 1]));
    home.write("case/tests.tar.bz2", &archive[..40]);
    assert_eq!(counts(), json!([true, 1, 0, 1]));
}

#[test]
fn every_command_prints_the_cases_warnings() {
    let (home, case) = (Home::new(), fault("simulate-hides-truth-error/case"));
    let spectrum = home.path("spectrum.json");
    for (command, rest, status) in [
        ("simulate", &[][..], 1),
        ("rank", &[], 0),
        ("next", &[], 0),
        ("answer", &["shop.Cart_ESTest::test0", "correct"], 0),
        ("undo", &[], 0),
        ("export", &["--spectrum", spectrum.to_str().unwrap()], 0),
    ] {
        let output = home.fdg().arg(command).arg(&case).args(rest).output().unwrap();
        assert_says(&output, status, &["truth.json is left unused", "trailing comma"]);
    }
}

/// A limit on the size of files stands in for a full disk, which only root could make.
#[test]
#[cfg(unix)]
fn an_export_that_cannot_be_written_leaves_nothing_behind() {
    let home = Home::new();
    home.fdg().arg("answer").arg(demo()).args(["calendar.Day_ESTest::test8", "correct"]).assert().success();
    let export = |limit: &str| {
        let script = format!("trap '' XFSZ; ulimit -f {limit}; exec \"$0\" export \"$1\" --tests \"$2\"");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, crate::support::FDG]).arg(demo()).arg(home.path("out/tests"));
        shell.envs(home.environment()).output().unwrap()
    };
    assert_says(&export("0"), 1, &["cannot write", "LabelledTest.java"]);
    assert!(!home.path("out").exists());
    assert_says(&export("unlimited"), 0, &[]);
}

#[test]
fn an_odd_label_leaves_the_rest_of_the_truth() {
    let home = Home::new();
    let case = home.copy(&fault("simulate-hides-truth-error/case"), "case");
    let labels = json!({"Cart_ESTest::test0": "correct", "Cart_ESTest::test1": null});
    home.write("case/truth.json", json!({"faulty": ["shop.Cart#total"], "labels": labels}).to_string());
    assert_warned(&home, &case, &["truth.json", "Cart_ESTest::test1"]);
    let summary = check(&home, &case, &[]);
    assert_eq!([&summary["faulty_methods"], &summary["true_labels"]], [1, 1]);
}

#[test]
fn an_empty_file_under_a_tools_own_name_is_named() {
    for name in ["coverage.json", ".coverage", "matrix.txt"] {
        let home = Home::new();
        home.write("case/failing_tests", "a.T::fails");
        home.write(&format!("case/{name}"), "");
        assert_refused(&home, &home.path("case"), &[], &[name]);
    }
}
