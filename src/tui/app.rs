//! All that is on the screen, as state, and how it follows from the case and the answers.

use std::sync::Arc;

use ratatui::Frame;

use super::Preferences;
use super::autoplay::Autoplay;
use super::exporting::Written;
use super::guard::Guard;
use super::question::ShownTest;
use super::reading::Reader;
use super::source_text::{SourceText, SourceTexts};
use super::suspects::SuspectList;
use super::theme::Theme;
use super::view::{self, Geometry};
use crate::case::Case;
use crate::case::labels::Author;
use crate::debugging::Debugging;
use crate::plural::counted;
use crate::rank::Ranking;
use crate::spectrum::{LineId, MethodId, Program};

pub struct App {
    pub(super) bug: Debugging,
    /// The one that the ids below belong to. It is the bug's, once each event has been taken.
    pub(super) case: Arc<Case>,
    pub(super) preferences: Preferences,
    pub(super) theme: Theme,

    /// The ranking before the last answer, to show what moved.
    pub(super) before: Option<Ranking>,
    pub(super) suspects: SuspectList,
    pub(super) test: Option<ShownTest>,
    pub(super) code: Option<ShownCode>,
    pub(super) texts: SourceTexts,
    pub(super) reader: Reader,

    pub(super) mode: Mode,
    /// The call on show takes the whole screen, with its values in full.
    pub(super) is_opened: bool,
    pub(super) prompt: Option<Prompt>,
    pub(super) notice: Option<Notice>,
    pub(super) scroll: Scroll,
    /// What the last draw showed, and where.
    pub(super) drawn: Geometry,
    pub(super) guard: Guard,

    /// The last rerun's result has not been looked at and left, so the key shows it and starts no rerun.
    pub(super) is_recheck_unread: bool,
    /// On the page of failing tests.
    pub(super) failure_cursor: usize,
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
    /// The failing run, through the reader's last lens.
    Run,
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
    FindCalls(String),
    RightValue { typed: String, problem: Option<String> },
    ReportFile { typed: String, problem: Option<String> },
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

/// What the demo says once the questions are over.
pub struct Tour {
    pub fault: LineId,
    pub explanation: &'static str,
}

impl App {
    pub fn new(mut bug: Debugging, preferences: Preferences) -> Self {
        bug.keep_each_question();
        let mut app = Self {
            suspects: SuspectList::new(&bug.case().spectrum.program),
            theme: Theme::new(preferences.theme),
            case: bug.case().clone(),
            bug,
            preferences,
            before: None,
            test: None,
            code: None,
            texts: SourceTexts::default(),
            reader: Reader::default(),
            mode: Mode::Question,
            is_opened: false,
            prompt: None,
            notice: None,
            scroll: Scroll::default(),
            drawn: Geometry::default(),
            guard: Guard::default(),
            is_recheck_unread: false,
            failure_cursor: 0,
            exported: None,
            autoplay: None,
            tour: None,
        };
        app.refresh();
        app.announce_saved_answers();
        app
    }

    pub(super) fn announce_saved_answers(&mut self) {
        let saved = counted(self.bug.applied().len(), "saved answer");
        let history = self.preferences.keys.name(super::Command::History);
        match self.bug.applied().iter().filter(|answer| answer.author == Author::Agent).count() {
            _ if self.bug.applied().is_empty() => {}
            0 => self.say(format!("Resumed with {saved}.")),
            count => {
                self.say(format!("Resumed with {saved}, {count} by an agent. {history} to overrule any."))
            }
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

    /// Brings all that is on show into line with the ranking and the question.
    pub(super) fn refresh(&mut self) {
        self.suspects.list(&self.case.spectrum.program, self.bug.session().ranking());
        if let (Some(tour), None) = (&self.tour, self.bug.forecast()) {
            self.suspects.choose(self.case.spectrum.program.method_of(tour.fault), Some(tour.fault));
        }
        if let Mode::History(chosen) = self.mode {
            let last = self.bug.applied().len().checked_sub(1);
            self.mode = last.map_or(Mode::Question, |last| Mode::History(chosen.min(last)));
        }
        self.code = None;
        self.follow_cursor();
    }

    /// Brings the test and the code on show into line with the mode and the cursor.
    pub(super) fn follow_cursor(&mut self) {
        // Whatever was opened over the run goes back to it.
        if matches!(self.mode, Mode::Question | Mode::Run) {
            self.mode = if self.reader.lenses.is_empty() { Mode::Question } else { Mode::Run };
        }
        let candidate = match self.mode {
            Mode::History(chosen) => self.bug.applied().get(chosen).map(|answer| answer.candidate),
            _ if !self.reader.lenses.is_empty() => self.reader.candidate(),
            _ => self.bug.forecast().map(|question| question.candidate),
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
                let revealed =
                    self.tour.as_ref().filter(|_| self.bug.forecast().is_none()).map(|tour| tour.fault);
                let revealed = revealed.filter(|&line| self.program().method_of(line) == suspect.method);
                (suspect.method, revealed.or(Some(suspect.line)))
            }),
        };
        if place != self.code.as_ref().map(|code| (code.method, code.line)) {
            self.code = place.map(|(method, line)| ShownCode {
                method,
                line,
                source: self.texts.of_method(&self.case, self.case.spectrum.program.method(method)),
                reasons: self.bug.reasons(method, line),
            });
            self.scroll.code = None;
        }
    }

    /// Reads the sources again, which an edit may have changed.
    pub(super) fn reload_sources(&mut self) {
        self.texts.forget();
        (self.test, self.code) = (None, None);
        self.follow_cursor();
    }
}
