//! Where the watcher's requests meet the threads that serve them.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::collect::live::{RecheckRequest, Request};
use crate::collect::os::locks::lock;
use crate::collect::os::process::Children;
use crate::session::{Label, Session, Settings, Verdict};
use crate::spectrum::Spectrum;

/// Every label now in force.
#[derive(Clone, Debug, Default)]
pub struct Feedback {
    pub labels: Vec<(String, Verdict)>,
    pub settings: Settings,
}

impl Feedback {
    /// Labels of candidates that the spectrum lacks are left out.
    pub fn session(&self, spectrum: Arc<Spectrum>) -> Session {
        let label = |(name, verdict): &(String, Verdict)| {
            let candidate = spectrum.candidates.iter().position(|candidate| candidate.name == *name)?;
            Some(Label::new(candidate, *verdict))
        };
        let labels = self.labels.iter().filter_map(label).collect();
        let mut session = Session::new(spectrum, self.settings);
        session.set_labels(labels);
        session
    }
}

#[derive(Default)]
pub struct Control {
    pub children: Children,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    stopped: bool,
    answers: Option<Feedback>,
    /// Counts the times that `answers` was set.
    round: usize,
    aside: BTreeSet<String>,
    rechecks: VecDeque<Duty>,
    /// The calls and tests that have been asked for by name.
    wanted: Vec<String>,
    recorder_waits: bool,
    /// The suite while it runs, and the generators that are neither finished nor waiting for answers.
    working: usize,
    idle_is_told: bool,
    has_news: bool,
    generators_are_dismissed: bool,
}

/// What the collection's main thread does next.
pub enum Duty {
    TellIdle,
    Recheck(RecheckRequest),
    /// No generator is left that could record these.
    Refuse(Vec<String>),
    /// The thread that runs the tests has more to tell.
    News,
    Stop,
}

/// What the generator of calls does next.
pub enum Errand {
    Record(Vec<String>),
    Answered(Feedback),
}

impl State {
    fn is_over(&self) -> bool {
        self.stopped || self.generators_are_dismissed
    }

    fn has_unserved(&self) -> bool {
        !self.wanted.is_empty() && !self.recorder_waits && self.working == 0
    }
}

/// Counts as work for as long as it lives.
pub struct Busy<'a>(&'a Control);

impl<'a> Busy<'a> {
    pub fn new(control: &'a Control) -> Self {
        control.begin_work();
        Self(control)
    }
}

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        self.0.end_work();
    }
}

impl Control {
    pub fn serve(&self, request: Request) {
        self.change(|state| match request {
            Request::Answered { labels, settings, aside } => {
                state.aside = aside;
                state.answers = Some(Feedback { labels, settings });
                state.round += 1;
            }
            Request::Recheck(request) => state.rechecks.push_back(Duty::Recheck(request)),
            Request::Record(names) => state.wanted.extend(names),
            Request::Stop => {
                self.children.stop();
                state.stopped = true;
            }
        });
    }

    pub fn aside(&self) -> BTreeSet<String> {
        lock(&self.state).aside.clone()
    }

    /// Whether calls that were asked for by name may yet be delivered.
    pub fn is_recording(&self) -> bool {
        let state = lock(&self.state);
        !state.wanted.is_empty() || !state.recorder_waits && state.working > 0
    }

    pub fn tell_news(&self) {
        self.change(|state| state.has_news = true);
    }

    /// While they are, none waits for answers.
    pub fn dismiss_generators(&self, are_dismissed: bool) {
        self.change(|state| state.generators_are_dismissed = are_dismissed);
    }

    pub fn begin_work(&self) {
        self.change(|state| (state.working, state.idle_is_told) = (state.working + 1, false));
    }

    pub fn end_work(&self) {
        self.change(|state| state.working -= 1);
    }

    /// Waits for answers newer than `round`, and moves it on. `None` once stopped.
    pub fn next_answers(&self, round: &mut usize) -> Option<Feedback> {
        self.idle_until(|state| state.is_over() || state.round > *round);
        let state = lock(&self.state);
        *round = state.round;
        state.answers.clone().filter(|_| !state.is_over())
    }

    /// As [`Self::next_answers`], but calls that somebody waits for come first.
    pub fn next_errand(&self, round: &mut usize) -> Option<Errand> {
        self.change(|state| state.recorder_waits = true);
        self.idle_until(|state| state.is_over() || state.round > *round || !state.wanted.is_empty());
        let mut state = lock(&self.state);
        state.recorder_waits = false;
        if !state.wanted.is_empty() && !state.is_over() {
            return Some(Errand::Record(std::mem::take(&mut state.wanted)));
        }
        drop(state);
        self.next_answers(round).map(Errand::Answered)
    }

    fn idle_until(&self, is_ready: impl Fn(&State) -> bool) {
        if !is_ready(&lock(&self.state)) {
            self.end_work();
            drop(self.wait_until(is_ready));
            self.begin_work();
        }
    }

    pub fn next_duty(&self) -> Duty {
        let mut state = self.wait_until(|state| {
            state.stopped
                || state.has_news
                || state.has_unserved()
                || !state.rechecks.is_empty()
                || state.working == 0 && !state.idle_is_told
        });
        if state.stopped {
            return Duty::Stop;
        }
        if std::mem::take(&mut state.has_news) {
            return Duty::News;
        }
        if state.has_unserved() {
            return Duty::Refuse(std::mem::take(&mut state.wanted));
        }
        let recheck = state.rechecks.pop_front();
        state.idle_is_told = recheck.is_none();
        recheck.unwrap_or(Duty::TellIdle)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }

    fn wait_until(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.changed
            .wait_while(lock(&self.state), |state| !is_ready(state))
            .unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_waiting_generator_is_idle_until_it_is_answered() {
        let control = Control::default();
        control.begin_work();
        std::thread::scope(|scope| {
            let generator = scope.spawn(|| control.next_answers(&mut 0));
            assert!(matches!(control.next_duty(), Duty::TellIdle));
            let labels = vec![("a.B::c".to_owned(), Verdict::Incorrect)];
            control.serve(Request::Answered {
                labels: labels.clone(),
                settings: Settings::default(),
                aside: BTreeSet::new(),
            });
            assert_eq!(generator.join().unwrap().unwrap().labels, labels);
        });
        control.serve(Request::Recheck(RecheckRequest::default()));
        assert!(matches!(control.next_duty(), Duty::Recheck { .. }));
        control.serve(Request::Stop);
        assert!(control.next_answers(&mut 0).is_none());
    }
}
