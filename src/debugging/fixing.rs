//! Checking an edit: asking the collection to run the tests again, and what follows from the result.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::Debugging;
use super::answering::MORE_QUESTIONS;
use crate::case::Case;
use crate::collect::{Change, RecheckError, Rechecked, Request};
use crate::session::{Settings, Verdict};

#[derive(Default)]
pub struct Fixing {
    pub is_running: bool,
    /// That of the last rerun.
    pub result: Option<Result<Rechecked, RecheckError>>,
    /// The case as it was when the rerun began, which knows the Incorrect candidates that the result names.
    pub checked: Arc<Case>,
    /// Those from before each fix that failed, oldest first. Their answers still make tests.
    pub earlier_cases: Vec<Arc<Case>>,
}

impl Rechecked {
    /// All that was wrong has changed, and nothing else has.
    pub fn holds(&self) -> bool {
        let is_settled = |change, incorrect| change == Change::Fixed || incorrect && change == Change::NotRun;
        !self.tests.is_empty() && self.tests.iter().all(|test| is_settled(test.change, test.incorrect))
    }
}

impl Debugging {
    pub fn fixing(&self) -> &Fixing {
        &self.fixing
    }

    /// The last rerun, if it found the fault gone.
    pub fn fix_that_holds(&self) -> Option<&Rechecked> {
        self.fixing.result.as_ref()?.as_ref().ok().filter(|result| result.holds())
    }

    pub fn can_recheck(&self) -> bool {
        self.collection().is_some_and(|collection| !collection.is_resumed)
    }

    /// Starts a rerun, unless one is running. [`super::Event::Rechecked`] follows.
    pub fn recheck(&mut self, whole_suite: bool) -> Result<()> {
        ensure!(self.can_recheck(), "Only `fdg run` can run the tests again.");
        ensure!(self.has_case(), "The tests have not run once yet.");
        if self.fixing.is_running {
            return Ok(());
        }
        let incorrect = self.applied().iter().filter(|answer| answer.verdict == Verdict::Incorrect);
        let incorrect =
            incorrect.map(|it| self.case().spectrum.candidates[it.candidate].name.clone()).collect();
        let is_running = self.request(Request::Recheck { incorrect, whole_suite });
        let message = "Collection has stopped. Quit, and run fdg again.".to_owned();
        self.fixing.result = (!is_running).then(|| Err(RecheckError { message, ..RecheckError::default() }));
        (self.fixing.is_running, self.fixing.checked) = (is_running, self.case().clone());
        Ok(())
    }

    pub(super) fn take_recheck(&mut self, result: Result<Rechecked, RecheckError>) {
        if result.as_ref().is_ok_and(|result| result.goes_on) {
            self.collection.iter_mut().for_each(|collection| collection.is_busy = true);
            self.fixing.earlier_cases.push(self.case().clone());
            // The new failures deserve questions of their own, however many have been asked.
            let settings = self.session().settings();
            let budget = settings.budget.max(self.session().answered().saturating_add(MORE_QUESTIONS));
            self.revise(Settings { budget, ..settings }, self.being_read());
        }
        (self.fixing.is_running, self.fixing.result) = (false, Some(result));
    }
}
