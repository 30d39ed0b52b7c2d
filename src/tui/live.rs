//! What the screen does when something happens with no key pressed.

use super::app::{App, Mode, Page, Prompt};
use super::keys::Command;
use super::suspects::SuspectList;
use super::view::{subject_of, verdict_label};
use crate::case::labels::{Applied, Author};
use crate::debugging::Event;

impl App {
    pub(super) fn take(&mut self, event: Event) {
        let (was_being_read, keys) = (self.drawn.test_seen, &self.preferences.keys);
        match event {
            Event::Case => {
                self.show_new_case();
                self.look_for_steps();
            }
            Event::Recorded | Event::Ended => {
                self.look_for_steps();
                return self.take_recorded_calls();
            }
            Event::Answered(new) => self.show_others_answers(new.last()),
            Event::Rechecked => {
                self.is_recheck_unread = true;
                if self.mode != Mode::Page(Page::Recheck) {
                    let key = keys.name(Command::Recheck);
                    self.say(format!("The tests have run again. {key} shows how they did."));
                }
                self.refresh();
            }
            Event::Failed => {
                let key = keys.name(Command::Warnings);
                return self
                    .complain(format!("Collection stopped, and what it measured is kept. {key} says why."));
            }
            _ => return,
        }
        if !self.drawn.test_seen {
            self.forget_waiting_keys(was_being_read);
        }
    }

    /// A key that is waiting, or a value being typed, was meant for another test.
    pub(super) fn forget_waiting_keys(&mut self, was_being_read: bool) {
        self.guard.start_afresh(was_being_read && self.test.is_some());
        self.prompt.take_if(|prompt| matches!(prompt, Prompt::RightValue { .. }));
    }

    fn show_others_answers(&mut self, last: Option<&Applied>) {
        self.before = None;
        self.keeping_place(Self::refresh);
        let Some(answer) = last else { return self.say("Another fdg took an answer back.") };
        let who = if answer.author == Author::Agent { "An agent" } else { "Another fdg" };
        let (verdict, subject) = (verdict_label(answer.verdict), subject_of(&self.case, answer));
        let history = self.preferences.keys.name(Command::History);
        self.say(format!("{who} answered {verdict} ({history} to overrule it) for {subject}"));
    }

    pub(super) fn show_new_case(&mut self) {
        let earlier = std::mem::replace(&mut self.case, self.bug.case().clone());
        self.read_new_case(&earlier);
        let shown = self.test.as_ref().and_then(|test| self.case.find_again(&earlier, test.candidate));
        let (was_being_read, was_opened) = (self.drawn.test_seen, self.is_opened);
        if self.case.spectrum.program != earlier.spectrum.program {
            self.suspects = SuspectList::new(self.program());
            self.texts.forget();
            (self.before, self.test) = (None, None);
            if let Mode::Called(_) = self.mode {
                self.mode = Mode::Question;
            }
        }
        match (&mut self.test, shown) {
            (Some(test), Some(id)) => test.candidate = id,
            (test, _) => *test = None,
        }
        self.drawn.test_seen &= self.test.is_some();
        self.keeping_place(Self::refresh);
        // With other methods it is worked out anew, but it is the same question to its reader.
        if shown.is_some() && shown == self.test.as_ref().map(|test| test.candidate) {
            (self.drawn.test_seen, self.is_opened) = (was_being_read, was_opened);
        }
        let is_first = earlier.spectrum.candidates.is_empty() && self.bug.fixing().result.is_none();
        if is_first && self.notice.is_none() {
            self.announce_saved_answers();
        }
    }

    /// The chosen suspect stays chosen, and its code stays where it was scrolled to.
    fn keeping_place(&mut self, change: impl FnOnce(&mut Self)) {
        let chosen = self.suspects.chosen().filter(|_| self.suspects.cursor > 0);
        let (code_scroll, code_method) = (self.scroll.code, self.code.as_ref().map(|code| code.method));
        change(self);
        if let Some(chosen) = chosen {
            self.suspects.choose(chosen.method, Some(chosen.line));
            self.follow_cursor();
        }
        if code_method == self.code.as_ref().map(|code| code.method) {
            self.scroll.code = code_scroll;
        }
    }
}
