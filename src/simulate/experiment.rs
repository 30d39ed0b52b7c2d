//! Runs sessions, with the truth answering.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::subject::Trial;
use super::{Score, Subject};
use crate::rank::{Formula, Ranking};
use crate::select::Metric;
use crate::session::{Session, Settings, Verdict};
use crate::spectrum::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Setting {
    pub metric: Metric,
    pub alpha: f64,
    /// The chance that an answer is wrong.
    pub noise: f64,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Experiment {
    pub settings: Vec<Setting>,
    pub queries: usize,
    pub repeats: usize,
    pub seed: u64,
}

/// One session.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// Counted from 0.
    pub repeat: usize,
    /// The failing tests at the start.
    pub known: Vec<String>,
    pub asked: Vec<String>,
    /// As on the screen, these spend none of the queries.
    pub skipped: Vec<String>,
    /// The faulty methods' ranks, ascending: at the start, then after each answer.
    ranks: Vec<Vec<usize>>,
    /// Likewise for the faulty lines. Empty where they are unknown.
    line_ranks: Vec<Vec<usize>>,
}

impl Run {
    /// A run that is out of candidates keeps its last ranks.
    pub fn ranks_after(&self, queries: usize) -> &[usize] {
        &self.ranks[queries.min(self.asked.len())]
    }

    pub fn line_ranks_after(&self, queries: usize) -> Option<&[usize]> {
        self.line_ranks.get(queries.min(self.asked.len())).map(Vec::as_slice)
    }

    fn note_ranks(&mut self, subject: &Subject, ranking: &Ranking) {
        let sorted = |mut ranks: Vec<usize>| {
            ranks.sort_unstable();
            ranks
        };
        self.ranks.push(sorted(subject.faulty.iter().filter_map(|&it| ranking.method_rank(it)).collect()));
        if !subject.faulty_lines.is_empty() {
            let ranks = subject.faulty_lines.iter().filter_map(|&it| ranking.line_rank(it));
            self.line_ranks.push(sorted(ranks.collect()));
        }
    }
}

/// What came of one subject.
#[derive(Clone, Debug)]
pub struct Results {
    pub subject: String,
    /// For each of the experiment's settings, a run for each trial and repeat.
    pub runs: Vec<Vec<Run>>,
}

impl Experiment {
    pub fn run(&self, subject: &Subject) -> Results {
        let start = |trial: &Trial| Session::new(Arc::clone(&trial.spectrum), Settings::default());
        let sessions: Vec<Session> = subject.trials.par_iter().map(start).collect();
        let runs = self.settings.par_iter().map(|&setting| {
            let trials = subject.trials.par_iter().zip(&sessions);
            trials.flat_map(|(trial, session)| self.repeat(subject, trial, session, setting)).collect()
        });
        Results { subject: subject.name.clone(), runs: runs.collect() }
    }

    /// For each setting, the score after 0, 1, ... queries.
    pub fn summarise(&self, results: &[Results]) -> Vec<Vec<Score>> {
        let score = |setting: usize, queries: usize| {
            let subjects = results.iter().map(|subject| subject.runs[setting].iter());
            Score::over(subjects.map(|runs| runs.map(|run| Score::of(run.ranks_after(queries)))))
        };
        let curve = |setting| (0..=self.queries).map(|queries| score(setting, queries)).collect();
        (0..self.settings.len()).map(curve).collect()
    }

    fn repeat(&self, subject: &Subject, trial: &Trial, session: &Session, setting: Setting) -> Vec<Run> {
        let play = |repeat| self.play(subject, trial, session.clone(), setting, repeat);
        if setting.noise > 0.0 {
            return (0..self.repeats).into_par_iter().map(play).collect();
        }
        let run = play(0);
        (0..self.repeats).map(|repeat| Run { repeat, ..run.clone() }).collect()
    }

    fn play(
        &self,
        subject: &Subject,
        trial: &Trial,
        mut session: Session,
        setting: Setting,
        repeat: usize,
    ) -> Run {
        let Setting { metric, alpha, noise, formula } = setting;
        session.set_settings(Settings { formula, metric, alpha, budget: self.queries });
        let known = trial.spectrum.failing_tests().map(|test| test.name.clone()).collect();
        let mut run = Run { repeat, known, ..Run::default() };
        run.note_ranks(subject, session.ranking());
        while let Some(question) = session.next() {
            let name = &trial.spectrum.candidates[question.candidate].name;
            let Some(truth) = trial.truth[question.candidate] else {
                session.label(question.candidate, Verdict::Skip);
                run.skipped.push(name.clone());
                continue;
            };
            let wrong = self.draw(repeat, [&subject.name, &run.known.join("\n"), name]) < noise;
            let fails = (truth == Outcome::Fail) != wrong;
            session.label(question.candidate, if fails { Outcome::Fail } else { Outcome::Pass }.into());
            run.asked.push(name.clone());
            run.note_ranks(subject, session.ranking());
        }
        run
    }

    /// Uniform in [0, 1). A hash of the question rather than a stream, so that it depends on no order of
    /// work, and settings that ask the same question are told the same lie.
    fn draw(&self, repeat: usize, question: [&str; 3]) -> f64 {
        let digest = Sha256::digest(format!("{}\0{repeat}\0{}", self.seed, question.join("\0")));
        f64::from(u32::from_le_bytes([digest[0], digest[1], digest[2], digest[3]])) / 2_f64.powi(32)
    }

    /// The settings that differ, each with its place and a name that says how.
    pub(super) fn named_settings(&self) -> Vec<(usize, String)> {
        let varies = |differ: fn(&Setting, &Setting) -> bool| {
            self.settings.windows(2).any(|it| differ(&it[0], &it[1]))
        };
        let (alphas, noises) = (varies(|a, b| a.alpha != b.alpha), varies(|a, b| a.noise != b.noise));
        let formulas = varies(|a, b| a.formula != b.formula);
        let mut named: Vec<(usize, String)> = Vec::new();
        for (place, &Setting { metric, alpha, noise, formula }) in self.settings.iter().enumerate() {
            let parts = [
                Some(metric.to_string()),
                (formulas || formula != Formula::default()).then(|| formula.to_string()),
                (metric.uses_alpha() && (alphas || alpha != Settings::default().alpha))
                    .then(|| format!("alpha {alpha}")),
                (noises || noise > 0.0).then(|| format!("noise {noise}")),
            ];
            let name = Vec::from_iter(parts.into_iter().flatten()).join(", ");
            if named.iter().all(|(_, other)| *other != name) {
                named.push((place, name));
            }
        }
        named
    }
}
