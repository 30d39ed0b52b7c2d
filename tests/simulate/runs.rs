//! Starts, settings and noise.

use super::*;

fn small(flags: &str) -> Value {
    let home = Home::new();
    results(&home, &save(&home, &spectrum("one")), flags)
}

#[test]
fn the_failing_start_asks_candidates_and_keeps_its_last_ranks() {
    let expected = json!([{
        "subject": "one", "metric": "fdg", "alpha": 0.5, "noise": 0.0, "formula": "ochiai", "repeat": 0,
        "known": ["T::long", "T::short"], "asked": ["G::first", "G::second"], "ranks": [[2], [1], [1], [1]],
    }]);
    assert_eq!(small("--start failing --queries 3")["runs"], expected);
}

#[test]
fn faulty_lines_are_ranked_too_where_the_file_has_them() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["faulty_lines"] = json!([2, 0]);
    let runs = &results(&home, &save(&home, &spectrum), "--start failing --queries 1")["runs"];
    assert_eq!(runs[0]["line_ranks"], json!([[2, 3], [1, 3]]));

    spectrum["faulty_lines"] = json!([4]);
    let refused = simulate(&home, &save(&home, &spectrum), "").assert().code(1);
    refused.stderr(predicates::str::contains("\"faulty_lines\" has 4"));
}

#[test]
fn a_call_that_the_oracle_could_not_judge_is_skipped_and_spends_no_query() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["candidates"][0] = json!({"name": "G::first", "kind": "call", "covers": [[0, 2]]});
    let run = &results(&home, &save(&home, &spectrum), "--start failing --queries 1")["runs"][0];
    assert_eq!((&run["skipped"], &run["asked"]), (&json!(["G::first"]), &json!(["G::second"])));
}

#[test]
fn the_suite_start_knows_the_passing_tests_and_is_the_default() {
    let results = small("--start suite --queries 0");
    assert_eq!(results["runs"][0]["ranks"], json!([[1]]));
    assert_eq!(small("--queries 0"), results);
}

#[test]
fn the_each_failing_start_has_a_run_for_each_failing_test_and_counts_their_mean() {
    let results = small("--start each-failing --queries 2");
    assert_eq!(column(&results["runs"], "known"), json!([["T::long"], ["T::short"]]));
    assert_eq!(column(&results["runs"], "asked"), json!([["T::short", "T::fine"], ["T::fine", "T::long"]]));
    assert_eq!(column(&results["runs"], "ranks"), json!([[[3], [2], [1]], [[2], [1], [1]]]));
    let expected = json!({
        "metric": "fdg", "alpha": 0.5, "noise": 0.0, "formula": "ochiai", "queries": 1,
        "acc": {"1": 0.5, "3": 1.0, "5": 1.0, "10": 1.0}, "map": 0.75,
    });
    assert_eq!(results["summary"][1], expected);
}

#[test]
fn a_faulty_method_that_only_a_passing_test_runs_is_ranked_from_every_start() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["faulty"] = json!([3, 2]);
    let results = results(&home, &save(&home, &spectrum), "--start failing --queries 0");
    assert_eq!(results["runs"][0]["ranks"], json!([[2, 4]]));
}

#[test]
fn lists_give_every_combination_once() {
    let summary = &small("--metric split,FDG,split --alpha 0,1 --noise 0,0.5 --queries 0")["summary"];
    assert_eq!(column(summary, "metric"), json!([["split"; 4], ["fdg"; 4]].concat()));
    assert_eq!(column(summary, "alpha"), json!([0.0, 0.0, 1.0, 1.0].repeat(2)));
    assert_eq!(column(summary, "noise"), json!([0.0, 0.5].repeat(4)));
}

#[test]
fn flags_beat_the_config() {
    let home = Home::new();
    let case = save(&home, &spectrum("one"));
    home.write("config/fdg/config.toml", "metric = 'prox'\nformula = 'op2'\nbudget = 1");
    let summary = &results(&home, &case, "--formula dstar")["summary"];
    assert_eq!(column(summary, "metric"), json!(["prox", "prox"]));
    assert_eq!(summary[0]["formula"], "dstar");
}

#[test]
fn full_noise_gives_the_opposite_of_the_truth() {
    let (home, mut opposite) = (Home::new(), spectrum("one"));
    opposite["candidates"][0]["truth"] = json!("incorrect");
    opposite["candidates"][1]["truth"] = json!("correct");
    let expected = results(&home, &save(&home, &opposite), "--start failing");
    assert_eq!(small("--start failing --noise 1")["runs"][0]["ranks"], expected["runs"][0]["ranks"]);
    assert_ne!(small("--start failing")["runs"][0]["ranks"], expected["runs"][0]["ranks"]);
}

#[test]
fn noise_flips_its_share_of_the_answers() {
    // The faulty method leads after one answer just where that answer is right.
    let results = small("--start failing --queries 1 --noise 0.3 --repeats 2000");
    let right = results["summary"][1]["acc"]["1"].as_f64().unwrap();
    assert!((right - 0.7).abs() < 0.04, "{right}");
}

#[test]
fn the_seed_decides_the_output_and_the_threads_do_not() {
    let home = Home::new();
    for name in ["a", "b", "c", "d", "e"] {
        save(&home, &spectrum(name));
    }
    let output = |seed: &str, threads: &str| {
        let flags = "--start each-failing --metric fdg,s3 --noise 0.4 --repeats 5 --format json";
        let mut command = simulate(&home, &home.path("cases"), flags);
        support::json(command.args(["--seed", seed]).env("RAYON_NUM_THREADS", threads))
    };
    assert_eq!(output("1", "1"), output("1", "7"));
    assert_ne!(output("1", "1"), output("2", "1"));
}

#[test]
fn a_case_folder_is_one_subject_and_a_folder_of_them_is_several() {
    let home = Home::new();
    let demo = home.copy(&support::demo(), "cases/first");
    let ranks = [13, 5, 3, 3, 1, 1, 1, 1, 1, 1, 1].map(|rank| [rank]);
    assert_eq!(column(&results(&home, &demo, "")["runs"], "ranks"), json!([ranks]));

    home.copy(&support::demo(), "cases/second");
    assert_eq!(
        column(&results(&home, &home.path("cases"), "")["runs"], "subject"),
        json!(["first", "second"])
    );
}
