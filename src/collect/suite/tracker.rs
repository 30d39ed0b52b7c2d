//! Follows a command that runs tests, in any number of JVMs, and gathers what their agents report.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashMap;

use super::agents::{self, Event};
use super::hooks;
use super::order::Order;
use super::pattern::TestPattern;
use super::results::{Entry, Repeats, Results};
use super::runs::{GRACE, Status, TestRun, class_of};
use crate::collect::jvm::agent::{AgentServer, Received, Welcome};
use crate::collect::jvm::jdk::feature_release;
use crate::collect::jvm::protocol::FromJvm;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::reporter::Stage;
use crate::collect::os::locks::lock;
use crate::collect::os::logs::log_tail;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::Suite;
use crate::collect::project::launch::Launch;

pub const SERIALISED: &str =
    "the build runs tests in parallel. They ran one at a time, so that each has its own coverage";

/// How long a JVM's last words may take once its command has ended.
const LAST_WORDS: Duration = Duration::from_secs(3);
const REDRAW: Duration = Duration::from_millis(250);

/// Hears of a run while it goes on.
pub trait Watcher {
    /// A suite's first JVM is about to run its first test, and waits for this to return.
    fn launched(&mut self, _label: &str, _results: &Results, _probed: &Arc<ProbedProgram>) {}

    /// A class has begun, so that those before it are complete.
    fn advanced(&mut self, _results: &Results, _probed: &Arc<ProbedProgram>) {}
}

impl Watcher for () {}

/// One run of a command.
pub struct Pass<'a> {
    pub log: &'a Path,
    pub suite_of: &'a dyn Fn(&str) -> Result<Suite>,
    /// Where a build runs the tests: its stage, which ends with the first JVM. Its frameworks then get hooks.
    pub building: Option<&'a Stage>,
    /// Where fdg's own runner runs them: the JVM to be like.
    pub like: Option<&'a Launch>,
    /// The tests to keep, where the command could not be told exactly.
    pub only: &'a [TestPattern],
    pub repeats: Repeats,
    /// How many classes fdg's own runner has on its list, and how many of those it has passed.
    pub progress: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct PassResult {
    pub has_succeeded: bool,
    /// Each test as the build would report it, with its suite.
    pub heard: Vec<(String, TestRun)>,
    /// The suites that lost a JVM, and whether to a test that had not ended one before.
    pub deaths: Vec<(String, bool)>,
    pub suites: BTreeSet<String>,
    /// How many classes fdg's own runner came to.
    pub classes: usize,
}

pub struct Tracker<'a> {
    pub results: Results,
    toolchain: &'a Toolchain,
    stage: &'a Stage,
    timeout: Duration,
    server: AgentServer,
    events: Receiver<(usize, Event)>,
    /// The last one read, which the next JVM of the same suite will need too.
    program: Option<(Suite, Arc<ProbedProgram>)>,
    /// The suites and ids of the tests, and the classes, that have ended a JVM.
    fatal: BTreeSet<(String, String)>,
    jvms: FxHashMap<usize, Jvm>,
    ending: PassResult,
}

struct Jvm {
    suite: String,
    probed: Arc<ProbedProgram>,
    /// What `probed` warned of before any class was probed.
    known_warnings: Vec<String>,
    class: String,
    begun: Option<TestRun>,
    /// The class that the framework was asked to run for the last test.
    root: String,
    order: Arc<Mutex<Order>>,
    occurrences: FxHashMap<String, usize>,
    last_heard: Instant,
    /// It has said that it is ending, or why.
    has_signed_off: bool,
}

impl<'a> Tracker<'a> {
    pub fn new(toolchain: &'a Toolchain, stage: &'a Stage, timeout: Duration) -> Result<Self> {
        let (server, events) = agents::listen()?;
        let (results, fatal, jvms, ending) = Default::default();
        Ok(Self { results, toolchain, stage, timeout, server, events, program: None, fatal, jvms, ending })
    }

    pub fn agent_flags(&self, label: &str) -> Result<[String; 2]> {
        self.server.jvm_flags(self.toolchain, label)
    }

    pub fn program(&mut self, suite: &Suite, java_version: u32) -> Result<Arc<ProbedProgram>> {
        let known = self.program.take().filter(|(own, _)| own == suite).map(|(_, probed)| probed);
        let read =
            || ProbedProgram::read(&suite.program_roots, &suite.test_roots, java_version).map(Arc::new);
        let probed = known.map_or_else(read, Ok)?;
        self.use_program(suite, probed.clone());
        Ok(probed)
    }

    pub fn use_program(&mut self, suite: &Suite, probed: Arc<ProbedProgram>) {
        self.program = Some((suite.clone(), probed));
    }

