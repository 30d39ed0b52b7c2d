//! Runs sessions, with the truth answering.

use std::array;
use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::oracle::{Answers, Oracle};
use super::subject::Trial;
use super::{Score, Subject};
use crate::rank::posterior::Parameters;
use crate::rank::{Formula, Ranking};
use crate::select::Metric;
use crate::session::{Label, Session, Settings, Verdict};
use crate::spectrum::CandidateId;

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
    pub answers: Answers,
    /// After an Incorrect, one query shows its few callees together.
    pub picks_callees: bool,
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
    /// How many calls and tests were shown in all.
    pub read: usize,
    /// The leading method's score, at the start and after each answer.
    pub leading_scores: Vec<f64>,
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
        self.leading_scores.push(ranking.methods().first().map_or(0.0, |leader| leader.score));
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
        self.run_with(subject, Parameters::default())
    }

    /// For experiments on `posterior` and `gain`.
    pub fn run_with(&self, subject: &Subject, parameters: Parameters) -> Results {
        let start = |trial: &Trial| {
            Session::with_parameters(Arc::clone(&trial.spectrum), Settings::default(), parameters)
        };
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
        if setting.noise > 0.0 || self.answers == Answers::Person {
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
        // Picking among callees may give several labels for one query, so the queries are counted here.
        session.set_settings(Settings { formula, metric, alpha, budget: usize::MAX });
        let known = Vec::from_iter(trial.spectrum.failing_tests().map(|test| test.name.clone()));
        let name = |candidate: CandidateId| &trial.spectrum.candidates[candidate].name;
        let (oracle, failing) = (Oracle { subject, trial, answers: self.answers, noise }, known.join("\n"));
        let mut run = Run { repeat, known, ..Run::default() };
        run.note_ranks(subject, session.ranking());
        while run.asked.len() < self.queries {
            let shown = self.shown(&session);
            let answer = |&id: &CandidateId| {
                oracle.answer(id, self.draws(repeat, [&subject.name, &failing, name(id)]))
            };
            let mut labels = Vec::from_iter(shown.iter().map(answer));
            // One key picks a call that is amiss, and says nothing of the others.
            if let Some(&picked) =
                labels.iter().find(|it| matches!(it.verdict, Verdict::Incorrect | Verdict::WrongInput))
            {
                labels = vec![picked];
            }
            if labels.is_empty() {
                break;
            }
            session.set_labels([session.labels(), &labels].concat());
            run.read += shown.len();
            let (skipped, answered): (Vec<&Label>, _) =
                labels.iter().partition(|it| it.verdict == Verdict::Skip);
            run.skipped.extend(skipped.iter().map(|label| name(label.candidate).clone()));
            if let Some(label) = answered.first() {
                run.asked.push(name(label.candidate).clone());
                run.note_ranks(subject, session.ranking());
            }
        }
        run
    }

    /// The next question, or the callees to pick from.
    fn shown(&self, session: &Session) -> Vec<CandidateId> {
        let last = session.labels().last().filter(|_| self.picks_callees);
        let callees = last.map_or_else(Vec::new, |label| session.callees_to_pick(label.candidate));
        if callees.len() > 1 { callees } else { Vec::from_iter(session.next().map(|it| it.candidate)) }
    }

    /// Each is uniform in [0, 1). A hash of the question rather than a stream, so that it depends on no order of
    /// work, and settings that ask the same question are told the same lie.
    fn draws(&self, repeat: usize, question: [&str; 3]) -> [f64; 2] {
        let digest = Sha256::digest(format!("{}\0{repeat}\0{}", self.seed, question.join("\0")));
        [0, 4].map(|at| {
            f64::from(u32::from_le_bytes(array::from_fn(|byte| digest[at + byte]))) / 2_f64.powi(32)
        })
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
