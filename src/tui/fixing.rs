//! The keys that check an edit.

use super::app::{App, Mode, Page};
use crate::collect::CompileError;

impl App {
    /// The first of those on show.
    pub(super) fn compile_error(&self) -> Option<&CompileError> {
        let error = self.bug.fixing().result.as_ref()?.as_ref().err()?;
        error.compile_errors.first().filter(|_| self.mode == Mode::Page(Page::Recheck))
    }

    /// Only what is on show can be confirmed.
    pub(super) fn confirm(&mut self) {
        let verdict = self.bug.fixing().verdict.as_ref().filter(|_| self.mode == Mode::Page(Page::Recheck));
        match verdict.and_then(|it| it.to_confirm()).map(|item| item.name.clone()) {
            Some(name) => {
                if let Err(error) = self.bug.confirm(&name) {
                    self.complain(format!("Not saved: {error:#}"));
                }
            }
            None => self.say("No new result to confirm is on show."),
        }
    }

    /// Shows a result that came while the user was elsewhere; otherwise runs the tests again.
    pub(super) fn recheck(&mut self, whole_suite: bool) {
        let is_on_show = self.mode == Mode::Page(Page::Recheck);
        if self.bug.fixing().is_running {
            self.say("The tests are running already.");
        } else if whole_suite || !self.is_recheck_unread || is_on_show {
            if let Err(refusal) = self.bug.recheck(whole_suite, true) {
                return self.say(refusal.to_string());
            }
            self.scroll.page = None;
            self.reload_sources();
        }
        if !is_on_show {
            self.toggle(Mode::Page(Page::Recheck));
        }
    }
}
