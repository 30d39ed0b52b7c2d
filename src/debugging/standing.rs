//! What follows from a case and its answers: the ranking, the next question and advice.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::advice::{Advice, why_of_little_use};
use crate::case::Case;
use crate::case::failure::FailureReport;
use crate::case::failure_groups::{FailureGroup, failure_groups};
use crate::case::labels::{Answers, Applied, Decisions};
use crate::rank::Ranking;
use crate::session::{Gain, Question, Session, Settings};
use crate::spectrum::{CandidateId, Outcome};

/// Scores show with two decimals.
const SHOWN_PRECISION: f64 = 0.005;

fn if_unjudged(session: &Session, candidate: CandidateId) -> Option<Question> {
    session.scores().into_iter().find(|it| it.candidate == candidate)
}

/// The candidate being asked about: why it was chosen, and what each answer would do.
pub struct Forecast {
    pub candidate: CandidateId,
    pub gain: Gain,
    /// Its score is not that of every other question too.
    pub stands_out: bool,
    pub if_correct: Ranking,
    pub if_incorrect: Ranking,
}

/// Each costly part is worked out when first asked for, or by [`Standing::work_out`] on another thread.
pub struct Standing {
    pub whole: Arc<Case>,
    pub aside: BTreeSet<String>,
    /// What `aside` follows from.
    decisions: Decisions,
    /// Without the tests that are set aside.
    pub case: Arc<Case>,
    pub applied: Vec<Applied>,
    pub session: Session,
    /// It is asked in place of the best, for as long as it has no answer.
    kept: Option<CandidateId>,
    question: OnceLock<Option<Question>>,
    forecast: OnceLock<Option<Forecast>>,
    advice: OnceLock<Advice>,
    failures: OnceLock<Vec<FailureReport>>,
    all_failures: OnceLock<Vec<FailureReport>>,
    groups: OnceLock<Vec<FailureGroup>>,
}

impl Standing {
    pub fn new(whole: Arc<Case>, answers: &Answers, settings: Settings) -> Self {
        let aside = answers.aside(&whole);
        let case = whole.without(&aside);
        let mut standing = Self {
            whole,
            aside,
            decisions: answers.decisions().clone(),
            session: Session::new(case.spectrum.clone(), settings),
            case,
            applied: Vec::new(),
            kept: None,
            question: OnceLock::new(),
            forecast: OnceLock::new(),
            advice: OnceLock::new(),
            failures: OnceLock::new(),
            all_failures: OnceLock::new(),
            groups: OnceLock::new(),
        };
        standing.update(answers, settings, None);
        standing
    }

    /// Costs little where nothing differs.
    pub fn update(&mut self, answers: &Answers, settings: Settings, kept: Option<CandidateId>) {
        if self.decisions != *answers.decisions() {
            *self = Self::new(self.whole.clone(), answers, settings);
        }
        let mut applied = answers.applied(&self.case);
        applied.retain(|it| {
            self.case.call_or_step(it.candidate).is_none_or(|call| !self.aside.contains(&call.test))
        });
        if (&applied, settings, kept) != (&self.applied, self.session.settings(), self.kept) {
            self.session.set_settings(settings);
            self.session.set_labels(self.case.labels(&applied));
            (self.applied, self.kept) = (applied, kept);
            (self.question, self.forecast, self.advice) = Default::default();
        }
    }

    pub fn work_out(&self) {
        let _ = (self.session.ranking(), self.forecast(), self.advice(), self.failures());
    }

    pub fn question(&self) -> Option<Question> {
        *self.question.get_or_init(|| {
            let best = self.session.next()?;
            // The steps of a call that was just found arrive a moment after the answer that found it.
            let kept =
                self.kept.filter(|&kept| self.case.is_step(kept) || !self.case.is_step(best.candidate));
            Some(kept.and_then(|kept| if_unjudged(&self.session, kept)).unwrap_or(best))
        })
    }

    pub fn forecast(&self) -> Option<&Forecast> {
        let session = &self.session;
        let forecast = |Question { candidate, .. }| {
            let gain = session.gain_of(candidate);
            Forecast {
                candidate,
                gain,
                stands_out: session
                    .scores()
                    .iter()
                    .any(|it| (it.score - gain.score).abs() >= SHOWN_PRECISION),
                if_correct: session.ranking_if(candidate, Outcome::Pass),
                if_incorrect: session.ranking_if(candidate, Outcome::Fail),
            }
        };
        self.forecast.get_or_init(|| self.question().map(forecast)).as_ref()
    }

    pub fn advice(&self) -> &Advice {
        self.advice.get_or_init(|| Advice {
            stop: self.question().and_then(|it| why_of_little_use(&self.case, &self.session, it.candidate)),
            doubted: self.session.doubted(),
            disagreements: self.session.disagreements().iter().map(|it| [it.doubted, it.other]).collect(),
        })
    }

    pub fn groups(&self) -> &[FailureGroup] {
        self.groups.get_or_init(|| failure_groups(&self.whole.spectrum))
    }

    pub fn all_failures(&self) -> &[FailureReport] {
        self.all_failures.get_or_init(|| self.whole.failure_reports())
    }

    pub fn failures(&self) -> &[FailureReport] {
        self.failures.get_or_init(|| self.case.failure_reports())
    }
}
