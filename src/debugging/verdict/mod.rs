//! From what a rerun showed to what may be said of the edit. Missing evidence is never good news.

#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;

use serde::Serialize;

use crate::collect::{AnswerNow, Does, Rechecked, Seen, TestNow};
use crate::spectrum::Outcome;

/// What may be said of one test or Incorrect answer, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Finding {
    NewlyBroken,
    /// It fails, and had not run for the case.
    AlsoFails,
    StillFails,
    /// It does as before, or gives another value than was typed.
    StillWrong,
    Edited,
    Deleted,
    Disabled,
    /// It crashed, was not found, or failed for another reason.
    Unsettled,
    /// It does something else, which only the user can judge.
    Changed,
    /// It passes, though the program is as it was.
    Flaky,
    Fixed,
    /// The call is no longer made, so it is neither right nor wrong.
    NotMade,
    SetAside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Conclusion {
    Holds,
    /// Nothing stands against it so far.
    Running,
    StillFails,
    Breaks,
    TestsChanged,
    Flaky,
    Unsettled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// A test's name, or a candidate's.
    pub name: String,
    pub is_answer: bool,
    pub finding: Finding,
    /// What follows the name, such as "still fails".
    pub words: String,
    /// A failure's message. May be empty.
    pub detail: String,
    /// The user may say that what it does now is right.
    pub can_confirm: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixVerdict {
    pub conclusion: Conclusion,
    pub headline: String,
    /// What ran, and what did not.
    pub scope: String,
    /// In the order of their findings.
    pub items: Vec<Item>,
}

impl Finding {
    /// `None` for those that do not stand in the way of a fix.
    pub fn against(self) -> Option<Conclusion> {
        match self {
            Self::StillFails | Self::StillWrong => Some(Conclusion::StillFails),
            Self::NewlyBroken | Self::AlsoFails => Some(Conclusion::Breaks),
            Self::Edited | Self::Deleted | Self::Disabled => Some(Conclusion::TestsChanged),
            Self::Flaky => Some(Conclusion::Flaky),
            Self::Unsettled => Some(Conclusion::Unsettled),
            Self::Changed | Self::Fixed | Self::NotMade | Self::SetAside => None,
        }
    }

    fn of_test(test: &TestNow, has_program_changed: bool) -> Self {
        match (test.before, test.now, test.edited.is_some()) {
            (Some(Outcome::Fail), Seen::Fails, _) => Self::StillFails,
            (Some(Outcome::Pass), Seen::Fails, _) => Self::NewlyBroken,
            (None, Seen::Fails, _) => Self::AlsoFails,
            (_, Seen::Skipped, _) => Self::Disabled,
            (_, Seen::Gone, true) => Self::Deleted,
            (_, Seen::Passes | Seen::NotAsked, true) => Self::Edited,
            (_, Seen::Crashed, _) | (_, Seen::Gone | Seen::NotAsked, false) => Self::Unsettled,
            (_, Seen::Passes, false) if has_program_changed => Self::Fixed,
            (_, Seen::Passes, false) => Self::Flaky,
        }
    }

    fn of_answer(answer: &AnswerNow, is_confirmed: bool, has_program_changed: bool) -> Self {
        match (answer.does, answer.expected.is_some()) {
            (Does::TheSame, _) => Self::StillWrong,
            (Does::Crashed, _) => Self::Unsettled,
            (Does::Gone, _) => Self::NotMade,
            _ if !has_program_changed => Self::Flaky,
            _ if is_confirmed => Self::Fixed,
            (Does::AsExpected, _) => Self::Fixed,
            (Does::Otherwise, true) => Self::StillWrong,
            (Does::Otherwise, false) => Self::Changed,
            (Does::FailsElsewhere, _) => Self::Unsettled,
        }
    }
}

impl FixVerdict {
    pub fn new(
        seen: &Rechecked,
        aside: &BTreeSet<String>,
        is_confirmed: impl Fn(&AnswerNow) -> bool,
    ) -> Self {
        let has_changed = !seen.edits.program.is_empty();
        let of_test = |test: &TestNow| Item {
            name: test.test.clone(),
            is_answer: false,
            finding: if aside.contains(&test.test) {
                Finding::SetAside
            } else {
                Finding::of_test(test, has_changed)
            },
            words: words::of_test(test),
            detail: if test.now == Seen::Passes { String::new() } else { test.message.clone() },
            can_confirm: false,
        };
        let of_answer = |answer: &AnswerNow| {
            let is_confirmed = is_confirmed(answer);
            let finding = Finding::of_answer(answer, is_confirmed, has_changed);
            let is_new = matches!(answer.does, Does::Otherwise | Does::FailsElsewhere);
            Item {
                name: answer.test.clone(),
                is_answer: true,
                finding,
                words: words::of_answer(answer, is_confirmed),
                detail: String::new(),
                can_confirm: is_new && has_changed && !is_confirmed,
            }
        };
        let is_aside = |call: &str| {
            aside.iter().any(|test| call.strip_prefix(test).is_some_and(|it| it.starts_with('/')))
        };
        let answers = seen.answers.iter().filter(|answer| !is_aside(&answer.test)).map(of_answer);
        let mut items = Vec::from_iter(seen.tests.iter().map(of_test).chain(answers));
        items.sort_by_cached_key(|item| (item.finding, item.is_answer, item.name.clone()));
        let conclusion = conclude(&items, seen.running.is_some());
        Self {
            conclusion,
            headline: words::headline(conclusion, &items, seen),
            scope: words::scope(seen),
            items,
        }
    }

    pub fn holds(&self) -> bool {
        self.conclusion == Conclusion::Holds
    }

    /// The first that the user may say is right.
    pub fn to_confirm(&self) -> Option<&Item> {
        self.items.iter().find(|item| item.can_confirm)
    }

    /// The first of the project's tests that stands in the way.
    pub fn obstacle(&self) -> Option<&Item> {
        self.items.iter().find(|item| !item.is_answer && item.finding.against().is_some())
    }
}

fn conclude(items: &[Item], is_running: bool) -> Conclusion {
    // The tests come first: that a call is as it was is no news where the program is.
    let against = |of_answers| {
        let items = items.iter().filter(|item| item.is_answer == of_answers);
        let all = Vec::from_iter(items.filter_map(|item| item.finding.against()));
        all.iter().find(|&&it| it == Conclusion::StillFails).or(all.first()).copied()
    };
    let has_mended = items.iter().any(|item| !item.is_answer && item.finding == Finding::Fixed);
    match against(false).or(against(true)) {
        Some(conclusion) => conclusion,
        None if is_running => Conclusion::Running,
        None if has_mended => Conclusion::Holds,
        None => Conclusion::Unsettled,
    }
}
