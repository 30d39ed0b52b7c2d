//! The parameters that recorded runs bring in. docs/research/call-model.md says where each is from.

use super::{LineClues, RunClues};
use crate::rank::posterior::LEVELS;
use crate::spectrum::Phase;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CallParameters {
    // Beside the runs' clues these stand in for the parameters of the same names, which were fitted without them.
    pub initialiser: f64,
    pub passed_over: f64,
    pub failing_tests: f64,
    pub passing_tests: f64,

    // The prior. Each multiplies a clue, and adds to the logarithm of a line's weight.
    /// For a line whose nearest phase is this, as against the last. It is also the weight of its executions in that phase.
    pub after: f64,
    pub apart: f64,
    pub sharing: f64,
    pub late: f64,
    /// For one that no recorded run holds, as when an earlier test ran its static initialiser.
    pub unseen: f64,
    /// For the logarithm of how often it ran.
    pub repeated: f64,
    /// For the logarithm of how far its method lies beneath the test.
    pub depth: f64,
    /// For a line of the call that made the value or exception that the failure reports.
    pub in_origin: f64,
    /// A method's weight is taken to this power, since clues mislead more in code that they were not fitted on.
    pub trust: f64,

    pub lines: LineClues,

    // The chance that a call goes wrong.
    /// If the culprit is in its own method.
    pub shows_own: f64,
    /// If the culprit is in another method's call within it.
    pub shows: f64,
    /// In place of either, where it has no result and may have changed what it does not show.
    pub shows_unseen: f64,
    /// A factor on those, if it runs the faulty line but holds no culprit: from a plain fault to an elusive one.
    pub also: [f64; LEVELS],
    /// If it does not run the faulty line.
    pub stray: f64,

    // How people err.
    /// The chance that a wrong call is called Correct.
    pub miss: f64,
    /// The chance that a right call with right inputs is called Incorrect.
    pub slip: f64,
    /// The chance that its input is called wrong, if the culprit came before it, and lies in a call that gave it an
    /// input, or it throws or hands on what the failure reports.
    pub handed: f64,
    /// Otherwise: if the culprit came before it in a caller, and anywhere else.
    pub handed_down: f64,
    pub handed_far: f64,
    /// Added to those, and all that is left if the culprit did not come before it.
    pub unhanded: f64,
    /// How often such a call is called Incorrect, for each time that its input is called wrong.
    pub blamed: f64,
}

impl Default for CallParameters {
    fn default() -> Self {
        Self {
            initialiser: 1.2,
            passed_over: 0.0,
            failing_tests: 5.0,
            passing_tests: 0.63,
            after: -5.0,
            apart: -2.7,
            sharing: -1.15,
            late: -0.3,
            unseen: -1.0,
            repeated: -0.17,
            depth: -0.34,
            in_origin: 1.10,
            trust: 0.8,
            lines: LineClues {
                opens: -0.04,
                closes: -1.0,
                branches: 0.12,
                rejoins: 0.34,
                size: 0.74,
                delegates: -0.94,
                on_trace: 0.7,
                in_slice: 0.58,
                near_failure: -1.0,
                in_wrong: 0.92,
                near_wrong: 0.31,
                in_right: -0.34,
            },
            shows_own: 0.97,
            shows: 0.95,
            shows_unseen: 0.6,
            also: [0.7, 0.3, 0.03],
            stray: 0.003,
            miss: 0.03,
            slip: 0.04,
            handed: 0.35,
            handed_down: 0.12,
            handed_far: 0.03,
            unhanded: 0.005,
            blamed: 0.2,
        }
    }
}

impl CallParameters {
    pub fn weigh(&self, clues: &RunClues) -> f64 {
        Phase::ALL.iter().zip(clues.nearest).map(|(&phase, clue)| self.in_phase(phase) * clue).sum::<f64>()
            + self.unseen * clues.unseen
            + self.repeated * clues.repeated
            + self.depth * clues.depth
            + self.in_origin * clues.in_origin
    }

    pub(super) fn in_phase(&self, phase: Phase) -> f64 {
        match phase {
            Phase::After => self.after,
            Phase::Apart => self.apart,
            Phase::Sharing => self.sharing,
            Phase::Feeding | Phase::Late => self.late,
            Phase::Last => 0.0,
        }
    }
}
