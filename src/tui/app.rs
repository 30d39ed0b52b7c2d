//! All that is on the screen, as state, and how it follows from the case and the answers.

use std::sync::Arc;

use ratatui::Frame;

use super::Preferences;
use super::autoplay::Autoplay;
use super::exporting::Written;
use super::guard::Guard;
use super::live::Live;
use super::question::{Forecast, ShownTest};
use super::source_text::{SourceText, SourceTexts};
use super::suspects::SuspectList;
use super::theme::Theme;
use super::view::{self, Geometry};
use crate::case::Case;
use crate::case::failure::FailureReport;
use crate::case::labels::{Answers, Applied};
use crate::case::nothing_to_ask::why_of_little_use;
use crate::plural::counted;
use crate::rank::posterior::reasons_by_coverage;
use crate::rank::{Formula, Ranking};
use crate::session::{Session, Settings};
use crate::spectrum::{CandidateId, LineId, MethodId, Program};

pub struct App {
    pub(super) case: Arc<Case>,
    pub(super) answers: Answers,
    pub(super) session: Session,
    pub(super) preferences: Preferences,
    pub(super) theme: Theme,
    /// What the model key goes back to from the posterior.
    pub(super) other_model: Settings,

    pub(super) applied: Vec<Applied>,
    pub(super) warnings: Vec<String>,
    pub(super) failures: Vec<FailureReport>,
    pub(super) question: Option<Forecast>,
    pub(super) advice: Advice,
    /// The ranking before the last answer, to show what moved.
    pub(super) before: Option<Ranking>,
    pub(super) suspects: SuspectList,
    pub(super) test: Option<ShownTest>,
    pub(super) code: Option<ShownCode>,
    pub(super) texts: SourceTexts,

    pub(super) mode: Mode,
    /// The call on show takes the whole screen, with its values in full.
    pub(super) is_opened: bool,
    pub(super) prompt: Option<Prompt>,
    pub(super) notice: Option<Notice>,
    pub(super) scroll: Scroll,
    /// What the last draw showed, and where.
    pub(super) drawn: Geometry,
    pub(super) guard: Guard,

    pub(super) live: Option<Live>,
    pub(super) exported: Option<Written>,
    pub(super) autoplay: Option<Autoplay>,
    pub(super) tour: Option<Tour>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Question,
    /// The chosen suspect's code.
    Code,
    /// The code of the method that the test calls.
    Called(MethodId),
    /// With this answer chosen.
    History(usize),
    Page(Page),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Why,
    Failing,
    Warnings,
    Recheck,
    Exported,
}

pub enum Prompt {
    Search,
    RightValue { typed: String, problem: Option<String> },
    ExportFolder { typed: String, problem: Option<String> },
}

/// A line about the last thing that happened. It stays until the next command.
pub enum Notice {
    Plain(String),
    Problem(String),
}

/// How far each panel is scrolled; `None` leaves it where it opens.
#[derive(Default)]
pub struct Scroll {
    pub test: Option<usize>,
    pub code: Option<usize>,
    pub page: Option<usize>,
}

pub struct ShownCode {
    pub method: MethodId,
    /// The line to point at.
    pub line: Option<LineId>,
    pub source: Option<Arc<SourceText>>,
    pub reasons: Vec<String>,
}

#[derive(Default)]
pub struct Advice {
    /// Why more answers are of little use, where they are.
    pub stop: Option<&'static str>,
    pub doubted: Vec<CandidateId>,
}

/// What the demo says once the questions are over.
pub struct Tour {
    pub fault: LineId,
    pub explanation: &'static str,
}

impl App {
    pub fn new(case: Arc<Case>, answers: Answers, settings: Settings, preferences: Preferences) -> Self {
        let mut app = Self {
            session: Session::new(case.spectrum.clone(), settings),
            suspects: SuspectList::new(&case.spectrum.program),
            warnings: case.warnings.iter().cloned().chain(answers.warnings(&case)).collect(),
            failures: case.failure_reports(),
            theme: Theme::new(preferences.theme),
            other_model: Settings::default(),
            case,
            answers,
            preferences,
            applied: Vec::new(),
            question: None,
            advice: Advice::default(),
            before: None,
            test: None,
            code: None,
            texts: SourceTexts::default(),
            mode: Mode::Question,
            is_opened: false,
            prompt: None,
            notice: None,
            scroll: Scroll::default(),
            drawn: Geometry::default(),
            guard: Guard::default(),
            live: None,
            exported: None,
            autoplay: None,
            tour: None,
        };
        app.derive(None);
        app.announce_saved_answers();
        app
    }

