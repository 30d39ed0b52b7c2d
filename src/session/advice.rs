//! What `posterior` can say beyond a ranking. Under any other formula, nothing.

use super::Session;
use crate::rank::Formula;
use crate::rank::posterior::{Belief, Disagreement, Found};
use crate::spectrum::{CandidateId, LineId, MethodId, Outcome};

/// A question is worth asking if it is expected to move this share of the probability between methods.
const WORTHWHILE_SHIFT: f64 = 0.03;

/// How many of the best questions are tried for that.
const QUESTIONS_TRIED: usize = 20;

/// More callees than this are no longer taken in at a glance.
const MOST_CALLEES: usize = 6;

impl Session {
    /// The Incorrect call that nothing within it explains. Its method is first.
    pub fn found(&self) -> Option<&Found> {
        self.belief()?.found()
    }

    /// The pairs of answers about calls that are worth asking again.
    pub fn disagreements(&self) -> Vec<Disagreement> {
        let answers = self.evidence().answers;
        self.belief().map_or_else(Vec::new, |belief| belief.disagreements(self.spectrum(), answers))
    }

    /// The unjudged calls that an Incorrect call made, in order, to be shown together. Picking one is an Incorrect for
    /// it, and picking none is a Correct for each. Empty if there are too many, or one is known to be wrong already.
    pub fn callees_to_pick(&self, call: CandidateId) -> Vec<CandidateId> {
        let is_incorrect = self.evidence().answers.contains(&(call, Outcome::Fail));
        let belief = self.belief().filter(|_| is_incorrect);
        let mut callees = belief.map_or_else(Vec::new, |belief| belief.logic(self.spectrum()).callees(call));
        callees.retain(|&callee| self.skipped().all(|skipped| skipped != callee));
        if callees.len() > MOST_CALLEES { Vec::new() } else { callees }
    }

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
