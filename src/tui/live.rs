//! The screen's side of a collection that is still running.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedSender;

use super::app::{App, Mode};
use super::fixing::Fixing;
use super::keys::Command;
use super::suspects::SuspectList;
use crate::case::Case;
use crate::collect::{Progress, Request, Update};
use crate::session::Session;

pub struct Live {
    requests: UnboundedSender<Request>,
    /// In the order that they began.
    pub stages: Vec<Progress>,
    pub is_busy: bool,
    pub warnings: Vec<String>,
    pub failure: Option<String>,
    /// Tests are still being added to the case.
    pub is_provisional: bool,
    pub fixing: Fixing,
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
            is_provisional: false,
            fixing: Fixing::default(),
        });
        // Without a case yet, every saved answer would look stale.
        self.warnings.clear();
    }

    pub(super) fn is_collecting(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_busy)
    }

    pub(super) fn is_provisional(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_provisional)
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
            Update::Rechecked(result) => self.take_recheck(result),
            Update::Provisional(is_provisional) => live.is_provisional = is_provisional,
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
        let (had_candidates, was_being_read) =
            (!self.case.spectrum.candidates.is_empty(), self.drawn.test_seen);
        let (is_first, was_opened) = (!self.has_case(), self.is_opened);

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
        // With other methods it is worked out anew, but it is the same question to its reader.
        if shown.is_some() && shown == self.test.as_ref().map(|test| test.candidate) {
            (self.drawn.test_seen, self.is_opened) = (was_being_read, was_opened);
        }
        if let Some(chosen) = chosen {
            self.suspects.choose(chosen.method, Some(chosen.line));
            self.follow_cursor();
        }
        if code_method == self.code.as_ref().map(|code| code.method) {
            self.scroll.code = code_scroll;
        }
        if !self.drawn.test_seen {
            // A key that is waiting, or a value being typed, was meant for another test.
            self.guard.start_afresh(was_being_read && self.test.is_some());
            self.prompt.take_if(|prompt| matches!(prompt, super::app::Prompt::RightValue { .. }));
        }
        if !had_candidates && self.notice.is_none() && self.fixing().is_some_and(|it| it.result.is_none()) {
            self.announce_saved_answers();
        }
        if is_first || !had_candidates && !self.applied.is_empty() {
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
}
