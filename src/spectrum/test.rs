//! Tests, whose outcome is known, and candidates, which await a verdict.

use std::sync::Arc;

use super::{Coverage, Place, Shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Pass,
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub name: String,
    pub outcome: Outcome,
    pub coverage: Coverage,
    pub failure: Option<Failure>,
}

/// What a failing test reported.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Failure {
    /// The exception and its message.
    pub message: String,
    /// The stack trace beneath the message, as the tool printed it. May be empty.
    pub trace: String,
    /// A parameterized test's values, as its framework shows them. Empty for any other.
    pub parameters: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Candidate {
    pub name: String,
    pub coverage: Coverage,
    pub observes: Observation,
    /// How long it takes to read, in statements. 0 where its source is unknown.
    pub statements: usize,
    /// It is a variation on a failing test, so its input is familiar and it often shows the fault.
    pub varies_failure: bool,
    /// Where it is a call inside a failing run.
    pub place: Option<Arc<Place>>,
    /// Empty unless it is a call.
    pub shown: Shown,
}

impl Candidate {
    pub fn is_step_of(&self, call: &Self) -> bool {
        self.name.strip_prefix(&call.name).is_some_and(|rest| rest.starts_with('@'))
    }
}

pub fn step_name(call: &str, line: u32) -> String {
    format!("{call}@{line}")
}

/// The most telling thing that a candidate's oracles look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Observation {
    /// Its source is unknown.
    #[default]
    Unknown,
    /// Only that its calls return normally.
    Nothing,
    /// Only that a result is not null, or is (not) the same object as another.
    Identity,
    /// That a call throws.
    Exception,
    /// Fields or getters, read after the calls.
    State,
    /// The value that a call returns.
    Result,
    /// A value that a call made on one of its lines. It covers the lines that the value came from.
    Step,
    /// It is one of the project's own tests, held back by a simulation. No person judges it.
    Written,
}
