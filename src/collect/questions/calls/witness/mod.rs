//! Runs the code of `--since` inside today's program, once the questions are out.
//! See docs/research/changes.md.

mod search;
mod trials;
mod words;

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;

use self::trials::Witness;
use super::choice::Suspicion;
use super::question::Batch;
use crate::collect::live::control::Feedback;
use crate::collect::questions::job::Job;
use crate::collect::record::{Captured, limit_for};
use crate::collect::since::Baseline;
use crate::run::{NodeId, Tree, Value};
use crate::spectrum::Test;

/// Calls that are in the case already, and have not been tried with the old code.
pub struct Untried {
    pub test: Test,
    pub tree: Arc<Tree>,
    /// Each with its name and its rows.
    pub calls: Vec<(NodeId, Captured, String, Vec<Value>)>,
}

/// Keeps the witness's work until the questions are out, so that none waits for it.
pub struct OldVersion<'a> {
    job: &'a Job<'a>,
    /// `None` without `--since`, and once the witness has nothing to say.
    baseline: Option<&'a Baseline>,
    witness: Option<Witness<'a>>,
    untried_calls: Vec<Untried>,
}

impl<'a> OldVersion<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, baseline: job.options().since.as_ref(), witness: None, untried_calls: Vec::new() }
    }

    pub fn note(&mut self, batch: &Batch) {
        let calls = || {
            batch.calls.iter().filter_map(|(call, new)| {
                Some((new.call.node?, call.clone(), new.name.clone(), new.call.values.clone()))
            })
        };
        let untried =
            |_| Untried { test: batch.test.clone(), tree: Arc::clone(&batch.tree), calls: calls().collect() };
        self.untried_calls.extend(self.baseline.map(untried));
    }

    /// Trouble costs only the witness.
    pub fn catch_up(&mut self, answers: &Feedback) {
        let Some(baseline) = self.baseline else { return };
        if let (Err(error), Ok(())) =
            (self.try_all(baseline, answers), self.job.subject.toolchain.children.check())
        {
            self.job
                .warn(format!("{} is no witness, so the diff alone is used: {error:#}", baseline.revision));
            self.baseline = None;
        }
    }

    fn try_all(&mut self, baseline: &Baseline, answers: &Feedback) -> Result<()> {
        let (job, spectrum) = (self.job, Arc::clone(&self.job.case().spectrum));
        let Some(changes) = spectrum.changes.as_ref().filter(|changes| !changes.lines.is_empty()) else {
            self.baseline = None;
            return Ok(());
        };
        let is_untried = |test: &&Test| {
            spectrum.runs.iter().any(|run| run.test == test.name)
                && !changes.witness.trials.contains_key(&test.name)
        };
        let untried = Vec::from_iter(spectrum.failing_tests().filter(is_untried));
        if untried.is_empty() && self.untried_calls.is_empty() {
            return Ok(());
        }
        let witness = self.witness.take().map_or_else(|| Witness::compile(job, baseline), Ok)?;
        let witness = self.witness.insert(witness);
        witness.deadline = Instant::now() + job.time;
        for test in untried {
            witness.try_test(
                test,
                limit_for(test, job.options().test_timeout),
                &Suspicion::new(&spectrum, answers),
            )?;
        }
        let spectrum = Arc::clone(&job.case().spectrum);
        let suspicion = Suspicion::new(&spectrum, answers);
        self.untried_calls.drain(..).try_for_each(|calls| witness.try_calls(calls, &suspicion))?;
        job.deliver_old_classes(witness.classes.clone())
    }
}
