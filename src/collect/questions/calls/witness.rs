//! Runs the code of `--since` inside today's program: for whole failing tests, for single methods and for single calls.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::choice::Suspicion;
use super::limit_for;
use super::messages::Ending;
use super::question::Question;
use super::recorder::Undone;
use super::versions::Version;
use crate::case::call::{Role, Value};
use crate::collect::live::control::Answers;
use crate::collect::os::files::has_extension;
use crate::collect::questions::job::Job;
use crate::collect::since::{Baseline, Comparison};
use crate::spectrum::{MethodId, Test, Trial};

/// Each call that has changed takes a run of its own.
const MOST_CALLS: usize = 48;

/// Bounds the search for the methods that mend a test, where very many are needed.
const MOST_TRIALS: usize = 24;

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
        self.unheard.drain(..).try_for_each(|calls| witness.try_calls(calls, &suspicion))
    }
}

struct Witness<'a> {
    job: &'a Job<'a>,
    comparison: Comparison,
    version: Version,
    /// The methods that mended the last test.
    menders: Vec<MethodId>,
    /// How long the last run of a test took.
    pace: Duration,
    deadline: Instant,
}

impl<'a> Witness<'a> {
    /// Only the changed files are compiled, against today's classes.
    fn summon(job: &'a Job<'a>, baseline: &Baseline) -> Result<Self> {
        let (subject, deadline) = (job.subject, Instant::now() + job.time);
        let comparison = Comparison::new(baseline, &job.case(), &subject.scratch_folder("old-sources")?)?;
        job.progress(0, None, format!("compiling {}", baseline.revision));
        let sources = comparison.old_sources.iter().filter(|file| !file.ends_with("module-info.java"));
        let sources: Vec<PathBuf> = sources.cloned().collect();
        ensure!(!sources.is_empty(), "it has none of the changed files");
        ensure!(sources.iter().all(|file| has_extension(file, "java")), "not all of the changes are in Java");
        // Classes of another release would reach each other's private members in another way.
        let release = subject.probed.release.max(8).to_string();
        let mut flags =
            vec!["-encoding", "UTF-8", "-source", &release, "-target", &release, "-implicit:none"];
        flags.extend(subject.uses_preview().then_some("--enable-preview"));
        flags.extend((subject.toolchain.jdk.version >= 23).then_some("-proc:full"));
        let classes = subject.scratch_folder("old-classes")?;
        subject.toolchain.javac(&sources, &subject.class_path, &classes, &flags, "since")?;
        let version = Version::new(job, &[classes], &baseline.revision)?;
        Ok(Self { job, comparison, version, menders: Vec::new(), pace: Duration::ZERO, deadline })
    }

    fn try_test(&mut self, test: &Test, limit: Duration, suspicion: &Suspicion) -> Result<()> {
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
        self.job.deliver_witness(|witness| _ = witness.trials.insert(name.clone(), trial))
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
        let (capture, ending) = recorder.capture_with(Undone::All)?;
        self.pace = began.elapsed();
        if ending == Ending::Passed {
            drop(recorder);
            self.menders = self.menders_of(test, limit, suspicion)?;
            return Ok(Ok(Trial::MendedBy(self.menders.clone())));
        }
        // The old code has no line probes, so these lines are today's.
        let runs_new_code = capture.totals.iter().any(|it| self.comparison.changes.has_line(it.0));
        Ok(if self.comparison.has_edited(&test.name) {
            Err("it lacks the test as it is now")
        } else if runs_new_code {
            Err("it lacks code that the test needs")
        } else if ending.is_like(test, &recorder).is_err() {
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
            Ok(Some(recorder.capture_with(Undone::Only(undone))?.1 == Ending::Passed))
        })
    }

    /// The calls of the likeliest methods come first, and the others are left untried.
    fn try_calls(
        &self,
        Unheard { test, phases, mut questions }: Unheard,
        suspicion: &Suspicion,
    ) -> Result<()> {
        let (limit, test) = (limit_for(&test, self.job), &test.name);
        self.job.progress(
            0,
            None,
            format!("trying the calls of {test} at {}", self.comparison.changes.revision),
        );
        let likelihood = |question: &Question| suspicion.of_method(question.call.id.method);
        questions.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
        let affordable = self.job.time.as_millis() / self.pace.as_millis().max(1) / 2;
        questions.truncate(MOST_CALLS.min(affordable as usize));
        questions.sort_by_key(|question| question.call.span);
        let changed = self.version.changes(self.job, test, limit, &phases, &questions)?;
        let words = questions.into_iter().zip(changed).map(|(question, before)| {
            (question.name, before.map(|before| in_words(&before, &question.call.values)))
        });
        self.job.deliver_witness(|witness| witness.calls.extend(words))
    }
}

