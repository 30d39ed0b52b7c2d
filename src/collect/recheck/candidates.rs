//! Runs the candidates that were answered Incorrect on the edited program.

use std::sync::Arc;

use anyhow::Result;

use crate::case::Case;
use crate::collect::live::{Change, Recheck};
use crate::collect::questions::calls;
use crate::collect::questions::intake::workshop::{Draft, Workshop};
use crate::collect::questions::subject::Subject;
use crate::collect::suite::runs::Status;

/// A generated test asserts what the program did, so it passes for as long as the wrong behaviour remains.
pub fn run(subject: &Arc<Subject>, case: &Case, incorrect: &[String]) -> Result<Vec<Recheck>> {
    let of_calls = calls::recheck(subject, case, incorrect)?;
    let mut drafts = Draft::of_candidates(case, incorrect)?;
    let runs = Workshop::new(subject.clone()).run(&mut drafts, &[])?;
    let recheck = |name: &String| {
        let has_draft = drafts.iter().any(|draft| name.starts_with(&format!("{}::", draft.class)));
        let (change, message) = match runs.iter().find(|run| run.name == *name) {
            Some(run) if run.status == Status::Pass => (Change::StillWrong, ""),
            Some(run) if run.status == Status::Fail => (Change::Fixed, &*run.failure.message),
            Some(run) => (Change::NotRun, &*run.failure.message),
            None => (Change::NotRun, if has_draft { "no longer compiles" } else { "cannot be run alone" }),
        };
        Recheck { test: name.clone(), incorrect: true, change, message: message.to_owned() }
    };
    let of_call = |name: &String| of_calls.iter().find(|call| call.test == *name).cloned();
    Ok(incorrect.iter().map(|name| of_call(name).unwrap_or_else(|| recheck(name))).collect())
}
