//! The answers as tests, those about the cases before a fix that failed included.

use super::Debugging;
use crate::export::{Exported, labelled_tests};

impl Debugging {
    /// Whether any answer, about this case or one before it, says what the program should do.
    pub fn has_labelled(&self) -> bool {
        let earlier = self.fixing.earlier_cases.iter().flat_map(|case| self.answers.applied(case));
        self.applied().iter().cloned().chain(earlier).any(|answer| answer.verdict.outcome().is_some())
    }

    /// One for this case, and then one for the answers that each earlier case leaves behind.
    pub fn labelled_tests(&self, scaffolding: bool) -> Vec<Exported> {
        let cases = [&self.fixing.earlier_cases, std::slice::from_ref(self.case())].concat();
        let export = |at: usize| {
            let answers = self.answers.applied_only_to(&cases[at], &cases[at + 1..]);
            labelled_tests(&cases[at], &answers, scaffolding)
        };
        (0..cases.len()).rev().map(export).collect()
    }
}
