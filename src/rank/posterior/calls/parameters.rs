//! The parameters that recorded runs bring in. `cargo bench --features internals --bench posterior -- calls` fits them.

use super::RunClues;
use crate::spectrum::Phase;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CallParameters {
    // Beside the runs' clues these stand in for the parameters of the same names, which were fitted without them.
    pub initialiser: f64,
    pub passed_over: f64,
    pub failing_tests: f64,
    pub passing_tests: f64,

    // The prior. Each multiplies a clue, and adds to the logarithm of a line's weight.
    /// For a line that ran only after the test had failed. This is also its executions' weight.
    pub after: f64,
    /// For one whose nearest phase is this, as against the last.
    pub apart: f64,
    pub sharing: f64,
    pub feeding: f64,
    pub late: f64,
    /// For one that no recorded run holds, as when an earlier test ran its static initialiser.
    pub unseen: f64,
    /// For the share of its executions that an assertion passed after.
    pub passed: f64,
    /// For the logarithm of how often it ran.
    pub repeated: f64,
    /// For the logarithm of how far its method lies beneath the test.
    pub depth: f64,
    /// For a line of the call that made the value or exception that the failure reports.
    pub in_origin: f64,

    // Which execution is the culprit. Each is the logarithm of a weight, as against the last phase.
    pub culprit_apart: f64,
    pub culprit_sharing: f64,
    pub culprit_feeding: f64,
    pub culprit_late: f64,
    /// Added for the executions on the trail of what the failure reports.
    pub culprit_on_trail: f64,
    /// An execution's weight falls as the number of them in its phase, to this power.
    pub crowding: f64,

    // The log-odds that a call which holds the culprit shows it.
    pub shows: f64,
    /// Added where all that it shows is that it returns.
    pub shows_nothing: f64,
    /// Added where it may have done more than it shows.
    pub shows_abridged: f64,
    /// Added where the faulty line is its own, and not a callee's.
    pub shows_own: f64,

    // The log-odds that a call which holds only other executions goes wrong too.
    pub also: f64,
    /// Added where it throws.
    pub also_throws: f64,
    /// Added where an assertion passed after it.
    pub also_passed: f64,
    /// Times the logarithm of how often the line runs in all.
    pub also_crowd: f64,
    /// Added for a plain fault, and taken off for an elusive one.
    pub level_step: f64,

    /// The chance that a call goes wrong although it does not run the faulty line.
    pub stray: f64,
    /// The chance of a wrong answer.
    pub error: f64,
}

impl Default for CallParameters {
    fn default() -> Self {
        Self {
            initialiser: 1.2,
            passed_over: 0.0,
            failing_tests: 5.0,
            passing_tests: 0.63,
            after: -5.0,
            apart: -2.63,
            sharing: -1.08,
            feeding: -0.13,
            late: -0.3,
            unseen: -1.0,
            passed: -0.09,
            repeated: -0.17,
            depth: -0.34,
            in_origin: 1.10,
            culprit_apart: -3.0,
            culprit_sharing: -2.0,
            culprit_feeding: -0.5,
            culprit_late: -0.5,
            culprit_on_trail: 1.0,
            crowding: 0.99,
            shows: 2.59,
            shows_nothing: -2.0,
            shows_abridged: -0.7,
            shows_own: 1.02,
            also: -0.56,
            also_throws: 1.03,
            also_passed: -0.70,
            also_crowd: 0.27,
            level_step: 2.39,
            stray: 0.005,
            error: 0.1,
        }
    }
}

impl CallParameters {
    pub fn weigh(&self, clues: &RunClues) -> f64 {
        let by_phase = [self.after, self.apart, self.sharing, self.feeding, self.late, 0.0];
        by_phase.iter().zip(clues.nearest).map(|(weight, clue)| weight * clue).sum::<f64>()
            + self.unseen * clues.unseen
            + self.passed * clues.passed
            + self.repeated * clues.repeated
            + self.depth * clues.depth
            + self.in_origin * clues.in_origin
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
