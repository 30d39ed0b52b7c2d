//! `fdg run` from one edit to the next.

use std::fs;

use crate::collected::{Collected, collect, edit, project, wait_for_case};
use crate::shapes::shape;
use crate::support::Home;

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn a_fix_that_breaks_another_test_is_refused_and_the_work_goes_on() {
    let home = Home::new();
    let folder = shape(&home, "revision-argline");
    let program = folder.join("core/src/main/java/park/Durations.java");
    let mut screen = home.screen(&[&"run", &folder, &"--generator=none", &"--out=case"]);
    screen.wait_for("billableHours");

    edit(&program, "60 + 1;", "60 +;");
    screen.send("r").wait_for("Durations.java:8");
    assert!(!screen.text().contains("/copy/"), "{}", screen.text());

    edit(&program, "60 +;", "60;");
    screen.send("r").wait_for("Newly broken").wait_for("begunHourCounts").wait_for("twoFullHours");
    assert!(!screen.text().contains("holds"), "{}", screen.text());
    wait_for_case(&home, |case| case.test("park.GarageTest::begunHourCounts")["outcome"] == "fail");
}

#[test]
#[ignore = "needs a JDK"]
fn a_question_comes_before_the_suite_ends_and_the_final_case_is_the_same() {
    let home = Home::new();
    let (folder, gate) = (home.copy(&project("counter"), "counter"), home.write("gate", ""));
    // It runs before the failing test, and ends only once the gate is there.
    let body = format!(
        "while (!new java.io.File(\"{}\").exists()) Thread.sleep(20); new Counter();",
        gate.display()
    );
    let test = format!(
        "package c; class ASlowTest {{ @org.junit.jupiter.api.Test void waits() throws Exception {{ {body} }} }}"
    );
    home.write("counter/src/test/java/c/ASlowTest.java", test);
    let mut whole = collect(&home, &[&folder, &"--generator=none"]);
    let whole = Collected::by(&home, whole.envs(home.environment()));

    fs::remove_file(&gate).unwrap();
    let mut screen =
        home.screen(&[&"run", &folder, &"--generator=calls", &"--out=case", &"--test-timeout=600"]);
    screen.wait_for("provisional").wait_for("Question 1 of");
    assert_eq!(Collected::saved(&home).names_with("tests", "outcome"), ["c.CounterTest::three fail"]);
    screen.send("i");
    fs::write(&gate, "").unwrap();
    wait_for_case(&home, |case| case.list("tests").len() == 2);
    screen.send("q").wait_for_exit();
    assert_eq!(Collected::saved(&home).list("tests"), whole.list("tests"));
    home.fdg().arg("undo").arg(home.path("case")).assert().success();
}
