//! A small project of each kind that a build can test. Those about a garage share the program in `park`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::collected::{Collected, collect, edit, files, give_build, project, run};
use crate::support::Home;
use crate::support::java::fetched;

pub fn shape(home: &Home, name: &str) -> PathBuf {
    let folder = home.copy(&project("shapes").join(name), name);
    if ["java", "groovy"].iter().any(|language| folder.join("src/test").join(language).join("park").is_dir())
    {
        home.copy(&project("shapes/park"), name);
    }
    folder
}

/// Collects from a folder of the shape, which must stay as it was and agree with its own report.
fn collected(home: &Home, folder: &Path, from: &str, flags: &[&str]) -> Collected {
    let before = files(folder);
    let generator = flags.is_empty().then_some("--generator=none");
    let case = Collected::by(home, collect(home, &[&folder.join(from)]).args(generator).args(flags));
    assert_eq!(files(folder), before);
    assert!(!case.stderr.contains("the build's report"), "{}", case.stderr);
    case
}

/// The case has this many tests, and the one that fails runs the method.
fn shows(case: &Collected, tests: usize, failing: &str, method: &str) {
    let outcomes = case.names_with("tests", "outcome");
    let failed: Vec<_> = outcomes.iter().filter_map(|line| line.strip_suffix(" fail")).collect();
    assert_eq!((outcomes.len(), failed), (tests, vec![failing]), "{}", case.stderr);
    assert!(case.lines(case.test(failing)).iter().any(|(name, _)| name.starts_with(method)));
}

fn has_calls_in(case: &Collected, test: &str) {
    let names = case.names_with("candidates", "");
    assert!(names.iter().any(|name| name.starts_with(&format!("{test}/"))), "{names:?}\n{}", case.stderr);
}

const ADDS: &str = "p.AddTest::adds";
const ADD: &str = "p.Calc#add";
const HOURS: &str = "park.Durations#billableHours";

