//! More recording for a case whose collection has ended.
//!
//! Each time, the collection is resumed for what is wanted then, and ends. So an idle client keeps nobody waiting.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::Debugging;
use crate::case;
use crate::case::labels::Decisions;
use crate::collect::{self, Kept, Request};
use crate::plural::counted;

/// What a case that was opened from its files knows of them.
#[derive(Default)]
pub struct Stored {
    pub kept: Option<Kept>,
    /// Why the options cannot be read, if so.
    pub trouble: Option<String>,
    /// Whether answers lead to more recording.
    pub records_more: bool,
    /// A digest of the answers that the last resumed collection was given.
    attempted: String,
}

impl Debugging {
    /// Says where the case was opened from. What another fdg adds to it there is taken in from now on.
    pub fn stored_at(mut self, request: &case::Request) -> Self {
        self.inbox.watch(request.clone(), &self.standing.case);
        self.load_kept(&request.path);
        self.gather_warnings();
        self
    }

    pub(super) fn load_kept(&mut self, case: &Path) {
        (self.stored.kept, self.stored.trouble) = match Kept::load(case) {
            Ok(kept) => (kept, None),
            Err(error) => (None, Some(format!("{error:#}"))),
        };
    }

    /// How the case was collected, if this user collected it here.
    pub fn kept(&self) -> Option<&Kept> {
        self.stored.kept.as_ref()
    }

    /// Says so if the project's sources are not those that the case was collected from.
    pub fn outdated(&self) -> Option<String> {
        let edited = self.kept()?.edited();
        let first = edited.first()?.file_name()?.display();
        let others = match edited.len() - 1 {
            0 => String::new(),
            count => format!(" and {}", counted(count, "other file")),
        };
        Some(format!(
            "the project has changed since this case was collected ({first}{others}). \
             Values and line numbers are those from before, and no more are recorded"
        ))
    }

    /// From now on, calls are recorded where the answers point, as in `fdg run`. It starts with those given so far.
    pub fn record_after_answers(&mut self) {
        self.stored.records_more = true;
        self.resume();
    }

    /// Starts what is due, unless a collection is running.
    pub(super) fn resume(&mut self) {
        if self.is_linked() {
            return;
        }
        let answered = self.answered();
        let digest = digest(&answered);
        let is_new =
            self.kept().is_some_and(|kept| ![&kept.recorded_for, &self.stored.attempted].contains(&&digest));
        let has_said = !self.applied().is_empty() || *self.answers.decisions() != Decisions::default();
        let answered = (self.stored.records_more && has_said && is_new).then_some(answered);
        if answered.is_none() && self.wanted.unsent.is_empty() {
            return;
        }
        let options = match (self.kept(), self.outdated()) {
            (None, _) => {
                Err("only a case that you collected here, with this release of fdg, can be added to"
                    .to_owned())
            }
            (Some(kept), _) if !kept.options.records_calls() => {
                Err("the case was collected without the generator `calls`".to_owned())
            }
            (_, Some(outdated)) => Err(outdated),
            (Some(kept), None) => Ok(kept.options.clone()),
        };
        let options = match options {
            Ok(options) => options,
            Err(why) => return self.wanted.refuse_unsent(&why),
        };
        if answered.is_some() {
            self.stored.attempted = digest;
        }
        let requests = self.wanted.send().into_iter().chain(answered).collect();
        self.follow(collect::resume(options, requests));
        self.collection.iter_mut().for_each(|collection| collection.is_resumed = true);
    }

    /// A resumed collection has done all that it was asked.
    pub(super) fn note_resumed(&mut self) {
        // Read again, since a new collection may have replaced it.
        let Some(out) = self.kept().map(|kept| kept.options.out.clone()) else { return };
        self.load_kept(&out);
        if let Some(kept) = self.stored.kept.as_mut().filter(|_| !self.stored.attempted.is_empty()) {
            kept.recorded_for.clone_from(&self.stored.attempted);
            // Without the note, the next command only records a little more.
            let _ = kept.save();
        }
    }
}

fn digest(answered: &Request) -> String {
    let Request::Answered { labels, aside, .. } = answered else { return String::new() };
    Sha256::digest(format!("{labels:?}{aside:?}")).iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}
