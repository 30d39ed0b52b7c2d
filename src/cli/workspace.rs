//! Opens a case together with its settings and the answers given so far.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::collect::Bars;
use super::options::SessionArgs;
use super::output::warn;
use crate::case::labels::{self, Answers, Choice};
use crate::case::{self, Request};
use crate::debugging::{Debugging, Event};
use crate::session::Settings;
use crate::signals::Signals;
use crate::spectrum::CandidateId;

/// For commands that only look.
pub fn read(request: &Request, args: &SessionArgs) -> Result<Debugging> {
    if args.choice() != Choice::default() {
        return open(request, args);
    }
    let settings = args.resolve(&request.path)?.settings;
    open_with(request, settings, args.choice(), || Answers::read(&session_path(args, &request.path)?))
}

/// For commands that change the answers.
pub fn open(request: &Request, args: &SessionArgs) -> Result<Debugging> {
    let settings = args.resolve(&request.path)?.settings;
    open_with(request, settings, args.choice(), || Answers::open(&session_path(args, &request.path)?))
}

/// Opens the case, then its answers, so that a mistyped case leaves no session file. Prints the warnings of both.
pub fn open_with(
    request: &Request,
    settings: Settings,
    choice: Choice,
    answers: impl FnOnce() -> Result<Answers>,
) -> Result<Debugging> {
    let case = Arc::new(case::open(request)?);
    let mut bug = Debugging::new(case, answers()?, settings).stored_at(request);
    bug.choose_by_patterns(choice)?;
    if let Some(aside) = bug.about_aside() {
        let first = bug.whole_case().spectrum.failing_tests().find(|test| bug.aside().contains(&test.name));
        warn(format!(
            "{aside}, such as {}. --bring-back TEST counts one again",
            first.map_or("", |it| &it.name)
        ));
    }
    bug.warnings().iter().for_each(warn);
    Ok(bug)
}

/// The candidate that somebody means. A call that is not one yet is recorded first.
pub fn candidate(bug: &mut Debugging, case: &Path, typed: &str) -> Result<CandidateId> {
    let name = bug.find_name(typed).with_context(|| case.display().to_string())?;
    bug.record([name.clone()]);
    wait(bug)?;
    bug.recorded(&name).with_context(|| case.display().to_string())
}

/// The name of the call or failing test that somebody means, once its values and steps have been recorded.
pub fn in_full(bug: &mut Debugging, case: &Path, typed: Option<&str>) -> Result<String> {
    let name = bug.find_call_or_test(typed).with_context(|| case.display().to_string())?;
    bug.record_in_full(&name);
    wait(bug)?;
    Ok(name)
}

/// Shows the progress of a collection, if one is running, until it ends. Why it failed is left in `bug`.
pub fn wait(bug: &mut Debugging) -> Result<()> {
    if !bug.is_linked() {
        return Ok(());
    }
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (mut signals, mut bars) = (Signals::listen()?, Bars::default());
        while bug.is_linked() {
            tokio::select! {
                event = bug.next_event() => match event {
                    Event::Progress(progress) => bars.show(progress),
                    Event::Warning(warning) => bars.above(|| warn(warning)),
                    _ => {}
                },
                () = signals.received() => {
                    bug.stop().await;
                    bail!("interrupted");
                }
            }
        }
        Ok(())
    })
}

pub fn session_path(args: &SessionArgs, case: &Path) -> Result<PathBuf> {
    args.session.clone().map_or_else(|| labels::default_path(case), Ok)
}
