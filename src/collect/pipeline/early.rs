//! A provisional case while the suite still runs, so that the first question need not wait for it.
//!
//! The tests that failed last time run first, in a JVM of their own that is started like the build's. The build's
//! JVM then runs all its tests in its own order, so the final case is the same as without any of this. After a small
//! edit they even run before the build, on the classes of a `head_start`.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, ensure};

use super::head_start::{self, HeadStart};
use super::measure::{LastRun, Measured, State};
use crate::case::ReportedStatus;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::launch::Launch;
use crate::collect::project::{Build, Builder, Project};
use crate::collect::suite::direct::Direct;
use crate::collect::suite::pattern::TestPattern;
use crate::collect::suite::results::Results;
use crate::collect::suite::runs::class_of;
use crate::collect::suite::tracker::{Tracker, Watcher};
use crate::collect::suite::turns::{SuiteRun, TURNS};
use crate::collect::suite::{outcome, reports};

/// More failing tests than this add little to a first question, and delay it.
const MOST_TESTS: usize = 10;
/// Between provisional cases. A suite that is done sooner needs none.
const INTERVAL: Duration = Duration::from_secs(2);
/// How long the suite waits for the generators to start on the first case. They would wait for its next class to end.
const FIRST_RERUN: Duration = Duration::from_secs(3);
const FEW_CORES: usize = 4;
const LONGEST_HEAD_START: Duration = Duration::from_secs(4);

pub struct Early<'a> {
    builder: &'a Builder<'a>,
    build: &'a Build,
    announce: &'a dyn Fn(Measured),
    failed_last_time: BTreeSet<String>,
    /// The runs in that JVM.
    ahead: Results,
    /// The program of the first provisional case, which the later ones keep.
    probed: Option<Arc<ProbedProgram>>,
    /// The suite that had a head start, until the build's classes for it are known.
    guessed: Option<String>,
    announced: Option<Instant>,
}

impl<'a> Early<'a> {
    pub fn new(
        builder: &'a Builder<'a>,
        build: &'a Build,
        failed_last_time: BTreeSet<String>,
        announce: &'a dyn Fn(Measured),
    ) -> Self {
        Self {
            builder,
            build,
            announce,
            failed_last_time,
            ahead: Results::default(),
            probed: None,
            guessed: None,
            announced: None,
        }
    }

    /// Whatever goes wrong here costs only time.
    pub fn start_before_the_build(&mut self, last: &LastRun) {
        let Ok(HeadStart { label, launch, probed }) = head_start::prepare(self.builder, self.build, last)
        else {
            return;
        };
        self.ahead = self.run_ahead(&label, &launch, &probed).unwrap_or_default();
        let so_far = Results::of_launch(label.clone(), launch);
        if self.ahead.has_failure() && self.announce_in(&last.project, &so_far, &probed).is_ok() {
            self.guessed = Some(label);
            self.make_way_for_the_first_question();
        } else {
            self.ahead = Results::default();
        }
    }

    /// On few cores, a build that starts now would slow the recording that somebody is waiting for.
    fn make_way_for_the_first_question(&self) {
        if thread::available_parallelism().is_ok_and(|cores| cores.get() <= FEW_CORES) {
            let deadline = Instant::now() + LONGEST_HEAD_START;
            let waiting = || {
                ensure!(Instant::now() < deadline, "the build waits no longer");
                self.builder.toolchain.children.check()
            };
            TURNS.for_suite(SuiteRun::new(), &waiting).ok();
        }
    }

    /// By fdg's last run, and by the reports that the user's own build left.
    fn suspects(&self, label: &str, probed: &ProbedProgram) -> Vec<TestPattern> {
        let reported =
            self.build.own_reports(label).map(|folder| reports::read(&folder, SystemTime::UNIX_EPOCH));
        let reported =
            reported.into_iter().flatten().filter(|test| matches!(test.status, ReportedStatus::Failed(_)));
        let names: BTreeSet<_> =
            reported.map(|test| test.name).chain(self.failed_last_time.clone()).collect();
        let named = &self.builder.options.tests;
        let is_wanted = |name: &&String| {
            probed.class(&class_of(name).replace('.', "/")).is_some()
                && (named.is_empty() || named.iter().any(|pattern| pattern.picks(name)))
        };
        let mut patterns: Vec<_> =
            names.iter().filter(is_wanted).map(|name| TestPattern::of_test(name)).collect();
        patterns.dedup();
        patterns.truncate(MOST_TESTS);
        patterns
    }

    fn run_ahead(&self, label: &str, own: &Launch, probed: &Arc<ProbedProgram>) -> Result<Results> {
        let patterns = &self.suspects(label, probed);
        if patterns.is_empty() {
            return Ok(Results::default());
        }
        let (mut launch, toolchain) = self.build.without_the_build(self.builder, own)?;
        launch.jvm_args.push("-XX:TieredStopAtLevel=1".to_owned());
        let stage = self.builder.reporter.stage("Running tests");
        let mut tracker = Tracker::new(&toolchain, &stage, self.builder.options.test_timeout)?;
        tracker.use_program(&launch.suite, probed.clone());
        Direct { launch: &launch, toolchain: &toolchain, label, log: "first-tests", patterns }
            .run(&mut tracker, &mut ())?;
        Ok(tracker.results)
    }

    fn announce(&mut self, so_far: &Results, probed: &Arc<ProbedProgram>) -> Result<()> {
        let project = self.build.project(self.builder.options, &Vec::from_iter(so_far.suites.values()))?;
        self.announce_in(&project, so_far, probed)
    }

    fn announce_in(
        &mut self,
        project: &Project,
        so_far: &Results,
        probed: &Arc<ProbedProgram>,
    ) -> Result<()> {
        self.announced = Some(Instant::now());
        let mut results = so_far.clone();
        let seen: BTreeSet<_> = so_far.runs().map(|run| &run.name).collect();
        results.entries.extend(self.ahead.entries.iter().filter(|it| !seen.contains(&it.run.name)).cloned());
        let (options, probed) = (self.builder.options, self.probed.as_ref().unwrap_or(probed).clone());
        let mut case =
            outcome::case(&results, project, &probed, options, &self.builder.toolchain.log(self.build.log()));
        outcome::check_coverage(&case, &probed)?;
        case.warnings = vec!["the collection ended before every test had run".to_owned()];
        if self.probed.replace(probed.clone()).is_none() {
            TURNS.expect_rerun(FIRST_RERUN);
        }
        let launches = results.launches_for(|run| run.status.is_failure(), &Default::default());
        (self.announce)(Measured { case, probed, launches, state: State::Provisional });
        Ok(())
    }
}

/// Whatever goes wrong here costs only time: the suite itself will tell.
impl Watcher for Early<'_> {
    fn launched(&mut self, label: &str, results: &Results, probed: &Arc<ProbedProgram>) {
        self.announced.get_or_insert_with(Instant::now);
        if self.guessed.take_if(|guessed| guessed == label).is_some() {
            self.probed.take_if(|guess| guess.program != probed.program || !probed.includes(guess));
        }
        if let (None, Some(launch)) = (&self.probed, results.launches.get(label)) {
            self.ahead = self.run_ahead(label, launch, probed).unwrap_or_default();
            if self.ahead.has_failure() {
                self.announce(results, probed).ok();
            }
        }
    }

    fn advanced(&mut self, results: &Results, probed: &Arc<ProbedProgram>) {
        let is_due = self.announced.is_some_and(|last| last.elapsed() > INTERVAL);
        if is_due && (self.ahead.has_failure() || results.has_failure()) {
            self.announce(results, probed).ok();
        }
    }
}
