//! Questions about the calls inside a failing run. See docs/calls.md.
//!
//! A failing test is run twice more, each time in a new JVM (`assets/java/calls`). The first run takes a census of
//! its calls, `choice` picks some, and the second records their values.

mod choice;
mod messages;
mod probes;
mod question;
mod recorder;
mod rerun;
mod trail;
mod versions;
mod witness;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use self::choice::Suspicion;
use self::messages::{CallId, Census, Ending};
use self::probes::Probes;
use self::question::Question;
use self::recorder::Recorder;
use self::versions::Version;
use self::witness::{Hearing, Unheard};
use super::intake::RecordedRun;
use super::job::{Generator, Job};
use crate::collect::live::control::Answers;
use crate::spectrum::{Outcome, Test};

pub use rerun::recheck;

pub const GENERATOR: Generator = Generator {
    name: "calls",
    title: "Calls",
    summary: "Built in: asks about the calls inside the failing tests' runs",
    is_default: true,
    writes_tests: false,
    generate,
};

/// How many failing tests are recorded before any answer, and how many may be tried for that.
const TESTS_AT_FIRST: usize = 3;
const MOST_TRIED: usize = 8;

/// How many calls are recorded of the first test, of each other, and after an answer.
const FIRST_CALLS: usize = 450;
const OTHER_CALLS: usize = 200;
const CALLS_AFTER_ANSWER: usize = 40;

/// A run is watched for this long at most. One that never ends has shown its calls far sooner.
const LONGEST_RUN: Duration = Duration::from_secs(120);
const LONGEST_HANG: Duration = Duration::from_secs(5);

fn generate(job: &Job) -> Result<()> {
    let mut calls = Calls {
        job,
        probes: Arc::new(Probes::new(job.subject)),
        fixed: None,
        hearing: Hearing::new(job),
        tried: HashSet::new(),
        surveys: HashMap::new(),
        deadline: job.deadline,
    };
    if !job.options().fixed.is_empty() {
        calls.fixed = Some(Version::new(job, &job.options().fixed, "--fixed")?);
    }
    calls.record_first()?;
    calls.hearing.catch_up(&Answers::default());
    while let Some(answers) = job.next_answers() {
        calls.record_more(&answers)?;
        calls.hearing.catch_up(&answers);
    }
    Ok(())
}

struct Calls<'a> {
    job: &'a Job<'a>,
    probes: Arc<Probes>,
    fixed: Option<Version>,
    hearing: Hearing<'a>,
    /// It moves on by the time that the fixed version takes, which must not decide what is asked.
    deadline: Instant,
    /// The tests that have been recorded, or cannot be.
    tried: HashSet<String>,
    /// By name, of each test that this collection has recorded.
    surveys: HashMap<String, Survey>,
}

/// A test's calls, and those of them that have been wished for.
struct Survey {
    census: Census,
    wished: HashSet<CallId>,
}

