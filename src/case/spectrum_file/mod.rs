//! A whole case in one JSON file.

mod read;
mod write;

use serde::{Deserialize, Serialize};

pub use read::parse;
pub use write::write_spectrum;

use crate::spectrum::{Method, Nature, Outcome};

/// A folder that holds a file of this name is that case, whatever else is in it.
pub const FILE_NAME: &str = "spectrum.json.gz";

const FORMAT: &str = "fdg-spectrum";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method")]
struct MethodFields {
    class: String,
    name: String,
    descriptor: String,
    file: String,
    lines: Vec<u32>,
    #[serde(default, skip_serializing_if = "Nature::is_ordinary")]
    nature: Nature,
}

#[derive(Serialize, Deserialize)]
struct StoredMethod(#[serde(with = "MethodFields")] Method);

fn outcome_word(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Pass => "pass",
        Outcome::Fail => "fail",
    }
}

pub(super) fn truth_word(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Pass => "correct",
        Outcome::Fail => "incorrect",
    }
}

/// The outcome that `spell` spells as `word`.
pub(super) fn outcome_spelled(word: &str, spell: fn(Outcome) -> &'static str) -> anyhow::Result<Outcome> {
    let outcomes = [Outcome::Pass, Outcome::Fail];
    outcomes.into_iter().find(|&outcome| spell(outcome).eq_ignore_ascii_case(word.trim())).ok_or_else(|| {
        let [pass, fail] = outcomes.map(spell);
        anyhow::anyhow!("\"{word}\" is not known. Write \"{pass}\" or \"{fail}\"")
    })
}
