//! From generated Java to candidates: each must compile, and pass twice on today's program.

mod compiler;
mod draft;
mod runner;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use anyhow::{Result, anyhow};

use crate::collect::questions::subject::Subject;
use crate::collect::suite::runs::{Status, TestRun};
use crate::spectrum::{Coverage, Outcome};
use compiler::Compiler;
pub use compiler::start as start_compiler;
pub use draft::{Draft, Dropped};
use runner::Runner;

/// A whole JUnit 4 file.
#[derive(Clone, Debug, Default)]
pub struct GeneratedFile {
    pub text: String,
    /// By method name: how it differs from the failing test that it was made from.
    pub variations: BTreeMap<String, String>,
}

pub struct Measurement {
    pub coverage: Coverage,
    /// Its outcome on the fixed version, where there is one and the test fits it.
    pub truth: Option<Outcome>,
}

/// The JVMs that compile and run generated tests. They stay warm from batch to batch.
pub struct Workshop {
    subject: Arc<Subject>,
    compiler: Compiler,
    runners: [Runner; 2],
}

impl Workshop {
    pub fn new(subject: Arc<Subject>) -> Self {
        Self { compiler: Compiler::default(), runners: Default::default(), subject }
    }

    /// Starts the compiler while a generator is still at work.
    pub fn warm_up(&mut self) -> Result<()> {
        self.compiler.warm_up(&self.subject)
    }

    /// Drops from `drafts` the tests that cannot be asked about, and measures the others, by name.
    pub fn measure(
        &mut self,
        drafts: &mut [Draft],
        fixed: &[PathBuf],
    ) -> Result<BTreeMap<String, Measurement>> {
        let subject = &*self.subject;
        let classes = self.compiler.compile(subject, drafts)?;
        let with_classes = |class_path: &[PathBuf]| [std::slice::from_ref(&classes), class_path].concat();
        let names = kept_names(drafts);
        let reversed: Vec<_> = names.iter().rev().cloned().collect();

        // Two JVMs and two orders, so that a test which leans on a hash code or on another test is found out.
        let probed = with_classes(&subject.probed_class_path);
        let [one, other] = &mut self.runners;
        let (forwards, backwards) = thread::scope(|scope| {
            let backwards = scope.spawn(|| other.run(subject, &probed, &reversed));
            (one.run(subject, &probed, &names), backwards.join())
        });
        let backwards = backwards.map_err(|_| anyhow!("a thread that ran candidates failed"))??;

        let mut measured = BTreeMap::new();
        let mut runs = forwards?.into_iter().zip(backwards.into_iter().rev());
        for draft in drafts.iter_mut() {
            draft.drop_where(|test| {
                let (first, second) = runs.next()?;
                let coverage = subject.coverage(&first.lines);
                let dropped = match [first.status, second.status].map(|status| status == Status::Pass) {
                    [true, true] if coverage.covers_nothing() => Some(Dropped::RunsNothing),
                    [true, true] => None,
                    [false, false] => Some(Dropped::Fails),
                    _ => Some(Dropped::Flaky),
                };
                if dropped.is_none() {
                    measured.insert(test.name.clone(), Measurement { coverage, truth: None });
                }
                dropped
            });
        }

        if !fixed.is_empty() {
            let names = kept_names(drafts);
            for run in one.run(subject, &with_classes(&[fixed, &subject.class_path].concat()), &names)? {
                measured
                    .entry(run.name.clone())
                    .and_modify(|measurement| measurement.truth = outcome_elsewhere(&run));
            }
        }
        Ok(measured)
    }

    /// Runs, once, the tests of `drafts` that compile. The classes in `other_version` hide today's.
    pub fn run(&mut self, drafts: &mut [Draft], other_version: &[PathBuf]) -> Result<Vec<TestRun>> {
        let classes = self.compiler.compile(&self.subject, drafts)?;
        let class_path = [&[classes], other_version, &self.subject.class_path].concat();
        self.runners[0].run(&self.subject, &class_path, &kept_names(drafts))
    }
}

fn kept_names(drafts: &[Draft]) -> Vec<String> {
    drafts.iter().flat_map(Draft::kept).map(|test| test.name.clone()).collect()
}

/// A test that calls what the other version lacks says nothing about behaviour.
pub fn outcome_elsewhere(run: &TestRun) -> Option<Outcome> {
    const LINKING: [&str; 6] = [
        "NoSuchMethodError",
        "NoSuchFieldError",
        "NoClassDefFoundError",
        "IllegalAccessError",
        "IncompatibleClassChangeError",
        "InstantiationError",
    ];
    let thrown = run.failure.message.strip_prefix("java.lang.").unwrap_or_default();
    match run.status {
        Status::Pass => Some(Outcome::Pass),
        _ if LINKING.iter().any(|error| thrown.starts_with(error)) => None,
        _ => Some(Outcome::Fail),
    }
}