    pub(super) fn announce_saved_answers(&mut self) {
        if !self.applied.is_empty() {
            self.say(format!("Resumed with {}.", counted(self.applied.len(), "saved answer")));
        }
    }

    pub fn with_tour(mut self, tour: Tour) -> Self {
        self.tour = Some(tour);
        self
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        self.drawn = view::draw(frame, self);
    }

    pub(super) fn program(&self) -> &Program {
        &self.case.spectrum.program
    }

    pub(super) fn say(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Plain(text.into()));
    }

    pub(super) fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Problem(text.into()));
    }

    /// Works everything out anew from the answers. It asks about `keep`, if given, and else about the best.
    pub(super) fn derive(&mut self, keep: Option<CandidateId>) {
        self.applied = self.answers.applied(&self.case);
        self.session.set_labels(self.case.labels(&self.applied));
        let asked = keep.or_else(|| {
            self.case.next_question(&self.session, &self.applied).map(|question| question.candidate)
        });
        self.question = asked.map(|candidate| Forecast::new(&self.session, candidate));
        let stop = asked.and_then(|candidate| why_of_little_use(&self.case, &self.session, candidate));
        self.advice = Advice { stop, doubted: self.session.doubted() };

        self.suspects.list(&self.case.spectrum.program, self.session.ranking());
        if let (Some(tour), None) = (&self.tour, &self.question) {
            self.suspects.choose(self.case.spectrum.program.method_of(tour.fault), Some(tour.fault));
        }
        if let Mode::History(chosen) = self.mode {
            let last = self.applied.len().checked_sub(1);
            self.mode = last.map_or(Mode::Question, |last| Mode::History(chosen.min(last)));
        }
        self.code = None;
        self.follow_cursor();
    }

    /// Brings the test and the code on show into line with the mode and the cursor.
    pub(super) fn follow_cursor(&mut self) {
        let candidate = match self.mode {
            Mode::History(chosen) => self.applied.get(chosen).map(|answer| answer.candidate),
            _ => self.question.as_ref().map(|question| question.candidate),
        };
        if candidate != self.test.as_ref().map(|test| test.candidate) {
            self.test = candidate.map(|id| ShownTest::new(&self.case, id, &mut self.texts));
            self.scroll.test = None;
            self.is_opened = false;
            self.drawn.test_seen = false;
        }

        let place = match self.mode {
            Mode::Called(method) => Some((method, None)),
            _ => self.suspects.chosen().map(|suspect| {
                let revealed = self.tour.as_ref().filter(|_| self.question.is_none()).map(|tour| tour.fault);
                let revealed = revealed.filter(|&line| self.program().method_of(line) == suspect.method);
                (suspect.method, revealed.or(Some(suspect.line)))
            }),
        };
        if place != self.code.as_ref().map(|code| (code.method, code.line)) {
            self.code = place.map(|(method, line)| ShownCode {
                method,
                line,
                source: self.texts.of_method(&self.case, self.case.spectrum.program.method(method)),
                reasons: self.reasons(method, line),
            });
            self.scroll.code = None;
        }
    }

    fn reasons(&self, method: MethodId, line: Option<LineId>) -> Vec<String> {
        let weighed = self.session.reasons(method);
        let answers = self.applied.iter().filter_map(|it| Some((it.candidate, it.verdict.outcome()?)));
        match line.filter(|_| self.session.settings().formula != Formula::Posterior) {
            Some(line) => reasons_by_coverage(&self.case.spectrum, &Vec::from_iter(answers), line),
            None => weighed,
        }
    }

    /// Reads the sources again, which an edit may have changed.
    pub(super) fn reload_sources(&mut self) {
        self.texts.forget();
        (self.test, self.code) = (None, None);
        self.follow_cursor();
    }
}
