//! A session stores only its labels, and derives the rest.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::pool::Pool;
use super::{Label, Settings, Verdict};
use crate::rank::posterior::{Parameters, Posterior};
use crate::rank::{Answer, Evidence, Ranking, Remarks, TIE, best_first};
use crate::select::{Metric, fdg_parts};
use crate::spectrum::{CandidateId, Coverage, Groups, MethodId, Observation, Outcome, Spectrum};

/// Whoever skips one call of a method will probably skip the next, so under `gain` each skip leaves the others this share.
const AFTER_SKIP: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Question {
    pub candidate: CandidateId,
    pub score: f64,
}

/// Why a candidate is worth asking.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gain {
    /// Under the metric in force.
    pub score: f64,
    pub fdg: f64,
    pub split: f64,
    pub cover: f64,
}

/// Cheap to clone. The ranking and the scores are worked out when first asked for, and kept.
#[derive(Clone, Debug)]
pub struct Session {
    spectrum: Arc<Spectrum>,
    pool: Arc<Pool>,
    /// By the spectrum's tests alone.
    first_groups: Arc<Groups>,
    settings: Settings,
    labels: Vec<Label>,
    verdicts: BTreeMap<CandidateId, Verdict>,
    answers: Vec<Answer>,
    remarks: Remarks,
    groups: Arc<Groups>,
    posterior: Posterior,
    ranking: OnceLock<Arc<Ranking>>,
    /// One for each of the pool's members.
    member_scores: OnceLock<Arc<[f64]>>,
    /// By candidate, or empty where none is.
    needless: OnceLock<Arc<[bool]>>,
}

impl Session {
    pub fn new(spectrum: Arc<Spectrum>, settings: Settings) -> Self {
        Self::with_parameters(spectrum, settings, Parameters::default())
    }

    /// For experiments on `posterior` and `gain`.
    pub fn with_parameters(spectrum: Arc<Spectrum>, settings: Settings, parameters: Parameters) -> Self {
        let mut groups = Groups::new(&spectrum.covered_lines());
        groups.refine(&Vec::from_iter(spectrum.tests.iter().map(|test| (&test.coverage, test.outcome))));
        let groups = Arc::new(groups);
        Self {
            pool: Arc::new(Pool::new(&spectrum.candidates)),
            spectrum,
            first_groups: Arc::clone(&groups),
            settings,
            labels: Vec::new(),
            verdicts: BTreeMap::new(),
            answers: Vec::new(),
            remarks: Remarks::default(),
            groups,
            posterior: Posterior::new(parameters),
            ranking: OnceLock::new(),
            member_scores: OnceLock::new(),
            needless: OnceLock::new(),
        }
    }

    pub fn spectrum(&self) -> &Arc<Spectrum> {
        &self.spectrum
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if settings.formula != self.settings.formula {
            self.ranking.take();
        }
        if settings != (Settings { budget: settings.budget, ..self.settings }) {
            self.member_scores.take();
            self.needless.take();
        }
        self.settings = settings;
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The one way to answer, undo, relabel and resume. Where a candidate has several labels, the last counts.
    pub fn set_labels(&mut self, labels: Vec<Label>) {
        self.verdicts = labels.iter().map(|label| (label.candidate, label.verdict)).collect();
        self.labels = labels;
        self.needless.take();
        let answers: Vec<Answer> =
            self.verdicts.iter().filter_map(|(&id, verdict)| Some((id, verdict.outcome()?))).collect();
        let wrong_inputs = self.verdicts.iter().filter(|(_, verdict)| **verdict == Verdict::WrongInput);
        let pointed = BTreeMap::from_iter(self.labels.iter().map(|label| (label.candidate, label)));
        let pointed = pointed.into_values().filter(|label| label.verdict == Verdict::Incorrect);
        let remarks = Remarks {
            wrong_inputs: wrong_inputs.map(|(&id, _)| id).collect(),
            wrong_outputs: pointed.filter_map(|label| Some((label.candidate, label.output?))).collect(),
        };
        if answers == self.answers && remarks == self.remarks {
            return;
        }
        self.remarks = remarks;

        let holds = |answers: &[Answer], answer: &Answer| {
            answers.binary_search_by_key(&answer.0, |held| held.0).is_ok_and(|at| answers[at] == *answer)
        };
        // Groups only ever split, so taking an answer back means starting from the tests again.
        if !self.answers.iter().all(|answer| holds(&answers, answer)) {
            self.answers.clear();
            self.groups = Arc::clone(&self.first_groups);
        }
        let added = answers.iter().filter(|answer| !holds(&self.answers, answer));
        let added = added.map(|&(id, outcome)| (&self.spectrum.candidates[id].coverage, outcome));
        Arc::make_mut(&mut self.groups).refine(&Vec::from_iter(added));
        self.answers = answers;
        self.posterior.forget_answers();
        self.ranking.take();
        self.member_scores.take();
    }

    /// Adds one label to the list.
    pub fn label(&mut self, candidate: CandidateId, verdict: Verdict) {
        self.set_labels([self.labels(), &[Label::new(candidate, verdict)]].concat());
    }

    /// The budget spent.
    pub fn answered(&self) -> usize {
        self.answers.len() + self.remarks.wrong_inputs.len()
    }

    /// Unlabelled candidates that cover something. Under `gain`, without the calls that need no answer.
    pub fn remaining(&self) -> usize {
        self.unlabelled().count()
    }

    pub fn ranking(&self) -> &Ranking {
        self.ranking.get_or_init(|| Arc::new(self.rank()))
    }

    /// What an answer would do.
    pub fn ranking_if(&self, candidate: CandidateId, outcome: Outcome) -> Ranking {
        let mut answered = self.clone();
        answered.label(candidate, outcome.into());
        answered.rank()
    }

    /// `None` once the budget is spent or no candidate is left.
    pub fn next(&self) -> Option<Question> {
        if self.answered() >= self.settings.budget {
            return None;
        }
        if let Some(source) = self.source_of_wrong_input() {
            return Some(source);
        }
        let highest = self.scored().map(|question| question.score).reduce(f64::max)?;
        self.scored().find(|question| question.score >= highest - TIE)
    }

    /// Every remaining candidate, whatever the budget: best first, and ties by name.
    pub fn scores(&self) -> Vec<Question> {
        let scored = self.scored().enumerate().map(|(place, it)| ((place, it.candidate), it.score));
        best_first(scored.collect()).map(|((_, candidate), _, score)| Question { candidate, score }).collect()
    }

    pub fn gain_of(&self, candidate: CandidateId) -> Gain {
        let row = [&self.spectrum.candidates[candidate].coverage];
        let parts = fdg_parts(&self.groups, self.ranking(), &row)[0];
        let fdg = parts.fdg(self.settings.alpha);
        let score =
            if self.settings.metric == Metric::Fdg { fdg } else { self.score(&row, &[(candidate, 0)])[0] };
        Gain { score, fdg, split: parts.split, cover: parts.cover }
    }

    pub(super) fn evidence(&self) -> Evidence<'_> {
        Evidence {
            spectrum: &self.spectrum,
            answers: &self.answers,
            remarks: &self.remarks,
            groups: &self.groups,
            posterior: &self.posterior,
        }
    }

