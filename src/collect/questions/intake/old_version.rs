//! What generated tests do on the revision that `--since` named.

use std::path::PathBuf;

use anyhow::Result;

use super::workshop::{Draft, Workshop, outcome_elsewhere};
use crate::case::Case;
use crate::collect::suite::runs::{Status, TestRun};
use crate::spectrum::{Candidate, Outcome};

/// For each test that runs a changed line and has not been tried: what it did then, unless that is the same as now.
pub fn try_tests(
    workshop: &mut Workshop,
    case: &Case,
    old_classes: &[PathBuf],
) -> Result<Vec<(String, Option<String>)>> {
    let Some(changes) = &case.spectrum.changes else { return Ok(Vec::new()) };
    let is_due = |it: &&Candidate| {
        !changes.witness.calls.contains_key(&it.name)
            && changes.lines.iter().any(|&line| it.coverage.covers(line))
    };
    let names = Vec::from_iter(case.spectrum.candidates.iter().filter(is_due).map(|it| it.name.clone()));
    let mut drafts = Draft::of_candidates(case, &names)?;
    if drafts.is_empty() {
        return Ok(Vec::new());
    }
    let runs = workshop.run(&mut drafts, old_classes)?;
    let told = |run: TestRun| (outcome_elsewhere(&run) == Some(Outcome::Fail)).then(|| in_words(&run));
    Ok(runs.into_iter().map(|run| (run.name.clone(), told(run))).collect())
}

/// A test asserts today's values, so what it finds in their place is the old one.
fn in_words(run: &TestRun) -> String {
    let gist = run.failure.gist();
    let compared = gist.split_once("expected").and_then(|(_, values)| values.split_once(" but was"));
    let bare = |value: &str| {
        let value = value.trim_start_matches([':', ' ']);
        value.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(value).to_owned()
    };
    match compared {
        _ if run.status != Status::Fail => "did not end".to_owned(),
        Some((now, then)) => format!("was {} (now {})", bare(then), bare(now)),
        None => format!("failed with “{gist}”"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_value_is_read_from_the_failure() {
        for (message, words) in [
            ("java.lang.AssertionError: expected:<5> but was:<4>", "was 4 (now 5)"),
            ("java.lang.AssertionError: expected 5 but was 4", "was 4 (now 5)"),
            ("java.lang.IllegalStateException: closed", "failed with “IllegalStateException: closed”"),
        ] {
            let mut run =
                TestRun { status: Status::Fail, ..TestRun::begun("a".into(), "T::a".into(), String::new()) };
            run.failure.message = message.to_owned();
            assert_eq!(in_words(&run), words);
        }
    }
}
