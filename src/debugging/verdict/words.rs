//! A verdict in words, the same for the screen and for scripts.

use std::path::PathBuf;

use super::{Conclusion, Finding, Item};
use crate::collect::{AnswerNow, Does, Edits, Rechecked, Scope, Seen, TestNow};
use crate::plural::counted;
use crate::spectrum::Outcome;

impl Finding {
    pub fn title(self) -> &'static str {
        match self {
            Self::NewlyBroken => "Newly broken",
            Self::AlsoFails => "Failing too",
            Self::StillFails => "Still failing",
            Self::StillWrong => "Still wrong",
            Self::Edited => "Edited",
            Self::Deleted => "Deleted",
            Self::Disabled => "Disabled",
            Self::Unsettled => "Unsettled",
            Self::Changed => "Changed",
            Self::Flaky => "Perhaps flaky",
            Self::Fixed => "Fixed",
            Self::NotMade => "Gone",
            Self::SetAside => "Set aside",
        }
    }
}

pub fn of_test(test: &TestNow) -> String {
    let does = match (test.before, test.now) {
        (Some(Outcome::Fail), Seen::Fails) => "still fails",
        (Some(Outcome::Pass), Seen::Fails) => "passed, and now fails",
        (None, Seen::Fails) => "fails, and had not run before",
        (Some(Outcome::Fail), Seen::Passes) => "now passes",
        (_, Seen::Passes) => "passes",
        (_, Seen::Skipped) => "was skipped",
        (_, Seen::Crashed) => "crashed",
        (_, Seen::Gone) if test.edited.is_some() => return "is gone".to_owned(),
        (_, Seen::Gone) => "was not found",
        (_, Seen::NotAsked) => "did not run",
    };
    test.edited.as_ref().map_or(does.to_owned(), |part| format!("{does}; {part} was edited"))
}

pub fn of_answer(answer: &AnswerNow, is_confirmed: bool) -> String {
    let words = &answer.words;
    match (answer.does, &answer.expected) {
        (Does::TheSame, _) => format!("still {words}"),
        (Does::Gone, _) => words.clone(),
        (Does::Crashed, _) => format!("could not be run again: {words}"),
        (Does::AsExpected, Some(value)) => format!("now gives {value}, as you said"),
        _ if is_confirmed => format!("now {words}, which you confirmed"),
        (Does::FailsElsewhere, _) => format!("now {words}, before it comes to an assertion"),
        (_, Some(value)) => format!("now {words}, but you said {value}"),
        (_, None) => format!("has changed, and now {words}"),
    }
}

pub fn headline(conclusion: Conclusion, items: &[Item], seen: &Rechecked) -> String {
    let count = |findings: &[Finding], of_answers: bool| {
        items.iter().filter(|it| findings.contains(&it.finding) && it.is_answer == of_answers).count()
    };
    let say = |findings: &[Finding], of_answers, before: &str, after: [&str; 2]| {
        let (count, noun) =
            (count(findings, of_answers), if of_answers { "Incorrect answer" } else { "test" });
        (count > 0).then(|| format!("{before}{}{}.", counted(count, noun), after[usize::from(count > 1)]))
    };
    let has_changed = !seen.edits.program.is_empty();
    let opening = match conclusion {
        Conclusion::Holds if seen.scope == Scope::WholeSuite => Some("The fix holds.".to_owned()),
        Conclusion::Holds => Some("The fix holds in the tests that ran.".to_owned()),
        Conclusion::Running => say(&[Finding::Fixed], false, "", [" now passes", " now pass"]),
        _ if !has_changed => Some(unchanged(&seen.edits)),
        _ => None,
    };
    let breaks = if has_changed {
        ("The edit breaks ", ["", ""])
    } else {
        ("", [" fails only now", " fail only now"])
    };
    let sentences = [
        opening,
        (conclusion == Conclusion::Holds && seen.is_edit_unreached)
            .then(|| "But no failing test had run the edited files, so the pass may be luck.".to_owned()),
        say(&[Finding::StillFails], false, "The fault still shows in ", ["", ""]),
        say(&[Finding::NewlyBroken], false, breaks.0, breaks.1),
        say(&[Finding::AlsoFails], false, "", [" that had not run fails", " that had not run fail"]),
        say(&[Finding::Edited], false, "", [" was edited", " were edited"]),
        say(&[Finding::Deleted], false, "", [" is gone", " are gone"]),
        say(&[Finding::Disabled], false, "", [" was skipped", " were skipped"]),
        say(
            &[Finding::Flaky],
            false,
            "",
            [" passes all the same, and may be flaky", " pass all the same, and may be flaky"],
        ),
        say(&[Finding::Unsettled], false, "Nothing is known of ", ["", ""]),
        say(&[Finding::StillWrong], true, "", [" is still wrong", " are still wrong"])
            .filter(|_| has_changed),
        say(&[Finding::Unsettled], true, "Nothing is known of ", ["", ""]),
        say(&[Finding::Changed], true, "", [" has a new result to confirm", " have new results to confirm"]),
        say(&[Finding::SetAside], false, "", [" is set aside", " are set aside"]),
    ];
    let said = Vec::from_iter(sentences.into_iter().flatten()).join(" ");
    let is_unexplained =
        conclusion == Conclusion::Unsettled && items.iter().all(|it| it.finding.against().is_none());
    if is_unexplained {
        format!("No test that had failed was seen to pass. {said}").trim_end().to_owned()
    } else {
        said
    }
}

fn unchanged(edits: &Edits) -> String {
    let some = |files: &[PathBuf]| {
        let first = files.first()?.file_name()?.to_string_lossy();
        Some(if files.len() > 1 {
            format!("{first} and {} more", files.len() - 1)
        } else {
            first.into_owned()
        })
    };
    match (some(&edits.uncompiled), some(&[&edits.tests[..], &edits.others].concat())) {
        (Some(sources), _) => format!("You edited {sources}, but --classes is as it was: compile it first."),
        (None, Some(files)) => format!("The program has not changed, only {files}."),
        (None, None) => "Nothing has changed.".to_owned(),
    }
}

pub fn scope(seen: &Rechecked) -> String {
    let what = match seen.scope {
        Scope::Failing => "only the failing tests",
        Scope::Edit => "the tests of the edited files",
        Scope::Named => "the tests within --test",
        Scope::WholeSuite => "the whole suite",
    };
    if let Some((done, total)) = seen.running {
        return format!("Running {what}: {done}{}…", total.map(|it| format!(" of {it}")).unwrap_or_default());
    }
    let passed =
        (seen.scope != Scope::Failing).then(|| format!(": {} passed", counted(seen.passed, "other test")));
    let left_out = (seen.left_out > 0).then(|| counted(seen.left_out, "test"));
    let outside =
        (seen.is_narrowed && seen.scope != Scope::WholeSuite).then(|| "all outside --test".to_owned());
    let problems = seen
        .problems
        .first()
        .map(|it| format!("{} of tests, such as {it}", counted(seen.problems.len(), "group")));
    let not_run = Vec::from_iter([left_out, outside, problems].into_iter().flatten()).join(", and ");
    let not_run = if not_run.is_empty() { not_run } else { format!(" Not run: {not_run}.") };
    let (initial, rest) = what.split_at(1);
    format!("{}{rest} ran{}.{not_run}", initial.to_uppercase(), passed.unwrap_or_default())
}