    /// After "its input is already wrong", the call that gave an input, if that is still to be judged.
    fn source_of_wrong_input(&self) -> Option<Question> {
        let last = self.labels.iter().rfind(|label| label.verdict != Verdict::Skip);
        let call = last.filter(|label| label.verdict == Verdict::WrongInput)?.candidate;
        let sources = self.evidence().belief().logic(&self.spectrum).sources(call);
        let open = self.scored().filter(|question| sources.contains(&question.candidate));
        open.max_by(|a, b| a.score.total_cmp(&b.score))
    }

    fn rank(&self) -> Ranking {
        self.settings.formula.rank(self.evidence())
    }

    fn score(&self, rows: &[&Coverage], candidates: &[(CandidateId, usize)]) -> Vec<f64> {
        self.settings.metric.score(self.evidence(), self.ranking(), self.settings.alpha, rows, candidates)
    }

    /// In order of name, each with its place among the pool's members.
    fn unlabelled(&self) -> impl Iterator<Item = (CandidateId, usize)> + '_ {
        let needless = self.needless.get_or_init(|| {
            if self.settings.metric != Metric::Gain || self.spectrum.runs.is_empty() {
                return Arc::default();
            }
            let (belief, candidates) = (self.evidence().belief(), &self.spectrum.candidates);
            let mut needless = belief.logic(&self.spectrum).needless(&Vec::from_iter(self.skipped()));
            for (id, step) in candidates.iter().enumerate().filter(|it| it.1.observes == Observation::Step) {
                needless[id] = belief.found().is_none_or(|found| !step.is_step_of(&candidates[found.call]));
            }
            needless.into()
        });
        let members = self.pool.members.iter().map(|&(id, _)| id).zip(0..);
        members.filter(|(id, _)| !self.verdicts.contains_key(id) && needless.get(*id) != Some(&true))
    }

    pub(super) fn skipped(&self) -> impl Iterator<Item = CandidateId> + '_ {
        self.verdicts.iter().filter(|(_, verdict)| **verdict == Verdict::Skip).map(|(&id, _)| id)
    }

    /// In order of name.
    fn scored(&self) -> impl Iterator<Item = Question> + '_ {
        let Pool { rows, members } = &*self.pool;
        let scores = self.member_scores.get_or_init(|| self.score(&Vec::from_iter(rows), members).into());
        let method_of = |id: CandidateId| Some(self.spectrum.candidates[id].place.as_ref()?.method);
        let mut factors: BTreeMap<MethodId, f64> = BTreeMap::new();
        for method in self.skipped().filter_map(method_of).filter(|_| self.settings.metric == Metric::Gain) {
            *factors.entry(method).or_insert(1.0) *= AFTER_SKIP;
        }
        self.unlabelled().map(move |(candidate, place)| {
            let factor = method_of(candidate).and_then(|method| factors.get(&method)).unwrap_or(&1.0);
            Question { candidate, score: factor * scores[place] }
        })
    }
}
