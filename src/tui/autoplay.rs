//! Lets the recorded truth answer, at a pace that an audience can follow.

use std::time::{Duration, Instant};

use super::app::{App, Mode, Notice};
use crate::session::Verdict;
use crate::spectrum::CandidateId;

pub struct Autoplay {
    pace: Duration,
    pub paused: bool,
    /// The question on show, and when it will be answered.
    due: Option<(CandidateId, Instant)>,
}

impl App {
    /// Each question shows for `pace`.
    pub fn with_autoplay(mut self, pace: Duration) -> Self {
        self.autoplay = Some(Autoplay { pace, paused: false, due: None });
        self
    }

    pub(super) fn recorded_answer(&self) -> Option<Verdict> {
        let name = &self.case.spectrum.candidates[self.bug.forecast()?.candidate].name;
        self.case.truth.labels.get(name).copied().map(Verdict::from)
    }

    pub(super) fn autoplay_deadline(&self) -> Option<Instant> {
        Some(self.autoplay.as_ref()?.due?.1)
    }

    pub(super) fn toggle_autoplay(&mut self) {
        if let Some(autoplay) = &mut self.autoplay {
            autoplay.paused = !autoplay.paused;
        }
    }

    /// The clock runs only while the question is in view, so the presenter can wander off and come back.
    pub(super) fn play(&mut self, now: Instant) {
        let in_view = self.mode == Mode::Question && self.prompt.is_none() && self.drawn.test_seen;
        let asked = self.bug.forecast().map(|question| question.candidate).zip(self.recorded_answer());
        let Some(autoplay) = &mut self.autoplay else { return };
        match (asked.filter(|_| in_view && !autoplay.paused), autoplay.due.take()) {
            (Some((candidate, _)), Some(due)) if due.0 == candidate && now < due.1 => {
                autoplay.due = Some(due)
            }
            (Some((candidate, verdict)), Some(due)) if due.0 == candidate => {
                self.answer(verdict, None);
                if matches!(self.notice, Some(Notice::Problem(_))) {
                    self.toggle_autoplay();
                }
            }
            (Some((candidate, _)), _) => autoplay.due = Some((candidate, now + autoplay.pace)),
            (None, _) => {}
        }
    }
}
