//! From a wrong call to its line: its own steps, a piece of a string, and a passing call beside it.

use std::ffi::OsStr;
use std::path::Path;

use serde_json::Value;

use crate::support::{Home, json};

fn garage() -> Home {
    let home = Home::new();
    let project = home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/garage/project"), "garage");
    home.fdg()
        .arg("collect")
        .arg(project)
        .args(["--generator=calls", "--out"])
        .arg(home.path("case"))
        .ok()
        .unwrap();
    home
}

fn fdg(home: &Home, words: &[&str]) -> assert_cmd::Command {
    let mut fdg = home.fdg();
    fdg.arg(words[0]).arg(home.path("case")).args(&words[1..]);
    fdg.args(["--formula=posterior", "--metric=gain"]);
    fdg
}

fn query(home: &Home, words: &[&str]) -> Value {
    json(fdg(home, words).arg("--format=json"))
}

#[test]
#[ignore = "needs a JDK"]
fn the_steps_of_a_found_call_are_asked_about_for_as_long_as_it_is_found() {
    let home = garage();
    fdg(&home, &["answer", "Time.hourOfDay#1", "correct"]).assert().success();
    fdg(&home, &["answer", "Time.hourOfDay#2", "correct"]).assert().success();
    fdg(&home, &["answer", "Time.minuteOfDay#2", "incorrect"]).assert().success();
    let step = query(&home, &["next"]);
    assert_eq!(step["kind"], "step", "{step}");
    let name = step["test"].as_str().unwrap();
    assert!(name.contains("/Time.minuteOfDay#2@"), "{name}");
    assert_eq!(step["values"][0]["short"], "\"12:30 pm\"");

    let first_line = || query(&home, &["rank", "--level=line"])["ranking"][0]["line"].clone();
    assert_eq!(first_line(), 10);
    fdg(&home, &["answer", "Time.minuteOfDay#2@9", "incorrect"]).assert().success();
    assert_eq!(first_line(), 9);
    let shown = fdg(&home, &["answer", "Time.minuteOfDay#2@9", "wrong-input"]).output().unwrap();
    assert!(!shown.status.success());

    fdg(&home, &["answer", "Time.minuteOfDay#2", "correct"]).assert().success();
    assert_eq!(query(&home, &["next"])["kind"], "call");
}

#[test]
#[ignore = "needs a JDK"]
fn a_piece_of_a_string_has_an_origin_of_its_own() {
    let home = garage();
    let call = query(&home, &["show", "Money.format#1"]);
    let result = call["values"].as_array().unwrap().iter().find(|it| it["path"] == "result").unwrap();
    let pieces =
        result["parts"].as_array().unwrap().iter().map(|it| format!("{} {}", it["path"], it["short"]));
    assert_eq!(
        Vec::from_iter(pieces).join(", ").replace(['"', '\\'], ""),
        "result[0..1] $, result[1..3] 20, result[3..4] ., result[4..6] 00"
    );
    let methods = |path| {
        let origin = query(&home, &["origin", "Money.format#1", path]);
        Vec::from_iter(origin["origin"].as_array().unwrap().iter().map(|it| it["method"].clone()))
    };
    let [dollars, cents] = ["result[1..3]", "result[4..6]"].map(methods);
    assert!(!dollars.contains(&"twoDigits".into()) && dollars.contains(&"capped".into()), "{dollars:?}");
    assert_eq!(cents[0], "twoDigits");
    fdg(&home, &["answer", "Money.format#1", "incorrect", "--value", "result[4..6]"]).assert().success();
}

#[test]
#[ignore = "needs a JDK"]
fn a_passing_call_shows_beside_one_with_the_line_where_they_part() {
    let home = garage();
    let passing = query(&home, &["show", "Time.hourOfDay#2", "--passing"]);
    assert_eq!(passing["parts_after"], 15, "{passing}");
    assert!(passing["summary"].as_str().unwrap().contains("\"am\""), "{passing}");

    let args: [&dyn AsRef<OsStr>; 4] =
        [&"label", &home.path("case"), &"--formula=posterior", &"--metric=gain"];
    let mut screen = home.screen(&args);
    screen.wait_for("Stay.minutesBetween(").send("P").wait_for("Both run the same lines");
    screen.wait_for("ran in the passing call").send("q");
    assert_eq!(screen.wait_for_exit(), 0);
}
