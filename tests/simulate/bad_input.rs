//! Subjects that cannot be run, and flags that make no sense.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;

#[test]
fn bad_subjects_are_reported_and_the_rest_still_run() {
    let home = Home::new();
    save(&home, &spectrum("good"));
    let mut newer = spectrum("newer");
    newer["version"] = json!(99);
    save(&home, &newer);
    home.write("cases/cut.json.gz", [0x1f, 0x8b, 8, 0]);
    home.write("cases/README.md", "no subject");

    let mut command = simulate(&home, &home.path("cases"), "--format json");
    let errors = contains("newer.json")
        .and(contains("cut.json.gz"))
        .and(contains("absent.json"))
        .and(contains("3 of 4"));
    let run = command.arg(home.path("absent.json")).assert().code(1).stderr(errors);
    let results: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(column(&results["runs"], "subject"), json!(["good"]));
}

#[test]
fn a_subject_needs_its_faulty_methods() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum.as_object_mut().unwrap().remove("faulty");
    let errors = contains("one.json").and(contains("no faulty method"));
    simulate(&home, &save(&home, &spectrum), "").assert().code(1).stdout("").stderr(errors);
}

#[test]
fn candidates_need_their_truth_only_where_they_are_asked() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["candidates"][1].as_object_mut().unwrap().remove("truth");
    let case = save(&home, &spectrum);
    simulate(&home, &case, "").assert().code(1).stderr(contains("one.json").and(contains("G::second")));
    simulate(&home, &case, "--start each-failing").assert().success();
}

#[test]
fn a_subject_without_candidates_points_to_the_start_that_needs_none() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["candidates"] = json!([]);
    simulate(&home, &save(&home, &spectrum), "").assert().success().stderr(contains("--start each-failing"));
}

#[test]
fn a_fault_that_nothing_runs_scores_nothing_and_is_pointed_out() {
    let (home, mut spectrum) = (Home::new(), spectrum("one"));
    spectrum["faulty"] = json!([3]);
    spectrum["tests"][2]["covers"] = json!([[1, 2]]);
    let mut command = simulate(&home, &save(&home, &spectrum), "--queries 0 --format csv");
    command.assert().success().stdout(contains(",0,0,0,0,0,0\n")).stderr(contains("never ranked"));
}

#[test]
fn a_plot_that_cannot_be_written_does_not_cost_the_results() {
    let home = Home::new();
    let mut command = simulate(&home, &save(&home, &spectrum("one")), "--plot");
    command
        .arg(home.path("absent/plot.svg"))
        .assert()
        .code(1)
        .stdout(contains("acc@1"))
        .stderr(contains("plot.svg"));
}

#[test]
fn values_out_of_range_are_wrong_usage() {
    let home = Home::new();
    for flags in
        ["--noise 0,1.1", "--noise nan", "--alpha 2", "--repeats 0", "--metric fdg,best", "--queries 999999"]
    {
        simulate(&home, Path::new("case"), flags).assert().code(2);
    }
}
