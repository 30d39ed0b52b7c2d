//! What a generator is given, and how its tests get into the case.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::case::run_store::Delivery;
use crate::case::worded_calls::WordedCalls;
use crate::case::{Case, Truth};
use crate::collect::live::Update;
use crate::collect::live::control::{Control, Errand, Feedback};
use crate::collect::live::reporter::{Reporter, Stage};
use crate::collect::options::Options;
use crate::collect::os::locks::lock;
use crate::collect::questions::intake::workshop::GeneratedFile;
use crate::collect::questions::intake::{Intake, Tally};
use crate::collect::questions::subject::Subject;
use crate::spectrum::{Spectrum, Witness};

/// A source of questions.
#[derive(Clone, Copy, Debug)]
pub struct Generator {
    /// As `--generator` takes it, and as the collection record stores it.
    pub name: &'static str,
    /// For its line of progress.
    pub title: &'static str,
    /// For `--help`.
    pub summary: &'static str,
    /// Whether it runs when no generator is named.
    pub is_default: bool,
    /// Those that write tests start once the others have had a turn. So the first question comes sooner, and what
    /// each makes does not depend on which was quicker.
    pub writes_tests: bool,
    pub generate: fn(&Job) -> Result<()>,
}

impl Generator {
    pub const NONE: Self = Self {
        name: "none",
        title: "None",
        summary: "Only run the project's own tests",
        is_default: false,
        writes_tests: false,
        generate: |_| Ok(()),
    };
}

/// What all the generators of a collection share.
pub struct Generation<'a> {
    pub subject: &'a Subject,
    pub options: &'a Options,
    pub intake: &'a Intake,
    pub control: &'a Control,
    pub reporter: &'a Reporter,
    /// Set when the generators that write tests may start.
    pub writers_turn: OnceLock<()>,
}

/// One generator's view of the collection.
pub struct Job<'a> {
    pub subject: &'a Subject,
    pub seed: u64,
    /// How long it may take, and when that ends.
    pub time: Duration,
    pub deadline: Instant,
    pub interactive: bool,
    generator: Generator,
    shared: &'a Generation<'a>,
    folder: PathBuf,
    stage: Stage,
    tally: Mutex<Tally>,
    /// Why it did not run, if so.
    passed: OnceLock<&'static str>,
    /// The last round of answers that it has seen.
    round: Mutex<usize>,
}

impl Generation<'_> {
    pub fn let_writers_start(&self) {
        self.writers_turn.get_or_init(|| ());
    }

    pub fn run(&self, generator: Generator) -> Result<()> {
        if generator.writes_tests {
            self.writers_turn.wait();
        }
        let Options { seed, time, interactive, .. } = *self.options;
        let job = Job {
            subject: self.subject,
            seed,
            time,
            deadline: Instant::now() + time,
            interactive,
            generator,
            shared: self,
            folder: self.subject.scratch_folder(generator.title)?,
            stage: self.reporter.stage(generator.title),
            tally: Mutex::default(),
            passed: OnceLock::new(),
            round: Mutex::default(),
        };
        job.stage.show("starting");
        let result = (generator.generate)(&job);
        let usual = if result.is_ok() { "no new candidates" } else { "did not finish" };
        job.finish(job.passed.get().unwrap_or(&usual));
        result
    }
}

