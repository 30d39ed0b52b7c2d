//! Which failing tests are being worked on: one group of them, but for what the user sets aside or brings back.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::{Debugging, Event};
use crate::case::Case;
use crate::case::failure::FailureReport;
use crate::case::failure_groups::FailureGroup;
use crate::case::labels::Choice;
use crate::collect::TestPattern;
use crate::plural::counted;
use crate::spectrum::Outcome;

impl Debugging {
    /// With the failing tests that [`Self::case`] leaves out.
    pub fn whole_case(&self) -> &Arc<Case> {
        &self.standing.whole
    }

    /// The tests that count for neither the ranking, the questions nor the verdict.
    pub fn aside(&self) -> &BTreeSet<String> {
        &self.standing.aside
    }

    pub fn groups(&self) -> &[FailureGroup] {
        self.standing.groups()
    }

    /// Of those that are set aside too.
    pub fn all_failures(&self) -> &[FailureReport] {
        self.standing.all_failures()
    }

    /// Such as "2 failing tests are set aside (a time-out)". `None` where none is.
    pub fn about_aside(&self) -> Option<String> {
        let (mut count, mut causes) = (0, Vec::new());
        for group in self.groups() {
            let aside = group.tests.iter().filter(|test| self.aside().contains(*test)).count();
            count += aside;
            causes.extend((aside == group.tests.len()).then(|| group.cause.words()));
        }
        causes.dedup();
        let causes = if causes.is_empty() { String::new() } else { format!(" ({})", causes.join(", ")) };
        let verb = if count == 1 { "is" } else { "are" };
        (count > 0).then(|| format!("{} {verb} set aside{causes}", counted(count, "failing test")))
    }

    /// It counts once it is saved.
    pub fn choose(&mut self, choice: Choice) -> Result<()> {
        let failing =
            || self.whole_case().spectrum.failing_tests().filter(|it| !it.coverage.covers_nothing());
        let stays = |name: &String| {
            choice.bring_back.contains(name)
                || !choice.set_aside.contains(name) && !self.answers.was_set_aside(name)
        };
        ensure!(
            failing().any(|test| stays(&test.name))
                || !failing().any(|test| choice.set_aside.contains(&test.name)),
            "No failing test would be left to work on."
        );
        self.answers.choose(choice)?;
        self.revise(self.session().settings(), self.being_read());
        Ok(())
    }

    /// Works on the next group of failing tests, and on no other.
    pub fn next_group(&mut self) -> Result<()> {
        let spectrum = &self.whole_case().spectrum;
        let runs_code = |group: &&FailureGroup| {
            spectrum.failing_tests().any(|it| !it.coverage.covers_nothing() && group.tests.contains(&it.name))
        };
        let groups = Vec::from_iter(self.groups().iter().filter(runs_code));
        ensure!(groups.len() > 1, "There is no other group of failing tests to work on.");
        let last =
            groups.iter().rposition(|group| group.tests.iter().any(|test| !self.aside().contains(test)));
        let next = &groups[last.map_or(0, |last| (last + 1) % groups.len())].tests;
        let (bring_back, set_aside) =
            spectrum.failing_tests().map(|it| it.name.clone()).partition(|it| next.contains(it));
        self.choose(Choice { set_aside, bring_back })
    }

    /// Takes patterns as `--test` does. Without a case yet, they wait for the one that the collection ends with.
    pub fn choose_by_patterns(&mut self, patterns: Choice) -> Result<()> {
        if patterns == Choice::default() {
            return Ok(());
        }
        if !self.has_case() {
            self.waiting_choice = patterns;
            return Ok(());
        }
        let named =
            |patterns: &[String]| patterns.iter().map(|it| self.tests_named(it)).collect::<Result<Vec<_>>>();
        let (set_aside, bring_back) =
            (named(&patterns.set_aside)?.concat(), named(&patterns.bring_back)?.concat());
        self.choose(Choice { set_aside, bring_back })
    }

    /// Once a collection has run every test.
    pub(super) fn take_waiting_choice(&mut self) -> Event {
        let patterns = std::mem::take(&mut self.waiting_choice);
        if patterns == Choice::default() {
            return Event::Other;
        }
        let Err(error) = self.choose_by_patterns(patterns) else { return Event::Case };
        self.collection.iter_mut().for_each(|collection| collection.warnings.push(error.to_string()));
        Event::Warning(error.to_string())
    }

    /// The failing tests that match, or else the passing ones. A test that the case lacks needs its full name.
    fn tests_named(&self, typed: &str) -> Result<Vec<String>> {
        let (tests, pattern) = (&self.whole_case().spectrum.tests, TestPattern::new(typed));
        let matching = |outcome| {
            let tests = tests.iter().filter(|it| it.outcome == outcome && pattern.picks(&it.name));
            // A pattern leaves out which invocation is meant.
            let tests = tests.filter(|it| !typed.ends_with(']') || it.name.ends_with(typed));
            Some(Vec::from_iter(tests.map(|it| it.name.clone()))).filter(|names| !names.is_empty())
        };
        let is_known = tests.iter().any(|it| it.name == typed) || self.aside().contains(typed);
        let mut checked = self.fixing.seen().into_iter().flat_map(|seen| &seen.tests);
        if is_known || checked.any(|it| it.test == typed) {
            return Ok(vec![typed.to_owned()]);
        }
        match matching(Outcome::Fail).or_else(|| matching(Outcome::Pass)) {
            Some(names) => Ok(names),
            None => {
                let failing = self.whole_case().spectrum.failing_tests().map(|it| &*it.name);
                let nearest = failing.min_by_key(|name| strsim::levenshtein(name, typed)).unwrap_or_default();
                bail!("no test is named {typed}. The nearest that fails is {nearest}")
            }
        }
    }
}
