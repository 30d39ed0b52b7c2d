//! Each way that a collection can fail says what was tried and what to do.

use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::collected::{Collected, collect, edit, give_build, project, run};
use crate::support::Home;
use crate::support::java::jdks;

fn fails_with(command: &mut assert_cmd::Command, parts: &[&str]) {
    let error = String::from_utf8(command.assert().code(1).get_output().stderr.clone()).unwrap();
    assert!(parts.iter().all(|part| error.contains(part)), "{error}");
}

#[test]
fn no_jdk() {
    let home = Home::new();
    let command = || collect(&home, &[&project("counter")]);
    fails_with(
        command().env_remove("JAVA_HOME").env("PATH", home.path("")),
        &["no JDK", "no `java` on PATH", "Install a JDK"],
    );
    home.write(&format!("runtime/bin/java{}", std::env::consts::EXE_SUFFIX), "");
    fails_with(command().env("JAVA_HOME", home.path("runtime")), &["no JDK in JAVA_HOME", "only a JRE"]);
}

#[test]
fn a_path_that_does_not_exist() {
    let home = Home::new();
    fails_with(&mut collect(&home, &[&"nowhere"]), &["PROJECT: nowhere does not exist"]);
    fails_with(&mut collect(&home, &[&"--classes=gone.jar"]), &["--classes: gone.jar does not exist"]);
    collect(&home, &[&"--generator=nearby,other"]).assert().code(2);
}

#[test]
#[ignore = "needs a JDK"]
fn a_users_files_are_not_replaced() {
    let home = Home::new();
    for name in ["notes.json", "notes.txt"] {
        let notes = home.write(name, "{}");
        fails_with(
            home.fdg().arg("collect").arg(project("counter")).arg("--out").arg(&notes),
            &[name, "Give --out"],
        );
        assert_eq!(fs::read(notes).unwrap(), b"{}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn projects_that_give_no_case() {
    let home = Home::new();
    fails_with(&mut collect(&home, &[]), &["has no pom.xml", "--classes"]);

    let folder = home.copy(&project("counter"), "counter");
    let (program, classes) = (folder.join("src/main/java/c/Counter.java"), home.path("classes"));
    let command = || collect(&home, &[&folder, &"--generator=none"]);
    fails_with(command().arg("--test=Other"), &["no tests found", "test-classes", "--test matches none"]);
    fails_with(command().arg("--jvm-arg=-XX:+NoSuchFlag"), &["does not start", "NoSuchFlag", "tests.log"]);

    run("javac", &[&"-g:none", &"-d", &classes, &program]);
    fails_with(command().arg("--classes").arg(&classes), &["no line numbers", "javac -g"]);
    fails_with(command().arg("--classes").arg(&program), &["Counter.java is neither a folder nor a jar"]);

    edit(&program, "n * n", "n + n");
    fails_with(&mut command(), &["no failing test: 1 test, 0 failed", "write a test", "tests.log"]);
    edit(&program, "n + n", "n +");
    fails_with(&mut command(), &["javac failed", "Counter.java:11", "build.log"]);
    assert!(!home.path("case/spectrum.json.gz").exists());
}

/// A project whose second test starts a child that holds a pipe open for as long as it lives.
fn with_a_slow_test(home: &Home, build: Option<&str>) -> (PathBuf, PathBuf) {
    let (folder, pipe) = (home.copy(&project("counter"), "counter"), home.path("pipe"));
    build.inspect(|file| give_build(&folder, file));
    run("mkfifo", &[&pipe]);
    let body =
        format!("new ProcessBuilder(\"sh\", \"-c\", \"sleep 600 > {}\").start().waitFor();", pipe.display());
    let test = format!(
        "package c; class SlowTest {{ @org.junit.jupiter.api.Test void waits() throws Exception {{ {body} }} }}"
    );
    home.write("counter/src/test/java/c/SlowTest.java", test);
    (folder, pipe)
}

#[test]
#[ignore = "needs a JDK"]
fn ctrl_c_ends_every_child_and_keeps_what_was_measured() {
    let home = Home::new();
    let (folder, pipe) = with_a_slow_test(&home, None);
    let mut screen =
        home.screen(&[&"collect", &folder, &"--out=case", &"--generator=none", &"--test-timeout=600"]);
    screen.wait_for("Running tests");
    let mut held = fs::File::open(&pipe).unwrap();
    screen.send("\x03");
    screen.wait_for("What was measured is saved");
    assert_eq!(held.read(&mut [0]).unwrap(), 0);
    assert_eq!(Collected::saved(&home).names_with("tests", "outcome"), ["c.CounterTest::three fail"]);
}

#[test]
#[ignore = "needs a JDK, Maven and Gradle"]
fn nothing_outlives_kill_9() {
    for build in ["pom.xml", "build.gradle"] {
        let home = Home::new();
        let (folder, pipe) = with_a_slow_test(&home, Some(build));
        let mut fdg = std::process::Command::new(crate::support::FDG);
        fdg.envs(home.environment());
        fdg.arg("collect")
            .arg(folder)
            .args(["--generator=none", "--test-timeout=600", "--out"])
            .arg(home.path("case"));
        let mut running = fdg.spawn().unwrap();
        let mut held = fs::File::open(&pipe).unwrap();
        running.kill().unwrap();
        running.wait().unwrap();
        // The pipe's holder is in the process group of Maven, or of Gradle's daemon.
        assert_eq!(held.read(&mut [0]).unwrap(), 0, "{build}");
    }
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_stub_of_java_is_not_taken_for_the_jdk() {
    let home = Home::new();
    let folder = home.copy(&project("counter"), "counter");
    give_build(&folder, "pom.xml");
    let jdk = jdks().into_values().last().unwrap();
    for tool in ["java", "javac"] {
        let script =
            format!("#!/bin/sh\n[ -z \"$JAVA_HOME\" ] && exec {}/bin/{tool} \"$@\"\n", jdk.display());
        let stub = home.write(&format!("usr/bin/{tool}"), script);
        fs::set_permissions(stub, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", home.path("usr/bin").display(), std::env::var("PATH").unwrap());
    let mut command = collect(&home, &[&folder, &"--generator=none"]);
    Collected::by(&home, command.env_remove("JAVA_HOME").env("PATH", path)).says("1 test, 1 failed");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_build_says_what_ran_and_where_its_report_differs() {
    let home = Home::new();
    let folder = home.copy(&project("counter"), "counter");
    give_build(&folder, "pom.xml");
    edit(&folder.join("src/main/java/c/Counter.java"), "n * n", "n + n");
    let report = "<testsuite><testcase classname='c.Unseen' name='fails'><failure/></testcase></testsuite>";
    let body = format!(
        "new java.io.File(\"target/surefire-reports\").mkdirs(); \
         java.nio.file.Files.write(java.nio.file.Paths.get(\"target/surefire-reports/TEST-x.xml\"), \"{report}\".getBytes());"
    );
    let test = format!(
        "package c; class ReportTest {{ @org.junit.jupiter.api.Test void writes() throws Exception {{ {body} }} }}"
    );
    home.write("counter/src/test/java/c/ReportTest.java", test);
    fails_with(
        &mut collect(&home, &[&folder, &"--generator=none"]),
        &[
            "no failing test: 2 tests",
            "Maven ran sample:test",
            "--build-arg",
            "Only in the report: c.Unseen::fails (fails)",
        ],
    );
}
