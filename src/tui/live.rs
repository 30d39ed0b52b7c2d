//! The screen's side of a collection that is still running.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedSender;

use super::app::{App, Mode, Page};
use super::keys::Command;
use super::suspects::SuspectList;
use crate::case::Case;
use crate::collect::{Progress, Recheck, Request, Update};
use crate::session::{Session, Verdict};

pub struct Live {
    requests: UnboundedSender<Request>,
    /// In the order that they began.
    pub stages: Vec<Progress>,
    pub is_busy: bool,
    pub warnings: Vec<String>,
    pub failure: Option<String>,
    pub recheck: RecheckState,
}

pub enum RecheckState {
    NotAsked,
    Running,
    Done(Result<Vec<Recheck>, String>),
}

impl App {
    pub(super) fn follow_collection(&mut self, requests: UnboundedSender<Request>) {
        let (stages, warnings) = (Vec::new(), Vec::new());
        self.live = Some(Live {
            requests,
            stages,
            is_busy: true,
            warnings,
            failure: None,
            recheck: RecheckState::NotAsked,
        });
        // Without a case yet, every saved answer would look stale.
        self.warnings.clear();
    }

    pub(super) fn is_collecting(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_busy)
    }

    pub(super) fn has_case(&self) -> bool {
        !self.case.spectrum.tests.is_empty()
    }

    pub(super) fn update(&mut self, update: Update) {
        let Some(live) = &mut self.live else { return };
        match update {
            Update::Progress(progress) => {
                live.is_busy |= !progress.finished;
                match live.stages.iter_mut().find(|stage| stage.stage == progress.stage) {
                    Some(stage) => *stage = progress,
                    None => live.stages.push(progress),
                }
                return;
            }
            Update::Case(case) => self.replace_case(case),
            Update::Warning(warning) => live.warnings.push(warning),
            Update::Idle => live.is_busy = false,
            Update::Rechecked(result) => {
                live.recheck = RecheckState::Done(result);
                if self.mode != Mode::Page(Page::Recheck) {
                    let key = self.preferences.keys.name(Command::Recheck);
                    self.say(format!("The tests have run again. {key} shows how they did."));
                }
            }
            Update::Failed(failure) => {
                live.is_busy = false;
                live.failure = Some(failure);
                let key = self.preferences.keys.name(Command::Warnings);
                self.complain(format!("Collection stopped, and what it measured is kept. {key} says why."));
            }
        }
        self.gather_warnings();
    }

    fn gather_warnings(&mut self) {
        let Some(live) = &self.live else { return };
        // While tests are being generated, one that seems gone may yet come back.
        let about_answers = if live.is_busy { Vec::new() } else { self.answers.warnings(&self.case) };
        self.warnings.clear();
        for warning in
            live.failure.iter().chain(&live.warnings).chain(&self.case.warnings).chain(&about_answers)
        {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    /// The question stays, even if a better one has arrived: the user is reading it.
    fn replace_case(&mut self, case: Arc<Case>) {
        let source =
            |case: &Case, id: usize| case.scripts[id].as_ref().map(|script| script.test.source.clone());
        let find_again = |id: usize| {
            let name = &self.case.spectrum.candidates[id].name;
            let found = case.spectrum.candidates.iter().position(|candidate| candidate.name == *name)?;
            (source(&case, found) == source(&self.case, id)).then_some(found)
        };
        let asked = self.question.as_ref().and_then(|question| find_again(question.candidate));
        let shown = self.test.as_ref().and_then(|test| find_again(test.candidate));
        let is_first = !self.has_case();

        let mut chosen = self.suspects.chosen().filter(|_| self.suspects.cursor > 0);
        if case.spectrum.program != self.case.spectrum.program {
            self.suspects = SuspectList::new(&case.spectrum.program);
            self.texts.forget();
            (self.before, self.test, chosen) = (None, None, None);
            if let Mode::Called(_) = self.mode {
                self.mode = Mode::Question;
            }
        }
        match (&mut self.test, shown) {
            (Some(test), Some(id)) => test.candidate = id,
            (test, _) => *test = None,
        }
        let (code_scroll, code_method) = (self.scroll.code, self.code.as_ref().map(|code| code.method));

        self.session = Session::new(case.spectrum.clone(), self.session.settings());
        if !case
            .spectrum
            .failing_tests()
            .map(|it| (&it.name, &it.failure))
            .eq(self.failures.iter().map(|it| (&it.test, &it.failure)))
        {
            self.failures = case.failure_reports();
        }
        self.case = case;
        self.derive(asked);
        if let Some(chosen) = chosen {
            self.suspects.choose(chosen.method, Some(chosen.line));
            self.follow_cursor();
        }
        if code_method == self.code.as_ref().map(|code| code.method) {
            self.scroll.code = code_scroll;
        }
        if !self.drawn.test_seen {
            // A key that is waiting, or a value being typed, was meant for another test.
            self.guard = Default::default();
            self.prompt.take_if(|prompt| matches!(prompt, super::app::Prompt::RightValue { .. }));
        }
        if is_first {
            self.report_answers();
        }
    }

    /// Lets generators search again.
    pub(super) fn report_answers(&self) {
        let name = |id: usize| self.case.spectrum.candidates[id].name.clone();
        let labels =
            self.session.labels().iter().map(|label| (name(label.candidate), label.verdict)).collect();
        self.request(Request::Answered { labels, settings: self.session.settings() });
    }

    pub(super) fn request(&self, request: Request) -> bool {
        self.live.as_ref().is_some_and(|live| live.requests.send(request).is_ok())
    }

    /// Shows a result that came while the user was elsewhere; otherwise runs the tests again.
    pub(super) fn recheck(&mut self) {
        let Some(live) = &self.live else {
            return self.say("Only `fdg run` can run the tests again.");
        };
        if !self.has_case() {
            return self.say("The tests have not run once yet.");
        }
        if matches!(live.recheck, RecheckState::NotAsked) || self.mode == Mode::Page(Page::Recheck) {
            self.start_recheck();
        }
        (self.mode, self.is_opened) = (Mode::Page(Page::Recheck), false);
        self.drawn.test_seen = false;
    }

    fn start_recheck(&mut self) {
        if self.live.as_ref().is_some_and(|live| matches!(live.recheck, RecheckState::Running)) {
            return;
        }
        let incorrect = self.applied.iter().filter(|answer| answer.verdict == Verdict::Incorrect);
        let incorrect =
            incorrect.map(|answer| self.case.spectrum.candidates[answer.candidate].name.clone()).collect();
        let is_sent = self.request(Request::Recheck { incorrect });
        if let Some(live) = &mut self.live {
            let stopped =
                || RecheckState::Done(Err("Collection has stopped. Quit, and run fdg again.".into()));
            live.recheck = if is_sent { RecheckState::Running } else { stopped() };
        }
        self.reload_sources();
    }

    /// A result that has been read is old by the next time that the key is pressed.
    pub(super) fn leave_recheck(&mut self) {
        if let Some(live) = self.live.as_mut().filter(|live| matches!(live.recheck, RecheckState::Done(_))) {
            live.recheck = RecheckState::NotAsked;
        }
    }
}
