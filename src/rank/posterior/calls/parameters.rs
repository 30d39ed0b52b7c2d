//! The parameters that recorded runs bring in. `cargo bench --features internals --bench posterior -- calls` fits them.

use super::RunClues;
use crate::spectrum::Phase;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CallParameters {
    // The prior. Each multiplies a clue, and adds to the logarithm of a line's weight.
    pub after: f64,
    pub apart: f64,
    pub sharing: f64,
    pub feeding: f64,
    pub late: f64,
    pub passed: f64,
    pub repeated: f64,
    pub unseen: f64,

    pub culprit_apart: f64,
    pub culprit_sharing: f64,
    pub culprit_feeding: f64,
    pub culprit_late: f64,

    pub shows: f64,
    pub shows_nothing: f64,
    pub shows_changes: f64,
    pub shows_abridged: f64,
    pub shows_own: f64,

    pub also: f64,
    pub also_throws: f64,
    pub also_passed: f64,
    pub also_own: f64,
    pub also_count: f64,
    pub also_total: f64,
    pub level_step: f64,

    pub stray: f64,
    pub error: f64,
}

impl Default for CallParameters {
    fn default() -> Self {
        Self {
            after: -5.0,
            apart: -2.0,
            sharing: -1.0,
            feeding: -0.5,
            late: -0.5,
            passed: 0.0,
            repeated: 0.0,
            unseen: -1.0,
            culprit_apart: -3.0,
            culprit_sharing: -2.0,
            culprit_feeding: -0.5,
            culprit_late: -0.5,
            shows: 2.5,
            shows_nothing: -2.0,
            shows_changes: 0.0,
            shows_abridged: -1.0,
            shows_own: 0.0,
            also: -1.0,
            also_throws: 1.0,
            also_passed: -1.0,
            also_own: 0.0,
            also_count: 0.0,
            also_total: 0.0,
            level_step: 2.0,
            stray: 0.005,
            error: 0.06,
        }
    }
}

impl CallParameters {
    pub fn weigh(&self, clues: &RunClues) -> f64 {
        let by_phase = [self.after, self.apart, self.sharing, self.feeding, self.late, 0.0];
        by_phase.iter().zip(clues.nearest).map(|(weight, clue)| weight * clue).sum::<f64>()
            + self.passed * clues.passed
            + self.repeated * clues.repeated
            + self.unseen * clues.unseen
    }

    /// The logarithm of the weight of one execution in a phase.
    pub(super) fn culprit_in(&self, phase: Phase) -> f64 {
        match phase {
            Phase::After => self.after,
            Phase::Apart => self.culprit_apart,
            Phase::Sharing => self.culprit_sharing,
            Phase::Feeding => self.culprit_feeding,
            Phase::Late => self.culprit_late,
            Phase::Last => 0.0,
        }
    }
}
