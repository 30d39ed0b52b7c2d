//! What a released fdg stored still opens whole. `0.1.0/` is a project as that release's `collect --out .` left
//! it, without the logs. `11c9895/` is one with recorded calls and answers about them, as that commit left it.
//! `tests/labelling` does the same for sessions and config.

#[path = "../support/mod.rs"]
mod support;

mod calls;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use support::Home;

const INCORRECT: &str = "shop.Fees_dq7tqf_NearbyTest::testLate";

fn stored_case(home: &Home) -> PathBuf {
    home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/0.1.0"), "case")
}

/// Each candidate's name, source and note.
fn candidates(case: &Path) -> Vec<[Value; 3]> {
    let file = flate2::read::GzDecoder::new(File::open(case.join("spectrum.json.gz")).unwrap());
    let spectrum: Value = serde_json::from_reader(file).unwrap();
    let all = spectrum["candidates"].as_array().unwrap().iter();
    all.map(|candidate| ["name", "source", "variation"].map(|key| candidate[key].clone())).collect()
}

#[test]
fn a_spectrum_file_gives_the_question_and_the_ranking_that_it_gave() {
    let home = Home::new();
    let case = stored_case(&home);
    let as_json = |command: &str| support::json(home.fdg().arg(command).arg(&case).arg("--format=json"));
    let first = || ["method", "rank"].map(|key| as_json("rank")["ranking"][0][key].clone());

    let question = as_json("next");
    assert_eq!([&question["test"], &question["score"]], [&json!(INCORRECT), &json!(0.75)]);
    assert_eq!(question["oracles"][0]["claim"], "Fees.late(3) returns 0");
    assert_eq!(question["oracles"][0]["line"], 10);
    assert_eq!(first(), [json!("total"), json!(2)]);
    home.fdg().arg("answer").arg(&case).args([INCORRECT, "incorrect"]).assert().success();
    assert_eq!(first(), [json!("late"), json!(1)]);
}

#[test]
fn a_collected_case_is_simulated_once_its_faulty_method_is_named_beside_it() {
    let home = Home::new();
    let case = stored_case(&home);
    home.write("case/truth.json", r#"{"faulty": ["shop.Fees#late"]}"#);
    let report = support::json(home.fdg().arg("simulate").arg(&case).args(["--queries=1", "--format=json"]));
    assert_eq!(report["runs"][0]["ranks"], json!([[2], [1]]));
}

#[test]
#[ignore = "needs a JDK"]
fn collecting_again_keeps_the_candidates_of_a_collection_record_and_their_answers() {
    let home = Home::new();
    let case = stored_case(&home);
    let stored = candidates(&case);
    assert_eq!(stored.len(), 2);
    home.fdg().arg("answer").arg(&case).args([INCORRECT, "incorrect"]).assert().success();

    // After an edit, no measurement can be reused, and only the record says which files are candidates.
    let program = case.join("src/main/java/shop/Fees.java");
    fs::write(&program, format!("\n{}", fs::read_to_string(&program).unwrap())).unwrap();
    home.fdg().current_dir(&case).args(["collect", "--generator=nearby", "--out=."]).assert().success();

    let collected = candidates(&case);
    assert!(stored.iter().all(|candidate| collected.contains(candidate)), "{collected:#?}");
    let ranking = support::json(home.fdg().arg("rank").arg(&case).arg("--format=json"));
    let first = ["method", "rank", "line"].map(|key| ranking["ranking"][0][key].clone());
    assert_eq!(first, [json!("late"), json!(1), json!(10)]);
}
