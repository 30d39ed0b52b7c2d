//! Where a case's parts may lie, and what they may be called.

use std::fs;

use serde_json::json;

use crate::support::{self, Home};
use crate::{
    assert_refused, assert_warned, bzip2, check, left_out, ranking, report, sample, small_case, tar_header,
};

#[test]
fn every_layout_goes_with_every_form_of_name() {
    let layouts = ["a.T#{}.xml", "a.T::{}.xml", "a.T.{}.xml", "a.T/{}.xml", "a.T/{}/coverage.xml"];
    let forms = ["--- a.T::m[1]", "a.T#m[1]", "a.T.m[1]", "m[1](a.T)", "Failing tests: 1\n  - a.T::m[1]"];
    for (layout, form) in layouts.iter().flat_map(|layout| forms.map(|form| (layout, form))) {
        let home = Home::new();
        for test in ["m[0]", "m[1]"] {
            home.write(&format!("case/cov/{}", layout.replace("{}", test)), report(&[1], &[2]));
        }
        home.write("case/tests.trigger", form);
        let summary = check(&home, &home.path("case"), &[]);
        assert_eq!(
            (&summary["failing"], &summary["passing"]),
            (&json!(["a.T::m[1]"]), &json!(1)),
            "{layout} {form}"
        );
    }
}

#[test]
fn parts_may_lie_elsewhere() {
    let home = Home::new();
    let case = home.copy(&support::demo(), "case");
    let clean = ranking(&home, &case, &[]);
    let moved = ["coverage", "evosuite-tests", "failing_tests", "project"].map(|part| {
        let elsewhere = home.path(&format!("my {part}"));
        fs::rename(case.join(part), &elsewhere).unwrap();
        elsewhere.display().to_string()
    });
    home.write("case/failing_tests", "--- calendar.DayTest::longSinceRenamed");
    let flags =
        ["--coverage", &moved[0], "--tests", &moved[1], "--results", &moved[2], "--sources", &moved[3]];
    assert_eq!(ranking(&home, &case, &flags), clean);
    let summary = check(&home, &case, &flags);
    assert_eq!((&summary["candidates"], &summary["files_with_source"]), (&json!(36), &json!(3)));
}

#[test]
fn a_part_that_is_both_named_and_in_the_folder_counts_once() {
    let home = Home::new();
    let case = small_case(&home);
    let [coverage, results] =
        ["coverage/../coverage", "failing_tests"].map(|part| case.join(part).display().to_string());
    let summary = check(&home, &case, &["--coverage", &coverage, "--results", &results]);
    assert_eq!(summary, check(&home, &case, &["--coverage", &coverage, "--coverage", &coverage]));
    assert_eq!((&summary["passing"], &summary["left_out"]), (&json!(1), &json!([])));
}

#[test]
fn sources_are_found_under_another_machines_paths() {
    let home = Home::new();
    home.write(
        "case/t.info",
        "SF:C:\\ci\\build 7\\src\\x.c\nDA:1,1\nend_of_record\nSF:b/y.c\nDA:1,1\nend_of_record\n",
    );
    home.write("case/project/src/x.c", "int x;");
    home.write("case/project/a/y.c", "a namesake in another folder");
    assert_eq!(check(&home, &home.path("case"), &[])["files_with_source"], 1);
}

#[test]
fn one_file_under_two_machines_roots_is_one_file() {
    let home = Home::new();
    let record = |root, hits| format!("SF:{root}/src/x.c\nDA:1,1\nDA:2,{hits}\nDA:3,0\nend_of_record\n");
    home.write("case/bad.info", record("/home/dev/calc", 1));
    home.write("case/good.info", record("C:/ci/7", 0));
    home.write("case/failing_tests", "bad");
    let ranking = ranking(&home, &home.path("case"), &[]);
    assert_eq!(ranking.as_array().unwrap().len(), 2);
    assert_eq!((&ranking[0]["line"], &ranking[0]["rank"]), (&json!(2), &json!(1)));
}

#[test]
fn any_test_can_be_named_a_candidate() {
    let home = Home::new();
    let case = small_case(&home);
    home.write(
        "case/src/a/T.java",
        "package a;\nclass T {\n  @Test void passes() { assertEquals(2, Calc.twice(1)); }\n}\n",
    );
    for pattern in ["a.T#passes", "T::pass*", "passes"] {
        let next = support::json(home.fdg().arg("next").arg(&case).args([
            "--candidates",
            pattern,
            "--format",
            "json",
        ]));
        assert_eq!(next["test"], "a.T::passes");
        assert!(next["source"].as_str().unwrap().contains("Calc.twice(1)"));
    }
    assert_refused(&home, &case, &["--candidates", "pases"], &["matches no test", "a.T::passes"]);
    assert_refused(&home, &case, &["--candidates", "a.T"], &["no failing test", "--candidates"]);
}

