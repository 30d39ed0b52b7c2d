//! The outside generators, from a project to a question and on to an exported test.

use std::process::Command;

use crate::running::{JUNIT_4, run_exported};
use crate::support::java::jar;
use crate::support::{Home, demo, json};
use crate::{export, files_in, jdk, label};

/// Collects the demo's project into `case`, and gives the first question.
fn first_question(home: &Home, flags: &[&str]) -> String {
    let project = home.copy(&demo().join("project/src"), "project/src");
    let mut collect = home.fdg();
    collect.env("JAVA_HOME", jdk::java_8()).arg("collect").arg(project.parent().unwrap());
    collect.args(flags).arg("--out").arg(home.path("case")).assert().success();
    let question = json(home.fdg().arg("next").arg(home.path("case")).arg("--format=json"));
    question["test"].as_str().expect("a question").to_owned()
}

/// A generated test records what the program does, so it passes if called Correct, and fails if called Incorrect.
fn check_exports(home: &Home, question: &str) {
    let case = home.path("case");
    home.copy(&demo().join("project/src/main/java"), "program");
    let junit = jdk::class_path(home, &[JUNIT_4]);
    for (answer, failing) in [("correct", 0), ("incorrect", 1)] {
        label(home, &case, question, answer);
        export(home, &case).assert().success();
        assert_eq!(files_in(&home.path("out")).len(), 1);
        let (ran, failed) = run_exported(home, &jdk::java_8(), &junit);
        assert_eq!((ran, failed.len()), (1, failing), "{question} as {answer}");
        std::fs::remove_dir_all(home.path("out")).unwrap();
    }
}

#[test]
#[ignore = "needs JDK 8, Maven, and network namespaces"]
fn evosuite_generates_a_test_that_is_asked_exported_and_run() {
    // Where fdg cannot confine EvoSuite, it listens on every interface.
    let can_confine =
        |flags| Command::new("unshare").args([flags, "true"]).status().is_ok_and(|it| it.success());
    assert!(can_confine("-n") || can_confine("-rn"), "this system forbids network namespaces");
    let home = Home::new();
    let jar = jar("org.evosuite:evosuite-master:1.0.6").display().to_string();
    // Less than it takes to start and to write its tests, as any time may be on a busy machine.
    let question = first_question(&home, &["--time=6", "--generator", "evosuite", "--evosuite-jar", &jar]);
    assert!(question.starts_with("calendar.") && question.contains("_ESTest::"), "{question}");
    check_exports(&home, &question);
}

#[test]
#[ignore = "needs JDK 8, Maven, and Randoop's jar in FDG_RANDOOP_JAR"]
fn randoop_generates_a_test_that_is_asked_exported_and_run() {
    let jar = std::env::var("FDG_RANDOOP_JAR").expect("FDG_RANDOOP_JAR names Randoop's jar");
    let home = Home::new();
    let question = first_question(&home, &["--time=90", "--generator", "randoop", "--randoop-jar", &jar]);
    check_exports(&home, &question);
}
