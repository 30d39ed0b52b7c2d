//! What `export` writes, and where.

use std::fs;

use predicates::str::contains;

use crate::support::{Home, demo, json};
use crate::{case_of, export, files_in, label};

const YEARS: &str = "calendar/Years_ES_LabelledTest.java";

#[test]
fn each_answer_becomes_a_test() {
    let home = Home::new();
    for (test, answer) in [("test6", "correct"), ("test2", "incorrect"), ("test5", "true"), ("test0", "skip")]
    {
        label(&home, &demo(), &format!("calendar.Years_ESTest::{test}"), answer);
    }
    export(&home, &demo()).assert().success().stdout(contains("1 Correct, and 2 Incorrect"));
    assert_eq!(files_in(&home.path("out")), [YEARS]);
    insta::assert_snapshot!(fs::read_to_string(home.path("out").join(YEARS)).unwrap());
}

#[test]
fn without_answers_there_is_nothing_to_export() {
    let home = Home::new();
    export(&home, &demo()).assert().code(1).stderr(contains("fdg label"));
    assert!(!home.path("out").exists());
    home.fdg().arg("export").arg(demo()).assert().code(2);
}

#[test]
fn nothing_is_overwritten_unasked() {
    let home = Home::new();
    label(&home, &demo(), "calendar.Day_ESTest::test0", "correct");
    label(&home, &demo(), "calendar.Years_ESTest::test0", "correct");
    let mine = home.write(&format!("out/{YEARS}"), "mine");
    export(&home, &demo()).assert().code(1).stderr(contains("--force"));
    assert_eq!(files_in(&home.path("out")), [YEARS]);
    home.fdg().arg("export").arg(demo()).arg("--spectrum").arg(&mine).assert().code(1);
    assert_eq!(fs::read_to_string(&mine).unwrap(), "mine");
    export(&home, &demo()).arg("--force").assert().success();
    assert!(fs::read_to_string(&mine).unwrap().contains("test0"));
}

#[test]
fn a_spectrum_file_ranks_as_its_case_does() {
    let home = Home::new();
    let file = home.path("demo.json.gz");
    home.fdg().arg("export").arg(demo()).arg("--spectrum").arg(&file).assert().success();
    let rank = |case| json(home.fdg().arg("rank").arg(case).args(["--format", "json", "--level", "line"]));
    assert_eq!(rank(file), rank(demo()));
}

#[test]
fn no_name_leads_outside_the_folder() {
    let home = Home::new();
    let absolute = format!("{}::t", home.path("Escaped").display());
    let long = format!("{}::t", "a.".repeat(3000) + &"B".repeat(3000));
    let names =
        ["../../Up::t", "a/../../../Up::t", "..\\..\\Up::t", "::t", "int.9.class::t", &absolute, &long];
    let case = case_of(&home, &names.map(|name| (name, "@Test public void t() { }")));
    names.iter().for_each(|name| label(&home, &case, name, "correct"));
    let outside = || files_in(&home.path("")).into_iter().filter(|file| !file.starts_with("out/")).count();
    let before = outside();
    export(&home, &case).assert().success();
    let read = |file: &String| fs::read_to_string(home.path("out").join(file)).unwrap();
    let written: String = files_in(&home.path("out")).iter().map(read).collect();
    assert_eq!((outside(), written.matches("@Test").count()), (before, names.len()));
}

#[test]
fn a_test_without_java_source_is_reported() {
    let home = Home::new();
    let case =
        case_of(&home, &[("T::java", "@Test public void java() { }"), ("T::python", "def python(): pass")]);
    label(&home, &case, "T::java", "correct");
    label(&home, &case, "T::python", "incorrect");
    export(&home, &case).assert().success().stderr(contains("T::python is left out"));
}
