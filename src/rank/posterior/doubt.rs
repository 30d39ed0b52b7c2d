//! Which answers are probably wrong.

use std::sync::Arc;

use super::Belief;
use crate::rank::{Answer, TIE};
use crate::spectrum::{CandidateId, Outcome, Spectrum};

/// An answer may be doubted once it is this likely to be wrong.
const DOUBTFUL: f64 = 0.6;

impl Belief {
    /// Takes the answers that this belief was made from. One that is merely surprising is not doubted: the
    /// others must have added to the chance that it is wrong.
    pub fn doubted(&self, spectrum: &Spectrum, answers: &[Answer]) -> Vec<CandidateId> {
        let doubted = answers.iter().filter(|&&answer| {
            let wrong = self.chance_wrong(spectrum, answer);
            let alone = || Self::new(spectrum, Arc::clone(&self.model), &[answer]);
            wrong > DOUBTFUL && wrong > alone().chance_wrong(spectrum, answer) + TIE
        });
        doubted.map(|&(candidate, _)| candidate).collect()
    }

    fn chance_wrong(&self, spectrum: &Spectrum, (candidate, answer): Answer) -> f64 {
        let response = self.model.responses[candidate];
        // In each state: the share of such answers that are mistakes, off the faulty line and on it.
        let mut mistaken = self.model.chances(candidate, answer);
        for (runs_fault, states) in mistaken.iter_mut().enumerate() {
            for (levels, error) in states.iter_mut().zip(response.error) {
                for (chance, on_fault) in levels.iter_mut().zip(response.on_fault) {
                    let misbehaves = if runs_fault == 1 { on_fault } else { response.off_fault };
                    let opposite = if answer == Outcome::Fail { 1.0 - misbehaves } else { misbehaves };
                    *chance = opposite * error / *chance;
                }
            }
        }
        let coverage = &spectrum.candidates[candidate].coverage;
        let lines = self.model.suspects.lines.iter().zip(&self.lines).map(|(line, belief)| {
            let mistaken = mistaken[usize::from(coverage.covers(line.id))].as_flattened();
            let states = belief.states.as_flattened().iter().zip(mistaken);
            belief.probability * states.map(|(state, mistaken)| state * mistaken).sum::<f64>()
        });
        lines.sum()
    }
}