#[test]
#[ignore = "needs a JDK and Maven"]
fn surefire_s_own_rules_hold() {
    for (name, tests) in [("surefire-properties", 4), ("mixed-junit-surefire-2", 1), ("root-store", 4)] {
        let home = Home::new();
        shows(&collected(&home, &shape(&home, name), "", &[]), tests, ADDS, ADD);
    }
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_module_beside_its_parent_is_copied_and_watched() {
    let home = Home::new();
    let folder = shape(&home, "flat-modules");
    shows(&collected(&home, &folder, "parent", &[]), 1, ADDS, ADD);
    edit(&folder.join("core/src/main/java/p/Calc.java"), "a - b", "a * b");
    collected(&home, &folder, "parent", &[]).says("but was: <2>");
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn maven_4_builds_a_subproject_with_its_sibling() {
    const VERSION: &str = "4.0.0-rc-4";
    let home = Home::new();
    let artifact = format!("org.apache.maven:apache-maven:{VERSION}:tar.gz:bin");
    let archive = fetched(&artifact, &format!("apache-maven-{VERSION}-bin.tar.gz"));
    run("tar", &[&"-xzf", &archive, &"-C", &home.path("")]);
    let folder = shape(&home, "maven4-subprojects");
    let maven = home.path(&format!("apache-maven-{VERSION}/bin/mvn"));
    fs::write(folder.join("mvnw"), format!("exec sh '{}' \"$@\"\n", maven.display())).unwrap();
    shows(&collected(&home, &folder, "app", &[]), 1, ADDS, ADD);
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn the_module_path_is_kept_also_when_a_test_runs_again() {
    let home = Home::new();
    let case = collected(&home, &shape(&home, "jpms-service"), "", &["--generator=calls"]);
    shows(&case, 5, "park.GarageTest::twoFullHours", HOURS);
    has_calls_in(&case, "park.GarageTest::twoFullHours");
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn testng_s_rows_are_named_and_run_again_singly() {
    ["6.8.21", "7.10.2"].into_iter().for_each(follows_testng);
}

fn follows_testng(version: &str) {
    let home = Home::new();
    let folder = shape(&home, "testng");
    edit(&folder.join("pom.xml"), "7.10.2", version);
    let case = collected(&home, &folder, "", &["--generator=calls"]);
    shows(&case, 4, "park.GarageTest::fromNine[2]", HOURS);
    assert_eq!(case.test("park.GarageTest::fromNine[2]")["parameters"], "11:00, 400");
    shows(&case, 4, "park.GarageTest::fromNine[2]", "park.Tariff#<init>");
    has_calls_in(&case, "park.GarageTest::fromNine[2]");
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn a_named_test_keeps_the_parameters_of_its_suite_file() {
    let home = Home::new();
    let folder = shape(&home, "testng-suite");
    let case = collected(&home, &folder, "", &["--generator=none", "--test=GarageTest"]);
    shows(&case, 2, "park.GarageTest::twoFullHours", HOURS);
    let case = collected(&home, &folder, "", &["--generator=none", "--test=UnlistedTest"]);
    shows(&case, 1, "park.UnlistedTest::twoFullHours", HOURS);
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn failsafe_runs_where_surefire_finds_no_failure() {
    let home = Home::new();
    shows(&collected(&home, &shape(&home, "failsafe"), "", &[]), 4, "park.GarageIT::twoFullHours", HOURS);
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn parallel_tests_get_their_own_coverage() {
    let home = Home::new();
    let case = collected(&home, &shape(&home, "junit6-parallel"), "", &[]);
    case.says("one at a time");
    let runs_it =
        |test: &&serde_json::Value| case.lines(test).iter().any(|(method, _)| method.starts_with(HOURS));
    assert_eq!((case.list("tests").len(), case.list("tests").iter().filter(runs_it).count()), (4, 3));
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn candidates_compile_against_preview_features() {
    let home = Home::new();
    let folder = shape(&home, "preview");
    // Preview features are those of the JDK's own release.
    let (version, jdk) =
        crate::support::java::jdks().into_iter().find(|(version, _)| *version >= 17).unwrap();
    edit(&folder.join("pom.xml"), "release>17<", &format!("release>{version}<"));
    let case = Collected::by(&home, collect(&home, &[&folder, &"--generator=nearby"]).env("JAVA_HOME", jdk));
    assert!(!case.list("candidates").is_empty(), "{}", case.stderr);
}

#[test]
#[ignore = "needs a JDK"]
fn code_and_tests_in_one_folder() {
    let home = Home::new();
    for file in files(&project("counter")).into_keys() {
        home.write(&format!("flat/{}", file.file_name().unwrap().display()), fs::read(&file).unwrap());
    }
    let case = collected(&home, &home.path("flat"), "", &[]);
    shows(&case, 1, "c.CounterTest::three", "c.Counter#twice");
    assert!(case.list("methods").iter().all(|method| method["class"] == "c.Counter"));
}

#[test]
#[ignore = "needs a JDK"]
fn a_file_among_the_sources_is_a_resource_and_is_watched() {
    let home = Home::new();
    let folder = home.copy(&project("counter"), "counter");
    let reads = "assertEquals((int) 'a', Counter.class.getResourceAsStream(\"letter.txt\").read());";
    let test = format!("@Test void reads() throws Exception {{ {reads} }}\n@Test");
    edit(&folder.join("src/test/java/c/CounterTest.java"), "@Test", &test);
    for (letter, outcome) in [("a", "pass"), ("bc", "fail")] {
        home.write("counter/src/main/java/c/letter.txt", letter);
        assert_eq!(collected(&home, &folder, "", &[]).test("c.CounterTest::reads")["outcome"], outcome);
    }
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn gradle_s_own_rules_hold() {
    let home = Home::new();
    let folder = shape(&home, "gradle-filter");
    // Gradle 9.7 renamed the switch.
    let isolated = "org.gradle.unsafe.isolated-projects=true\norg.gradle.isolated-projects=true\n";
    fs::write(folder.join("gradle.properties"), isolated).unwrap();
    let flags = ["--generator=none", "--build-arg=--warning-mode=fail"];
    let case = collected(&home, &folder, "", &flags);
    shows(&case, 2, ADDS, ADD);
    // Gradle fails for a deprecation only at the end, once the tests have run.
    assert!(!case.stderr.contains("`gradle test"), "{}", case.stderr);
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn an_included_build_is_part_of_the_program() {
    let home = Home::new();
    let case = collected(&home, &shape(&home, "gradle-included-build"), "", &[]);
    shows(&case, 1, case.list("tests")[0]["name"].as_str().unwrap(), ADD);
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn another_test_task_runs_where_the_usual_one_finds_no_failure() {
    let home = Home::new();
    let folder = home.copy(&project("counter"), "counter");
    give_build(&folder, "build.gradle");
    let task = "tasks.register('slowTest', Test) { useJUnitPlatform(); \
                testClassesDirs = sourceSets.test.output.classesDirs; classpath = sourceSets.test.runtimeClasspath }\n\
                test { enabled = false; ";
    edit(&folder.join("build.gradle"), "test { ", task);
    shows(&collected(&home, &folder, "", &[]), 1, "c.CounterTest::three", "c.Counter#twice");
}

#[test]
#[ignore = "needs a JDK and Gradle"]
fn spock_s_rows_are_named_by_their_values() {
    const ROW: &str = "park.GarageSpec::a stay from 09:00 to 11:00 costs 400";
    let home = Home::new();
    let case = collected(&home, &shape(&home, "spock"), "", &["--generator=calls"]);
    shows(&case, 4, ROW, HOURS);
    has_calls_in(&case, ROW);
}
