//! Which answers are probably wrong.

use super::Belief;
use crate::rank::Answer;
use crate::spectrum::{CandidateId, Outcome, Spectrum};

/// An answer is doubted once it is this likely to be wrong.
const DOUBTFUL: f64 = 0.8;

impl Belief {
    /// Takes the answers that this belief was made from.
    pub fn doubted(&self, spectrum: &Spectrum, answers: &[Answer]) -> Vec<CandidateId> {
        let doubted = answers.iter().filter(|&&answer| self.chance_wrong(spectrum, answer) > DOUBTFUL);
        doubted.map(|&(candidate, _)| candidate).collect()
    }

    pub fn chance_wrong(&self, spectrum: &Spectrum, (candidate, answer): Answer) -> f64 {
        let response = self.model.responses[candidate];
        let chances = self.model.chances(candidate, answer);
        let coverage = &spectrum.candidates[candidate].coverage;
        let mut wrong = 0.0;
        for (line, belief) in self.model.suspects.lines.iter().zip(&self.lines) {
            let runs = coverage.covers(line.id);
            for (judge, levels) in belief.states.iter().enumerate() {
                for (level, state) in levels.iter().enumerate() {
                    let misbehaves = if runs { response.on_fault[level] } else { response.off_fault };
                    let opposite = if answer == Outcome::Fail { 1.0 - misbehaves } else { misbehaves };
                    let mistaken =
                        opposite * response.error[judge] / chances[usize::from(runs)][judge][level];
                    wrong += belief.probability * state * mistaken;
                }
            }
        }
        wrong
    }
}