    /// What was reported stays in `results`, also where this fails.
    pub fn follow(
        &mut self,
        mut command: Command,
        pass: &Pass,
        watcher: &mut dyn Watcher,
    ) -> Result<PassResult> {
        let mut child = Some(self.toolchain.children.spawn_logged(&mut command, pass.log)?);
        let (mut shown, mut ended) = (Instant::now(), Instant::now());
        loop {
            let event = self.events.recv_timeout(Duration::from_millis(10)).ok();
            let is_quiet = event.is_none();
            if let Some((number, event)) = event {
                self.take(number, event, pass, watcher)?;
            }
            // A JVM is not silent while fdg is suspended, or busy with a watcher.
            if shown.elapsed() > LAST_WORDS {
                self.jvms.values_mut().for_each(|jvm| jvm.last_heard = Instant::now());
            }
            if shown.elapsed() > REDRAW {
                shown = Instant::now();
                self.show(pass);
                self.toolchain.children.check()?;
            }
            if !is_quiet {
                continue;
            }
            self.toolchain.children.check()?;
            let is_frozen = self.jvms.values().any(|jvm| jvm.last_heard.elapsed() > self.timeout + GRACE);
            if let Some(running) = &mut child {
                let status = running.process.try_wait()?;
                if status.is_some() || is_frozen {
                    self.ending.has_succeeded = status.is_some_and(|status| status.success());
                    (child, ended) = (None, Instant::now());
                }
            }
            if child.is_none() && (self.jvms.is_empty() || ended.elapsed() > LAST_WORDS) {
                Vec::from_iter(self.jvms.keys().copied()).into_iter().for_each(|it| self.close(it, pass));
                return Ok(std::mem::take(&mut self.ending));
            }
        }
    }

    fn show(&self, pass: &Pass) {
        let class = self.jvms.values().map(|jvm| jvm.class.clone()).find(|class| !class.is_empty());
        let doing = class.or_else(|| log_tail(pass.log).pop()).unwrap_or_default();
        match pass.building.filter(|_| self.results.suites.is_empty()) {
            Some(building) => building.show(doing.trim()),
            None => {
                let (total, before) = pass.progress.unzip();
                let done = before.map_or(0, |before| before + self.ending.classes.saturating_sub(1));
                let detail = format!("{}: {}", self.results.summary(), doing.trim());
                self.stage.advance(done as u64, total.map(|total| total as u64), detail);
            }
        }
    }

    fn take(&mut self, number: usize, event: Event, pass: &Pass, watcher: &mut dyn Watcher) -> Result<()> {
        match event {
            Event::Hello(hello, answer) => _ = answer.send(self.welcome(number, &hello, pass)?),
            Event::Launch(message, _hold) => {
                let jvm = self.jvms.get(&number).context("a JVM spoke before it said hello")?;
                if !self.results.launches.contains_key(&jvm.suite) {
                    let launch = Launch {
                        request: lock(&jvm.order).request().to_owned(),
                        ..Launch::heard(&message, (pass.suite_of)(&jvm.suite)?, self.toolchain)
                    };
                    self.results.launches.insert(jvm.suite.clone(), launch);
                    watcher.launched(&jvm.suite, &self.results, &jvm.probed);
                }
            }
            Event::Turn(_hold) => {}
            Event::Waiting => {
                self.jvms.get_mut(&number).into_iter().for_each(|jvm| jvm.last_heard = Instant::now())
            }
            Event::Said(message) => self.hear(number, &message, pass, watcher)?,
            Event::Closed(result) => {
                // A test that was cut off by Ctrl-C has not crashed.
                self.toolchain.children.check().and(result)?;
                self.close(number, pass);
            }
        }
        Ok(())
    }

    fn welcome(
        &mut self,
        number: usize,
        hello: &Received,
        pass: &Pass,
    ) -> Result<(Welcome, Arc<ProbedProgram>)> {
        let (label, java_version) = (hello.text(0), feature_release(&hello.text(1)).unwrap_or(u32::MAX));
        if let Some(building) = pass.building.filter(|_| self.results.suites.is_empty()) {
            building.finish("done");
        }
        let suite = (pass.suite_of)(&label)?;
        // A module may have tests and no program. What is wrong with the whole is said at the end.
        let probed = self.program(&suite, java_version).unwrap_or_default();
        self.results.suites.insert(label.clone(), suite);
        self.ending.suites.insert(label.clone());

        let fatal: Vec<_> =
            self.fatal.iter().filter(|(suite, _)| *suite == label).map(|(_, id)| id.clone()).collect();
        let own = self.results.entries.iter().filter(|entry| entry.suite == label && !fatal.is_empty());
        // The tests of a class that was cut short may lean on those before them.
        let unfinished: BTreeSet<_> =
            own.clone().filter(|it| it.run.status.ends_the_jvm()).map(|it| it.run.class()).collect();
        let measured =
            own.filter(|it| !unfinished.contains(it.run.class())).map(|it| it.run.id.clone()).collect();
        let (late_properties, request) =
            pass.like.map(|it| (it.late_properties.clone(), &*it.request)).unwrap_or_default();
        let mut welcome = Welcome {
            timeout: self.timeout,
            late_properties,
            fatal,
            measured,
            requests: vec![request.to_owned()],
            ..probed.welcome()
        };
        welcome.classes.extend(hooks::classes().filter(|_| pass.building.is_some()));

        let jvm = Jvm {
            suite: label,
            known_warnings: probed.warnings(),
            probed: probed.clone(),
            class: String::new(),
            begun: None,
            root: String::new(),
            order: Arc::new(Mutex::new(Order::under(request))),
            occurrences: FxHashMap::default(),
            last_heard: Instant::now(),
            has_signed_off: false,
        };
        self.jvms.insert(number, jvm);
        Ok((welcome, probed))
    }

