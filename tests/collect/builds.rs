//! Maven and Gradle: the tests are those that the build itself runs.

use std::fs;
use std::path::Path;
use std::process::Command;

use predicates::str::contains;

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
    Command::new(build[0]).args(&build[1..]).current_dir(&own).output().unwrap();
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
    too_new.stderr(contains(
        "Set JAVA_HOME to the JDK that the project uses. If the wrapper is stale, --no-wrapper",
    ));

    let calls_so_far = fs::read_to_string(&calls).unwrap();
    again().arg("--no-wrapper").assert().code(1).stderr(contains("`mvn test` failed"));
    assert_eq!(fs::read_to_string(&calls).unwrap(), calls_so_far);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn another_module_s_integration_tests_are_skipped_under_failsafe_3_6() {
    let home = Home::new();
    let (folder, mark) = (home.copy(&project("modules"), "modules"), home.path("ran"));
    let failsafe = "<plugins><plugin><artifactId>maven-failsafe-plugin</artifactId><version>3.6.0</version>\
        <executions><execution><goals><goal>integration-test</goal><goal>verify</goal></goals></execution></executions></plugin>";
    edit(&folder.join("pom.xml"), "<plugins>", failsafe);
    let test = format!(
        "package m; public class SumsIT {{ @org.junit.Test public void marks() {{ new java.io.File({mark:?}).mkdir(); }} }}"
    );
    home.write("modules/core/src/test/java/m/SumsIT.java", test);
    let mut command = collect(&home, &[&folder.join("app"), &"--generator=none", &"--build-arg=verify"]);
    assert_eq!(Collected::by(&home, &mut command).names_with("tests", "outcome"), ["m.AppTest::three fail"]);
    assert!(!mark.exists());
}

#[test]
#[ignore = "needs a JDK, Maven and Git"]
fn a_build_reads_the_history_of_its_repository_and_submodules_and_writes_to_neither() {
    let home = Home::new();
    let (folder, seen) = (home.copy(&project("modules"), "modules"), home.path("seen"));
    let describe =
        "git describe --tags --dirty && git -C core describe --tags --dirty && git tag -f made >&2";
    let wrapper = format!("({describe}) > {seen:?}; printf 'started\\n' >> \"$FDG_BUILD/facts.tsv\"; exit 1");
    home.write("modules/mvnw", wrapper);
    let git = |folder: &Path, words: &str| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]);
        assert!(git.args(words.split(' ')).current_dir(folder).output().unwrap().status.success(), "{words}");
    };
    for words in ["init", "add .", "commit -m Core", "tag core-1"] {
        git(&folder.join("core"), words);
    }
    for words in [
        "init",
        "submodule add ./core core",
        "submodule absorbgitdirs",
        "add .",
        "commit -m All",
        "tag all-1",
    ] {
        git(&folder, words);
    }
    let described = |project: &Path| {
        let before = files(&folder);
        collect(&home, &[&project]).assert().code(1).stderr(contains("`mvnw test` failed"));
        assert!(files(&folder) == before);
        fs::read_to_string(&seen).unwrap()
    };
    assert_eq!(described(&folder), "all-1\ncore-1\n");
    edit(&folder.join("core/src/main/java/m/Sums.java"), "n * n", "n + n");
    assert_eq!(described(&folder), "all-1-dirty\ncore-1-dirty\n");

    git(&folder, "worktree add --detach ../linked");
    for words in
        ["-c protocol.file.allow=always submodule update", "commit --allow-empty -m More", "tag all-2"]
    {
        git(&home.path("linked"), words);
    }
    assert_eq!(described(&home.path("linked")), "all-2\ncore-1\n");
}
