//! Plays recorded bugs of small programs, and fails when the ranking gets worse. No parameter was fitted on them.
//! `record`, beside this file, makes the spectra.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;

use flate2::read::GzDecoder;
use serde_json::{Value, json};
use support::Home;

const MODEL: [&str; 6] = ["--formula", "posterior", "--metric", "gain", "--format", "json"];

/// Writes each spectrum into `cases`, with the method and the line that `bugs.tsv` makes faulty.
fn cases() -> Home {
    let (home, here) = (Home::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/accuracy"));
    for row in fs::read_to_string(here.join("bugs.tsv")).unwrap().lines() {
        let [name, file, right, _] = Vec::from_iter(row.split('\t'))[..] else { panic!("a bad row: {row}") };
        let source = fs::read_to_string(here.join("programs").join(file)).unwrap();
        let number = 1 + source.lines().position(|line| line.contains(right)).unwrap();
        let packed = fs::File::open(here.join(format!("spectra/{name}.json.gz"))).unwrap();
        let mut spectrum: Value = serde_json::from_reader(GzDecoder::new(packed)).unwrap();
        let lines = spectrum["methods"].as_array().unwrap().iter().enumerate().flat_map(|(at, method)| {
            method["lines"]
                .as_array()
                .unwrap()
                .iter()
                .map(move |line| (at, method["file"] == file && *line == number))
        });
        let (line, (method, _)) = lines.enumerate().find(|(_, (_, is_faulty))| *is_faulty).unwrap();
        (spectrum["name"], spectrum["faulty"], spectrum["faulty_lines"]) =
            (json!(name), json!([method]), json!([line]));
        home.write(&format!("cases/{name}.json"), spectrum.to_string());
    }
    home
}

fn runs(home: &Home, flags: &[&str]) -> Vec<Value> {
    let mut output =
        support::json(home.fdg().arg("simulate").arg(home.path("cases")).args(MODEL).args(flags));
    serde_json::from_value(output["runs"].take()).unwrap()
}

/// In percent of the runs.
fn first(runs: &[Value], key: &str, answers: usize) -> usize {
    100 * runs.iter().filter(|run| run[key][answers][0] == 1).count() / runs.len()
}

fn assert_at_least<const N: usize>(what: &str, found: [usize; N], least: [usize; N]) {
    assert!(
        found.iter().zip(&least).all(|(found, least)| found >= least),
        "{what}: {found:?}, and it was {least:?}"
    );
}

#[test]
fn true_answers_find_no_fewer_methods_and_lines_than_they_did() {
    let home = cases();
    let plain = runs(&home, &[]);
    assert_eq!(plain.len(), 9);
    assert_at_least(
        "methods",
        [0, 1, 3, 5, 10].map(|answers| first(&plain, "ranks", answers)),
        [22, 22, 55, 55, 88],
    );
    assert_at_least("lines", [0, 5].map(|answers| first(&plain, "line_ranks", answers)), [11, 22]);
    let picking = runs(&home, &["--pick-callees"]);
    assert_at_least("picking", [3, 5].map(|answers| first(&picking, "ranks", answers)), [55, 55]);
}

#[test]
fn answers_with_mistakes_still_help() {
    let home = cases();
    let [person, flipped] = [["--answers", "person"], ["--noise", "0.2"]]
        .map(|flags| first(&runs(&home, &[flags, ["--repeats", "20"]].concat()), "ranks", 5));
    assert_at_least("a person, and a fifth flipped", [person, flipped], [57, 33]);
}

#[test]
fn no_question_repeats_one_or_is_about_a_caller_of_an_incorrect_call() {
    let home = cases();
    for run in runs(&home, &[]) {
        let case = home.path(&format!("cases/{}.json", run["subject"].as_str().unwrap()));
        let spectrum: Value = serde_json::from_slice(&fs::read(case).unwrap()).unwrap();
        let call =
            |name: &Value| spectrum["candidates"].as_array().unwrap().iter().find(|it| it["name"] == *name);
        let asked = Vec::from_iter(run["asked"].as_array().unwrap().iter().map(|name| call(name).unwrap()));
        assert!(asked.len() >= 3, "{}", run["subject"]);
        for (at, later) in asked.iter().enumerate() {
            for earlier in &asked[..at] {
                let [outer, inner] =
                    [later, earlier].map(|it| [0, 1].map(|end| it["place"]["span"][end].as_u64()));
                let holds = later["place"]["test"] == earlier["place"]["test"]
                    && outer[0] < inner[0]
                    && inner[1] <= outer[1];
                assert!(
                    !holds || earlier["truth"] != "incorrect",
                    "{} after {}",
                    later["name"],
                    earlier["name"]
                );
                assert_ne!(later["source"], earlier["source"]);
            }
        }
    }
}
