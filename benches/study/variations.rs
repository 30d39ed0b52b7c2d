//! The model on `nearby`'s tests, which it was not fitted on.

use std::path::Path;

use anyhow::Result;
use fdg::internals::case::{self, Request};
use fdg::internals::rank::posterior::Parameters;
use fdg::internals::simulate::{Start, Subject, find_cases};

use super::play::{MODEL, Rules};
use super::tables::{FIFTHS, REPEATS, leader_is_faulty, precision};

/// `folder` holds the cases that the benchmark `nearby` leaves.
pub fn run(folder: &Path) -> Result<()> {
    let open = |path| Subject::new(&case::open(&Request { path, ..Request::default() })?, Start::Failing);
    let subjects: Vec<Subject> = find_cases(folder)?.into_iter().map(open).collect::<Result<_>>()?;
    println!(
        "variation | noise | mAP after 10 (before any) | the leader is faulty, by fifths (share of moments)"
    );
    let shipped = Parameters::default();
    for variation in [0.25, 0.5, 1.0, 2.0].map(|factor| factor * shipped.variation) {
        for noise in [0.0, 0.2] {
            let parameters = Parameters { variation, ..shipped };
            let rules = Rules { player: MODEL, parameters, noise, repeats: REPEATS };
            let games = Vec::from_iter(subjects.iter().map(|subject| rules.play(subject)));
            let fifths = Vec::from_iter(FIFTHS.map(|fifth| leader_is_faulty(&games, fifth)));
            println!("{variation} | {noise} | {} | {}", precision(&games), fifths.join(" | "));
        }
    }
    Ok(())
}