    fn hear(
        &mut self,
        number: usize,
        message: &Received,
        pass: &Pass,
        watcher: &mut dyn Watcher,
    ) -> Result<()> {
        // One that was given up on may still speak.
        let Some(jvm) = self.jvms.get_mut(&number) else { return Ok(()) };
        jvm.last_heard = Instant::now();
        match message.kind {
            FromJvm::Alive => {}
            FromJvm::Next => self.ending.classes += 1,
            FromJvm::Enter => {
                jvm.class = message.text(0);
                jvm.occurrences.clear();
                watcher.advanced(&self.results, &jvm.probed);
            }
            FromJvm::Request => lock(&jvm.order).change_request(message.text(0)),
            FromJvm::Begin => {
                jvm.root = message.text(3);
                jvm.begun = Some(TestRun::begun(message.text(0), message.text(1), message.text(2)))
            }
            FromJvm::End => {
                if let Some(mut run) = jvm.begun.take() {
                    run.end(|index| message.text(index))?;
                    self.record(number, run, pass);
                }
            }
            FromJvm::Problem => {
                let (place, cause) = (message.text(0), message.text(1));
                let problem = format!("{place}: {}", cause.lines().next().unwrap_or_default());
                let run =
                    TestRun { status: Status::Fail, ..TestRun::begun(place.clone(), place, String::new()) };
                self.ending.heard.push((jvm.suite.clone(), run));
                if !self.results.problems.contains(&problem) {
                    self.results.problems.push(problem);
                }
            }
            FromJvm::Serialised => _ = self.results.notes.insert(SERIALISED.to_owned()),
            FromJvm::Note => _ = self.results.notes.insert(message.text(0)),
            FromJvm::Done => jvm.has_signed_off = true,
            other => bail!("a JVM that runs tests sent the unexpected message {other:?}"),
        }
        Ok(())
    }

    fn record(&mut self, number: usize, run: TestRun, pass: &Pass) {
        let Some(jvm) = self.jvms.get_mut(&number) else { return };
        let suite = jvm.suite.clone();
        let was_fatal = self.fatal.contains(&(suite.clone(), run.id.clone()));
        if run.status.ends_the_jvm() {
            jvm.has_signed_off = true;
            self.fatal.insert((suite.clone(), run.id.clone()));
            self.ending.deaths.push((suite.clone(), !was_fatal));
        }
        // The guard failed it, or else the set-up of its class.
        if was_fatal
            || self.fatal.contains(&(suite.clone(), run.class().to_owned()))
                && run.failure.message.contains("fdg has run")
        {
            return;
        }
        let occurrence = jvm.occurrences.entry(run.id.clone()).and_modify(|count| *count += 1).or_default();
        let heard = TestRun { lines: String::new(), ..run.clone() };
        let is_kept = pass.only.is_empty() || pass.only.iter().any(|pattern| pattern.picks(&run.name));
        // What hung in its set-up has no root of its own.
        let root = if run.status.ends_the_jvm() && run.id == run.class() { &run.id } else { &jvm.root };
        let place = lock(&jvm.order).push(run.id.clone(), root.clone());
        let (order, program) = (jvm.order.clone(), jvm.probed.program.clone());
        let entry = Entry { run, suite: suite.clone(), program, order, place };
        if !is_kept || self.results.add(entry, *occurrence, pass.repeats) {
            self.ending.heard.push((suite, heard));
        } else if let Some((_, first)) = self.ending.heard.iter_mut().rfind(|(_, it)| it.id == heard.id) {
            first.status = heard.status;
        }
    }

    fn close(&mut self, number: usize, pass: &Pass) {
        let Some(jvm) = self.jvms.get_mut(&number) else { return };
        let in_set_up = (!jvm.has_signed_off && !jvm.class.is_empty()).then(|| {
            TestRun::begun(jvm.class.clone(), format!("{}::(class)", class_of(&jvm.class)), String::new())
        });
        let warnings =
            jvm.probed.warnings().into_iter().filter(|warning| !jvm.known_warnings.contains(warning));
        self.results.notes.extend(warnings);
        if let Some(mut crashed) = jvm.begun.take().or(in_set_up) {
            let is_of_memory =
                |line: &String| line.contains("OutOfMemoryError") || line.contains("insufficient memory");
            if log_tail(pass.log).iter().any(is_of_memory) {
                crashed.failure.message += ", which ran out of memory";
            }
            self.record(number, crashed, pass);
        }
        self.jvms.remove(&number);
    }
}
