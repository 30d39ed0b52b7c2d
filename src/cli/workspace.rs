//! A case together with its settings and the answers given so far.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::options::SessionArgs;
use super::output::warn;
use crate::case::labels::{self, Answers, Applied};
use crate::case::{self, Case, Request};
use crate::session::Session;

pub struct Workspace {
    pub case: Arc<Case>,
    pub session: Session,
    pub answers: Vec<Applied>,
}

impl Workspace {
    /// For commands that only look. It works while another fdg is taking answers.
    pub fn read(request: &Request, args: &SessionArgs) -> Result<Self> {
        let config = args.resolve(&request.path)?;
        let (case, answers) = open(request, || Answers::read(&session_path(args, &request.path)?))?;
        let answers = answers.applied(&case);
        let mut session = Session::new(case.spectrum.clone(), config.settings);
        session.set_labels(case.labels(&answers));
        Ok(Self { case, session, answers })
    }
}

/// For commands that change the answers.
pub fn open_for_writing(request: &Request, args: &SessionArgs) -> Result<(Arc<Case>, Answers)> {
    open(request, || Answers::open(&session_path(args, &request.path)?))
}

/// Opens the case, then its answers, so that a mistyped case leaves no session file. Prints the warnings of both.
pub fn open(request: &Request, answers: impl FnOnce() -> Result<Answers>) -> Result<(Arc<Case>, Answers)> {
    let case = case::open(request)?;
    case.warnings.iter().for_each(warn);
    let answers = answers()?;
    answers.warnings(&case).iter().for_each(warn);
    Ok((Arc::new(case), answers))
}

pub fn session_path(args: &SessionArgs, case: &Path) -> Result<PathBuf> {
    args.session.clone().map_or_else(|| labels::default_path(case), Ok)
}
