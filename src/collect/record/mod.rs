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

use std::path::PathBuf;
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
use crate::collect::questions::by_build::Visit;
use crate::collect::questions::subject::{Subject, TestJvm};
use crate::collect::suite::order::{Before, Way};
use crate::collect::suite::turns::{TURNS, Turn};
use crate::run::CallId;
use crate::spectrum::{MethodId, Test};

/// How long a JVM may stay silent past the limit that it enforces itself.
const GRACE: Duration = Duration::from_secs(30);
/// For the test's shutdown hooks, which clean up after it.
const TIME_TO_QUIT: Duration = Duration::from_secs(3);
/// For a build to come to its tests, and to end after them.
const LONGEST_BUILD: Duration = Duration::from_mins(15);
/// A run is watched for this long at most. One that never ends has shown its calls far sooner.
pub const LONGEST_RUN: Duration = Duration::from_secs(120);
const LONGEST_HANG: Duration = Duration::from_secs(5);

/// One JVM. A second task finds it warm: quicker, but with its caches full and its classes initialised.
/// Drop it before another runs a test, or that one waits for ever.
pub struct Recorder {
    runner: Runner,
    probes: Arc<Probes>,
    probed: Arc<ProbedProgram>,
    children: Children,
    test: String,
    way: Way,
    limit: Duration,
    /// Kept from the first run until the JVM has ended, since a test may leave a port or a file open.
    turn: Option<Turn<'static>>,
}

enum Runner {
    Own(Jvm),
    /// Each task gets a build, and so a new JVM.
    Build(Box<Visit>),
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
            runner: match subject.way(test).before {
                Before::TheBuild => Runner::Build(subject.visit(test, start)?.into()),
                _ => Runner::Own(subject.test_jvm(test, start)?),
            },
            probes,
            probed: subject.probed.clone(),
            children: subject.toolchain.children.clone(),
            test: test.to_owned(),
            way: subject.way(test),
            limit,
            turn: None,
        })
    }

    pub fn log(&self) -> PathBuf {
        match &self.runner {
            Runner::Own(jvm) => jvm.log().to_owned(),
            Runner::Build(visit) => visit.log(),
        }
    }

    pub fn record(&mut self, task: Task) -> Result<Recording> {
        let request = messages::request(&self.test, self.limit, self.probes.program(), task);
        let mut report = messages::Report::default();
        match self.ask(&request, |message| report.take(message))? {
            Some(ending) => report.finish(ending, task, &self.probes),
            None => messages::Report::default().finish(TestEnding::Lost, task, &self.probes),
        }
    }

    /// Has the test run, and passes each reply to `take` until that gives its ending.
    fn ask(
        &mut self,
        request: &[String],
        mut take: impl FnMut(Vec<String>) -> Result<Option<TestEnding>>,
    ) -> Result<Option<TestEnding>> {
        if self.turn.is_none() {
            self.turn = Some(TURNS.for_rerun(&|| self.children.check())?);
        }
        let mut listen = |jvm: &mut Jvm, patience| {
            while let Reply::Message(message) = jvm.receive(patience)? {
                if let Some(ending) = take(message)? {
                    return anyhow::Ok(Some(ending));
                }
            }
            Ok(None)
        };
        match &mut self.runner {
            Runner::Own(jvm) => {
                jvm.send(request);
                listen(jvm, self.limit + GRACE)
            }
            Runner::Build(visit) => {
                let mut jvm = visit.start(request)?;
                let ending = listen(&mut jvm, LONGEST_BUILD);
                // The build stops what it has started, and the next needs its folders.
                while let Reply::Message(_) = jvm.receive(LONGEST_BUILD)? {}
                ending
            }
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if let Runner::Own(jvm) = &mut self.runner {
            jvm.send(&[messages::QUIT]);
            // It is ended in any case.
            let _ = jvm.receive(TIME_TO_QUIT);
        }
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
