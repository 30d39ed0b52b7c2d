//! What each command does.

use std::path::PathBuf;

use super::app::{App, Mode, Page, Prompt};
use super::keys::Command;
use super::view::{Panel, subject_of, verdict_label};
use crate::case::labels::{Applied, Author};
use crate::export::Level;
use crate::rank::Ranking;
use crate::session::Verdict;
use crate::spectrum::CandidateId;

/// What only the event loop can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    Edit { file: PathBuf, line: u32 },
}

impl App {
    pub(super) fn perform(&mut self, command: Command) -> Option<Effect> {
        self.notice = None;
        let was_reading_recheck = self.mode == Mode::Page(Page::Recheck);
        match command {
            _ if self.perform_in_run(command) => {}
            Command::Undo if self.take_back_waiting_answer() => self.say("Took back the answer that waited."),
            Command::Tree | Command::Calls | Command::Steps | Command::Values | Command::Origin => {}
            Command::Writes | Command::Left | Command::Right | Command::Previous | Command::Next => {}
            Command::PreviousMatch | Command::NextMatch | Command::NoneWrong | Command::Finding => {}
            Command::Passing => {}
            Command::WrongInput | Command::SkipMethod | Command::Open
                if self.test.as_ref().is_none_or(|test| test.call().is_none()) =>
            {
                self.say("That key is for a call in the failing run, and none is on show.")
            }
            Command::Correct => self.answer(Verdict::Correct, None),
            Command::Incorrect => self.answer(Verdict::Incorrect, None),
            Command::WrongInput => self.answer(Verdict::WrongInput, None),
            Command::Skip => self.answer(Verdict::Skip, None),
            Command::SkipMethod => self
                .record(|candidate| Applied { whole_method: true, ..Applied::new(candidate, Verdict::Skip) }),
            Command::Open => self.toggle_opened(),
            Command::Back | Command::Code if self.is_opened => self.toggle_opened(),
            Command::RightValue => self.ask_for_right_value(),
            Command::Undo => self.undo(),
            Command::History => self.toggle_history(),
            Command::More => self.ask_more(),
            Command::Up if self.has_tests_to_choose() => self.choose_test(-1),
            Command::Down if self.has_tests_to_choose() => self.choose_test(1),
            Command::Up => self.step(-1),
            Command::Down => self.step(1),
            Command::First => self.step(isize::MIN),
            Command::Last => self.step(isize::MAX),
            Command::Search => self.start_search(),
            Command::Level => self.toggle_level(),
            Command::Model => self.toggle_model(),
            Command::Code if matches!(self.mode, Mode::Called(_) | Mode::Page(_)) => {
                self.mode = Mode::Question
            }
            Command::Code => self.toggle(Mode::Code),
            Command::Called => self.show_called(),
            Command::ScrollUp => self.turn_page(-1),
            Command::ScrollDown => self.turn_page(1),
            Command::Edit => return self.edit(),
            Command::Why => self.toggle(Mode::Page(Page::Why)),
            Command::Failing => self.toggle(Mode::Page(Page::Failing)),
            Command::SetAside => self.toggle_aside(),
            Command::NextGroup => self.next_group(),
            Command::Confirm => self.confirm(),
            Command::Warnings => self.toggle(Mode::Page(Page::Warnings)),
            Command::Help => self.toggle(Mode::Page(Page::Help)),
            Command::Recheck => self.recheck(false),
            Command::WholeSuite => self.recheck(true),
            Command::Export => self.ask_where_to_export(),
            Command::Pause => self.toggle_autoplay(),
            Command::Back if self.mode == Mode::Question => self.set_search(String::new()),
            Command::Back => self.mode = Mode::Question,
            Command::Quit => return Some(Effect::Quit),
        }
        if was_reading_recheck && self.mode != Mode::Page(Page::Recheck) {
            self.is_recheck_unread = false;
        }
        self.follow_cursor();
        None
    }

    pub(super) fn toggle(&mut self, mode: Mode) {
        self.mode = if self.mode == mode { Mode::Question } else { mode };
        self.scroll.page = None;
        self.is_opened = false;
        self.drawn.test_seen = false;
    }

    fn toggle_opened(&mut self) {
        if !matches!(self.mode, Mode::History(_)) {
            self.mode = Mode::Question;
        }
        self.is_opened = !self.is_opened;
        self.scroll.page = None;
    }

