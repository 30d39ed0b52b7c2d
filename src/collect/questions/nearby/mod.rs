//! The built-in generator: tests that stay near a failing one. It is frozen, and unless it is named, it runs only where
//! calls give no useful question.
//!
//! A JVM (`assets/java/nearby`) records the failing tests, varies them, and keeps one variant for each
//! coverage. This side tells it what is suspicious, and chooses which variants become candidates.

mod choice;
mod literals;
mod protocol;
mod searcher;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;

use self::choice::Rehearsal;
use self::protocol::Written;
use self::searcher::{Recording, Searcher};
use crate::collect::live::control::Feedback;
use crate::collect::questions::intake::workshop::GeneratedFile;
use crate::collect::questions::job::{Generator, Job};
use crate::rank::Formula;
use crate::select::Metric;
use crate::session::{Session, Settings, Verdict};
use crate::spectrum::{Coverage, Outcome, Spectrum, Test};

/// One search, and the choice among what it finds.
struct Sweep {
    /// How many failing tests have been recorded by the time that it searches.
    failing_tests: usize,
    tries: usize,
    rehearsal: Rehearsal,
}

/// Small, as the user is waiting for it.
const FIRST: Sweep =
    Sweep { failing_tests: 3, tries: 1000, rehearsal: Rehearsal { faults: 3, questions: 4, most: 12 } };
const FULL: Sweep =
    Sweep { failing_tests: 12, tries: 12_000, rehearsal: Rehearsal { faults: 24, questions: 10, most: 80 } };
const AFTER_ANSWER: Sweep =
    Sweep { failing_tests: 12, tries: 3000, rehearsal: Rehearsal { faults: 4, questions: 2, most: 6 } };

/// From how many test classes literals are borrowed.
const SIMILAR_TEST_CLASSES: usize = 4;

pub const GENERATOR: Generator = Generator {
    name: "nearby",
    title: "Nearby",
    summary: "Built in: varies the failing tests",
    is_default: true,
    writes_tests: true,
    generate,
};

fn generate(job: &Job) -> Result<()> {
    if job.options().generators.is_none() && calls_give_a_question(&job.case().spectrum) {
        job.pass("not needed, as there are calls to ask about");
        return Ok(());
    }
    job.while_warming_up(|| vary(job))
}

/// Whether any call is worth asking about. What other generators have made by now must not decide that.
fn calls_give_a_question(spectrum: &Spectrum) -> bool {
    let mut calls = spectrum.clone();
    calls.candidates.retain(|candidate| candidate.place.is_some());
    let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    Session::new(Arc::new(calls), settings).worth_asking() == Some(true)
}

fn vary(job: &Job) -> Result<()> {
    let key = &job.subject.fingerprint;
    let mut nearby = Nearby::new(job);
    if !job.is_done(key) {
        let unanswered = Feedback::default();
        nearby.play(&FIRST, &unanswered, job.deadline)?;
        if Instant::now() < job.deadline {
            nearby.play(&FULL, &unanswered, job.deadline)?;
        }
        // A rerun must give the warning again, and go on where time ran out.
        match nearby.shortfall() {
            Some(warning) => job.warn(warning),
            None if Instant::now() < job.deadline => job.mark_done(key),
            None => {}
        }
    }
    while let Some(answers) = job.next_answers() {
        nearby.play(&AFTER_ANSWER, &answers, Instant::now() + searcher::LONGEST_SEARCH)?;
    }
    Ok(())
}

struct Nearby<'a> {
    job: &'a Job<'a>,
    spectrum: Arc<Spectrum>,
    /// Started when it is first needed.
    searcher: Option<Searcher>,
    /// The failing tests that are still to be recorded, the next one last.
    waiting: Vec<String>,
    recorded: Vec<String>,
    /// Each failing test that gave no variant, and why.
    unusable: Vec<(String, String)>,
    /// Whether any search has found a variant that could be asked.
    has_findings: bool,
    /// By candidate name: the searcher's number for it, until the search has followed it up.
    unfollowed: HashMap<String, usize>,
    offered: HashSet<Coverage>,
}

