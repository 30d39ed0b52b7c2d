//! The old code, switched on for a whole failing test, for some of its methods, or for one call.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::Untried;
use super::search::fewest;
use super::words::in_words;
use crate::collect::os::files::has_extension;
use crate::collect::questions::calls::choice::Suspicion;
use crate::collect::questions::job::Job;
use crate::collect::record::{Elsewhere, Recording, Switch, Task, TestEnding, Version, limit_for};
use crate::collect::since::{Baseline, Comparison};
use crate::spectrum::{MethodId, Test, Trial};

/// Each call that has changed takes a run of its own.
const MOST_CALLS: usize = 48;

/// Bounds the search for the methods that mend a test, where very many are needed.
const MOST_TRIALS: usize = 24;

pub struct Witness<'a> {
    job: &'a Job<'a>,
    comparison: Comparison,
    version: Version,
    /// The changed files as they were.
    pub classes: PathBuf,
    /// The methods that mended the last test.
    menders: Vec<MethodId>,
    /// How long the last run of a test took.
    pace: Duration,
    pub deadline: Instant,
}

impl<'a> Witness<'a> {
    /// Only the changed files are compiled, against today's classes.
    pub fn compile(job: &'a Job<'a>, baseline: &Baseline) -> Result<Self> {
        let (subject, deadline) = (job.subject, Instant::now() + job.time);
        let comparison = Comparison::new(baseline, &job.case(), &subject.scratch_folder("old-sources")?)?;
        job.progress(0, None, format!("compiling {}", baseline.revision));
        let sources = comparison.old_sources.iter().filter(|file| !file.ends_with("module-info.java"));
        let sources: Vec<PathBuf> = sources.cloned().collect();
        ensure!(!sources.is_empty(), "it has none of the changed files");
        ensure!(sources.iter().all(|file| has_extension(file, "java")), "not all of the changes are in Java");
        let flags = Vec::from_iter(subject.uses_preview().then_some("--enable-preview"));
        let (classes, release) = (subject.scratch_folder("old-classes")?, subject.probed.release);
        subject.toolchain.recompile(&sources, &subject.class_path, &classes, release, &flags, "since")?;
        let version = Version::new(subject, std::slice::from_ref(&classes), &baseline.revision)?;
        version.limit.iter().for_each(|limit| job.warn(limit));
        Ok(Self { job, comparison, version, classes, menders: Vec::new(), pace: Duration::ZERO, deadline })
    }

    pub fn try_test(&mut self, test: &Test, limit: Duration, suspicion: &Suspicion) -> Result<()> {
        let (name, revision) = (&test.name, self.comparison.changes.revision.clone());
        self.job.progress(0, None, format!("trying {name} with the code of {revision}"));
        let trial = match self.trial(test, limit, suspicion)? {
            Ok(trial) => trial,
            Err(why) => {
                self.job.warn(format!("{revision} is no witness for {name}: {why}. The diff alone is used."));
                Trial::Unknown
            }
        };
        if trial == Trial::FailsToo {
            self.job.warn(format!(
                "{name} fails with the code of {revision} too, so the changes count for little."
            ));
        }
        let bypassed = match &trial {
            Trial::MendedBy(menders) if !menders.is_empty() => self.bypassed(test, menders, limit)?,
            _ => Vec::new(),
        };
        self.job.deliver_witness(|witness| {
            witness.trials.insert(name.clone(), trial);
            witness.bypassed.extend(bypassed);
        })
    }

