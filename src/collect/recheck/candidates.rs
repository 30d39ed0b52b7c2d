//! Runs the candidates that were answered Incorrect on the edited program.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::case::Case;
use crate::collect::live::{Change, Recheck};
use crate::collect::os::files::distinct;
use crate::collect::questions::calls;
use crate::collect::questions::intake::workshop::{Draft, Dropped, Workshop};
use crate::collect::questions::subject::Subject;
use crate::collect::suite::runs::Status;

/// A generated test asserts what the program did, so it passes for as long as the wrong behaviour remains.
pub fn run(subject: &Arc<Subject>, case: &Case, incorrect: &[String]) -> Result<Vec<Recheck>> {
    let of_calls = calls::recheck(subject, case, incorrect)?;
    let mut drafts = drafts_of(case, incorrect)?;
    let runs = Workshop::new(subject.clone()).run(&mut drafts)?;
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

/// The files of these candidates, without their other tests.
fn drafts_of(case: &Case, names: &[String]) -> Result<Vec<Draft>> {
    let scripts = case.scripts.iter().flatten().filter(|script| names.contains(&script.test.name));
    let files =
        distinct(scripts.filter(|script| script.call.is_none()).filter_map(|script| script.file.clone()));
    let read = |file| {
        let mut draft = Draft::parse(fs::read_to_string(file)?)?;
        draft.drop_where(|test| (!names.contains(&test.name)).then_some(Dropped::Unwanted));
        anyhow::Ok(draft)
    };
    files.iter().map(|file| read(file).with_context(|| format!("cannot read {}", file.display()))).collect()
}
