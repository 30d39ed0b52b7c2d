//! Each suspect's weight before any answer, and how a test would be answered.

use std::sync::Arc;

use rayon::prelude::*;

use super::calls::Exposures;
use super::changes::ChangeClues;
use super::suspects::set_bits;
use super::{Parameters, Suspects};
use crate::spectrum::{CandidateId, Coverage, Observation, Outcome, Spectrum, WORD_BITS};

/// How readily the fault shows, from plain to elusive: factors on a test's sensitivity, equally likely.
const SHOWS: [f64; LEVELS] = [1.0, 0.3, 0.1];
pub const LEVELS: usize = 3;

/// The chance that a step is wrong, if a line that it came from is the faulty one.
const STEP_SHOWS: f64 = 0.8;

/// Whoever answers is either sure or unsure of generated inputs.
pub(super) const JUDGES: usize = 2;

/// A value for all that is unknown besides the faulty line: by judge, then by level.
pub(super) type States = [[f64; LEVELS]; JUDGES];

/// How many words of each passing test one thread adds up.
const WORDS_PER_TASK: usize = 128;

#[derive(Debug)]
pub struct Model {
    pub(super) suspects: Arc<Suspects>,
    pub(super) parameters: Parameters,
    /// One for each suspect line.
    pub(super) weights: Vec<Weight>,
    /// One for each candidate.
    pub(super) responses: Vec<Response>,
    /// Each site's share of its line's chance to hold a run's culprit.
    pub(super) shares: Vec<f64>,
    pub(super) changes: Option<ChangeClues>,
}

/// Logarithms of the factors of a line's weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weight {
    pub prior: f64,
    /// From where it stands in the recorded runs.
    pub runs: f64,
    pub failing: f64,
    pub passing: f64,
}

impl Weight {
    pub fn total(&self) -> f64 {
        self.prior + self.runs + self.failing + self.passing
    }
}

/// How a candidate would be answered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Response {
    /// The chance that it misbehaves if it runs the faulty line, by level.
    pub on_fault: [f64; LEVELS],
    /// The same, if it does not.
    pub off_fault: f64,
    /// The chance that the answer is wrong, by judge.
    pub error: [f64; JUDGES],
}

impl Model {
    pub fn new(spectrum: &Spectrum, suspects: Arc<Suspects>, parameters: Parameters) -> Self {
        let parameters = if spectrum.runs.is_empty() { parameters } else { parameters.beside_runs() };
        let passes = passes(spectrum, &suspects, parameters.likeness);
        let weights = suspects.methods.iter().flat_map(|method| {
            let (prior, passes) = (method.clues.weigh(&parameters), &passes);
            suspects.lines[method.lines.clone()].iter().map(move |line| Weight {
                prior,
                runs: 0.0,
                failing: parameters.failing_tests * line.failing.ln(),
                // Tests that pass for one reason are not independent, so each says less than the last.
                passing: -(parameters.passing_tests * passes[line.id]).ln_1p(),
            })
        });
        let candidates = spectrum.candidates.iter().zip(&suspects.candidate_likeness);
        let responses = candidates.map(|(candidate, likeness)| {
            let Parameters { written, variation, generated, vacuous, stray, slip, guess, .. } = parameters;
            if candidate.observes == Observation::Step {
                return Response {
                    on_fault: [STEP_SHOWS; LEVELS],
                    off_fault: stray,
                    error: [2.0 * slip; JUDGES],
                };
            }
            let (sensitivity, error) = match candidate.observes {
                Observation::Written => (written * likeness.powf(parameters.likeness), [0.0; JUDGES]),
                _ if candidate.varies_failure || candidate.place.is_some() => (variation, [slip; JUDGES]),
                _ => (generated, [slip, guess]),
            };
            let is_vacuous = matches!(candidate.observes, Observation::Nothing | Observation::Identity);
            let sensitivity = if is_vacuous { vacuous * sensitivity } else { sensitivity };
            let on_fault = SHOWS.map(|shows| 1.0 - (1.0 - stray) * (-shows * sensitivity).exp());
            Response { on_fault, off_fault: stray, error }
        });
        let mut weights = Vec::from_iter(weights);
        if !spectrum.runs.is_empty() {
            weigh_by_runs(&suspects, &parameters, &mut weights);
        }
        let changes = ChangeClues::of(spectrum);
        changes.iter().for_each(|changes| changes.weigh(&suspects, &mut weights));
        let responses = responses.collect();
        let model = Self { weights, responses, shares: Vec::new(), changes, parameters, suspects };
        Self { shares: model.exposures(spectrum).shares(), ..model }
    }

    pub(super) fn exposures<'a>(&'a self, spectrum: &'a Spectrum) -> Exposures<'a> {
        let (layout, by) = (&self.suspects.layout, &self.parameters.calls);
        Exposures { spectrum, layout, by, changes: self.changes.as_ref() }
    }

    /// Logarithms of the states' weights before any answer.
    pub(super) fn first_states(&self) -> States {
        let unsure = self.parameters.unsure;
        [1.0 - unsure, unsure].map(|judge| [judge.ln(); LEVELS])
    }

    /// The chance of an answer in each state, if the candidate does not run the faulty line, and if it does.
    pub(super) fn chances(&self, candidate: CandidateId, answer: Outcome) -> [States; 2] {
        let Response { on_fault, off_fault, error } = self.responses[candidate];
        [[off_fault; LEVELS], on_fault].map(|misbehaves| {
            error.map(|error| {
                let incorrect = misbehaves.map(|chance| judged_incorrect(chance, error));
                if answer == Outcome::Fail { incorrect } else { incorrect.map(|chance| 1.0 - chance) }
            })
        })
    }
}

fn weigh_by_runs(suspects: &Suspects, parameters: &Parameters, weights: &mut [Weight]) {
    let by = &parameters.calls;
    for method in &suspects.methods {
        let (weights, clues) =
            (&mut weights[method.lines.clone()], &suspects.run_clues[method.lines.clone()]);
        weights.iter_mut().zip(clues).for_each(|(weight, clues)| weight.runs = by.weigh(clues));
        let whole = weights.iter().map(|it| it.total().exp()).sum::<f64>().max(f64::MIN_POSITIVE).ln();
        weights.iter_mut().for_each(|weight| weight.runs += (by.trust - 1.0) * whole);
    }
}

pub(super) fn judged_incorrect(misbehaves: f64, error: f64) -> f64 {
    misbehaves * (1.0 - error) + (1.0 - misbehaves) * error
}

/// For each suspect line, by its id, the passing tests that run it, each counted by its likeness.
fn passes(spectrum: &Spectrum, suspects: &Suspects, power: f64) -> Vec<f64> {
    let tests = spectrum.tests.iter().zip(&suspects.test_likeness);
    let passing: Vec<(&Coverage, f64)> = tests
        .filter(|(test, _)| test.outcome == Outcome::Pass)
        .map(|(test, likeness)| (&test.coverage, likeness.powf(power)))
        .collect();
    let words = suspects.coverage.words();
    let mut sums = vec![[0.0; WORD_BITS]; words.len()];
    let tasks = sums.par_chunks_mut(WORDS_PER_TASK).zip(words.par_chunks(WORDS_PER_TASK));
    tasks.enumerate().for_each(|(task, (sums, suspect))| {
        for (coverage, weight) in &passing {
            let covered = coverage.words().iter().skip(task * WORDS_PER_TASK);
            for ((sums, suspect), covered) in sums.iter_mut().zip(suspect).zip(covered) {
                set_bits((suspect & covered) as u64).for_each(|bit| sums[bit] += weight);
            }
        }
    });
    sums.into_flattened()
}
