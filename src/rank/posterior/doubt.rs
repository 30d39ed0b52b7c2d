//! Which answers are probably wrong.

use std::sync::Arc;

use super::Belief;
use super::calls::CallParameters;
use crate::rank::{Answer, Remarks, TIE};
use crate::spectrum::{CandidateId, Outcome, Spectrum};

/// An answer may be doubted once it is this likely to be wrong.
const DOUBTFUL: f64 = 0.6;

/// Two answers that cannot both be right, or hardly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// The one that is likelier to be the slip.
    pub doubted: CandidateId,
    pub other: CandidateId,
}

impl Belief {
    /// Among the answers about calls, each doubted one once.
    pub fn disagreements(&self, spectrum: &Spectrum, answers: &[Answer]) -> Vec<Disagreement> {
        let answer = |id| answers.iter().copied().find(|answer| answer.0 == id);
        let wrong_without = |id: CandidateId, left_out: CandidateId| {
            let others = Vec::from_iter(answers.iter().copied().filter(|it| it.0 != id && it.0 != left_out));
            let inputs =
                Vec::from_iter(self.remarks.wrong_inputs.iter().copied().filter(|&it| it != left_out));
            answer(id).map_or(0.0, |answer| self.chance_call_wrong(spectrum, answer, &others, &inputs))
        };
        let certain = self.logic(spectrum).contradictions().into_iter().map(|[a, b]| {
            let (doubted, other) = if wrong_without(a, a) >= wrong_without(b, b) { (a, b) } else { (b, a) };
            Disagreement { doubted, other }
        });
        let doubted = self.doubted(spectrum, answers).into_iter().filter(|&id| self.is_call(id));
        let likely = doubted.filter_map(|doubted| {
            let others = answers.iter().map(|it| it.0).chain(self.remarks.wrong_inputs.iter().copied());
            let others = others.filter(|&it| it != doubted).map(|it| (wrong_without(doubted, it), it));
            Some(Disagreement { doubted, other: others.min_by(|a, b| a.0.total_cmp(&b.0))?.1 })
        });
        let mut all: Vec<Disagreement> = Vec::new();
        for pair in certain.chain(likely) {
            let is_new = all
                .iter()
                .all(|it| it.doubted != pair.doubted && (it.other, it.doubted) != (pair.doubted, pair.other));
            all.extend(is_new.then_some(pair));
        }
        all
    }

    /// Takes the answers that this belief was made from. One that is merely surprising is not doubted: the
    /// others must have added to the chance that it is wrong.
    pub fn doubted(&self, spectrum: &Spectrum, answers: &[Answer]) -> Vec<CandidateId> {
        let doubted = answers.iter().filter(|&&answer| {
            if self.model.suspects.layout.has_call(answer.0) {
                let others = Vec::from_iter(answers.iter().copied().filter(|&other| other != answer));
                let wrong = self.chance_call_wrong(spectrum, answer, &others, &self.remarks.wrong_inputs);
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
        let remarks = Remarks { wrong_inputs: wrong_inputs.to_vec(), ..Remarks::default() };
        let before = Self::with_remarks(spectrum, Arc::clone(&self.model), others, &remarks);
        let [methods, _] = before.call_outlook(spectrum, call).unwrap_or_default();
        let incorrect: f64 = methods.iter().map(|(_, both)| both).sum();
        let given = if answer == Outcome::Fail { incorrect } else { 1.0 - incorrect };
        let CallParameters { miss, slip, .. } = self.model.parameters.calls;
        let goes_wrong = (incorrect - slip) / (1.0 - miss - slip);
        (if answer == Outcome::Fail { (1.0 - goes_wrong) * slip } else { goes_wrong * miss }) / given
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
