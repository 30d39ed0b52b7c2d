//! A failing test's recorded run, and where in it a call stands.

use serde::{Deserialize, Serialize};

use super::{LineId, MethodId};

/// How a call that the test makes, and all beneath it, stands to the failure. As in `fdg.calls.watch.Phase`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    /// The test had failed already: it puts the failure in words, or tears the test down.
    After,
    /// An assertion passed after it, and it shares no object with what came later.
    Apart,
    /// An assertion passed after it, but it was given an object that the failure came from.
    Sharing,
    /// An assertion passed after it, but it made an object that the failure came from.
    Feeding,
    /// No assertion passed between it and the last call.
    #[default]
    Late,
    Last,
}

pub const PHASES: usize = Phase::ALL.len();

impl Phase {
    pub const ALL: [Self; 6] =
        [Self::After, Self::Apart, Self::Sharing, Self::Feeding, Self::Late, Self::Last];
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    pub test: String,
    /// In the order that they first ran, each with how often it ran in each phase.
    pub lines: Vec<(LineId, [u64; PHASES])>,
    /// Ascending by method: the fewest calls of the program that stood between a call of it and the test.
    #[serde(default)]
    pub depths: Vec<(MethodId, u32)>,
    /// The calls that handed on the value or exception that the failure reports, from where it was made outwards.
    #[serde(default)]
    pub trail: Vec<TrailCall>,
    /// What the failure depends on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slice: Slice,
    /// Only the end of the run was followed, so a line that no slice holds may still matter.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_slice_cut: bool,
    /// Ascending, for every line of the methods that ran.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub code: Vec<(LineId, LineCode)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineCode {
    pub instructions: u32,
    /// It ends in a call whose result it does not use.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub delegates: bool,
}

/// The lines that a value depends on, through data or conditions, each with how many lines lie between. Ascending
/// by line, and empty where values were not followed.
pub type Slice = Vec<(LineId, u32)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TrailCall {
    pub method: MethodId,
    /// As [`Place::span`].
    pub span: [u64; 2],
    /// The lines that it ran and no earlier call of the trail did, each with how often.
    pub lines: Vec<(LineId, u64)>,
}

/// What a call's answer can say depends on how much of the run the call holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// The test of its [`Run`].
    pub test: String,
    pub method: MethodId,
    /// Counted in calls: its own number in the run, and that of the first call after it.
    pub span: [u64; 2],
    pub phase: Phase,
    /// How many of the run's lines had run when it began.
    pub lines_before: usize,
    /// How often it ran each line that it covers, in their order.
    pub counts: Vec<u64>,
    /// It may have done something that a glance does not show.
    pub is_abridged: bool,
    /// How many calls it made itself, recorded or not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub callees: Option<u32>,
    /// How many calls of the program stood between it and the test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub depth: Option<u32>,
    /// For each input, the span of the recorded call that gave it, where that is known.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs_from: Vec<Option<[u64; 2]>>,
    /// What all its outputs depend on, within it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slice: Slice,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<Output>,
}

impl Place {
    /// The smallest of its outputs that holds the value at `path`.
    pub fn output_at(&self, path: &str) -> Option<usize> {
        let holds = |output: &Output| {
            let rest = path.strip_prefix(&output.path);
            rest.is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
        };
        (0..self.outputs.len())
            .filter(|&at| holds(&self.outputs[at]))
            .max_by_key(|&at| self.outputs[at].path.len())
    }
}

/// An output of a call, or a part of one, that an answer can point at.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    pub path: String,
    /// What it depends on, within the call.
    pub slice: Slice,
}

/// A call's text and values as hashes, which are good only for comparing. They are never stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shown {
    /// Its method, and all that a glance shows.
    pub text: Option<u64>,
    /// What it returned or threw.
    pub outcome: Option<u64>,
    /// A part of a value is left out at a glance.
    pub is_cut: bool,
    /// It ended as the stack overflowed.
    pub overflows: bool,
    /// Those of its inputs, and of its outputs, that are unusual enough to be known again in another call.
    pub takes: Vec<u64>,
    pub gives: Vec<u64>,
}
