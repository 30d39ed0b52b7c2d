//! What `posterior` can say beyond a ranking. Under any other formula, nothing.

use super::Session;
use crate::rank::Formula;
use crate::rank::posterior::Belief;
use crate::spectrum::{CandidateId, LineId, MethodId};

/// A question is worth asking if it is expected to move this share of the probability between methods.
const WORTHWHILE_SHIFT: f64 = 0.03;

/// How many of the best questions are tried for that.
const QUESTIONS_TRIED: usize = 20;

impl Session {
    /// Short phrases on why a method is suspected, strongest first.
    pub fn reasons(&self, method: MethodId) -> Vec<String> {
        let answers = self.evidence().answers;
        self.belief().map_or_else(Vec::new, |belief| belief.reasons(self.spectrum(), answers, method))
    }

    /// The model's probability of each line that a failing test runs, whichever formula ranks.
    pub fn probabilities(&self) -> impl Iterator<Item = (LineId, f64)> + '_ {
        self.evidence().belief().probabilities()
    }

    /// The answers that the rest of the evidence contradicts.
    pub fn doubted(&self) -> Vec<CandidateId> {
        let answers = self.evidence().answers;
        self.belief().map_or_else(Vec::new, |belief| belief.doubted(self.spectrum(), answers))
    }

    /// `Some(false)` when no remaining question is expected to change much, whatever the budget.
    pub fn worth_asking(&self) -> Option<bool> {
        let belief = self.belief()?;
        let shift = |id: CandidateId| belief.expected_shift(self.spectrum(), id);
        Some(self.scores().iter().take(QUESTIONS_TRIED).any(|it| shift(it.candidate) >= WORTHWHILE_SHIFT))
    }

    fn belief(&self) -> Option<&Belief> {
        (self.settings().formula == Formula::Posterior).then(|| self.evidence().belief())
    }
}
