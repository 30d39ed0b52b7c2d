//! Checking an edit: asking the collection to run the tests again, and what follows from the result.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, ensure};

use super::answering::MORE_QUESTIONS;
use super::verdict::FixVerdict;
use super::{Debugging, Event};
use crate::case::Case;
use crate::case::labels::{Choice, Confirmation};
use crate::collect::{self, AnswerNow, Fix, RecheckError, RecheckRequest, Rechecked, Request};
use crate::java::Tried;
use crate::session::{Settings, Verdict};
use crate::spectrum::CandidateId;

#[derive(Default)]
pub struct Fixing {
    pub is_running: bool,
    /// That of the last rerun, or of the running one so far.
    pub result: Option<Result<Rechecked, RecheckError>>,
    /// What may be said of it.
    pub verdict: Option<FixVerdict>,
    /// The case as it was when the rerun began, which knows the Incorrect candidates that the result names.
    pub checked: Arc<Case>,
    /// Those from before each fix that failed, oldest first. Their answers still make tests.
    pub earlier_cases: Vec<Arc<Case>>,
    /// Why the verdict could not be kept with the case.
    pub warning: Option<String>,
    /// The tests of a fix that an earlier command found to hold, or why they cannot be read.
    pub(super) held_earlier: OnceLock<Result<Option<Vec<Tried>>, String>>,
    pub(super) waiting: Option<RecheckRequest>,
}

impl Fixing {
    pub fn seen(&self) -> Option<&Rechecked> {
        self.result.as_ref()?.as_ref().ok()
    }
}

fn confirmation(answer: &AnswerNow) -> Confirmation {
    Confirmation { test: answer.test.clone(), now: answer.fingerprint.clone() }
}

impl Debugging {
    pub fn fixing(&self) -> &Fixing {
        &self.fixing
    }

    /// The verdict on the last rerun, if it found the fault gone.
    pub fn fix_that_holds(&self) -> Option<&FixVerdict> {
        self.fixing.verdict.as_ref().filter(|verdict| verdict.holds())
    }

    pub fn can_recheck(&self) -> bool {
        self.kept().is_some() || self.collection().is_some_and(|collection| !collection.is_resumed)
    }

    /// Starts a rerun, unless one is running. [`Event::Rechecked`] follows. Where tests fail, and a collection
    /// is running that `may_go_on`, so does a new case.
    pub fn recheck(&mut self, whole_suite: bool, may_go_on: bool) -> Result<()> {
        ensure!(
            self.can_recheck(),
            "Only a case that you collected here, with this release of fdg, can be run again."
        );
        ensure!(self.has_case(), "The tests have not run once yet.");
        if self.fixing.is_running {
            return Ok(());
        }
        let name = |id: CandidateId| self.case().spectrum.candidates[id].name.clone();
        // An edit gives a call other steps.
        let answers = self.applied().iter().filter(|answer| !self.case().is_step(answer.candidate));
        let incorrect = answers.clone().filter(|answer| answer.verdict == Verdict::Incorrect);
        let incorrect = incorrect.map(|it| (name(it.candidate), it.expected.clone())).collect();
        let correct = answers.filter(|answer| answer.verdict == Verdict::Correct);
        let correct = correct.map(|it| name(it.candidate)).collect();
        let request =
            RecheckRequest { incorrect, correct, aside: self.aside().clone(), whole_suite, may_go_on };
        (self.fixing.is_running, self.fixing.checked) = (true, self.case().clone());
        (self.fixing.result, self.fixing.verdict) = (None, None);
        if !self.request(Request::Recheck(request.clone())) {
            self.fixing.waiting = Some(RecheckRequest { may_go_on: false, ..request });
            self.start_waiting_recheck();
        }
        Ok(())
    }

    /// It needs a link of its own, so it waits for any other to end.
    pub(super) fn start_waiting_recheck(&mut self) {
        if self.is_linked() || !self.fixing.is_running {
            return;
        }
        match (self.fixing.waiting.take(), self.kept()) {
            (Some(request), Some(kept)) => {
                self.follow(collect::start_recheck(kept.options.clone(), self.whole_case().clone(), request));
                self.collection.iter_mut().for_each(|collection| collection.is_resumed = true);
            }
            _ => {
                let failure = self.collection().and_then(|collection| collection.failure.clone());
                let message =
                    failure.unwrap_or("Collection has stopped. Quit, and run fdg again.".to_owned());
                self.take_recheck(Err(RecheckError { message, ..RecheckError::default() }));
            }
        }
    }

    /// Says that what this candidate does after the edit is right.
    pub fn confirm(&mut self, candidate: &str) -> Result<()> {
        let mut items = self.fixing.verdict.iter().flat_map(|verdict| &verdict.items);
        let item = items.find(|item| item.name == candidate);
        let answer = self.fixing.seen().and_then(|seen| seen.answers.iter().find(|it| it.test == candidate));
        let (item, answer) =
            item.zip(answer).with_context(|| format!("{candidate} is not answered Incorrect"))?;
        if !self.answers.is_confirmed(&confirmation(answer)) {
            ensure!(item.can_confirm, "{candidate} has no new result to confirm: it {}", item.words);
            self.answers.confirm(confirmation(answer))?;
        }
        self.judge();
        Ok(())
    }

    pub(super) fn take_recheck(&mut self, result: Result<Rechecked, RecheckError>) -> Event {
        self.fixing.is_running = result.as_ref().is_ok_and(|seen| seen.running.is_some());
        let failing = result.iter().filter(|seen| seen.goes_on).flat_map(Rechecked::failing);
        let bring_back = Vec::from_iter(failing.filter(|test| !self.aside().contains(*test)).cloned());
        // Calls that were recorded now would be of another version.
        self.stored.records_more &= result.as_ref().is_ok_and(|seen| seen.edits.is_empty());
        self.fixing.result = Some(result);
        self.judge();
        if !bring_back.is_empty() {
            // What the edit broke belongs to this bug, whichever group it falls in.
            if let Err(error) = self.answers.choose(Choice { bring_back, ..Choice::default() }) {
                self.fixing.warning = Some(format!("{error:#}"));
            }
            self.collection.iter_mut().for_each(|collection| collection.is_busy = true);
            self.fixing.earlier_cases.push(self.case().clone());
            // The new failures deserve questions of their own, however many have been asked.
            let settings = self.session().settings();
            let budget = settings.budget.max(self.session().answered().saturating_add(MORE_QUESTIONS));
            self.revise(Settings { budget, ..settings }, self.being_read());
        }
        if self.fixing.is_running { Event::Other } else { Event::Rechecked }
    }

    /// To be called when the result, or what the user has decided, has changed.
    pub(super) fn judge(&mut self) {
        let Some(seen) = self.fixing.seen() else { return self.fixing.verdict = None };
        let verdict =
            FixVerdict::new(seen, self.aside(), |answer| self.answers.is_confirmed(&confirmation(answer)));
        let kept = seen.kept_in.as_ref().map_or(Ok(()), |folder| Fix::judge(folder, verdict.holds()));
        self.fixing.warning =
            kept.err().map(|error| format!("the verdict is not kept with the case: {error:#}"));
        self.fixing.verdict = Some(verdict);
    }
}
