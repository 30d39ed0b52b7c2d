//! Methods, lines, tests and their coverage as bits.

mod coverage;
mod program;
mod test;

pub use coverage::Coverage;
pub use program::{LineId, Method, MethodId, Program};
pub use test::{Candidate, Failure, Observation, Outcome, Test};

use std::sync::Arc;

/// All that ranking and selection may see. The truth is kept out of it on purpose.
///
/// Every coverage is as long as the program has lines. Clones share their bits.
#[derive(Clone, Debug, Default)]
pub struct Spectrum {
    pub program: Arc<Program>,
    pub tests: Vec<Test>,
    pub candidates: Vec<Candidate>,
}

/// An index into [`Spectrum::candidates`].
pub type CandidateId = usize;

impl Spectrum {
    pub fn failing_tests(&self) -> impl Iterator<Item = &Test> {
        self.tests.iter().filter(|test| test.outcome == Outcome::Fail)
    }
}
