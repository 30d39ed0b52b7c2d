//! The keys that say which failing tests to work on.

use anyhow::Result;

use super::app::{App, Mode, Page};
use super::keys::Command;
use super::view::short_test_name;
use crate::case::failure::FailureReport;
use crate::case::labels::Choice;

impl App {
    /// Each failing test with the number of its group, and then any other that is set aside.
    pub(super) fn listed_tests(&self) -> Vec<(usize, &str)> {
        let groups = self.bug.groups();
        let failing =
            groups.iter().enumerate().flat_map(|(at, group)| group.tests.iter().map(move |it| (at, &**it)));
        let others = self.bug.aside().iter().filter(|test| groups.iter().all(|it| !it.tests.contains(test)));
        failing.chain(others.map(|test| (groups.len(), &**test))).collect()
    }

    /// On the page of failing tests.
    pub(super) fn chosen_test(&self) -> Option<&str> {
        let tests = self.listed_tests();
        tests.get(self.failure_cursor).or(tests.last()).map(|it| it.1)
    }

    /// That of the test that made the call on show, or else the first.
    pub(super) fn shown_failure(&self) -> Option<&FailureReport> {
        let maker = self.test.as_ref().and_then(|test| test.call()).map(|call| &call.test);
        self.bug.failures().iter().find(|report| Some(&report.test) == maker).or(self.bug.failures().first())
    }

    pub(super) fn has_tests_to_choose(&self) -> bool {
        self.mode == Mode::Page(Page::Failing) && self.listed_tests().len() > 1
    }

    pub(super) fn choose_test(&mut self, by: isize) {
        let last = self.listed_tests().len().saturating_sub(1);
        self.failure_cursor = self.failure_cursor.min(last).saturating_add_signed(by).min(last);
        self.scroll.page = None;
    }

    /// Sets aside the test on show, or brings it back.
    pub(super) fn toggle_aside(&mut self) {
        let test = match self.mode {
            Mode::Page(Page::Failing) => self.chosen_test(),
            Mode::Page(Page::Recheck) => {
                self.bug.fixing().verdict.as_ref().and_then(|it| Some(&*it.obstacle()?.name))
            }
            Mode::Page(_) => None,
            _ => self.shown_failure().map(|report| &*report.test),
        };
        let Some(test) = test.map(str::to_owned) else { return self.say("No test to set aside is on show.") };
        let (name, key) = (short_test_name(&test).to_owned(), self.preferences.keys.name(Command::Failing));
        let (choice, words) = if self.bug.aside().contains(&test) {
            (Choice { bring_back: vec![test], ..Choice::default() }, format!("Brought back: {name}"))
        } else {
            (
                Choice { set_aside: vec![test], ..Choice::default() },
                format!("Set aside ({key} lists them): {name}"),
            )
        };
        let chosen = self.bug.choose(choice);
        self.show_choice(chosen.map(|()| words));
    }

    pub(super) fn next_group(&mut self) {
        let chosen = self.bug.next_group();
        let (tests, groups) = (self.listed_tests(), self.bug.groups());
        let at = tests.iter().position(|(_, test)| !self.bug.aside().contains(*test)).unwrap_or_default();
        let words = tests.get(at).and_then(|&(group, _)| {
            Some(format!(
                "Working on group {} of {}: {}.",
                group + 1,
                groups.len(),
                groups.get(group)?.cause.words()
            ))
        });
        self.failure_cursor = at;
        self.show_choice(chosen.map(|()| words.unwrap_or_default()));
    }

    fn show_choice(&mut self, chosen: Result<String>) {
        match chosen {
            Ok(words) => {
                self.before = None;
                self.show_new_case();
                self.say(words);
            }
            Err(error) => self.complain(format!("{error:#}")),
        }
    }
}
