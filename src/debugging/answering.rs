//! The commands that change the answers or the settings.

use anyhow::{Result, anyhow, bail};

use super::Debugging;
use crate::case::labels::{Applied, Author};
use crate::collect::Request;
use crate::export::right_value;
use crate::rank::Formula;
use crate::rank::posterior::reasons_by_coverage;
use crate::select::Metric;
use crate::session::Settings;
use crate::spectrum::{CandidateId, LineId, MethodId};

pub const MORE_QUESTIONS: usize = 5;

impl Debugging {
    /// The answer counts once it is saved.
    pub fn answer(&mut self, answer: Applied) -> Result<()> {
        if let Some(path) = &answer.value {
            self.check_pointing(answer.candidate, answer.verdict, path)?;
        }
        self.answers.record(&self.standing.case, answer)?;
        self.revise(self.session().settings(), None);
        Ok(())
    }

    /// Takes back the latest answer, or that `author`'s latest if there is one.
    pub fn undo(&mut self, author: Option<Author>) -> Result<Option<Applied>> {
        let undone = self.answers.undo(&self.standing.case, author)?;
        if undone.is_some() {
            self.revise(self.session().settings(), None);
        }
        Ok(undone)
    }

    /// A typed value as the Java expression that a test of this candidate would assert.
    pub fn right_value(&self, candidate: CandidateId, typed: &str) -> Result<String> {
        right_value(self.case(), candidate, typed).map_err(|cause| anyhow!(cause))
    }

    /// Raises the budget, and gives the new one.
    pub fn ask_more(&mut self) -> Result<usize> {
        if self.session().remaining() == 0 && !self.is_collecting() {
            bail!("No candidate is left to ask about.");
        }
        let settings = self.session().settings();
        let budget = settings.budget.max(self.session().answered()).saturating_add(MORE_QUESTIONS);
        self.revise(Settings { budget, ..settings }, self.being_read());
        Ok(budget)
    }

    /// To the posterior and its gain, or back.
    pub fn switch_model(&mut self) {
        let now = self.session().settings();
        let next = if now.formula == Formula::Posterior {
            Settings { formula: self.other_model.formula, metric: self.other_model.metric, ..now }
        } else {
            self.other_model = now;
            Settings { formula: Formula::Posterior, metric: Metric::Gain, ..now }
        };
        self.revise(next, None);
    }

    /// Short phrases on why a method, or this line of it, is suspected, strongest first.
    pub fn reasons(&self, method: MethodId, line: Option<LineId>) -> Vec<String> {
        let answers = self.applied().iter().filter_map(|it| Some((it.candidate, it.verdict.outcome()?)));
        match line.filter(|_| self.session().settings().formula != Formula::Posterior) {
            Some(line) => reasons_by_coverage(&self.case().spectrum, &Vec::from_iter(answers), line),
            None => self.session().reasons(method),
        }
    }

    pub(super) fn being_read(&self) -> Option<CandidateId> {
        self.is_watched.then(|| self.question()).flatten().map(|question| question.candidate)
    }

    /// Works everything out anew. It asks about `kept`, if that still has no answer, and else about the best.
    pub(super) fn revise(&mut self, settings: Settings, kept: Option<CandidateId>) {
        let (labels, earlier) = (self.session().labels().to_vec(), self.session().settings());
        let aside = self.aside().clone();
        self.standing.update(&self.answers, settings, kept);
        self.share_standing();
        let has_other_tests = aside != *self.aside();
        if has_other_tests {
            self.judge();
        }
        if has_other_tests
            || labels != self.session().labels()
            || (Settings { budget: settings.budget, ..earlier }) != settings
        {
            self.report_answers();
        }
    }

    /// Lets generators search again.
    pub(super) fn report_answers(&mut self) {
        if !self.request(self.answered()) {
            self.resume();
        }
    }

    pub(super) fn answered(&self) -> Request {
        let name = |id: CandidateId| self.case().spectrum.candidates[id].name.clone();
        let labels = self.session().labels().iter().map(|it| (name(it.candidate), it.verdict)).collect();
        Request::Answered { labels, settings: self.session().settings(), aside: self.aside().clone() }
    }
}
