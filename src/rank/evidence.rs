//! What is known at one moment.

use super::posterior::{Belief, Posterior};
use crate::spectrum::{CandidateId, Coverage, Groups, Outcome, Spectrum};

/// A candidate that was judged Correct (`Pass`) or Incorrect (`Fail`).
pub type Answer = (CandidateId, Outcome);

/// What was said of calls beside Correct and Incorrect, each ascending. Only the model can use it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    /// The calls whose input was wrong already.
    pub wrong_inputs: Vec<CandidateId>,
    /// Incorrect calls, each with the output that was pointed at.
    pub wrong_outputs: Vec<(CandidateId, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Evidence<'a> {
    pub spectrum: &'a Spectrum,
    /// In the order of the candidates, whatever order they were given in.
    pub answers: &'a [Answer],
    pub remarks: &'a Remarks,
    /// Refined by the spectrum's tests and by the answers.
    pub groups: &'a Groups,
    pub posterior: &'a Posterior,
}

impl<'a> Evidence<'a> {
    pub fn belief(&self) -> &'a Belief {
        self.posterior.belief(self.spectrum, self.answers, self.remarks)
    }

    /// The spectrum's tests, then the answered candidates: the paper's T.
    pub fn tests(&self) -> impl Iterator<Item = (&'a Coverage, Outcome)> + use<'a> {
        let Spectrum { tests, candidates, .. } = self.spectrum;
        let answers = self.answers.iter().map(|&(id, outcome)| (&candidates[id].coverage, outcome));
        tests.iter().map(|test| (&test.coverage, test.outcome)).chain(answers)
    }
}