impl Job<'_> {
    /// An empty folder of its own.
    pub fn folder(&self) -> PathBuf {
        self.folder.clone()
    }

    /// The case so far, without the truth.
    pub fn case(&self) -> Arc<Case> {
        Arc::new(Case { truth: Truth::default(), ..Case::clone(&self.shared.intake.case()) })
            .without(&self.shared.control.aside())
    }

    pub fn progress(&self, done: u64, total: Option<u64>, detail: impl Into<String>) {
        self.stage.advance(done, total, detail);
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.shared.reporter.warn(text);
    }

    /// For what must be known wherever the case is opened.
    pub fn warn_in_case(&self, text: String) -> Result<()> {
        self.warn(&text);
        self.shared.intake.add_warning(text)
    }

    /// Takes back the case's warnings that hold these words.
    pub fn withdraw_warnings(&self, words: &str) -> Result<()> {
        self.shared.intake.withdraw_warnings(words)
    }

    /// Says why the generator does nothing.
    pub fn pass(&self, reason: &'static str) {
        self.passed.get_or_init(|| reason);
    }

    /// Starts the compiler of generated tests beside the `work` that will deliver some.
    pub fn while_warming_up<T>(&self, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            // Whatever goes wrong here goes wrong again, and is reported, at the first batch.
            scope.spawn(|| self.shared.intake.warm_up().ok());
            work()
        })
    }

    /// Compiles, checks, measures, saves and announces a batch. Gives how many of its tests were kept.
    pub fn deliver(&self, files: Vec<GeneratedFile>) -> Result<usize> {
        let mut tally = lock(&self.tally);
        let before = tally.kept;
        self.shared.intake.deliver(self.generator.name, self.seed, files, &mut tally)?;
        Ok(tally.kept - before)
    }

    /// Saves and announces calls, which need no measuring.
    pub fn deliver_calls(&self, recorded: Delivery) -> Result<()> {
        lock(&self.tally).kept += recorded.calls.len();
        self.shared.intake.deliver_calls(recorded)?;
        if self.interactive {
            self.shared.let_writers_start();
        }
        Ok(())
    }

    pub fn worded_calls(&self) -> WordedCalls {
        self.shared.intake.worded_calls()
    }

    pub fn deliver_origins(&self, add: impl FnOnce(&mut Spectrum)) -> Result<()> {
        self.shared.intake.deliver_origins(add)
    }

    pub fn deliver_witness(&self, add: impl FnOnce(&mut Witness)) -> Result<()> {
        self.shared.intake.deliver_witness(add)
    }

    pub fn deliver_old_classes(&self, folder: PathBuf) -> Result<()> {
        self.shared.intake.deliver_old_classes(folder)
    }

    /// Waits for the user to answer, and counts as idle meanwhile. `None` once the collection stops.
    pub fn next_answers(&self) -> Option<Feedback> {
        self.finish("no new candidates");
        self.shared.let_writers_start();
        self.shared.control.next_answers(&mut lock(&self.round))
    }

    /// As [`Self::next_answers`], for the one generator that can record calls by name.
    pub fn next_errand(&self) -> Option<Errand> {
        self.finish("no new candidates");
        self.shared.let_writers_start();
        self.shared.control.next_errand(&mut lock(&self.round))
    }

    pub fn tell_recorded(&self, names: Vec<String>, refusal: Option<String>) {
        self.shared.reporter.send(Update::Recorded { names, refusal });
    }

    /// Whether an earlier run finished this piece of work. Its tests are in the case already.
    pub fn is_done(&self, key: &str) -> bool {
        self.shared.intake.is_done(&self.full_key(key))
    }

    pub fn mark_done(&self, key: &str) {
        self.mark_all_done([key]);
    }

    pub fn mark_all_done<'k>(&self, keys: impl IntoIterator<Item = &'k str>) {
        if let Err(error) = self.shared.intake.mark_done(keys.into_iter().map(|key| self.full_key(key))) {
            self.warn(format!("{error:#}"));
        }
    }

    /// What follows `start` in each key that has been marked and starts so.
    pub fn done_beneath(&self, start: &str) -> Vec<String> {
        self.shared.intake.done_beneath(&self.full_key(start))
    }

    pub fn options(&self) -> &Options {
        self.shared.options
    }

    /// Another seed or time makes it another piece of work.
    fn full_key(&self, key: &str) -> String {
        format!("{} {} {} {key}", self.generator.title, self.seed, self.time.as_secs())
    }

    fn finish(&self, without_tests: &str) {
        let tally = lock(&self.tally);
        self.stage.finish(if tally.is_empty() { without_tests.to_owned() } else { tally.summary() });
    }
}