/// A few of `methods` that are enough for `mends`, found by halving the list's length for each. Those that come first
/// are preferred. Empty where not even all are enough, or where `mends` gives up.
fn fewest(
    methods: &[MethodId],
    mends: &mut dyn FnMut(&[MethodId]) -> Result<Option<bool>>,
) -> Result<Vec<MethodId>> {
    let (mut needed, mut open) = (Vec::new(), methods);
    loop {
        // The shortest start of `open` that is enough has its length in here. One past the end stands for none.
        let (mut low, mut high) =
            (usize::from(needed.is_empty()), open.len() + usize::from(needed.is_empty()));
        while low < high {
            // The first is the likeliest by far, and a second method is seldom needed.
            let length = if low <= 1 { low } else { (low + high - 1) / 2 };
            match mends(&[&needed, &open[..length]].concat())? {
                Some(true) => high = length,
                Some(false) => low = length + 1,
                None => return Ok(Vec::new()),
            }
        }
        let Some((&last, before)) = open.get(..low).and_then(<[_]>::split_last) else { return Ok(needed) };
        needed.push(last);
        open = before;
    }
}

/// What a call did in the old version that it does not do now.
fn in_words(before: &[Value], now: &[Value]) -> String {
    let only_in = |one: &[Value], other: &[Value]| {
        let is_shared =
            |it: &Value| other.iter().any(|o| (o.role, &o.name, &o.short) == (it.role, &it.name, &it.short));
        let own = one.iter().filter(|it| it.role >= Role::Mock && !is_shared(it));
        own.min_by_key(|it| it.role == Role::Mock).cloned()
    };
    let has = |values: &[Value], role| values.iter().any(|value| value.role == role);
    match (only_in(before, now), only_in(now, before)) {
        (Some(old), _) => match old.role {
            Role::Returned if has(now, Role::Returned) => format!("was {}", old.short),
            Role::Mock => format!("called {}", old.text()),
            role => format!("{} {}", role.word(), old.text()),
        },
        _ if before.is_empty() && (has(now, Role::Given) || has(now, Role::Returned)) => {
            "did not end".to_owned()
        }
        (None, Some(Value { role: Role::Threw, .. })) => "did not throw".to_owned(),
        (None, Some(Value { role: Role::Changed, name, .. })) => format!("did not change {name}"),
        (None, Some(Value { role: Role::Mock, name, .. })) => format!("did not call {name}"),
        (None, _) => "did otherwise".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(needed: &[MethodId]) -> (Vec<MethodId>, usize) {
        let mut trials = 0;
        let mut mends = |undone: &[MethodId]| {
            trials += 1;
            Ok(Some(needed.iter().all(|method| undone.contains(method))))
        };
        (fewest(&Vec::from_iter(0..100), &mut mends).unwrap(), trials)
    }

    #[test]
    fn the_methods_that_mend_a_test_are_found_in_few_trials() {
        assert_eq!(search(&[0]), (vec![0], 1));
        for method in 1..100 {
            let (found, trials) = search(&[method]);
            assert!(found == [method] && trials <= 9, "{method}: {found:?} in {trials}");
        }
        assert_eq!(search(&[3, 70, 0]).0, [70, 3, 0]);
        assert_eq!(search(&[100]).0, [0; 0]);
    }

    #[test]
    fn the_old_outcome_is_told_by_what_differs() {
        let value = |role, name: &str, short: &str| Value {
            role,
            name: name.into(),
            short: short.into(),
            full: None,
        };
        let [four, five] = ["4", "5"].map(|short| value(Role::Returned, "", short));
        let (threw, counts) = (value(Role::Threw, "", "Error"), value(Role::Changed, "count", "1 → 2"));
        for (before, now, words) in [
            (vec![four.clone()], vec![five.clone()], "was 4"),
            (vec![four.clone()], vec![threw.clone()], "returned 4"),
            (vec![four.clone()], vec![four, counts.clone()], "did not change count"),
            (vec![counts], vec![], "changed count: 1 → 2"),
            (vec![], vec![threw], "did not throw"),
            (vec![], vec![five], "did not end"),
        ] {
            assert_eq!(in_words(&before, &now), words);
        }
    }
}
