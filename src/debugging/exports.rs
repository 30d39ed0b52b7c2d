//! The answers as tests, those about the cases before a fix that failed included.

use std::path::Path;

use anyhow::Result;

use super::Debugging;
use crate::case::labels::Applied;
use crate::collect::{Fix, check_compiles};
use crate::export::{Exported, is_exportable, labelled_tests};
use crate::java::Tried;

impl Debugging {
    /// Whether any answer, about this case or one before it, says what the program should do.
    pub fn has_labelled(&self) -> bool {
        let earlier = self.fixing.earlier_cases.iter().flat_map(|case| self.answers.applied(case));
        self.applied().iter().cloned().chain(earlier).any(|answer| answer.verdict.outcome().is_some())
    }

    /// Whether any of those answers makes a test.
    pub fn can_export(&self) -> bool {
        let is_left_behind = |case| self.answers.applied(case).iter().any(|it| is_exportable(case, it, None));
        let is_test = |answer: &Applied| is_exportable(self.case(), answer, self.tried());
        self.applied().iter().any(is_test)
            || self.fixing.earlier_cases.iter().any(|case| is_left_behind(case))
    }

    /// One for this case, and then one for the answers that each earlier case leaves behind.
    pub fn labelled_tests(&self, scaffolding: bool) -> Vec<Exported> {
        let cases = [&self.fixing.earlier_cases, std::slice::from_ref(self.case())].concat();
        let export = |at: usize| {
            let answers = self.answers.applied_only_to(&cases[at], &cases[at + 1..]);
            let tried = self.tried().filter(|_| at + 1 == cases.len());
            labelled_tests(&cases[at], &answers, scaffolding, tried)
        };
        let mut exports = Vec::from_iter((0..cases.len()).rev().map(export));
        exports[0].warnings.extend(self.fixing.held_earlier.get().and_then(|held| held.clone().err()));
        exports
    }

    /// Fails if tests that were not tried would break the project's build in that folder.
    pub fn check_export(&self, exports: &[Exported], folder: &Path) -> Result<()> {
        let mut untried =
            exports.iter().filter(|it| it.tried < it.correct + it.incorrect && !it.files.is_empty());
        untried.try_for_each(|it| {
            self.kept().map_or(Ok(()), |kept| check_compiles(&kept.options, folder, &it.files))
        })
    }

    /// The answered calls as tests, once a fix holds.
    fn tried(&self) -> Option<&[Tried]> {
        if self.fixing.is_running || self.fixing.result.is_some() {
            return self.fix_that_holds().and(self.fixing.seen()).map(|seen| &*seen.tried);
        }
        let options = &self.kept()?.options;
        let read = || Ok(Fix::that_held(options).map_err(|error| format!("{error:#}"))?.map(|fix| fix.tried));
        self.fixing.held_earlier.get_or_init(read).as_ref().ok()?.as_deref()
    }
}
