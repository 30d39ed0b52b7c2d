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
use super::limit_for;
use super::question::Question;
use crate::collect::live::control::Answers;
use crate::collect::questions::job::Job;
use crate::collect::since::Baseline;
use crate::spectrum::Test;

/// Calls that are in the case already, and have not been tried with the old code.
pub struct Unheard {
    pub test: Test,
    pub phases: String,
    pub questions: Vec<Question>,
}

/// Keeps the witness's work until the questions are out, so that none waits for it.
pub struct Hearing<'a> {
    job: &'a Job<'a>,
    /// `None` without `--since`, and once the witness has nothing to say.
    baseline: Option<&'a Baseline>,
    witness: Option<Witness<'a>>,
    unheard: Vec<Unheard>,
}

impl<'a> Hearing<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, baseline: job.options().since.as_ref(), witness: None, unheard: Vec::new() }
    }

    pub fn note(&mut self, calls: impl FnOnce() -> Unheard) {
        self.unheard.extend(self.baseline.map(|_| calls()));
    }

    /// Trouble costs only the witness.
    pub fn catch_up(&mut self, answers: &Answers) {
        let Some(baseline) = self.baseline else { return };
        if let (Err(error), Ok(())) =
            (self.hear(baseline, answers), self.job.subject.toolchain.children.check())
        {
            self.job
                .warn(format!("{} is no witness, so the diff alone is used: {error:#}", baseline.revision));
            self.baseline = None;
        }
    }

    fn hear(&mut self, baseline: &Baseline, answers: &Answers) -> Result<()> {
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
        if untried.is_empty() && self.unheard.is_empty() {
            return Ok(());
        }
        let witness = self.witness.take().map_or_else(|| Witness::summon(job, baseline), Ok)?;
        let witness = self.witness.insert(witness);
        witness.deadline = Instant::now() + job.time;
        for test in untried {
            witness.try_test(test, limit_for(test, job), &Suspicion::new(&spectrum, answers))?;
        }
        let spectrum = Arc::clone(&job.case().spectrum);
        let suspicion = Suspicion::new(&spectrum, answers);
        self.unheard.drain(..).try_for_each(|calls| witness.try_calls(calls, &suspicion))?;
        job.deliver_old_classes(witness.classes.clone())
    }
}
