//! Ten true answers, typed at the screen, give the ranks of an independent implementation.

use std::path::Path;

use serde_json::Value;

use crate::next;
use crate::support::{Home, demo, json, shared};

/// The faulty method's rank after 0 to 10 answers.
fn ranks_on_screen(case: &Path) -> Vec<u64> {
    let home = Home::new();
    let truth: Value = serde_json::from_slice(&std::fs::read(case.join("truth.json")).unwrap()).unwrap();
    let faulty_rank = || {
        let ranking = json(home.fdg().arg("rank").arg(case).args(["--format", "json"]));
        let text = |row: &Value, field: &str| row[field].as_str().unwrap().to_owned();
        let id = |row: &Value| {
            format!("{}#{}{}", text(row, "class"), text(row, "method"), text(row, "descriptor"))
        };
        let faulty = ranking["ranking"].as_array().unwrap().iter().find(|row| truth["faulty"][0] == id(row));
        faulty.unwrap()["rank"].as_u64().unwrap()
    };

    let mut screen = home.screen(&[&"label", &case]);
    let mut ranks = Vec::new();
    for number in 1..=10 {
        screen.wait_for(&format!("Question {number} of 10"));
        ranks.push(faulty_rank());
        let test = next(&home, case).unwrap();
        screen.wait_for(test.rsplit('.').next().unwrap());
        screen.send(if truth["labels"][&test] == "correct" { "c" } else { "i" });
    }
    screen.wait_for("Answered 10 of 10");
    ranks.push(faulty_rank());
    assert_eq!(next(&home, case), None);
    ranks
}

#[test]
fn the_demo() {
    assert_eq!(ranks_on_screen(&demo()), [13, 5, 3, 3, 1, 1, 1, 1, 1, 1, 1]);
}

#[test]
#[ignore = "needs ../shared"]
fn three_defects4j_bugs() {
    assert_eq!(ranks_on_screen(&shared("cases/Codec-15")), [9, 3, 2, 3, 3, 1, 1, 1, 1, 1, 1]);
    assert_eq!(ranks_on_screen(&shared("cases/Codec-2")), [9, 9, 8, 11, 11, 8, 5, 2, 2, 2, 2]);
    assert_eq!(ranks_on_screen(&shared("cases/Cli-24")), [29, 15, 15, 8, 8, 8, 8, 8, 1, 1, 1]);
}
