//! The one service that runs a failing test in a JVM like the build's, and records it (`assets/java/calls`).
//!
//! A [`Task`] says what to record, and which code of another version to switch on meanwhile. The first recording,
//! more after an answer, `--fixed`, `--since` and the fix check all ask it.

mod after_edit;
mod call_log;
mod messages;
mod probes;
mod recipes;
mod same_run;
mod steps;
mod versions;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

pub use self::after_edit::{CallNow, after_edit, ids_after_edit};
pub use self::messages::{Captured, Recording, TestEnding};
pub use self::probes::Probes;
pub use self::recipes::{Recipes, plain};
pub use self::same_run::{Found, SameRun, needs_earlier_tests, recall_ways, save_way};
pub use self::steps::trace;
pub use self::versions::{Elsewhere, Version};
use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::os::process::Children;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::questions::subject::{Subject, TestJvm};
use crate::collect::suite::order::Way;
use crate::collect::suite::turns::TURNS;
use crate::run::CallId;
use crate::spectrum::{MethodId, Test};

/// How long a JVM may stay silent past the limit that it enforces itself.
const GRACE: Duration = Duration::from_secs(30);
/// For the test's shutdown hooks, which clean up after it.
const TIME_TO_QUIT: Duration = Duration::from_secs(3);
/// A run is watched for this long at most. One that never ends has shown its calls far sooner.
pub const LONGEST_RUN: Duration = Duration::from_secs(120);
const LONGEST_HANG: Duration = Duration::from_secs(5);

/// One JVM. A second task finds it warm: quicker, but with its caches full and its classes initialised.
pub struct Recorder {
    jvm: Jvm,
    probes: Arc<Probes>,
    probed: Arc<ProbedProgram>,
    children: Children,
    test: String,
    way: Way,
    limit: Duration,
}

#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    /// The calls whose values are wanted.
    pub calls: &'a [CallId],
    /// Past this many calls the tree holds only ever rarer examples. With 0 there is no tree.
    pub tree: usize,
    /// From an earlier recording, so that lines are counted by phase.
    pub phases: &'a str,
    /// Whether objects are asked for their `toString()`, which may change the run.
    pub prints: bool,
    pub switch: Switch<'a>,
}

/// When the other version's code runs, in a JVM whose classes hold both.
#[derive(Clone, Copy, Default)]
pub enum Switch<'a> {
    #[default]
    Never,
    DuringTheCalls,
    InMethods(&'a [MethodId]),
    Always,
}

impl Recorder {
    pub fn start(subject: &Subject, probes: Arc<Probes>, test: &str, limit: Duration) -> Result<Self> {
        let rewriter = Arc::clone(&probes);
        let mut start = probes.jvm(Arc::new(move |name, bytes| rewriter.rewrite(name, bytes)));
        start.boot_class_path.push(subject.toolchain.helper("calls", &[])?);
        Self::in_jvm(start, subject, probes, test, limit)
    }

    fn in_jvm(
        start: TestJvm,
        subject: &Subject,
        probes: Arc<Probes>,
        test: &str,
        limit: Duration,
    ) -> Result<Self> {
        Ok(Self {
            jvm: subject.test_jvm(test, start)?,
            probes,
            probed: subject.probed.clone(),
            children: subject.toolchain.children.clone(),
            test: test.to_owned(),
            way: subject.way(test),
            limit,
        })
    }

    pub fn log(&self) -> &Path {
        self.jvm.log()
    }

    pub fn record(&mut self, task: Task) -> Result<Recording> {
        let _turn = TURNS.for_rerun(&|| self.children.check())?;
        self.jvm.send(&messages::request(&self.test, self.limit, self.probes.program(), task));
        let mut report = messages::Report::default();
        while let Reply::Message(message) = self.jvm.receive(self.limit + GRACE)? {
            if let Some(ending) = report.take(message)? {
                return report.finish(ending, task, &self.probes);
            }
        }
        messages::Report::default().finish(TestEnding::Lost, task, &self.probes)
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.jvm.send(&[messages::QUIT]);
        // It is ended in any case.
        let _ = self.jvm.receive(TIME_TO_QUIT);
    }
}

/// How long a recording of this test may last.
pub fn limit_for(test: &Test, test_timeout: Duration) -> Duration {
    if test.failure.as_ref().is_some_and(|failure| failure.message.starts_with("still running after")) {
        return LONGEST_HANG;
    }
    // Probes slow a test down, and its framework has to start.
    (test_timeout * 2).clamp(LONGEST_HANG * 4, LONGEST_RUN)
}
