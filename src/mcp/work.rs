//! One request's turn at the bug: starting, waiting with progress, and the bounds of the reply.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use rmcp::RoleServer;
use rmcp::model::{CallToolResult, ContentBlock, ProgressNotificationParam};
use rmcp::service::RequestContext;
use tokio::sync::OwnedMutexGuard;

use super::{Server, Setup};
use crate::case::labels::Answers;
use crate::case::{self, Case};
use crate::collect::{self, Kept, TestPattern};
use crate::debugging::{Debugging, Event};
use crate::printable::printable;
use crate::replies::{Reply, quoted_lines, shortened};
use crate::spectrum::CandidateId;

/// Progress is told no more often than the first, and no less often than the second, so that clients go on waiting.
const PROGRESS_GAPS: (Duration, Duration) = (Duration::from_millis(300), Duration::from_secs(5));
const WARNINGS_SHOWN: usize = 3;
const LONGEST_WARNING: usize = 300;

pub struct Work {
    setup: Arc<Setup>,
    bug: OwnedMutexGuard<Option<Debugging>>,
    client: Client,
}

/// Whoever waits for this request.
pub struct Client {
    context: RequestContext<RoleServer>,
    reports: u32,
}

impl Server {
    pub(super) async fn turn(&self, context: RequestContext<RoleServer>) -> Work {
        let bug = self.bug.clone().lock_owned().await;
        Work { setup: self.setup.clone(), bug, client: Client { context, reports: 0 } }
    }
}

impl Work {
    /// Runs the tests, unless nothing has changed. While a person has `fdg run` open, it joins that case.
    pub async fn start(&mut self, tests: &[String]) -> Result<()> {
        let mut options = self.setup.options.clone();
        if !tests.is_empty() {
            options.tests = tests.iter().map(|pattern| TestPattern::new(pattern.trim())).collect();
        }
        // The saved case is about to be replaced, so the old one must not be asked any more.
        *self.bug = None;
        if self.has_saved_case() && collect::is_on_a_screen(&options) {
            return self.open_saved_case();
        }
        let mut bug = self.debugging(Case::default())?;
        bug.follow(collect::start(options));
        self.client.wait(&mut bug).await?;
        if let Some(failure) = bug.collection().and_then(|collection| collection.failure.as_ref()) {
            bail!("{failure}");
        }
        self.adopt(bug)
    }

    /// With all that others have added meanwhile. Where no case is saved, the tests run first.
    pub async fn bug(&mut self) -> Result<(&mut Debugging, &mut Client)> {
        match *self.bug {
            None if self.has_saved_case() => self.open_saved_case()?,
            None => self.start(&[]).await?,
            Some(_) => {}
        }
        let Some(bug) = &mut *self.bug else { bail!("the tests have not run") };
        bug.catch_up();
        Ok((bug, &mut self.client))
    }

    /// The candidate that is meant. A call that is not one yet is recorded first.
    pub async fn candidate(&mut self, typed: &str) -> Result<(&mut Debugging, CandidateId)> {
        let (bug, client) = self.bug().await?;
        let name = bug.find_name(typed)?;
        bug.record([name.clone()]);
        client.wait(bug).await?;
        let candidate = bug.recorded(&name)?;
        Ok((bug, candidate))
    }

    /// The name of the call or failing test that is meant, once its values and steps have been recorded.
    pub async fn in_full(&mut self, typed: Option<&str>) -> Result<(&mut Debugging, String)> {
        let (bug, client) = self.bug().await?;
        let name = bug.find_call_or_test(typed)?;
        bug.record_in_full(&name);
        client.wait(bug).await?;
        Ok((bug, name))
    }

    fn stored(&self) -> case::Request {
        case::Request { path: self.setup.options.out.clone(), ..case::Request::default() }
    }

    fn has_saved_case(&self) -> bool {
        let out = &self.setup.options.out;
        out.exists() && Kept::load(out).is_ok_and(|kept| kept.is_some())
    }

    fn open_saved_case(&mut self) -> Result<()> {
        self.adopt(self.debugging(case::open(&self.stored())?)?)
    }

    fn debugging(&self, case: Case) -> Result<Debugging> {
        Ok(Debugging::new(Arc::new(case), Answers::open(&self.setup.answers)?, self.setup.settings))
    }

    fn adopt(&mut self, mut bug: Debugging) -> Result<()> {
        bug.choose_by_patterns(self.setup.choice.clone())?;
        *self.bug = Some(bug.stored_at(&self.stored()));
        Ok(())
    }

    /// Cuts the reply to its budget, and says in each one if the project has changed.
    pub fn finish(&self, reply: Result<Reply>, from: usize, go_on: &str) -> CallToolResult {
        let outdated = self.bug.as_ref().and_then(Debugging::outdated);
        let note =
            outdated.map(|text| format!("Note: {text}. `recheck` tests the edit; `start` records anew."));
        let noted = |reply: Reply| Reply { head: note.into_iter().chain(reply.head).collect(), ..reply };
        result(reply.map(noted), from, |next| format!("For them, call {go_on} with from={next}."))
    }
}

pub fn result(reply: Result<Reply>, from: usize, go_on: impl Fn(usize) -> String) -> CallToolResult {
    match reply {
        Ok(reply) => CallToolResult::success(vec![ContentBlock::text(reply.bounded(from, go_on))]),
        Err(error) => failed(&error),
    }
}

/// The first line is fdg's own. The rest may be a compiler's or a test's.
fn failed(error: &anyhow::Error) -> CallToolResult {
    let text = format!("{error:#}");
    let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let reply = Reply { head: vec![first.to_owned()], ..Reply::of(quoted_lines("", rest)) };
    let text = reply.bounded(0, |_| "The same command at a terminal prints them all.".to_owned());
    CallToolResult::error(vec![ContentBlock::text(text)])
}

pub fn warnings(bug: &Debugging) -> Vec<String> {
    let shown = bug.warnings().iter().take(WARNINGS_SHOWN);
    let mut lines = Vec::from_iter(shown.map(|it| format!("Warning: {}", shortened(it, LONGEST_WARNING))));
    lines
        .extend((bug.warnings().len() > WARNINGS_SHOWN).then(|| "`fdg run` shows more warnings.".to_owned()));
    lines
}

impl Client {
    /// Until the collection, if there is one, has ended. Cancelling the request stops it.
    pub async fn wait(&mut self, bug: &mut Debugging) -> Result<()> {
        let (mut doing, mut told) = ("starting".to_owned(), None::<Instant>);
        while bug.is_linked() {
            tokio::select! {
                event = bug.next_event() => {
                    let Event::Progress(progress) = event else { continue };
                    doing = format!("{}: {}", progress.stage, progress.detail);
                }
                () = tokio::time::sleep(PROGRESS_GAPS.1) => {}
                () = self.context.ct.cancelled() => {
                    bug.stop().await;
                    bail!("cancelled");
                }
            }
            if told.is_none_or(|told| told.elapsed() >= PROGRESS_GAPS.0) {
                told = Some(Instant::now());
                self.report(&doing).await;
            }
        }
        Ok(())
    }

    async fn report(&mut self, doing: &str) {
        let Some(token) = self.context.meta.get_progress_token() else { return };
        self.reports += 1;
        let progress = ProgressNotificationParam::new(token, self.reports.into());
        // A client that has gone also cancels the request.
        let _ =
            self.context.peer.notify_progress(progress.with_message(shortened(&printable(doing), 200))).await;
    }
}
