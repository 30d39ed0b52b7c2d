//! A file for each format of test results, and what they all give.

pub mod failing;
pub mod junit;

use anyhow::Result;

use crate::case::input::limits;
use crate::spectrum::{Failure, Outcome};

/// Of a failure's message and trace, no more than this is kept.
const LONGEST_OUTPUT: usize = 256 << 10;

/// One test in a file of results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reported {
    pub name: String,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Skipped,
    Passed,
    Failed(Option<Failure>),
}

impl Status {
    /// Where one test has several, the gravest stands. A failure that says why beats one that does not.
    pub fn gravity(&self) -> u8 {
        match self {
            Self::Skipped => 0,
            Self::Passed => 1,
            Self::Failed(None) => 2,
            Self::Failed(Some(_)) => 3,
        }
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Pass => Self::Passed,
            Outcome::Fail => Self::Failed(None),
        }
    }
}

impl Reported {
    /// `bytes` counts what `tests` hold, against the limit.
    pub(super) fn add_to(self, tests: &mut Vec<Self>, bytes: &mut usize) -> Result<()> {
        *bytes += self.name.len();
        if let Status::Failed(Some(failure)) = &self.status {
            *bytes += failure.message.len() + failure.trace.len();
        }
        tests.push(self);
        limits::check_names(*bytes)?;
        limits::check_count(tests.len(), limits::TESTS, "tests")
    }
}

/// Parts what a failing test printed at its first stack frame.
pub(super) fn failure_from(output: &str) -> Option<Failure> {
    let is_frame = |line: &str| line.starts_with([' ', '\t']) && line.trim_start().starts_with("at ");
    let message_length = output.split_inclusive('\n').take_while(|line| !is_frame(line)).map(str::len).sum();
    let (message, trace) = output.split_at(message_length);
    (!output.trim().is_empty()).then(|| Failure {
        message: message.trim().into(),
        trace: trace.trim_end().into(),
        ..Failure::default()
    })
}

fn append_bounded(kept: &mut String, more: &str) {
    let room = LONGEST_OUTPUT.saturating_sub(kept.len()).min(more.len());
    kept.push_str((0..=room).rev().find_map(|end| more.get(..end)).unwrap_or_default());
}