    pub(super) fn answer(&mut self, verdict: Verdict, expected: Option<String>) {
        // Saying Incorrect again does not throw a typed value away.
        let shown = self.test.as_ref().map(|test| test.candidate);
        let earlier =
            self.bug.applied().iter().find(|it| Some(it.candidate) == shown && it.verdict == verdict);
        let expected = expected.or_else(|| earlier?.expected.clone());
        self.record(|candidate| Applied { expected, ..Applied::new(candidate, verdict) });
    }

    /// Judges the candidate on show, but only if it has been seen. The answer counts once it is saved.
    pub(super) fn record(&mut self, answer: impl FnOnce(CandidateId) -> Applied) {
        let Some(test) = self.test.as_ref().filter(|_| self.drawn.test_seen) else {
            return self.explain_no_answer();
        };
        let (candidate, disagreements) = (test.candidate, self.bug.advice().disagreements.clone());
        if self.save(answer(candidate)) {
            self.follow_up(candidate, &disagreements);
        }
    }

    /// False, with a complaint, if it could not be.
    pub(super) fn save(&mut self, answer: Applied) -> bool {
        let part = answer.value.as_ref().map(|path| format!("{} in ", path.trim_start_matches("changed:")));
        let (verdict, subject) = (verdict_label(answer.verdict), subject_of(&self.case, &answer));
        let before = self.bug.session().ranking().clone();
        let saved = self.bug.answer(answer);
        match &saved {
            Ok(()) => {
                self.answers_changed(before);
                let undo = self.preferences.keys.name(Command::Undo);
                self.say(format!(
                    "{verdict} ({undo} takes it back) for {}{subject}",
                    part.unwrap_or_default()
                ));
            }
            Err(error) => self.complain(format!("NOT SAVED, so not counted: {error:#}")),
        }
        saved.is_ok()
    }

    pub(super) fn explain_no_answer(&mut self) {
        let back = self.preferences.keys.name(Command::Back);
        match (&self.test, self.mode) {
            (None, Mode::Run) if self.reader.node().is_none() => self.say("No call is chosen here."),
            (None, mode) if mode != Mode::Run => self.say("Nothing is being asked."),
            (_, Mode::Question | Mode::History(_) | Mode::Run) => {
                self.say("Keys pressed before a question shows do not answer it.")
            }
            _ => self.say(format!("The question is not on show. {back} goes back to it.")),
        }
    }

    fn undo(&mut self) {
        let before = self.bug.session().ranking().clone();
        match self.bug.undo(Some(Author::Person)) {
            Ok(Some(undone)) => {
                self.answers_changed(before);
                let subject = subject_of(&self.case, &undone);
                self.say(format!("Took back {} for {subject}.", verdict_label(undone.verdict)));
            }
            Ok(None) => self.say("There is no answer to take back."),
            Err(error) => self.complain(format!("NOT SAVED, so not taken back: {error:#}")),
        }
    }

    fn answers_changed(&mut self, before: Ranking) {
        self.before = Some(before);
        if matches!(self.mode, Mode::Called(_) | Mode::Page(Page::Why)) {
            self.mode = Mode::Question;
        }
        self.refresh();
    }

    fn ask_for_right_value(&mut self) {
        let Some(test) = self.test.as_ref().filter(|_| self.drawn.test_seen) else {
            return self.explain_no_answer();
        };
        if test.correctable.is_some() {
            self.prompt = Some(Prompt::RightValue { typed: String::new(), problem: None });
        } else {
            let incorrect = self.preferences.keys.name(Command::Incorrect);
            self.say(format!(
                "There is no one value here that a test could put right. {incorrect} marks it Incorrect."
            ));
        }
    }

    pub(super) fn submit_right_value(&mut self, typed: String) {
        let Some(test) = &self.test else { return };
        match self.bug.right_value(test.candidate, &typed) {
            Ok(expression) => self.answer(Verdict::Incorrect, Some(expression)),
            Err(problem) => {
                self.prompt = Some(Prompt::RightValue { typed, problem: Some(problem.to_string()) })
            }
        }
    }

    fn toggle_history(&mut self) {
        let doubted = self
            .bug
            .applied()
            .iter()
            .position(|answer| self.bug.advice().doubted.contains(&answer.candidate));
        match (self.mode, self.bug.applied().len().checked_sub(1)) {
            (Mode::History(_), _) => self.mode = Mode::Question,
            (_, Some(last)) => self.toggle(Mode::History(doubted.unwrap_or(last))),
            (_, None) => self.say("You have given no answers yet."),
        }
    }

