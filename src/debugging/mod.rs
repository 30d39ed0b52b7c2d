//! One bug being debugged, with no terminal: commands in, [`Event`]s out.
//!
//! The screen, the scripting commands and the simulation are its clients. They word and draw, and decide nothing.
//! Several clients may be open on one case. Each answer is appended to the one session file, and each takes in the others'.

mod advice;
mod answering;
mod aside;
mod collection;
mod exports;
mod fixing;
mod listing;
mod names;
mod news;
pub mod reading;
mod recording;
mod resuming;
mod standing;
mod suspects;
#[cfg(test)]
mod tests;
mod tracing;
pub mod verdict;

use std::path::Path;
use std::sync::Arc;

pub use self::advice::Advice;
pub use self::collection::Collection;
pub use self::fixing::Fixing;
pub use self::listing::{Listed, Page};
pub use self::names::TreeCall;
pub use self::news::Event;
use self::news::Inbox;
use self::recording::Wanted;
use self::resuming::Stored;
pub use self::standing::Forecast;
use self::standing::Standing;
pub use self::suspects::Suspect;
pub use self::tracing::TracedCall;
use crate::case::Case;
use crate::case::failure::FailureReport;
use crate::case::labels::{Answers, Applied, Choice};
use crate::session::{Question, Session, Settings};

pub struct Debugging {
    answers: Answers,
    /// What follows from the case and the answers.
    standing: Standing,
    /// What `switch_model` goes back to from the posterior.
    other_model: Settings,
    /// Somebody reads each question, so a better one does not take its place.
    is_watched: bool,
    warnings: Vec<String>,
    collection: Option<Collection>,
    fixing: Fixing,
    stored: Stored,
    wanted: Wanted,
    /// Patterns of tests to set aside or bring back, once a collection has run them all.
    waiting_choice: Choice,
    inbox: Inbox,
}

impl Debugging {
    pub fn new(case: Arc<Case>, answers: Answers, settings: Settings) -> Self {
        let mut bug = Self {
            standing: Standing::new(case, &answers, settings),
            answers,
            other_model: Settings::default(),
            is_watched: false,
            warnings: Vec::new(),
            collection: None,
            fixing: Fixing::default(),
            stored: Stored::default(),
            wanted: Wanted::default(),
            waiting_choice: Choice::default(),
            inbox: Inbox::default(),
        };
        bug.gather_warnings();
        bug
    }

    /// From now on a question stays until it is answered, even if a better one arrives.
    pub fn keep_each_question(&mut self) {
        self.is_watched = true;
        self.share_standing();
    }

    /// Without the failing tests that are set aside.
    pub fn case(&self) -> &Arc<Case> {
        &self.standing.case
    }

    /// False until a collection's first test has failed.
    pub fn has_case(&self) -> bool {
        !self.case().spectrum.tests.is_empty()
    }

    pub fn session(&self) -> &Session {
        &self.standing.session
    }

    /// The answers in force, in the order that they were first given.
    pub fn applied(&self) -> &[Applied] {
        &self.standing.applied
    }

    pub fn saved_in(&self) -> Option<&Path> {
        self.answers.path()
    }

    /// `None` once the budget is spent or no candidate is left.
    pub fn question(&self) -> Option<Question> {
        self.standing.question()
    }

    pub fn forecast(&self) -> Option<&Forecast> {
        self.standing.forecast()
    }

    pub fn advice(&self) -> &Advice {
        self.standing.advice()
    }

    /// Why no candidate is left, whatever the budget. `None` while one is.
    pub fn why_none_is_left(&self) -> Option<String> {
        advice::why_none_is_left(self.case(), self.session())
    }

    pub fn failures(&self) -> &[FailureReport] {
        self.standing.failures()
    }

    /// About the collection, the case and the answers.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn gather_warnings(&mut self) {
        // While questions are being made, one that seems gone may yet come back.
        let is_settled = self.has_case() && !self.is_collecting();
        let about_answers = if is_settled { self.answers.warnings(self.case()) } else { Vec::new() };
        let collected = self.collection.iter().flat_map(|it| it.failure.iter().chain(&it.warnings));
        let outdated = self.outdated();
        let collected = collected.chain(&outdated).chain(&self.stored.trouble);
        self.warnings.clear();
        for warning in
            collected.chain(&self.standing.case.warnings).chain(&about_answers).chain(&self.fixing.warning)
        {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }
}
