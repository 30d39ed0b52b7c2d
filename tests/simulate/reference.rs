//! The figures of an independent implementation, on real bugs.

use super::*;
use support::shared;

/// acc@1, 3, 5 and 10 after ten queries, then mAP after 0, 1, 3, 5 and 10, rounded as published.
fn figures(corpus: &str, flags: &str) -> String {
    let results = results(&Home::new(), &shared(corpus), flags);
    let summary = &results["summary"];
    let acc = ["1", "3", "5", "10"].map(|top| format!("{:.1}", summary[10]["acc"][top].as_f64().unwrap()));
    let map = [0, 1, 3, 5, 10].map(|queries| format!("{:.3}", summary[queries]["map"].as_f64().unwrap()));
    format!("{} | {}", acc.join(" "), map.join(" "))
}

#[test]
#[ignore = "needs ../shared"]
fn the_cases_rank_their_faults_as_the_reference_does() {
    let expected = [
        ("Cli-24", [29, 15, 15, 8, 8, 8, 8, 8, 1, 1, 1]),
        ("Codec-15", [9, 3, 2, 3, 3, 1, 1, 1, 1, 1, 1]),
        ("Codec-2", [9, 9, 8, 11, 11, 8, 5, 2, 2, 2, 2]),
    ];
    for (case, ranks) in expected {
        let results = results(&Home::new(), &shared("cases").join(case), "");
        assert_eq!(column(&results["runs"], "ranks"), json!([ranks.map(|rank| [rank])]), "{case}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn written_tests_score_as_in_the_reference() {
    for (metric, expected) in [
        ("fdg", "41.4 76.2 96.2 115.7 | 0.104 0.195 0.298 0.360 0.401"),
        ("cover", "34.5 74.6 94.0 108.9 | 0.104 0.179 0.272 0.327 0.375"),
        ("split", "29.2 63.8 80.3 106.6 | 0.104 0.174 0.242 0.281 0.346"),
    ] {
        assert_eq!(figures("corpus/written", &format!("--start each-failing --metric {metric}")), expected);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn whole_suites_score_as_in_the_reference() {
    let expected = "52.0 93.0 112.0 124.0 | 0.482 0.482 0.482 0.482 0.482";
    assert_eq!(figures("corpus/written", "--start suite"), expected);
}

#[test]
#[ignore = "needs ../shared"]
fn generated_tests_score_as_in_the_reference() {
    for (start, expected) in [
        ("failing", "16.0 36.0 43.0 51.0 | 0.124 0.228 0.295 0.377 0.397"),
        ("suite", "26.0 41.0 50.0 56.0 | 0.457 0.488 0.500 0.514 0.512"),
    ] {
        assert_eq!(figures("corpus/generated", &format!("--start {start}")), expected);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn subjects_with_and_without_an_incorrect_candidate_score_as_in_the_reference() {
    let files = std::fs::read_dir(shared("corpus/generated")).unwrap().map(|entry| entry.unwrap().path());
    let (with, without): (Vec<_>, Vec<_>) = files.partition(|file| {
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(std::fs::File::open(file).unwrap()));
        let spectrum: Value = serde_json::from_str(&text.unwrap()).unwrap();
        spectrum["candidates"].as_array().unwrap().iter().any(|candidate| candidate["truth"] == "incorrect")
    });
    for (files, count, map) in [(with, 18, "0.527"), (without, 48, "0.348")] {
        let home = Home::new();
        let results =
            support::json(simulate(&home, &files[0], "--start failing --format json").args(&files[1..]));
        assert_eq!(files.len(), count);
        assert_eq!(format!("{:.3}", results["summary"][10]["map"].as_f64().unwrap()), map);
    }
}
