//! What a running collection and its watcher say to each other.

pub mod control;
mod rechecked;
pub mod reporter;

use std::collections::BTreeSet;
use std::sync::Arc;

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender};

use crate::case::Case;
use crate::session::{Settings, Verdict};

pub use rechecked::{
    AnswerNow, CompileError, Does, Edits, RecheckError, RecheckRequest, Rechecked, Scope, Seen, TestNow,
};

/// The watcher's end. `updates` closes once the collection has ended every child process.
pub struct Link {
    pub updates: UnboundedReceiver<Update>,
    pub requests: UnboundedSender<Request>,
}

#[derive(Clone, Debug)]
pub enum Update {
    /// Replaces the last progress of the same stage.
    Progress(Progress),
    /// The whole case so far, already saved. Candidates keep their names and sources from one to the next.
    Case(Arc<Case>),
    Warning(String),
    /// The reply to [`Request::Recheck`], or why there is none. Reports along the way come first.
    Rechecked(Result<Rechecked, RecheckError>),
    /// The reply to [`Request::Record`], after the case that has them. With why some could not be had.
    Recorded {
        names: Vec<String>,
        refusal: Option<String>,
    },
    /// True just before a case whose suite is still running, and false just after the final case.
    Provisional(bool),
    /// Nothing is running. Requests are still served.
    Idle,
    /// What was tried, where the log is, and what to do. Nothing follows.
    Failed(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// Such as "Building" or "Running tests".
    pub stage: String,
    pub done: u64,
    /// `None` while it is unknown.
    pub total: Option<u64>,
    /// The last line of the child's log, or the stage's result once it is finished.
    pub detail: String,
    pub finished: bool,
}

#[derive(Clone, Debug)]
pub enum Request {
    /// Every label now in force, by candidate name, and the tests that are set aside, so that generators can search again.
    Answered { labels: Vec<(String, Verdict)>, settings: Settings, aside: BTreeSet<String> },
    /// Rebuild, then run the failing tests and these Incorrect candidates again.
    Recheck(RecheckRequest),
    /// Make a candidate of each of these calls. A failing test's name stands for its run.
    Record(Vec<String>),
    /// End every child process, and keep what was measured.
    Stop,
}