    /// The inner error says why the trial shows nothing.
    fn trial(
        &mut self,
        test: &Test,
        limit: Duration,
        suspicion: &Suspicion,
    ) -> Result<Result<Trial, &'static str>> {
        let (subject, began) = (self.job.subject, Instant::now());
        let mut recorder = self.version.recorder(subject, &test.name, limit)?;
        let Recording { totals, ending, .. } = recorder.record(switching(Switch::Always))?;
        self.pace = began.elapsed();
        if ending == TestEnding::Passed {
            drop(recorder);
            self.menders = self.menders_of(test, limit, suspicion)?;
            return Ok(Ok(Trial::MendedBy(self.menders.clone())));
        }
        // The old code has no line probes, so these lines are today's. An edit may have left their method as it was.
        let program = &subject.probed.program;
        let is_as_it_was = |id| {
            let method = program.method(id);
            method.name.starts_with("lambda$")
                || self.version.has(method) && !self.version.differing_methods.contains(&id)
        };
        let is_new = |line| self.comparison.changes.has_line(line) && !is_as_it_was(program.method_of(line));
        let runs_new_code = totals.iter().any(|it| is_new(it.0));
        Ok(if self.comparison.has_edited(&test.name) {
            Err("it lacks the test as it is now")
        } else if runs_new_code {
            Err("it lacks code that the test needs")
        } else if !ending.has_the_exception_of(test) {
            Err("the test fails there in another way")
        } else {
            Ok(Trial::FailsToo)
        })
    }

    fn menders_of(&self, test: &Test, limit: Duration, suspicion: &Suspicion) -> Result<Vec<MethodId>> {
        let program = &self.job.subject.probed.program;
        let mut methods = self.version.differing_methods.clone();
        // Once one method is as it was, the test may reach others.
        let rank = |&method: &MethodId| {
            (
                self.menders.contains(&method),
                test.coverage.covers_any(program.lines_of(method)),
                suspicion.of_method(method),
            )
        };
        methods.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(a.cmp(b)));
        let mut trials = 0..MOST_TRIALS;
        fewest(&methods, &mut |undone| {
            if trials.next().is_none() || Instant::now() > self.deadline {
                return Ok(None);
            }
            // An undone method may loop for ever with the others as they are.
            let limit = limit.min(self.pace * 5);
            let mut recorder = self.version.recorder(self.job.subject, &test.name, limit)?;
            Ok(Some(recorder.record(switching(Switch::InMethods(undone)))?.ending == TestEnding::Passed))
        })
    }

    /// The new methods that the test reaches only through today's code of its menders.
    fn bypassed(&self, test: &Test, menders: &[MethodId], limit: Duration) -> Result<Vec<MethodId>> {
        let program = &self.job.subject.probed.program;
        let is_new = |&method: &MethodId| {
            self.comparison.changes.has_method(program, method)
                && !self.version.differing_methods.contains(&method)
                && test.coverage.covers_any(program.lines_of(method))
        };
        let mut methods = Vec::from_iter((0..program.methods().len()).filter(is_new));
        if methods.is_empty() {
            return Ok(Vec::new());
        }
        let mut recorder = self.version.recorder(self.job.subject, &test.name, limit)?;
        let Recording { totals, ending, .. } = recorder.record(switching(Switch::InMethods(menders)))?;
        let still_run = BTreeSet::from_iter(totals.iter().map(|it| program.method_of(it.0)));
        methods.retain(|method| ending == TestEnding::Passed && !still_run.contains(method));
        Ok(methods)
    }

    /// The calls of the likeliest methods come first, and the others are left untried.
    pub fn try_calls(&self, Untried { test, tree, mut calls }: Untried, suspicion: &Suspicion) -> Result<()> {
        let (limit, test) = (limit_for(&test, self.job.options().test_timeout), &test.name);
        self.job.progress(
            0,
            None,
            format!("trying the calls of {test} at {}", self.comparison.changes.revision),
        );
        calls.sort_by(|a, b| suspicion.of_method(b.1.method).total_cmp(&suspicion.of_method(a.1.method)));
        let affordable = self.job.time.as_millis() / self.pace.as_millis().max(1) / 2;
        calls.truncate(MOST_CALLS.min(affordable as usize));
        calls.sort_by_key(|call| call.0);
        let captured = Vec::from_iter(calls.iter().map(|call| (call.0, &call.1)));
        let results = self.version.try_calls(self.job.subject, test, limit, &tree, &captured)?;
        let words = calls.into_iter().zip(results).filter_map(|((.., name, now), before)| match before {
            Elsewhere::TheSame => Some((name, None)),
            Elsewhere::Otherwise(before, _) => {
                Some((name, Some(in_words(&before.map(|it| it.rows("")).unwrap_or_default(), &now))))
            }
            Elsewhere::Unknown => None,
        });
        self.job.deliver_witness(|witness| witness.calls.extend(words))
    }
}

fn switching(switch: Switch) -> Task {
    Task { switch, ..Task::default() }
}
