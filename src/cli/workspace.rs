//! Opens a case together with its settings and the answers given so far.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::options::SessionArgs;
use super::output::warn;
use crate::case::labels::{self, Answers};
use crate::case::{self, Request};
use crate::debugging::Debugging;
use crate::session::Settings;

/// For commands that only look.
pub fn read(request: &Request, args: &SessionArgs) -> Result<Debugging> {
    let settings = args.resolve(&request.path)?.settings;
    open_with(request, settings, || Answers::read(&session_path(args, &request.path)?))
}

/// For commands that change the answers.
pub fn open(request: &Request, args: &SessionArgs) -> Result<Debugging> {
    let settings = args.resolve(&request.path)?.settings;
    open_with(request, settings, || Answers::open(&session_path(args, &request.path)?))
}

/// Opens the case, then its answers, so that a mistyped case leaves no session file. Prints the warnings of both.
pub fn open_with(
    request: &Request,
    settings: Settings,
    answers: impl FnOnce() -> Result<Answers>,
) -> Result<Debugging> {
    let case = Arc::new(case::open(request)?);
    let bug = Debugging::new(case, answers()?, settings);
    bug.warnings().iter().for_each(warn);
    Ok(bug)
}

pub fn session_path(args: &SessionArgs, case: &Path) -> Result<PathBuf> {
    args.session.clone().map_or_else(|| labels::default_path(case), Ok)
}
