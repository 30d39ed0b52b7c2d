//! Times a session, from its first question through ten answers.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::Trial;
use fdg::internals::spectrum::{CandidateId, Outcome, Spectrum};

use crate::measure::{median, median_of_reported, ms};

pub const HEADINGS: &str = "start           tests  candidates    lines     first    answer   slowest   preview  one pass  answer/pass     peak";

const ANSWERS: usize = 10;

/// A session that has chosen its first question.
pub struct Started<'a> {
    trial: &'a Trial,
    session: Session,
    question: CandidateId,
}

pub struct Times {
    /// From a spectrum in memory to the first question.
    pub first: Duration,
    /// From an answer to the new ranking and the next question: the median of ten, and the slowest.
    pub answer: Duration,
    slowest: Duration,
    /// What the screen adds for each question.
    preview: Duration,
    /// The peer: reading the matrix once.
    one_pass: Duration,
}

impl<'a> Started<'a> {
    pub fn new(trial: &'a Trial, settings: Settings) -> Self {
        let session = Session::new(Arc::clone(&trial.spectrum), Settings { budget: usize::MAX, ..settings });
        Self { trial, question: next_question(&session), session }
    }

    /// The time of each answer, ascending.
    pub fn play(&self) -> Vec<Duration> {
        let (mut session, mut question) = (self.session.clone(), self.question);
        let mut times = Vec::new();
        for _ in 0..ANSWERS {
            let start = Instant::now();
            session.label(question, self.trial.truth[question].expect("all are judged").into());
            question = next_question(&session);
            times.push(start.elapsed());
        }
        times.sort_unstable();
        times
    }

    pub fn slowest_answer(&self, name: &str) -> Result<Duration> {
        median_of_reported(&format!("{name} slowest"), || self.play()[ANSWERS - 1])
    }

    /// Why this question, what either answer would do, and the posterior's advice where there is any.
    pub fn preview(&self) {
        let Self { session, question, .. } = self;
        let rankings = [Outcome::Pass, Outcome::Fail].map(|outcome| session.ranking_if(*question, outcome));
        let reasons = session.reasons(session.ranking().methods()[0].method);
        black_box((session.gain_of(*question), rankings, reasons, session.doubted(), session.worth_asking()));
    }
}

fn next_question(session: &Session) -> CandidateId {
    session.next().expect("a benchmark has candidates to spare").candidate
}

impl Times {
    pub fn of(name: &str, trial: &Trial, settings: Settings) -> Result<Self> {
        let started = Started::new(trial, settings);
        Ok(Self {
            first: median(&format!("{name} first"), |bencher| {
                bencher.iter(|| Started::new(trial, settings))
            })?,
            answer: median_of_reported(&format!("{name} answer"), || started.play()[ANSWERS / 2])?,
            slowest: started.slowest_answer(name)?,
            preview: median(&format!("{name} preview"), |bencher| bencher.iter(|| started.preview()))?,
            one_pass: median(&format!("{name} pass"), |bencher| bencher.iter(|| one_pass(&trial.spectrum)))?,
        })
    }

    /// For under [`HEADINGS`].
    pub fn row(&self, start: &str, spectrum: &Spectrum, peak: &str) -> String {
        let (tests, candidates, lines) =
            (spectrum.tests.len(), spectrum.candidates.len(), spectrum.program.line_count());
        let cells = [self.first, self.answer, self.slowest, self.preview, self.one_pass]
            .map(|time| format!("{:>10}", ms(time)));
        let ratio = self.answer.div_duration_f64(self.one_pass);
        format!("{start:13}{tests:8}{candidates:12}{lines:9}{}{ratio:13.2}{peak:>9}", cells.concat())
    }
}

/// Reads every bit of the matrix once on one thread, and does next to nothing with it.
fn one_pass(spectrum: &Spectrum) -> usize {
    let rows =
        spectrum.tests.iter().map(|it| &it.coverage).chain(spectrum.candidates.iter().map(|it| &it.coverage));
    rows.map(|row| row.words().iter().fold(0, |all, word| all ^ word)).fold(0, |all, row| all ^ row)
}
