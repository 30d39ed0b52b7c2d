//! Checking an edit: asking the collection to run the tests again, and what follows from the result.

use std::sync::Arc;

use super::actions::MORE_QUESTIONS;
use super::app::{App, Mode, Page};
use super::keys::Command;
use crate::case::Case;
use crate::collect::{Change, CompileError, RecheckError, Rechecked, Request};
use crate::session::{Settings, Verdict};

#[derive(Default)]
pub struct Fixing {
    pub is_running: bool,
    /// That of the last rerun.
    pub result: Option<Result<Rechecked, RecheckError>>,
    /// The result has not been looked at and left, so the key shows it and starts no rerun.
    is_unread: bool,
    /// The case as it was when the rerun began, which knows the Incorrect candidates that the result names.
    pub checked: Arc<Case>,
    /// Those from before each fix that failed, oldest first. Their answers still make tests.
    pub earlier_cases: Vec<Arc<Case>>,
}

impl Rechecked {
    /// All that was wrong has changed, and nothing else has.
    pub(super) fn holds(&self) -> bool {
        let is_settled = |change, incorrect| change == Change::Fixed || incorrect && change == Change::NotRun;
        !self.tests.is_empty() && self.tests.iter().all(|test| is_settled(test.change, test.incorrect))
    }
}

impl App {
    pub(super) fn fixing(&self) -> Option<&Fixing> {
        self.live.as_ref().map(|live| &live.fixing)
    }

    /// The last rerun, if it found the fault gone.
    pub(super) fn fix_that_holds(&self) -> Option<&Rechecked> {
        self.fixing()?.result.as_ref()?.as_ref().ok().filter(|result| result.holds())
    }

    /// The first of those on show.
    pub(super) fn compile_error(&self) -> Option<&CompileError> {
        let error = self.fixing()?.result.as_ref()?.as_ref().err()?;
        error.compile_errors.first().filter(|_| self.mode == Mode::Page(Page::Recheck))
    }

    /// Shows a result that came while the user was elsewhere; otherwise runs the tests again.
    pub(super) fn recheck(&mut self, whole_suite: bool) {
        let Some(fixing) = self.fixing() else {
            return self.say("Only `fdg run` can run the tests again.");
        };
        if !self.has_case() {
            return self.say("The tests have not run once yet.");
        }
        if fixing.is_running {
            self.say("The tests are running already.");
        } else if whole_suite || !fixing.is_unread || self.mode == Mode::Page(Page::Recheck) {
            self.start_recheck(whole_suite);
        }
        if self.mode != Mode::Page(Page::Recheck) {
            self.toggle(Mode::Page(Page::Recheck));
        }
    }

    fn start_recheck(&mut self, whole_suite: bool) {
        let incorrect = self.applied.iter().filter(|answer| answer.verdict == Verdict::Incorrect);
        let incorrect =
            incorrect.map(|answer| self.case.spectrum.candidates[answer.candidate].name.clone()).collect();
        let is_running = self.request(Request::Recheck { incorrect, whole_suite });
        if let Some(live) = &mut self.live {
            let message = "Collection has stopped. Quit, and run fdg again.".to_owned();
            live.fixing.result =
                (!is_running).then(|| Err(RecheckError { message, ..RecheckError::default() }));
            (live.fixing.is_running, live.fixing.checked) = (is_running, self.case.clone());
        }
        self.scroll.page = None;
        self.reload_sources();
    }

    pub(super) fn take_recheck(&mut self, result: Result<Rechecked, RecheckError>) {
        let Some(live) = &mut self.live else { return };
        if result.as_ref().is_ok_and(|result| result.goes_on) {
            live.is_busy = true;
            live.fixing.earlier_cases.push(self.case.clone());
            // The new failures deserve questions of their own, however many have been asked.
            let settings = self.session.settings();
            let budget = settings.budget.max(self.session.answered().saturating_add(MORE_QUESTIONS));
            self.session.set_settings(Settings { budget, ..settings });
        }
        (live.fixing.is_running, live.fixing.is_unread, live.fixing.result) = (false, true, Some(result));
        if self.mode != Mode::Page(Page::Recheck) {
            let key = self.preferences.keys.name(Command::Recheck);
            self.say(format!("The tests have run again. {key} shows how they did."));
        }
    }

    /// A result that has been read is old by the next time that the key is pressed.
    pub(super) fn leave_recheck(&mut self) {
        if let Some(live) = &mut self.live {
            live.fixing.is_unread = false;
        }
    }
}
