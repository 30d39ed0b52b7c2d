//! Methods, lines, tests and their coverage as bits.

mod changes;
mod coverage;
mod groups;
mod neighbours;
mod program;
mod run;
mod test;
mod without;

pub use changes::{Changes, FileDiff, Trial, Witness};
pub use coverage::{Coverage, WORD_BITS, Word};
pub use groups::{Counts, Groups};
pub use program::{LineId, Method, MethodId, Nature, Program};
pub use run::{LineCode, Output, PHASES, Phase, Place, Run, Shown, Slice, TrailCall};
pub use test::{Candidate, Failure, Observation, Outcome, Test, step_name};

use std::sync::Arc;

use fixedbitset::FixedBitSet;

/// All that ranking and selection may see. The truth is kept out of it on purpose.
///
/// Every coverage is as long as the program has lines. Clones share their bits.
#[derive(Clone, Debug, Default)]
pub struct Spectrum {
    pub program: Arc<Program>,
    pub tests: Vec<Test>,
    pub candidates: Vec<Candidate>,
    /// Those of the failing tests whose calls were recorded.
    pub runs: Vec<Arc<Run>>,
    /// Where the case was collected with `--since`.
    pub changes: Option<Arc<Changes>>,
    /// Lines that take part even if none of these covers them, as when a simulation leaves tests out.
    pub also_covered: Coverage,
}

/// An index into [`Spectrum::candidates`].
pub type CandidateId = usize;

impl Spectrum {
    pub fn failing_tests(&self) -> impl Iterator<Item = &Test> {
        self.tests.iter().filter(|test| test.outcome == Outcome::Fail)
    }

    /// The lines that at least one test or candidate covers. No other takes part in anything.
    pub fn covered_lines(&self) -> Coverage {
        let tests = self.tests.iter().map(|test| &test.coverage);
        let candidates = self.candidates.iter().map(|candidate| &candidate.coverage);
        let mut covered = FixedBitSet::with_capacity(self.program.line_count());
        tests
            .chain(candidates)
            .chain([&self.also_covered])
            .for_each(|coverage| covered.union_with(coverage.bits()));
        covered.into()
    }
}
