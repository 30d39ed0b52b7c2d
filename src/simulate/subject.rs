//! A case with its truth, as it looks from one of the three starts.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::ValueEnum;

use crate::case::Case;
use crate::spectrum::{Candidate, LineId, MethodId, Observation, Outcome, Spectrum, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Start {
    /// Know one failing test, and ask about the other written tests; a run for each failing test
    EachFailing,
    /// Know the failing tests, and ask about the candidates
    Failing,
    /// Know every written test, and ask about the candidates, as the screen does
    Suite,
}

#[derive(Clone, Debug)]
pub struct Subject {
    pub name: String,
    pub faulty: Vec<MethodId>,
    /// Empty where they are unknown.
    pub faulty_lines: Vec<LineId>,
    /// By the name of an Incorrect call: the paths of its outputs that are wrong.
    pub wrong_values: BTreeMap<String, Vec<String>>,
    pub trials: Vec<Trial>,
}

/// What a session is given, and beside it what it must not see.
#[derive(Clone, Debug)]
pub struct Trial {
    pub spectrum: Arc<Spectrum>,
    /// The right answer for each of the spectrum's candidates. `None` for a call that the oracle could not judge.
    pub truth: Vec<Option<Outcome>>,
}

impl Subject {
    pub fn new(case: &Case, start: Start) -> Result<Self> {
        if case.truth.faulty.is_empty() {
            bail!(
                "the truth names no faulty method, so a ranking cannot be scored. \
                 List them under \"faulty\", in the spectrum file or in the case's truth.json"
            );
        }
        let spectrum = &case.spectrum;
        let trials = match start {
            Start::EachFailing => spectrum.failing_tests().map(|known| hold_back(spectrum, known)).collect(),
            Start::Failing => {
                let tests = spectrum.failing_tests().cloned().collect();
                // Every start ranks the same lines: those of the whole case.
                let also_covered = spectrum.covered_lines();
                let spectrum = Arc::new(Spectrum { tests, also_covered, ..Spectrum::clone(spectrum) });
                vec![Trial { spectrum, truth: right_answers(case)? }]
            }
            Start::Suite => vec![Trial { spectrum: Arc::clone(spectrum), truth: right_answers(case)? }],
        };
        let mut faulty = case.truth.faulty.clone();
        faulty.sort_unstable();
        faulty.dedup();
        let faulty_lines = Vec::from_iter(BTreeSet::from_iter(case.truth.faulty_lines.iter().copied()));
        Ok(Self {
            name: case.name.clone(),
            faulty,
            faulty_lines,
            wrong_values: case.truth.wrong_values.clone(),
            trials,
        })
    }
}

/// Turns every test but `known` into a candidate, which has no outcome and no failure.
fn hold_back(spectrum: &Spectrum, known: &Test) -> Trial {
    let others = spectrum.tests.iter().filter(|test| !std::ptr::eq(*test, known)).map(|test| {
        let (name, coverage) = (test.name.clone(), test.coverage.clone());
        (
            Candidate { name, coverage, observes: Observation::Written, ..Candidate::default() },
            Some(test.outcome),
        )
    });
    let (candidates, truth) = others.unzip();
    let program = Arc::clone(&spectrum.program);
    let spectrum = Spectrum {
        program,
        tests: vec![known.clone()],
        candidates,
        also_covered: spectrum.covered_lines(),
        runs: Vec::new(),
        changes: spectrum.changes.clone(),
    };
    Trial { spectrum: Arc::new(spectrum), truth }
}

fn right_answers(case: &Case) -> Result<Vec<Option<Outcome>>> {
    let candidates = &case.spectrum.candidates;
    let truth = |candidate: &Candidate| {
        // What covers nothing is never asked, and so needs no truth.
        let unasked = || candidate.coverage.covers_nothing().then_some(Outcome::Pass);
        case.truth.labels.get(&candidate.name).copied().or_else(unasked)
    };
    // An oracle may fail on some calls, which are then skipped. A case with no truth at all had no oracle.
    let may_lack = |candidate: &Candidate| candidate.place.is_some() && !case.truth.labels.is_empty();
    let mut missing = candidates.iter().filter(|it| truth(it).is_none() && !may_lack(it));
    if let Some(first) = missing.next() {
        bail!(
            "no truth for {} of {} candidates, such as {}. Give each a \"truth\" in the spectrum file or a \
             label in truth.json; `fdg collect --fixed` records them",
            missing.count() + 1,
            candidates.len(),
            first.name
        );
    }
    Ok(candidates.iter().map(truth).collect())
}
