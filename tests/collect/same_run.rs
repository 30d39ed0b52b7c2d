//! The run that questions are about is the one that failed in the build.

use std::path::PathBuf;

use crate::collected::{Collected, collect, edit, give_build, project, run, wait_for_case};
use crate::support::Home;

fn hall(home: &Home, tests: &str) -> PathBuf {
    home.copy(&project("same-run/hall"), "hall");
    home.copy(&project("same-run").join(tests), "hall")
}

/// `Class::test argument`, without the invocation, for each call of `Hall.chairs` that can be asked about.
fn chairs_asked_about(case: &Collected) -> Vec<String> {
    let calls = case.list("candidates").iter().filter_map(|candidate| {
        let (test, _) = candidate["name"].as_str()?.strip_prefix("hall.")?.split_once("/Hall.chairs#")?;
        Some(format!("{} {}", test.split('[').next()?, candidate["call"]["values"][0]["short"].as_str()?))
    });
    let mut calls = Vec::from_iter(calls);
    calls.sort();
    calls
}

fn has_no_warning(case: &Collected) {
    assert!(case.spectrum.get("warnings").is_none() && !case.stderr.contains("not asked"), "{}", case.stderr);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_test_of_the_platform_runs_again_by_its_id_as_the_build_asked_and_after_those_it_needs() {
    let home = Home::new();
    let mut command = collect(&home, &[&hall(&home, "platform"), &"--generator=calls"]);
    let case = Collected::by(&home, command.env("HALL_CLOSED", "yes"));
    case.says("9 tests, 3 failed");
    assert_eq!(
        chairs_asked_about(&case),
        ["CBookingTest::seats 21", "PartiesTest::seats 29", "Stalls$Front::seats 13"]
    );
    has_no_warning(&case);

    // On its own, the test that needs others would pass.
    let mut recheck = home.fdg();
    recheck.arg("recheck").arg(home.path("case")).arg("--format=json").env("HALL_CLOSED", "yes");
    let verdict: serde_json::Value = serde_json::from_slice(&recheck.output().unwrap().stdout).unwrap();
    let tests = verdict["tests"].as_array().unwrap();
    let booking = tests.iter().find(|it| it["test"] == "hall.CBookingTest::seats").unwrap();
    assert_eq!(booking["finding"], "still-fails", "{verdict}");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_test_of_testng_runs_again_in_the_build_s_suite_and_dry_runs_are_no_tests() {
    let home = Home::new();
    let folder = hall(&home, "testng");
    let case = Collected::by(&home, &mut collect(&home, &[&folder, &"--generator=calls"]));
    assert_eq!(
        chairs_asked_about(&case),
        ["PartiesTest::seats 30", "RowsTest::seats 21", "SeatsTest::seats 113"]
    );
    has_no_warning(&case);

    // This Surefire runs TestNG on the Platform, which knows no suite files.
    edit(&folder.join("pom.xml"), "3.5.2", "3.6.0");
    edit(
        &folder.join("pom.xml"),
        "<suiteXmlFiles><suiteXmlFile>suite.xml</suiteXmlFile></suiteXmlFiles>",
        "",
    );
    std::fs::remove_file(folder.join("src/test/java/hall/PartiesTest.java")).unwrap();
    let case = Collected::by(&home, &mut collect(&home, &[&folder, &"--generator=calls"]));
    case.says("5 tests, 2 failed");
    assert_eq!(chairs_asked_about(&case), ["RowsTest::seats 21", "SeatsTest::seats 17"]);
    has_no_warning(&case);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn junit_4_has_the_build_s_listener_and_suite_and_check_tells_of_a_run_that_differs() {
    let home = Home::new();
    let case = Collected::by(&home, &mut collect(&home, &[&hall(&home, "junit4"), &"--generator=calls"]));
    assert_eq!(chairs_asked_about(&case), ["AllTests$Draws::byChance 41", "AllTests$Seats::seats 110"]);
    let checked = home.fdg().arg("check").arg(home.path("case")).output().unwrap();
    let checked = String::from_utf8_lossy(&checked.stdout).split_whitespace().collect::<Vec<_>>().join(" ");
    for warning in [
        "byChance fails with another message each time",
        "once are not asked about: when it runs again, even after the",
        "it fails in another way, with java.lang.AssertionError: 48 chairs",
    ] {
        case.says(warning);
        assert!(checked.contains(warning), "{checked}");
    }
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn maven_runs_a_test_again_that_uses_up_what_the_build_gave_it() {
    let home = Home::new();
    edit(
        &hall(&home, "junit4").join("pom.xml"),
        "<include>AllTests</include>",
        "<include>TicketTest</include>",
    );
    records_the_test_that_uses_up(&home, "target/test-classes/ticket");
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn gradle_runs_a_test_again_that_uses_up_what_the_build_gave_it() {
    let home = Home::new();
    give_build(&home.copy(&project("same-run/hall"), "hall"), "build.gradle");
    records_the_test_that_uses_up(&home, "build/resources/test/ticket");
}

fn records_the_test_that_uses_up(home: &Home, ticket: &str) {
    home.write("hall/src/test/resources/ticket", "");
    home.write(
        "hall/src/test/java/hall/TicketTest.java",
        format!(
            "package hall; public class TicketTest {{
                 @org.junit.Test public void seats() {{
                     if (new java.io.File({ticket:?}).delete()) Hall.checked(45);
                 }}
             }}"
        ),
    );
    let case = Collected::by(home, &mut collect(home, &[&"hall", &"--generator=calls"]));
    assert_eq!(chairs_asked_about(&case), ["TicketTest::seats 45"], "{}", case.stderr);
    assert!(case.spectrum["runs"][0]["slice"].is_array(), "{}", case.stderr);
    has_no_warning(&case);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn probes_outlast_a_deep_recursion_a_full_heap_and_a_redefinition() {
    let home = Home::new();
    let folder = hall(&home, "plain");
    let manifest = home.write("manifest", "Premain-Class: hall.LimitsTest\nCan-Redefine-Classes: true\n");
    run("jar", &[&"cfm", &home.path("agent.jar"), &manifest]);
    let agent = format!("--jvm-arg=-javaagent:{}", home.path("agent.jar").display());
    let case = Collected::by(
        &home,
        &mut collect(&home, &[&folder, &"--generator=calls", &agent, &"--jvm-arg=-Xmx128m"]),
    );
    assert_eq!(
        case.names_with("tests", "outcome"),
        ["hall.LimitsTest::deep fail", "hall.LimitsTest::hoards fail", "hall.LimitsTest::redefines pass"]
    );
    case.says("hoards ran out of memory");
    let marks = |test| case.marks(test, &folder.join("src/main/java/hall/Hall.java"));
    assert_eq!(marks("hall.LimitsTest::hoards"), ["rounds down", "hoards"]);
    assert_eq!(marks("hall.LimitsTest::redefines"), ["rounds down"]);
    let is_deep = |name: &String| name.starts_with("hall.LimitsTest::deep/Hall.rows#");
    assert!(case.names_with("candidates", "").iter().any(is_deep), "{}", case.stderr);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_test_is_not_recorded_while_the_suite_is_in_a_class() {
    let home = Home::new();
    let folder = home.copy(&project("same-run/hall"), "hall");
    let (door, clash) = (home.path("door"), home.path("clash"));
    for (class, guests) in [("A", 13), ("B", 4), ("C", 4), ("D", 4), ("E", 4)] {
        let source = format!(
            "package hall; public class {class}Test extends junit.framework.TestCase {{
                 public void testSeats() throws Exception {{
                     java.io.File door = new java.io.File({door:?});
                     if (!door.createNewFile()) new java.io.File({clash:?}).createNewFile();
                     Thread.sleep(1500);
                     door.delete();
                     assertEquals({guests}, Hall.chairs({guests}));
                 }}
             }}"
        );
        home.write(&format!("hall/src/test/java/hall/{class}Test.java"), source);
    }
    let mut screen = home.screen(&[&"run", &folder, &"--generator=calls", &"--out", &home.path("case")]);
    screen.wait_for("provisional").wait_for("returned 12");
    wait_for_case(&home, |case| case.list("tests").len() == 5);
    assert!(!clash.exists());
}