impl Calls<'_> {
    fn record_first(&mut self) -> Result<()> {
        let case = self.job.case();
        self.tried.extend(case.spectrum.runs.iter().map(|run| run.test.clone()));
        let mut troubles = Vec::new();
        loop {
            let spectrum = Arc::clone(&self.job.case().spectrum);
            let recorded = spectrum.runs.len();
            let is_late = Instant::now() >= self.deadline && recorded > 0;
            if recorded >= TESTS_AT_FIRST || self.tried.len() >= MOST_TRIED || is_late {
                break;
            }
            let suspicion = Suspicion::new(&spectrum, &Answers::default());
            let Some((test, _)) = suspicion.next_test(&self.tried) else { break };
            let most = if recorded == 0 { FIRST_CALLS } else { OTHER_CALLS };
            troubles.extend(self.record(test, &suspicion, most)?.err());
        }
        if let Some(first) = troubles.first() {
            let others = match troubles.len() - 1 {
                0 => String::new(),
                count => format!(" Nor are those of {count} more."),
            };
            self.job.warn(format!("{first}.{others}"));
        }
        Ok(())
    }

    /// Turns to a test that was not recorded if the suspicion now lies there, and otherwise looks closer at one that was.
    fn record_more(&mut self, answers: &Answers) -> Result<()> {
        let spectrum = Arc::clone(&self.job.case().spectrum);
        let suspicion = Suspicion::new(&spectrum, answers);
        let (test, most) = match suspicion.next_test(&self.tried) {
            Some((test, unrecorded)) if unrecorded > choice::WORTH_RECORDING => (test, OTHER_CALLS),
            _ => match suspicion.likeliest_recorded_test() {
                Some(test) => (test, CALLS_AFTER_ANSWER),
                None => return Ok(()),
            },
        };
        if let Err(trouble) = self.record(test, &suspicion, most)? {
            self.job.warn(format!("{trouble}."));
        }
        Ok(())
    }

    /// The inner error says why the test gave no question.
    fn record(&mut self, test: &Test, suspicion: &Suspicion, most: usize) -> Result<Result<(), String>> {
        let (job, name) = (self.job, &test.name);
        let refusal = |why: &str| Ok(Err(format!("The calls of {name} are not asked about: {why}")));
        self.tried.insert(name.clone());
        job.progress(0, None, format!("recording {name}"));

        // It starts while the census is taken.
        let mut recorder = None;
        if !self.surveys.contains_key(name) {
            let counter = self.recorder(test)?;
            recorder = Some(self.recorder(test)?);
            if let Err(why) = self.survey(test, counter)? {
                return refusal(&why);
            }
        }
        let is_first = job.case().spectrum.runs.iter().all(|run| run.test != *name);
        let wishes = self.wish(name, suspicion, most, is_first);
        if wishes.is_empty() {
            return if is_first { refusal("it calls no method that anybody wrote") } else { Ok(Ok(())) };
        }

        let mut recorder = recorder.map_or_else(|| self.recorder(test), Ok)?;
        let census = &self.surveys[name].census;
        let (capture, ending) = recorder.capture(&census.phases, &wishes, &[])?;
        if let Err(why) = ending.is_like(test, &recorder) {
            return refusal(&why);
        }
        let (run, phases) = (capture.run(test, census), census.phases.clone());
        let questions = question::all(capture.calls, name, &self.probes, &job.case());
        if questions.is_empty() && is_first {
            return refusal("none of them returned");
        }
        let truth = self.truth(test, &phases, &questions)?;
        if !is_first {
            job.mark_all_done(questions.iter().map(|question| question.name.as_str()));
        }
        self.hearing.note(|| Unheard { test: test.clone(), phases, questions: questions.clone() });
        let calls = questions.into_iter().map(|it| it.into_candidate(&self.probes)).collect();
        job.deliver_calls(RecordedRun { run, calls, truth })?;
        self.probes.take_warnings().into_iter().for_each(|warning| job.warn(warning));
        Ok(Ok(()))
    }

    fn recorder(&self, test: &Test) -> Result<Recorder> {
        Recorder::start(self.job.subject, Arc::clone(&self.probes), &test.name, limit_for(test, self.job))
    }

    /// The inner error says how this run of the test differed from the suite's.
    fn survey(&mut self, test: &Test, mut counter: Recorder) -> Result<Result<(), String>> {
        let (job, name) = (self.job, &test.name);
        let (mut census, ending) = counter.census()?;
        if let Err(why) = ending.is_like(test, &counter) {
            return Ok(Err(why));
        }
        if ending == Ending::Cut {
            census.keep_to_early_calls();
            let seconds = limit_for(test, job).as_secs();
            job.warn(format!("Only the calls that {name} makes in its first {seconds} s are asked about."));
        }
        self.surveys.insert(name.clone(), Survey { census, wished: question::recorded(&job.case(), name) });
        Ok(Ok(()))
    }

    /// The calls of a surveyed test to record next.
    fn wish(&mut self, test: &str, suspicion: &Suspicion, most: usize, is_first: bool) -> Vec<CallId> {
        let Some(Survey { census, wished }) = self.surveys.get_mut(test) else { return Vec::new() };
        let mut wishes = suspicion.choose(census, wished, most, is_first);
        // An earlier collection recorded these after an answer, and they may have been answered since.
        let earlier = self.job.done_beneath(&format!("{test}/"));
        let earlier = earlier.iter().filter_map(|call| self.probes.names.find(call));
        wishes.extend(earlier.filter(|call| !wished.contains(call)));
        wished.extend(&wishes);
        wishes
    }

    /// Empty without a fixed version.
    fn truth(&mut self, test: &Test, phases: &str, questions: &[Question]) -> Result<Vec<(String, Outcome)>> {
        let (job, Some(fixed)) = (self.job, &self.fixed) else { return Ok(Vec::new()) };
        job.progress(0, None, format!("trying each call of {} on the fixed version", test.name));
        let began = Instant::now();
        let changed = fixed.changes(job, &test.name, limit_for(test, job), phases, questions)?;
        self.deadline += began.elapsed();
        let outcomes = changed.iter().map(|it| if it.is_some() { Outcome::Fail } else { Outcome::Pass });
        Ok(questions.iter().map(|question| question.name.clone()).zip(outcomes).collect())
    }
}

fn limit_for(test: &Test, job: &Job) -> Duration {
    if messages::has_hung(test) {
        return LONGEST_HANG;
    }
    // Probes slow a test down, and its framework has to start.
    (job.options().test_timeout * 2).clamp(LONGEST_HANG * 4, LONGEST_RUN)
}
