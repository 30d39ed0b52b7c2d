//! `--generator calls`, through the real binary and real JDKs.

mod lines;
#[path = "../support/mod.rs"]
mod support;
mod values;
mod yard;

use std::fs;
use std::process::Command;

use support::java::jdks;
use support::json;
use yard::Yard;

#[test]
#[ignore = "needs JDKs and Maven"]
fn a_call_shows_what_it_read_and_changed_on_every_jdk() {
    let yard = Yard::new();
    for (version, jdk) in jdks() {
        let out = format!("jdk{version}");
        let collected =
            yard.run(yard.command("adds", &out).args(["--fixed", "fixed"]).env("JAVA_HOME", jdk), &out);
        assert_eq!(
            collected.told("Yard.add(5)"),
            r#"Yard.add(5) read this.log = ["added 6"] read this.total = 3 changed this.total: 3 → 5 "#
                .to_owned()
                + r#"changed this.log: ["added 6"] → ["added 6", "added 5"] incorrect"#
        );
        let half = collected.call("Yard.half(5)");
        assert_eq!(half["kind"], "call");
        assert_eq!(half["call"]["path"], serde_json::json!(["YardTest.adds:24", "Yard.add:41"]));
        assert_eq!(collected.methods_of(collected.call("Yard.add(5)")), ["add", "half"]);

        // The total came from `half`, and not from the log.
        let slice = collected.sources_of(&collected.spectrum["runs"][0]["slice"]);
        let has = |slice: &[String], code: &str| slice.iter().any(|line| line.contains(code));
        assert!(has(&slice, "should be 1") && !has(&slice, "log.add"), "{slice:?}\n{}", collected.warnings);
        let outputs = collected.call("Yard.add(5)")["place"]["outputs"].as_array().unwrap();
        let log = outputs.iter().find(|output| output["path"] == "changed:this.log").unwrap();
        assert_eq!(collected.sources_of(&log["slice"]), [r#"log.add("added " + number);"#]);
    }
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_call_is_incorrect_only_if_the_fix_changes_that_call_and_the_fix_changes_no_question() {
    let yard = Yard::new();
    let collected = yard.collect("adds");
    assert_eq!(collected.told("Yard.half(5)"), "Yard.half(5) returned 2 incorrect");
    // It runs the faulty line, and the other is given a wrong total.
    assert_eq!(collected.told("Yard.half(6)"), "Yard.half(6) returned 3 correct");
    assert!(collected.told("Yard.total()").ends_with("returned 5 correct"));

    let mut without_truth = collected.calls().to_vec();
    without_truth.iter_mut().for_each(|call| {
        call.as_object_mut().unwrap().remove("truth").unwrap();
        call.as_object_mut().unwrap().remove("wrong_values");
    });
    assert_eq!(yard.run(&mut yard.command("adds", "plain"), "plain").calls(), without_truth);
    assert_eq!(yard.collect("adds").calls(), collected.calls());

    // A static initialiser runs once in a JVM.
    let table = yard.collect("fromATable");
    assert_eq!(table.told("Yard.half(3)"), "Yard.half(3) returned 1 incorrect");
    assert_eq!(table.told("Yard.half(4)"), "Yard.half(4) returned 2 correct");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_few_answers_find_the_fault_and_one_becomes_a_test() {
    let yard = Yard::new();
    let fdg = |command: &str, test: &str| {
        let mut fdg = yard.home.fdg();
        fdg.arg(command).arg(yard.home.path(test)).args(["--metric", "gain", "--formula", "posterior"]);
        fdg
    };
    let answer = |test: &str, call: &serde_json::Value| {
        let words = [&call["name"], &call["truth"]].map(|word| word.as_str().unwrap());
        fdg("answer", test).args(words).assert().success();
    };
    let leader = |test: &str| json(fdg("rank", test).args(["--format", "json"]))["ranking"][0].clone();
    let [_, collected] = [("adds", 5), ("onOtherThreads", 3)].map(|(test, answers)| {
        let collected = yard.collect(test);
        assert!(leader(test)["score"].as_f64().unwrap() < 0.6, "{test}");
        for _ in 0..answers {
            let question = json(fdg("next", test).args(["--format", "json"]));
            let asked = collected.calls().iter().find(|call| call["name"] == question["test"]);
            asked.into_iter().for_each(|call| answer(test, call));
        }
        let first = leader(test);
        assert_eq!((first["rank"].as_u64(), first["method"].as_str()), (Some(1), Some("half")), "{test}");
        collected
    });
    let first = leader("onOtherThreads");
    assert!(first["score"].as_f64().unwrap() > 0.9, "{first}");

    answer("onOtherThreads", collected.call("Yard.half(4)"));
    fdg("export", "onOtherThreads").arg("--tests").arg(yard.home.path("exported")).assert().success();
    let file = fs::read_dir(yard.home.path("exported/yard")).unwrap().next().unwrap().unwrap().path();
    assert!(fs::read_to_string(&file).unwrap().contains("int result = Yard.half(4);"));
    yard.compile(&file, "exported-classes");
    let class = format!("yard.{}", file.file_stem().unwrap().display());
    let mut junit = Command::new("java");
    junit
        .arg("-cp")
        .arg(yard.class_path(&["exported-classes", "fixed"]))
        .args(["org.junit.runner.JUnitCore", &class]);
    assert!(junit.status().unwrap().success());
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn looking_consumes_nothing_and_secrets_are_masked_wherever_they_go() {
    let yard = Yard::new();
    let fragile = yard.collect("withFragileArguments");
    assert!(fragile.told("Yard.sum(‹Stream›").ends_with("returned 3 incorrect"));

    let secret = yard.collect("withASecret");
    assert!(!secret.spectrum.to_string().contains("hunter"));
    assert!(
        secret.told("Yard.link(").starts_with(r#"Yard.link("ann", "‹secret›") returned "ann:‹secret›@0""#)
    );
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn threads_and_throwing_constructors_are_followed() {
    let yard = Yard::new();
    let threads = yard.collect("onOtherThreads");
    assert_eq!(threads.told("Yard.half(9)"), "Yard.half(9) returned 4 incorrect");
    assert_eq!(threads.told("Yard.inBackground(9)"), "Yard.inBackground(9) returned 4 incorrect");
    assert!(threads.methods_of(threads.call("Yard.inBackground(9)")).contains(&"half"));

    let thrown = yard.collect("inAConstructor");
    assert_eq!(
        thrown.told("new Yard(7)"),
        r#"new Yard(7) threw IllegalArgumentException: "odd: 7" incorrect"#
    );
    assert_eq!(
        thrown.told("new Yard(7, 3)"),
        r#"new Yard(7, 3) threw IllegalArgumentException: "odd: 7" correct"#
    );
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn runs_that_are_deep_long_huge_or_endless_still_give_short_questions() {
    let yard = Yard::new();
    for (test, call) in [
        ("deepDown", "Yard.deep(2000)"),
        ("overflowing", "Yard.half(1)"),
        ("veryBusy", "Yard.busy(100000001)"),
        ("withHugeValues", "Yard.huge("),
        ("hanging", "Yard.half(1)"),
    ] {
        let mut command = yard.command(test, test);
        let collected =
            yard.run(command.args(["--test-timeout", if test == "hanging" { "2" } else { "60" }]), test);
        assert!(collected.call(call)["source"].as_str().unwrap().chars().count() < 600);
        assert!(collected.spectrum.to_string().len() < 200_000, "{test}");
        assert_eq!(
            collected.warnings.contains("makes in its first 5 s"),
            test == "hanging",
            "{}",
            collected.warnings
        );
    }
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_test_that_fails_only_after_another_is_recorded_after_it() {
    let yard = Yard::new();
    let collected = yard.run(&mut yard.command("order*", "case"), "case");
    assert_eq!(collected.told("Yard.half(1)"), "Yard.half(1) returned 0");
    assert!(!collected.warnings.contains("not asked about"), "{}", collected.warnings);
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn the_users_garbage_collector_does_not_clash_with_the_helpers() {
    let yard = Yard::new();
    let mut command = yard.command("adds", "case");
    // With a new cache, javac has to run.
    command.env("XDG_CACHE_HOME", yard.home.path("cache")).env("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC");
    assert_eq!(yard.run(&mut command, "case").told("Yard.half(5)"), "Yard.half(5) returned 2");
}
