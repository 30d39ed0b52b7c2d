//! `fdg run`, from a project's sources to an answer, a fix, and the rerun that confirms it.

use std::fs;

use crate::saved_events;
use crate::support::{Home, demo};

#[test]
#[ignore = "needs a JDK"]
fn a_project_is_collected_asked_about_and_run_again() {
    let home = Home::new();
    let project = home.copy(&demo().join("project"), "project");
    let mut screen = home.screen(&[&"run", &project, &"--generator", &"nearby"]);
    screen.wait_for("Question 1 of 10").wait_for("13 tie for first").wait_for("q quit");
    screen.send("c").wait_for("takes it back");
    assert_eq!(saved_events(&home).len(), 1);

    screen.send("r").wait_for("twoWeeksLater still fails");
    let faulty = project.join("src/main/java/calendar/Years.java");
    fs::write(&faulty, fs::read_to_string(&faulty).unwrap().replace("400 != 0", "400 == 0")).unwrap();
    screen.send("r").wait_for("twoWeeksLater now passes").send("q");
    assert_eq!(screen.wait_for_exit(), 0);
    screen.assert_restored();
}

#[test]
#[ignore = "needs a JDK"]
fn a_failed_collection_restores_the_terminal_and_says_why() {
    let home = Home::new();
    home.write("project/src/main/java/A.java", "class A { int broken }");
    home.write("project/src/test/java/ATest.java", "public class ATest {}");
    let mut screen = home.screen(&[&"run", &home.path("project")]);
    assert_eq!(screen.wait_for_exit(), 1);
    screen.assert_restored();
    screen.wait_for("A.java:1");
}
