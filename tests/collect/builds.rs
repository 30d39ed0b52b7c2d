//! Maven and Gradle: the tests are those that the build itself runs.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::collected::{Collected, collect, edit, files, project};
use crate::support::Home;

/// `name outcome` for each test in the JUnit XML beneath a folder, sorted.
fn reported(folder: &Path) -> Vec<String> {
    let mut tests = Vec::new();
    for (path, xml) in files(folder) {
        if path.file_name().unwrap().to_string_lossy().starts_with("TEST-") {
            for case in String::from_utf8(xml).unwrap().split("<testcase").skip(1) {
                let attribute =
                    |name| case.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap();
                let outcome =
                    if case.contains("<failure") || case.contains("<error") { "fail" } else { "pass" };
                tests.push(format!("{}::{} {outcome}", attribute("classname"), attribute("name")));
            }
        }
    }
    tests.sort();
    tests
}

fn agrees_with_the_build(home: &Home, folder: &Path, build: &[&str]) {
    let before = files(folder);
    let case = Collected::by(home, &mut collect(home, &[&folder, &"--generator=none"]));
    assert_eq!(files(folder), before);
    let covered: Vec<_> =
        case.lines(case.test("m.AppTest::three")).into_iter().map(|(method, _)| method).collect();
    assert_eq!(covered, ["m.App#show(I)Ljava/lang/String;", "m.Sums#twice(I)I"]);
    assert!(case.list("source_roots").contains(&folder.join("core/src/main/java").to_str().into()));

    let own = home.copy(folder, "own");
    Command::new(build[0]).args(&build[1..]).envs(home.environment()).current_dir(&own).output().unwrap();
    assert_eq!(case.names_with("tests", "outcome"), reported(&own));
    assert_eq!(reported(&own).len(), 3);

    let module = Collected::by(home, &mut collect(home, &[&folder.join("app"), &"--generator=none"]));
    assert_eq!(module.names_with("tests", "outcome"), ["m.AppTest::three fail"]);
    assert_eq!(module.lines(module.test("m.AppTest::three")).len(), 2);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn maven_modules() {
    let home = Home::new();
    let folder = home.copy(&project("modules"), "modules");
    agrees_with_the_build(&home, &folder, &["mvn", "-B", "test"]);
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn gradle_modules() {
    let home = Home::new();
    let folder = home.copy(&project("modules"), "modules");
    ["pom.xml", "core/pom.xml", "app/pom.xml"]
        .iter()
        .for_each(|pom| fs::remove_file(folder.join(pom)).unwrap());
    agrees_with_the_build(&home, &folder, &["gradle", "--no-daemon", "--continue", "test"]);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn the_wrapper_builds_and_only_after_a_change() {
    let home = Home::new();
    let folder = home.copy(&project("modules"), "modules");
    let calls = home.path("calls");
    home.write("modules/mvnw", format!("echo \"$@\" >> '{}'\nexec mvn \"$@\"\n", calls.display()));
    let again = || collect(&home, &[&folder, &"--generator=none"]);

    Collected::by(&home, &mut again());
    let first_calls = fs::read_to_string(&calls).unwrap();
    assert!(first_calls.ends_with(" test\n"), "{first_calls}");
    Collected::by(&home, &mut again()).says("Running tests: unchanged: 3 tests, 1 failed");
    assert_eq!(fs::read_to_string(&calls).unwrap(), first_calls);

    edit(&folder.join("core/src/main/java/m/Sums.java"), "n * n", "n * m");
    let error = String::from_utf8(again().assert().code(1).get_output().stderr.clone()).unwrap();
    for part in [
        "`mvnw test` failed",
        "modules/core/src/main/java/m/Sums.java",
        "cannot find symbol",
        "fdg-logs/build.log",
        "--build-arg",
    ] {
        assert!(error.contains(part), "{error}");
    }
    assert_eq!(Collected::saved(&home).list("tests").len(), 3);

    let too_new = again().arg("--build-arg=-Dmaven.compiler.target=99").assert().code(1);
    too_new.stderr(predicates::str::contains("Set JAVA_HOME to the JDK that the project uses"));
}
