//! Each way that a collection can fail says what was tried and what to do.

use std::fs;

use crate::collected::{collect, edit, project, run};
use crate::support::Home;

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

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs a JDK"]
fn ctrl_c_ends_every_child_and_keeps_what_was_measured() {
    use std::io::Read;

    let home = Home::new();
    let folder = home.copy(&project("counter"), "counter");
    // The test's own child holds this pipe open for as long as it lives.
    let pipe = home.path("pipe");
    run("mkfifo", &[&pipe]);
    let body =
        format!("new ProcessBuilder(\"sh\", \"-c\", \"sleep 600 > {}\").start().waitFor();", pipe.display());
    home.write("counter/src/test/java/c/SlowTest.java", format!("package c; class SlowTest {{ @org.junit.jupiter.api.Test void waits() throws Exception {{ {body} }} }}"));

    let mut screen =
        home.screen(&[&"collect", &folder, &"--out=case", &"--generator=none", &"--test-timeout=600"]);
    screen.wait_for("Running tests");
    let mut held = fs::File::open(&pipe).unwrap();
    screen.send("\x03");
    screen.wait_for("What was measured is saved");
    assert_eq!(held.read(&mut [0]).unwrap(), 0);
    let saved = crate::collected::Collected::saved(&home);
    assert_eq!(saved.names_with("tests", "outcome"), ["c.CounterTest::three fail"]);
}
