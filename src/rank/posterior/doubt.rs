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
            if self.model.suspects.layout.has_call(answer.0) {
                let others = Vec::from_iter(answers.iter().copied().filter(|&other| other != answer));
                let wrong = self.chance_call_wrong(spectrum, answer, &others, &self.wrong_inputs);
                return wrong > DOUBTFUL && wrong > self.chance_call_wrong(spectrum, answer, &[], &[]) + TIE;
            }
            let wrong = self.chance_wrong(spectrum, answer);
            let alone = || Self::new(spectrum, Arc::clone(&self.model), &[answer]);
            wrong > DOUBTFUL && wrong > alone().chance_wrong(spectrum, answer) + TIE
        });
        doubted.map(|&(candidate, _)| candidate).collect()
    }

    /// By Bayes' rule, from what the other answers would have foretold.
    fn chance_call_wrong(
        &self,
        spectrum: &Spectrum,
        (call, answer): Answer,
        others: &[Answer],
        wrong_inputs: &[CandidateId],
    ) -> f64 {
        let before = Self::with_wrong_inputs(spectrum, Arc::clone(&self.model), others, wrong_inputs);
        let incorrect: f64 = before.call_outlook(spectrum, call).iter().flatten().map(|(_, both)| both).sum();
        let given = if answer == Outcome::Fail { incorrect } else { 1.0 - incorrect };
        let error = self.model.parameters.calls.error;
        let opposite_is_true = (1.0 - error - given) / (1.0 - 2.0 * error);
        opposite_is_true * error / given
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
