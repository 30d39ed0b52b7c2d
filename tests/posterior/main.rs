//! `posterior` and `gain`, through the real binary.

#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use serde_json::Value;
use support::{Home, json};

const MODEL: [&str; 4] = ["--formula", "posterior", "--metric", "gain"];

fn ranking(home: &Home, case: &Path) -> Vec<Value> {
    let mut output = json(home.fdg().arg("rank").arg(case).args(MODEL).args(["--format", "json"]));
    serde_json::from_value(output["ranking"].take()).unwrap()
}

/// mAP before any answer, and after ten.
fn simulate(cases: &Path, options: &[&str]) -> [f64; 2] {
    let home = Home::new();
    let output =
        json(home.fdg().arg("simulate").arg(cases).args(MODEL).args(options).args(["--format", "json"]));
    [0, 10].map(|queries| output["summary"][queries]["map"].as_f64().unwrap())
}

#[test]
fn true_answers_bring_the_demos_fault_to_the_top() {
    let (home, demo) = (Home::new(), support::demo());
    let truth: Value = serde_json::from_slice(&std::fs::read(demo.join("truth.json")).unwrap()).unwrap();
    assert_ne!(ranking(&home, &demo)[0]["method"], "isLeap");
    for _ in 0..10 {
        let next = json(home.fdg().arg("next").arg(&demo).args(MODEL).args(["--format", "json"]));
        let test = next["test"].as_str().unwrap();
        home.fdg()
            .arg("answer")
            .arg(&demo)
            .args([test, truth["labels"][test].as_str().unwrap()])
            .assert()
            .success();
    }
    let ranking = ranking(&home, &demo);
    assert_eq!(ranking[0]["method"], "isLeap");
    let total: f64 = ranking.iter().map(|method| method["score"].as_f64().unwrap()).sum();
    assert!((total - 1.0).abs() < 1e-9, "the probabilities add up to {total}");
}

#[test]
fn a_test_of_another_language_points_at_the_file_that_it_is_named_for() {
    let home = Home::new();
    let file = |name| format!("SF:src/{name}.py\nDA:1,1\nDA:2,1\nend_of_record\n");
    let test = |name| format!("TN:{name}\n{}{}{}", file("cache"), file("dates"), file("text"));
    home.write("case/all.info", test("test_dates_roll_over") + &test("test_smoke"));
    home.write("case/failing_tests", "test_dates_roll_over\n");
    let first = &ranking(&home, &home.path("case"))[0];
    assert_eq!((&first["file"], &first["rank"]), (&"src/dates.py".into(), &1.into()));
}

/// The shipped parameters were fitted on these bugs, so this guards against regressions and proves nothing.
#[test]
#[ignore = "needs ../shared"]
fn answers_help_on_the_corpus_and_wrong_ones_do_little_harm() {
    let generated = support::shared("corpus/generated");
    for start in ["failing", "suite"] {
        let [before, after] = simulate(&generated, &["--start", start]);
        assert!(after > 0.61 && after > before + 0.02, "from {start}: {before} to {after}");
    }
    let [before, after] = simulate(&generated, &["--start", "failing", "--noise", "0.2", "--repeats", "10"]);
    assert!(after > before - 0.01, "with wrong answers: {before} to {after}");
}
