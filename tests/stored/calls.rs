//! Answers about calls that a release kept only as text.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::Home;

const CALL: &str = "shop.BasketTest::takesATenthOff/Basket";

fn stored_case(home: &Home) -> PathBuf {
    home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/11c9895"), "case")
}

/// Its output and its warnings.
fn fdg(home: &Home, arguments: &[&str]) -> (String, String) {
    let mut command = home.fdg();
    let output =
        command.current_dir(home.path("case")).args(arguments).assert().success().get_output().clone();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// Undo takes back only an answer that applies, so this lists those, latest first.
fn applied(home: &Home) -> Vec<String> {
    fs::copy(home.path("case/answers.jsonl"), home.path("case/copy.jsonl")).unwrap();
    let undo = || {
        let output = home
            .fdg()
            .current_dir(home.path("case"))
            .args(["undo", ".", "--session=copy.jsonl"])
            .output()
            .unwrap();
        output.status.success().then(|| {
            String::from_utf8(output.stdout)
                .unwrap()
                .replace(CALL, "")
                .replace("Took back ", "")
                .trim()
                .to_owned()
        })
    };
    std::iter::from_fn(undo).collect()
}

const ALL: [&str; 6] = [
    "Skip for every call of Basket.total",
    "Correct for .add#1",
    "Incorrect for .add#2",
    "Wrong input for .code#1",
    "Correct for .parse#1",
    "Incorrect for .discounted#1",
];

#[test]
fn a_case_of_calls_opens_with_every_answer_applied() {
    let home = Home::new();
    stored_case(&home);
    let (ranking, warnings) = fdg(&home, &["rank", ".", "--session=answers.jsonl", "--format=json"]);
    let ranking: Value = serde_json::from_str(&ranking).unwrap();
    assert_eq!(
        (&ranking["ranking"][0]["method"], &ranking["ranking"][0]["rank"], &*warnings),
        (&"discounted".into(), &1.into(), "")
    );
    assert_eq!(applied(&home), ALL);
}

#[test]
#[ignore = "needs a JDK"]
fn collecting_again_keeps_each_answer_whose_call_has_the_same_values_in_other_words() {
    let home = Home::new();
    let case = stored_case(&home);
    let collect =
        |flags: &[&str]| fdg(&home, &[&["collect", "--generator=calls", "--out=."], flags].concat());
    collect(&[]);
    assert_eq!(applied(&home), ALL);
    let spectrum = fdg(&home, &["export", ".", "--spectrum=now.json"]);
    let spectrum = fs::read_to_string(case.join("now.json")).expect(&spectrum.1);
    assert!(
        spectrum.contains("hex [02, 10]") && spectrum.contains("at NumberFormatException.forInputString")
    );

    // By now the first spectrum file is gone. After this fix, three of the calls give something else.
    let program = case.join("src/main/java/shop/Basket.java");
    fs::write(&program, fs::read_to_string(&program).unwrap().replace("cents / 5", "cents / 4")).unwrap();
    collect(&["--fresh"]);
    assert_eq!(applied(&home), [ALL[0], ALL[1], ALL[4]]);
}
