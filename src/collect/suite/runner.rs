//! Runs the project's own tests, many to a JVM. A test that ends its JVM costs that test alone.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::collect::jvm::agent::Switchboard;
use crate::collect::jvm::connection::Jvm;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::reporter::{Stage, counted};
use crate::collect::os::files::create_folder;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::roots::named_classes;
use crate::collect::project::Suite;
use crate::collect::suite::pattern::{TestPattern, methods_of};
use crate::collect::suite::runs::{self, Event, Run, Status};

pub struct TestRunner<'a> {
    pub toolchain: &'a Toolchain,
    pub stage: &'a Stage,
    pub log: &'a str,
    pub timeout: Duration,
    /// Empty for the tests that the build would run.
    pub patterns: &'a [TestPattern],
    pub probed: &'a Arc<ProbedProgram>,
}

#[derive(Default)]
pub struct Results {
    /// No two share a name.
    pub runs: Vec<Run>,
    pub problems: Vec<String>,
    /// How many classes were looked at.
    pub classes: usize,
    failed: usize,
    skipped: usize,
    name_counts: FxHashMap<String, usize>,
}

impl Results {
    fn add(&mut self, mut run: Run) {
        let count = self.name_counts.entry(run.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            run.name = format!("{}[#{count}]", run.name);
        }
        self.failed += usize::from(matches!(run.status, Status::Fail | Status::Hang | Status::Exit));
        self.skipped += usize::from(matches!(run.status, Status::Skip | Status::Crash));
        self.runs.push(run);
    }

    pub fn summary(&self) -> String {
        let skipped = if self.skipped > 0 { format!(", {} skipped", self.skipped) } else { String::new() };
        format!("{}, {} failed{skipped}", counted(self.runs.len(), "test"), self.failed)
    }
}

/// A class to run, and a regular expression for its methods.
type Target = (String, String);

impl TestRunner<'_> {
    /// Fills `results` as it goes, so that they survive an interruption.
    pub fn run(&self, suites: &[Suite], results: &mut Results) -> Result<()> {
        let targets: Vec<_> = suites.iter().map(|suite| self.targets(suite)).collect::<Result<_>>()?;
        let total = targets.iter().map(Vec::len).sum();
        for (suite, targets) in suites.iter().zip(targets) {
            let mut run = SuiteRun {
                runner: self,
                suite,
                total,
                jvm: None,
                earlier: FxHashSet::default(),
                nested: FxHashSet::default(),
                shown: Instant::now(),
            };
            for target in targets {
                run.class(&target, results)?;
                results.classes += 1;
            }
            run.quit()?;
        }
        Ok(())
    }

    fn targets(&self, suite: &Suite) -> Result<Vec<Target>> {
        // As with Surefire's `-Dtest`, naming a test overrides the build's choice.
        let (classes, included, excluded) = match self.patterns {
            [] => (suite.classes.clone(), &suite.included[..], &suite.excluded[..]),
            patterns => (named_classes(&suite.test_roots)?, patterns, &[][..]),
        };
        Ok(classes
            .into_iter()
            .filter_map(|class| methods_of(&class, included, excluded).map(|methods| (class, methods)))
            .collect())
    }

    fn start(&self, suite: &Suite) -> Result<Jvm> {
        let probed = self.probed.clone();
        let rewrite = Arc::new(move |name: &str, bytes: &[u8]| probed.with_probes(name, bytes));
        let switchboard = Switchboard::rewriting(self.probed.class_names(), rewrite)?;
        let flags = [
            &switchboard.jvm_flags(self.toolchain, "")?[1..],
            &suite.jvm_args,
            &self.probed.jvm_flags(&self.toolchain.core()?),
        ];
        let mut command = self.toolchain.java(&flags.concat(), &suite.class_path)?;
        create_folder(&suite.folder)?;
        command.arg("fdg.TestRunner").current_dir(&suite.folder).envs(suite.environment.iter().cloned());
        let mut jvm = self.toolchain.start(command, self.log)?.served_by(switchboard);
        runs::configure(
            &mut jvm,
            self.timeout,
            &[suite.included_groups.join("\n"), suite.excluded_groups.join("\n")],
        )?;
        Ok(jvm)
    }
}

struct SuiteRun<'a> {
    runner: &'a TestRunner<'a>,
    suite: &'a Suite,
    total: usize,
    jvm: Option<Jvm>,
    /// The ids of earlier classes' tests, which a class that lists others runs again.
    earlier: FxHashSet<String>,
    /// The classes that have run as part of the class around them.
    nested: FxHashSet<String>,
    shown: Instant,
}

impl SuiteRun<'_> {
    fn class(&mut self, (class, methods): &Target, results: &mut Results) -> Result<()> {
        if self.nested.contains(class) {
            return Ok(());
        }
        let mut begun: Vec<String> = Vec::new();
        loop {
            let mut jvm = self.jvm.take().map_or_else(|| self.runner.start(self.suite), Ok)?;
            jvm.send(&[&["run".to_owned(), class.clone(), methods.clone()], &begun[..]].concat());
            let already: FxHashSet<_> = begun.iter().cloned().collect();
            let mut can_go_on = false;
            let is_alive = runs::follow(&mut jvm, self.runner.timeout, |event| match event {
                Event::Problem(problem) => results.problems.push(problem),
                // Some runners cannot skip what has run already.
                Event::Ran(run) if already.contains(&run.id) => {}
                Event::Ran(run) => {
                    can_go_on = run.id != *class;
                    begun.push(run.id.clone());
                    self.record(class, run, results);
                }
            })?;
            if is_alive {
                self.jvm = Some(jvm);
            } else if can_go_on {
                continue;
            } else {
                results.problems.push(format!("{class}: the JVM ended where fdg cannot go on from"));
            }
            break;
        }
        if self.suite.jvm_per_class && !begun.is_empty() {
            self.quit()?;
        }
        self.earlier.extend(begun);
        Ok(())
    }

    fn record(&mut self, class: &str, run: Run, results: &mut Results) {
        let own_class = run.name.split("::").next().unwrap_or_default();
        if own_class.strip_prefix(class).is_some_and(|rest| rest.starts_with('$')) {
            self.nested.insert(own_class.to_owned());
        }
        if !self.earlier.contains(&run.id) {
            results.add(run);
        }
        if self.shown.elapsed() > Duration::from_millis(100) {
            self.shown = Instant::now();
            let detail = format!("{}: {class}", results.summary());
            self.runner.stage.advance(results.classes as u64, Some(self.total as u64), detail);
        }
    }

    /// Lets the tests' shutdown hooks clean up after them.
    fn quit(&mut self) -> Result<()> {
        if let Some(mut jvm) = self.jvm.take() {
            jvm.send(&["quit"]);
            jvm.receive(Duration::from_secs(5))?;
        }
        Ok(())
    }
}
