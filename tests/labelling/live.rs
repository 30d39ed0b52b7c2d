//! `fdg run`, from a project's sources to an answer, a fix, and the rerun that confirms it.

use std::collections::HashSet;
use std::fs;

use crate::saved_events;
use crate::support::pty::Pty;
use crate::support::{FDG, Home, demo};

#[test]
#[ignore = "needs a JDK"]
fn a_project_is_collected_asked_about_and_run_again() {
    let home = Home::new();
    let project = home.copy(&demo().join("project"), "project");
    let mut screen = home.screen(&[&"run", &project, &"--generator", &"nearby"]);
    screen.wait_for("Question 1 of 10").wait_for("Suspects").wait_for("q quit");
    screen.send("c").wait_for("takes it back");
    assert_eq!(saved_events(&home).len(), 1);

    screen.send("r").wait_for("twoWeeksLater still fails");
    let faulty = project.join("src/main/java/calendar/Years.java");
    fs::write(&faulty, fs::read_to_string(&faulty).unwrap().replace("400 != 0", "400 == 0")).unwrap();
    screen.send("r").wait_for("twoWeeksLater now passes").send("q");
    assert_eq!(screen.wait_for_exit(), 0);
    screen.assert_restored();
}

/// It passes before any edit, and only a fix that keeps ordinary leap years keeps it passing.
const LEAP_TEST: &str = "package calendar;
public class YearsTest {
    @org.junit.Test public void ordinaryLeapYear() { org.junit.Assert.assertEquals(366, Years.length(2024)); }
}";

#[test]
#[ignore = "needs a JDK"]
fn from_a_red_test_through_two_bad_edits_to_an_exported_test() {
    let home = Home::new();
    let project = home.copy(&demo().join("project"), "project");
    home.write("project/src/test/java/calendar/YearsTest.java", LEAP_TEST);
    let faulty = project.join("src/main/java/calendar/Years.java");
    let original = fs::read_to_string(&faulty).unwrap();
    let edit = |old, new| fs::write(&faulty, original.replace(old, new)).unwrap();
    let mut command = home.on_terminal(FDG, &[&"run", &"--generator", &"calls"]);
    command.cwd(&project);
    command.env("EDITOR", r#"sh -c 'echo "editing $1 ${2#$PWD/}"; read _' editor"#);
    let mut screen = Pty::spawn(command);
    screen.wait_for("Is this right, given its inputs?").wait_for("m posterior · gain");
    screen.wait_for("twoWeeksLater fails: expected:<1800-03-0[6]>").wait_for("line 10: assertEquals");

    // Which call comes first is the model's business. No method can come twice.
    let mut skipped = HashSet::new();
    loop {
        let text = screen.wait_for("q quit").text();
        let method = text.split_once("╭ ").unwrap().1.split_once('(').unwrap().0.to_owned();
        if method == "Years.isLeap" {
            break;
        }
        screen.send("S").wait_for(&format!("for every call of {method}"));
        assert!(skipped.insert(method), "{text}");
    }
    screen.send("v").wait_for("It should be").send("false\r").wait_for("Incorrect (u takes it back)");

    edit("400 != 0;", "400 == 0");
    screen.send("r").wait_for("does not compile").wait_for("src/main/java/calendar/Years.java:23");
    screen.send("e").wait_for("editing +23 src/main/java/calendar/Years.java").send("\r");
    edit("check(year) % 4 != 0", "check(year) > 0");
    screen.wait_for("does not compile").send("r").wait_for("The edit breaks 1 test");
    screen.wait_for("ordinaryLeapYear passed, and now fails").wait_for("twoWeeksLater now passes");
    screen.wait_for("Years.isLeap(1800) (Incorrect) now gives false, as you said");
    screen.send("\x1b").wait_for("ordinaryLeapYear fails").wait_for("Is this right");

    edit("400 != 0", "400 == 0");
    screen.send("r").wait_for("The fix holds");
    // That rerun took the whole suite too, if the new case was still provisional.
    screen.send("R").wait_for("running the tests again").wait_for("The whole suite ran");
    screen.send("E").wait_for("beneath: src/test/java").send("\r").wait_for("Wrote 1 test").send("q");
    assert_eq!(screen.wait_for_exit(), 0);
    screen.wait_for("Your fix holds").wait_for("posterior");
    let exported = project.join("src/test/java/calendar/Years_Calls_LabelledTest.java");
    assert!(fs::read_to_string(exported).unwrap().contains("assertEquals(false, result)"));
}

#[test]
#[ignore = "needs a JDK"]
fn a_failed_collection_restores_the_terminal_and_says_why() {
    let home = Home::new();
    home.write("project/src/main/java/A.java", "class A { int broken }");
    home.write("project/src/test/java/ATest.java", "public class ATest {}");
    let mut screen = home.screen(&[&"run", &home.path("project"), &"--generator", &"calls"]);
    assert_eq!(screen.wait_for_exit(), 1);
    screen.assert_restored();
    screen.wait_for("A.java:1");
}
