//! `next`, `answer`, `undo` and config files.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::{Home, demo, json};
use crate::{next, saved_events};

#[test]
fn next_gives_the_source_and_its_claims() {
    let question = json(Home::new().fdg().arg("next").arg(demo()).args(["--format", "json"]));
    let oracle = &question["oracles"][0];
    let (class, method) = question["test"].as_str().unwrap().split_once("::").unwrap();
    assert!(question["source"].as_str().unwrap().contains(method));
    assert!(question["score"].as_f64().unwrap() > 0.0);
    assert_eq!(oracle["claim"], "these calls return normally");

    let file =
        fs::read_to_string(demo().join(format!("evosuite-tests/{}.java", class.replace('.', "/")))).unwrap();
    let line = file.lines().nth(oracle["line"].as_u64().unwrap() as usize - 1).unwrap();
    assert!(oracle["text"].as_str().unwrap().starts_with(line.trim()), "{line} against {oracle}");
}

#[test]
fn a_skip_costs_no_budget_and_undo_asks_again() {
    let home = Home::new();
    home.write("config/fdg/config.toml", "budget = 1");
    let first = next(&home, &demo()).unwrap();
    home.fdg().arg("answer").arg(demo()).args([&first, "skip"]).assert().success();
    let second = next(&home, &demo()).unwrap();
    assert_ne!(first, second);

    home.fdg().arg("answer").arg(demo()).args([&second, "correct"]).assert().success();
    assert_eq!(next(&home, &demo()), None);
    for asked_again in [second, first] {
        home.fdg().arg("undo").arg(demo()).assert().success().stdout(contains(&asked_again));
        assert_eq!(next(&home, &demo()), Some(asked_again));
    }
    home.fdg().arg("undo").arg(demo()).assert().code(1).stderr(contains("no answer to take back"));
}

#[test]
fn a_mistyped_test_names_the_nearest_and_saves_nothing() {
    let home = Home::new();
    let mut answer = home.fdg();
    answer.arg("answer").arg(demo()).args(["Day_ESTest::test3", "correct"]);
    answer.assert().code(1).stderr(contains("The nearest is calendar.Day_ESTest::test3"));
    assert_eq!(saved_events(&home), [""; 0]);
}

#[test]
fn an_answer_about_a_regenerated_test_waits_for_its_body() {
    let home = Home::new();
    let case = home.copy(&demo(), "case");
    let asked = next(&home, &case).unwrap();
    home.fdg().arg("answer").arg(&case).args([&asked, "correct"]).assert().success();

    let file = case.join("evosuite-tests/calendar/Day_ESTest.java");
    let original = fs::read_to_string(&file).unwrap();
    fs::write(&file, original.replace("day0", "other0")).unwrap();
    home.fdg()
        .arg("next")
        .arg(&case)
        .assert()
        .stdout(contains(&asked))
        .stderr(contains("kept but not applied"));

    fs::write(&file, original.replace('\n', "\r\n")).unwrap();
    assert_ne!(next(&home, &case), Some(asked));
}

#[test]
fn flags_beat_the_case_which_beats_the_user() {
    let home = Home::new();
    let case = home.copy(&demo(), "case");
    let shows = |flags: &[&str], text: &str| {
        home.fdg().arg("next").arg(&case).args(flags).assert().stdout(contains(text))
    };
    home.write("config/fdg/config.toml", "budget = 3\nmetric = 'split'");
    shows(&[], "of 3, split");
    home.write("case/fdg.toml", "budget = 4");
    shows(&[], "of 4, split");
    let named = home.write("named.toml", "budget = 5");
    shows(&["--config", named.to_str().unwrap()], "of 5, split");
    shows(&["--config", named.to_str().unwrap(), "--budget", "6"], "of 6, split");
}

#[test]
fn a_mistyped_setting_is_bad_input_and_a_mistyped_flag_is_wrong_usage() {
    let home = Home::new();
    home.fdg().arg("next").arg(demo()).args(["--alpha", "2"]).assert().code(2);
    home.write("config/fdg/config.toml", "alpah = 0.3");
    let names_it = contains("config.toml").and(contains("alpah")).and(contains("`alpha`"));
    home.fdg().arg("next").arg(demo()).assert().code(1).stdout("").stderr(names_it);
}

#[test]
fn without_a_terminal_the_screen_names_next_and_answer() {
    let names_them = || contains("fdg next").and(contains("fdg answer"));
    Home::new().fdg().arg("label").arg(demo()).assert().code(1).stderr(names_them());
    Home::new().fdg().arg("demo").assert().code(1).stderr(names_them());
}

/// The file was written by session version 1, and must open for ever.
#[test]
fn a_version_1_session_opens_whole() {
    let home = Home::new();
    let session = home.write("session.jsonl", include_str!("session-v1.jsonl"));
    let mut next = home.fdg();
    next.arg("next").arg(demo()).arg("--session").arg(session);
    next.assert().success().stderr("").stdout(contains("Question 3 of 10"));
}

/// Both files are those of commit 9d4aa5f, and must open for ever.
#[test]
fn the_first_releases_session_and_config_open_whole() {
    let home = Home::new();
    home.write("config/fdg/config.toml", include_str!("config-9d4aa5f.toml"));
    let session = home.write("session.jsonl", include_str!("session-9d4aa5f.jsonl"));
    let mut export = home.fdg();
    export.arg("export").arg(demo()).arg("--session").arg(session).arg("--tests").arg(home.path("out"));
    export.assert().success().stderr("").stdout(contains("1 Correct, and 2 Incorrect"));
    let written = fs::read_to_string(home.path("out/calendar/Years_ES_LabelledTest.java")).unwrap();
    assert!(written.contains("the value that was given as right"));
}