#[test]
fn a_generated_test_without_a_report_is_left_out_and_counted() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/Calc_ESTest.java", sample("Calc_ESTest.java"));
    assert_warned(&home, &case, &["left out 2 generated tests", "a.Calc_ESTest::test0"]);
}

#[test]
fn a_generated_test_without_its_source_is_pointed_out() {
    let home = Home::new();
    let case = small_case(&home);
    home.write("case/coverage/a.Calc_ESTest#test0.xml", report(&[2], &[1, 3]));
    assert_warned(&home, &case, &["no source for 1 generated test", "--tests"]);
}

#[test]
fn an_archive_is_read_without_writing_anything() {
    let home = Home::new();
    let case = small_case(&home);
    let source = sample("Calc_ESTest.java");
    let mut archive = tar_header("../escaped/Calc_ESTest.java", source.len() as u64);
    archive.extend(source.bytes());
    archive.resize(archive.len().next_multiple_of(512) + 1024, 0);
    let packed = bzip2(&archive);
    home.write("case/Calc-1b-evosuite.1.tar.bz2", &packed);
    home.write("case/coverage/a.Calc_ESTest#test0.xml", report(&[2], &[1, 3]));
    let next = support::json(home.fdg().arg("next").arg(&case).args(["--format", "json"]));
    assert_eq!(next["oracles"][0]["text"], "assertEquals(3, int0);");
    assert!(!home.path("escaped").exists());
    home.write("case/Calc-1b-evosuite.1.tar.bz2", &packed[..packed.len() - 20]);
    crate::assert_warned(&home, &case, &["Calc-1b-evosuite.1.tar.bz2", "no whole tar archive"]);
}

#[test]
fn an_error_test_is_never_a_question_and_never_a_pass() {
    let home = Home::new();
    let case = small_case(&home);
    let class = |name| {
        format!(
            "public class {name} {{\n  public static boolean debug = false;\n  @Test public void test1() {{ a.Calc.run(); }}\n}}"
        )
    };
    for name in ["ErrorTest0", "RegressionTest0"] {
        home.write(&format!("case/{name}.java"), class(name));
        home.write(&format!("case/coverage/{name}#test1.xml"), report(&[2], &[1, 3]));
    }
    let summary = check(&home, &case, &[]);
    assert_eq!((&summary["candidates"], &summary["passing"]), (&json!(1), &json!(1)));
    assert_eq!(left_out(&summary, "fails-already"), json!(["ErrorTest0::test1"]));
    home.write("case/failing_tests", "ErrorTest0::test1");
    assert_eq!(check(&home, &case, &[])["failing"], json!(["ErrorTest0::test1"]));
}

#[test]
fn a_faulty_truth_warns_and_leaves_the_ranking_as_it_was() {
    let home = Home::new();
    let case = small_case(&home);
    let clean = ranking(&home, &case, &[]);
    for (truth, cause) in [
        (r#"{"faulty": ["#, "EOF"),
        (r#"{"labels": {"a.T::x": "maybe"}}"#, "\"maybe\" is not known"),
        (r#"{"faulty": ["a.Gone#m()V"]}"#, "a.Gone#m()V"),
    ] {
        home.write("case/truth.json", truth);
        assert_warned(&home, &case, &["truth.json", cause]);
        assert_eq!(ranking(&home, &case, &[]), clean);
    }
}

#[test]
fn other_languages_names_find_their_reports() {
    for (class, name, file) in [
        ("Small/Twice", "Doubles/0", "Small%2FTwice.Doubles%2F0.xml"),
        ("tests.test_x.T", "test_a[1/2]", "tests%2Ftest_x.py::T::test_a[1%2F2].xml"),
        ("calc adds 1.5", "calc adds 1.5", "calc_adds_1_5/cobertura-coverage.xml"),
        ("calc", "it_works", "it_works.xml"),
    ] {
        let home = Home::new();
        let case = small_case(&home);
        home.write(&format!("case/coverage/{file}"), report(&[2], &[1, 3]));
        let test = format!(r#"<testcase classname="{class}" name="{name}"><failure/></testcase>"#);
        home.write("case/results.xml", format!("<testsuite>{test}</testsuite>"));
        let summary = check(&home, &case, &[]);
        assert_eq!(
            (summary["failing"].as_array().unwrap().len(), &summary["usable"]),
            (2, &json!(true)),
            "{file}"
        );
    }
}
