//! A spectrum without some of its failing tests.

use std::collections::BTreeSet;

use super::{Coverage, Outcome, Spectrum};

impl Spectrum {
    /// The calls of their runs keep their numbers, but cover nothing, so that none is asked about or counts.
    pub fn without(&self, aside: &BTreeSet<String>) -> Self {
        let mut left = self.clone();
        left.tests.retain(|test| test.outcome == Outcome::Pass || !aside.contains(&test.name));
        left.runs.retain(|run| !aside.contains(&run.test));
        for candidate in &mut left.candidates {
            if candidate.place.take_if(|place| aside.contains(&place.test)).is_some() {
                candidate.coverage = Coverage::from_lines(self.program.line_count(), []);
            }
        }
        left
    }
}
