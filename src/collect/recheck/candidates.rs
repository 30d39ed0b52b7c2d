//! Runs the candidates that were answered Incorrect on the edited program.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::case::Case;
use crate::collect::live::{AnswerNow, Does};
use crate::collect::os::digest::Digest;
use crate::collect::questions::intake::workshop::{Draft, Workshop, outcome_elsewhere};
use crate::collect::questions::subject::Subject;
use crate::collect::record::{CallNow, after_edit};
use crate::collect::suite::runs::{Status, TestRun};
use crate::java::{TestMethod, parse_test_file};
use crate::run::Role;
use crate::spectrum::Observation;

pub fn run(
    subject: &Arc<Subject>,
    case: &Case,
    incorrect: &[(String, Option<String>)],
) -> Result<Vec<AnswerNow>> {
    let names = Vec::from_iter(incorrect.iter().map(|(name, _)| name.clone()));
    let id_of = |name: &String| case.spectrum.candidates.iter().position(|it| it.name == *name);
    let mut of_calls = after_edit(subject, case, &Vec::from_iter(names.iter().filter_map(id_of)))?;
    let mut workshop = Workshop::new(subject.clone());
    let runs = workshop.run(&mut Draft::of_candidates(case, &names)?, &[])?;
    let mut answers = Vec::new();
    for (name, expected) in incorrect {
        let mut now = match id_of(name).and_then(|id| of_calls.remove(&id)) {
            Some(call) => of_call(name, call),
            None => of_test(case, name, runs.iter().find(|run| run.name == *name)),
        };
        let is_as_expected = match (expected, now.does) {
            (Some(expected), Does::Otherwise) => match corrected(case, name, expected)? {
                Some(draft) => workshop.run(&mut [draft], &[])?.iter().any(|run| run.status == Status::Pass),
                None => {
                    now.literal.as_deref().is_some_and(|literal| crate::java::same_value(literal, expected))
                }
            },
            _ => false,
        };
        now.does = if is_as_expected { Does::AsExpected } else { now.does };
        answers.push(AnswerNow { expected: expected.clone(), ..now });
    }
    Ok(answers)
}

fn of_call(name: &str, now: CallNow) -> AnswerNow {
    let (does, words, literal, fingerprint) = match now {
        CallNow::Gone => (Does::Gone, "is no longer made with these inputs".to_owned(), None, String::new()),
        CallNow::Unknown(why) => (Does::Crashed, why, None, String::new()),
        CallNow::Ran { values, differences, steady, literal, .. } => {
            let rows = values.rows("");
            let news = rows
                .iter()
                .filter(|row| row.role >= Role::Mock && differences.iter().any(|path| row.holds(path)));
            let told = news
                .min_by_key(|row| row.role == Role::Mock)
                .or(rows.iter().find(|row| row.role.is_output()));
            let words = told.map_or("returns normally".to_owned(), |row| match row.role {
                Role::Returned => format!("returns {}", row.short),
                Role::Threw => format!("throws {}", row.short),
                Role::Mock => format!("calls {}", row.name),
                _ => format!("changes {}", row.text()),
            });
            (
                if differences.is_empty() { Does::TheSame } else { Does::Otherwise },
                words,
                literal,
                Digest::of(steady),
            )
        }
    };
    AnswerNow { test: name.to_owned(), expected: None, does, words, literal, fingerprint }
}

/// A generated test asserts what the program did, so it passes for as long as the wrong behaviour remains.
fn of_test(case: &Case, name: &str, run: Option<&TestRun>) -> AnswerNow {
    let candidate = case.spectrum.candidates.iter().find(|it| it.name == name);
    // That its calls return, or what they throw, is all that such a test claims.
    let is_about_throwing =
        candidate.is_some_and(|it| matches!(it.observes, Observation::Nothing | Observation::Exception));
    let is_assertion = |run: &TestRun| {
        let class = run.failure.message.split([':', '\n']).next().unwrap_or_default();
        class.contains("Assertion") || class.contains("ComparisonFailure")
    };
    let (does, words) = match run {
        None => (Does::Gone, "no longer compiles".to_owned()),
        Some(run) => match run.status {
            Status::Pass => (Does::TheSame, "passes".to_owned()),
            Status::Fail if outcome_elsewhere(run).is_some() && (is_assertion(run) || is_about_throwing) => {
                (Does::Otherwise, format!("fails: {}", run.failure.gist()))
            }
            Status::Fail => (Does::FailsElsewhere, format!("fails: {}", run.failure.gist())),
            _ => (Does::Crashed, run.failure.gist()),
        },
    };
    AnswerNow {
        test: name.to_owned(),
        expected: None,
        does,
        fingerprint: Digest::of(&words),
        words,
        literal: None,
    }
}

/// The file of a generated test, with only that test, which asserts the typed value. `None` for a call.
fn corrected(case: &Case, name: &str, expected: &str) -> Result<Option<Draft>> {
    let script = case.scripts().find(|it| it.test.name == name);
    let Some(file) = script.and_then(|script| script.file.as_ref()) else { return Ok(None) };
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    for test in parse_test_file(&text)?.tests.iter().rev() {
        let first = test.first_line as usize - 1;
        let method = TestMethod::parse(test).filter(|_| test.name == name);
        let end = lines.len().min(first + test.source.lines().count());
        lines.splice(first.min(end)..end, method.and_then(|it| it.asserting(expected).ok()));
    }
    Draft::parse(lines.join("\n")).map(Some)
}
