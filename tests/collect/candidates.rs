//! What becomes of generated tests.

use std::path::PathBuf;

use crate::collected::{Collected, collect, edit, files, project, run};
use crate::support::Home;
use crate::support::java::jdks;

const COUNTER: &str = "counter/src/main/java/c/Counter.java";

/// A jar that fdg takes for Randoop. It writes the tests in `projects/generator/tests.txt`.
fn scripted_generator(home: &Home) -> PathBuf {
    let (folder, jar) = (home.copy(&project("generator"), "generator"), home.path("generator.jar"));
    run("javac", &[&"--release=8", &folder.join("randoop/main/Main.java")]);
    run("jar", &[&"cf", &jar, &"-C", &folder, &"."]);
    jar
}

#[test]
#[ignore = "needs a JDK"]
fn each_bad_test_is_dropped_alone_and_the_others_are_reused() {
    let home = Home::new();
    let (folder, jar) = (home.copy(&project("counter"), "counter"), scripted_generator(&home));
    let fixed = home.copy(&project("counter/src/main/java"), "fixed");
    edit(&fixed.join("c/Counter.java"), "n * n", "n + n");
    run("javac", &[&fixed.join("c/Counter.java")]);
    let again =
        || collect(&home, &[&folder, &"--generator=randoop", &"--randoop-jar", &jar, &"--fixed", &fixed]);
    let before = files(&folder);

    let case = Collected::by(&home, &mut again());
    let kept =
        ["counts correct", "isSpoiltByAnEarlierTest correct", "showsTheBug incorrect", "writesAFile correct"];
    assert_eq!(case.names_with("candidates", "truth"), kept.map(|test| format!("c.RegressionTest0::{test}")));
    case.says("4 candidates; dropped: 3 did not compile, 3 did not pass, 1 passed only once, 1 ran none of the program, 1 repeated");
    assert_eq!(files(&folder), before);
    assert!(!home.path("litter4").exists());
    let saved = std::fs::read_to_string(home.path("case/fdg-generated/c/RegressionTest0.java")).unwrap();
    assert_eq!(saved.matches("@Test").count(), 4);

    // From here on, running the generator would fail.
    std::fs::remove_file(&jar).unwrap();
    assert_eq!(Collected::by(&home, &mut again()).spectrum, case.spectrum);
    edit(&folder.join("src/test/java/c/CounterTest.java"), "6, Counter.twice(3)", "8, Counter.twice(4)");
    let after_edit = Collected::by(&home, &mut again());
    after_edit.says("expected: <8>");
    assert_eq!(after_edit.list("candidates"), case.list("candidates"));
}

#[test]
#[ignore = "needs a JDK"]
fn a_test_that_the_project_cannot_compile_is_exported_only_outside_it() {
    let home = Home::new();
    let (folder, jar) = (home.copy(&project("counter"), "counter"), scripted_generator(&home));
    Collected::by(&home, &mut collect(&home, &[&folder, &"--generator=randoop", &"--randoop-jar", &jar]));
    let fdg = |command: &str| {
        let mut fdg = home.fdg();
        fdg.arg(command).arg(home.path("case"));
        fdg
    };
    fdg("answer").args(["c.RegressionTest0::counts", "correct"]).assert().success();
    // The project has only JUnit 5, and the generator writes for JUnit 4.
    let before = files(&folder);
    let refused = fdg("export").arg("--tests").arg(folder.join("src/test/java")).assert().code(1);
    refused.stderr(predicates::str::contains("could not compile these tests"));
    assert_eq!(files(&folder), before);
    fdg("export").arg("--tests").arg(home.path("elsewhere")).assert().success();
}

#[test]
#[ignore = "needs a JDK"]
fn one_generators_failure_does_not_stop_another() {
    let home = Home::new();
    let jar = scripted_generator(&home);
    let missing = ["--evosuite-jar=missing.jar", "--randoop-jar", jar.to_str().unwrap()];
    let alone =
        collect(&home, &[&project("counter"), &"--generator=evosuite"]).args(missing).assert().code(1);
    alone.stderr(predicates::str::is_match("(?s)error: EvoSuite: .*What was measured is saved").unwrap());

    let both = Collected::by(
        &home,
        collect(&home, &[&project("counter"), &"--generator=evosuite,randoop"]).args(missing),
    );
    both.says("warning: EvoSuite: ");
    assert_eq!(both.list("candidates").len(), 4);
}

#[test]
#[ignore = "needs a JDK"]
fn a_recheck_says_what_an_edit_mended() {
    let home = Home::new();
    let (folder, jar) = (home.copy(&project("counter"), "counter"), scripted_generator(&home));
    let args: [&dyn AsRef<_>; 6] =
        [&folder, &"--generator=randoop", &"--randoop-jar", &jar, &"--out", &"case"];
    Collected::by(&home, &mut collect(&home, &args[..4]));
    let answer = ["answer", "case", "c.RegressionTest0::showsTheBug", "incorrect"];
    home.fdg().current_dir(home.path("")).args(answer).assert().success();

    let mut screen = home.screen(&[&[&"run" as &dyn AsRef<_>], &args[..]].concat());
    screen.wait_for("Counter.twice");
    screen.send("r");
    screen.wait_for("still fails");
    edit(&home.path(COUNTER), "n * n", "n + n");
    screen.send("r");
    screen.wait_for("now passes");
    screen.wait_for("showsTheBug");
}

#[test]
#[ignore = "needs a JDK"]
fn nearby_gives_candidates_on_every_jdk() {
    for (version, jdk) in jdks() {
        let home = Home::new();
        let mut command =
            collect(&home, &[&project("frameworks"), &"--generator=nearby", &"--test=ThreeTest"]);
        let case = Collected::by(&home, command.env("JAVA_HOME", jdk));
        assert!(!case.list("candidates").is_empty(), "on JDK {version}");
    }
}