    fn ask_more(&mut self) {
        match self.bug.ask_more() {
            Ok(budget) => {
                self.mode = Mode::Question;
                self.refresh();
                self.say(format!("Up to {budget} questions."));
            }
            Err(refusal) => self.say(refusal.to_string()),
        }
    }

    fn toggle_model(&mut self) {
        self.before = Some(self.bug.session().ranking().clone());
        self.bug.switch_model();
        self.refresh();
        let next = self.bug.session().settings();
        self.say(format!(
            "Ranking by {} and asking by {}. Your answers are kept.",
            next.formula, next.metric
        ));
    }

    fn start_search(&mut self) {
        if self.mode != Mode::Code {
            self.mode = Mode::Question;
        }
        self.is_opened = false;
        self.prompt = Some(Prompt::Search);
    }

    pub(super) fn set_search(&mut self, search: String) {
        let chosen = self.suspects.chosen().filter(|_| search.is_empty());
        self.suspects.search = search;
        self.suspects.list(&self.case.spectrum.program, self.bug.session().ranking());
        if let Some(chosen) = chosen {
            self.suspects.choose(chosen.method, Some(chosen.line));
        }
    }

    fn toggle_level(&mut self) {
        self.suspects.level = if self.suspects.level == Level::Line { Level::Method } else { Level::Line };
        self.suspects.list(&self.case.spectrum.program, self.bug.session().ranking());
    }

    /// Each press goes on to the next method that the test calls, and the last comes back.
    fn show_called(&mut self) {
        let called: Vec<_> =
            self.test.iter().flat_map(|test| &test.called).map(|(method, _)| *method).collect();
        let next = called.iter().position(|&method| self.mode == Mode::Called(method)).map_or(0, |at| at + 1);
        match called.get(next) {
            Some(&method) => self.toggle(Mode::Called(method)),
            None if called.is_empty() => self.say("No method of the program is known to be called here."),
            None => self.mode = Mode::Question,
        }
    }

    fn edit(&mut self) -> Option<Effect> {
        if let Some(error) = self.compile_error() {
            return Some(Effect::Edit { file: error.file.clone(), line: error.line });
        }
        let (method, line) = self.line_in_run().or_else(|| {
            let code = self.code.as_ref()?;
            Some((self.program().method(code.method), code.line.map(|line| self.program().line_number(line))))
        })?;
        let line = line.or(method.lines.first().copied());
        let Some(file) = self.case.source_path(method) else {
            self.complain(format!("{} was not found. Give its folder with --sources.", method.file));
            return None;
        };
        Some(Effect::Edit { file, line: line.unwrap_or(1) })
    }

    /// Moves through whatever the arrow keys belong to in this mode.
    fn step(&mut self, rows: isize) {
        let panel = match self.mode {
            _ if self.is_opened => Panel::Page,
            Mode::Question | Mode::Code => Panel::Ranking,
            Mode::Called(_) => Panel::Code,
            Mode::Run => Panel::Run,
            Mode::History(_) => Panel::History,
            Mode::Page(_) => Panel::Page,
        };
        self.move_in(panel, rows);
    }

    fn turn_page(&mut self, direction: isize) {
        let panel = match self.mode {
            _ if self.is_opened => Panel::Page,
            Mode::Page(_) => Panel::Page,
            Mode::Question | Mode::History(_) if self.test.is_some() => Panel::Test,
            _ => Panel::Code,
        };
        let rows = self.drawn.viewport(panel).map_or(1, |viewport| viewport.rows.saturating_sub(1).max(1));
        self.move_in(panel, direction * rows.cast_signed());
    }

    /// Moves a list's cursor, or scrolls a text.
    pub(super) fn move_in(&mut self, panel: Panel, rows: isize) {
        let moved = |from: usize, last: usize| from.min(last).saturating_add_signed(rows).min(last);
        let scroll = match panel {
            Panel::Test => &mut self.scroll.test,
            Panel::Code => &mut self.scroll.code,
            Panel::Page => &mut self.scroll.page,
            Panel::Run => return self.move_in_run(rows),
            Panel::Ranking => {
                self.suspects.cursor =
                    moved(self.suspects.cursor, self.suspects.rows.len().saturating_sub(1));
                return;
            }
            Panel::History => {
                if let Mode::History(chosen) = &mut self.mode {
                    *chosen = moved(*chosen, self.bug.applied().len().saturating_sub(1));
                }
                return;
            }
        };
        if let Some(viewport) = self.drawn.viewport(panel) {
            *scroll = Some(moved(scroll.unwrap_or(viewport.offset), viewport.last_offset));
        }
    }
}