impl<'a> Nearby<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        let spectrum = Arc::clone(&job.case().spectrum);
        let mut waiting = failing_methods(&spectrum);
        waiting.reverse();
        Self {
            job,
            spectrum,
            searcher: None,
            waiting,
            recorded: Vec::new(),
            unusable: Vec::new(),
            has_findings: false,
            unfollowed: HashMap::new(),
            offered: HashSet::new(),
        }
    }

    fn play(&mut self, sweep: &Sweep, answers: &Feedback, deadline: Instant) -> Result<()> {
        let spectrum = Arc::clone(&self.job.case().spectrum);
        let session = answers.session(Arc::clone(&spectrum));
        let weights = choice::weights(&session);
        self.record(sweep.failing_tests, &weights, deadline)?;
        let Some(searcher) = self.searcher.as_mut().filter(|_| !self.recorded.is_empty()) else {
            return Ok(());
        };

        self.job.progress(0, None, "varying the failing tests");
        searcher.weigh(&weights)?;
        for (name, _) in answers.labels.iter().filter(|(_, verdict)| *verdict == Verdict::Incorrect) {
            if let Some(number) = self.unfollowed.remove(name) {
                searcher.follow(number)?;
            }
        }
        let mut findings = searcher.search(self.job.subject, sweep.tries, deadline)?;
        self.has_findings |= !findings.is_empty();
        findings.retain(|finding| !self.offered.contains(&finding.coverage));
        let chosen = choice::choose(&session, &findings, &sweep.rehearsal, self.job.seed);
        self.offered.extend(chosen.iter().map(|finding| finding.coverage.clone()));

        let written = searcher.write(chosen.iter().map(|finding| finding.number))?;
        self.unfollowed.extend(written.iter().map(|test| (test.name.clone(), test.number)));
        let several = self.recorded.len() + self.waiting.len() + self.unusable.len() > 1;
        self.job.deliver(written.into_iter().map(|test| file_of(test, several)).collect())?;
        Ok(())
    }

    /// One warning for all that gave no question.
    fn shortfall(&self) -> Option<String> {
        if !self.recorded.is_empty() && !self.has_findings {
            let reason = if Instant::now() < self.job.deadline {
                "each variant was too like the failing test, or had no stable result to assert"
            } else {
                "its time ran out"
            };
            return Some(format!("nearby has no question: {reason}."));
        }
        let (test, reason) = self.unusable.first()?;
        Some(match self.unusable.len() {
            1 => format!("nearby cannot work from {test}: {reason}."),
            count => format!("nearby cannot work from {count} failing tests, such as {test}: {reason}."),
        })
    }

    /// Records failing tests until `wanted` of them can be worked from.
    fn record(&mut self, wanted: usize, weights: &[(usize, f64)], deadline: Instant) -> Result<()> {
        while self.recorded.len() < wanted && self.unusable.len() < FULL.failing_tests {
            if Instant::now() >= deadline && !self.recorded.is_empty() {
                break;
            }
            let Some(test) = self.waiting.pop() else { break };
            self.job.progress(0, None, format!("recording {test}"));
            let searcher = match &mut self.searcher {
                Some(searcher) => searcher,
                None => {
                    let similar = similar_test_classes(&self.spectrum);
                    let mut searcher =
                        Searcher::start(self.job.subject, &self.spectrum, &similar, self.job.seed)?;
                    searcher.weigh(weights)?;
                    self.searcher.insert(searcher)
                }
            };
            let _turn = self.job.subject.turn()?;
            let reason = match searcher.record(&test, traces_of(&self.spectrum, &test))? {
                Recording::Done => {
                    self.recorded.push(test);
                    continue;
                }
                Recording::Unusable(reason) => reason,
                Recording::Fatal(reason) => {
                    self.searcher = None;
                    self.unfollowed.clear();
                    self.waiting.extend(self.recorded.drain(..).rev());
                    reason
                }
            };
            self.unusable.push((test, reason));
        }
        Ok(())
    }
}

/// Each failing test method once, whatever its invocations. Those that run the fewest lines come first.
fn failing_methods(spectrum: &Spectrum) -> Vec<String> {
    let mut tests: Vec<&Test> = spectrum.failing_tests().collect();
    tests.sort_by_key(|test| (test.coverage.lines().count(), &test.name));
    let mut seen = HashSet::new();
    let methods = tests.into_iter().filter_map(|test| test.name.split('[').next());
    methods.filter(|method| seen.insert(*method)).map(str::to_owned).collect()
}

/// The messages and stack traces of every failing invocation of a test method.
fn traces_of(spectrum: &Spectrum, method: &str) -> String {
    let invocations = spectrum.failing_tests().filter(|test| test.name.split('[').next() == Some(method));
    let failures = invocations.filter_map(|test| test.failure.as_ref());
    failures.flat_map(|failure| [failure.message.as_str(), failure.trace.as_str()]).collect()
}

/// The classes of the failing tests, and of the passing tests that are most like them.
fn similar_test_classes(spectrum: &Spectrum) -> Vec<&str> {
    let suspects = choice::suspect_lines(spectrum);
    let mut tests: Vec<&Test> = spectrum.tests.iter().collect();
    tests.sort_by_cached_key(|test| {
        (test.outcome == Outcome::Pass, test.coverage.bits().symmetric_difference_count(suspects.bits()))
    });
    let mut seen = HashSet::new();
    let classes = tests.into_iter().filter_map(|test| Some(test.name.split_once("::")?.0));
    classes.filter(|class| seen.insert(*class)).take(SIMILAR_TEST_CLASSES).collect()
}

fn file_of(test: Written, several_fail: bool) -> GeneratedFile {
    let method = test.name.rsplit("::").next().unwrap_or_default().to_owned();
    let variation =
        if several_fail { format!("{} (from {})", test.variation, test.origin) } else { test.variation };
    GeneratedFile { text: test.text, variations: BTreeMap::from([(method, variation)]) }
}
