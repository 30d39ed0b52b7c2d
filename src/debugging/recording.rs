//! Recording what the case lacks, when somebody asks for it: any call of a run, or the run of another failing test.

use std::collections::HashMap;

use anyhow::{Result, anyhow, bail};

use super::{Debugging, Event};
use crate::collect::Request;
use crate::spectrum::CandidateId;

/// Names of calls and of tests.
#[derive(Default)]
pub struct Wanted {
    /// They wait for a collection that can take them.
    pub unsent: Vec<String>,
    sent: Vec<String>,
    /// With why each could not be had.
    refused: HashMap<String, String>,
}

impl Wanted {
    /// A request for all that wait, if any do.
    pub fn send(&mut self) -> Option<Request> {
        self.sent.extend_from_slice(&self.unsent);
        (!self.unsent.is_empty()).then(|| Request::Record(std::mem::take(&mut self.unsent)))
    }

    /// For when the collection that has them ends.
    pub fn refuse_sent(&mut self, why: &str) {
        self.refused.extend(self.sent.drain(..).map(|name| (name, why.to_owned())));
    }

    pub fn refuse_unsent(&mut self, why: &str) {
        self.refused.extend(self.unsent.drain(..).map(|name| (name, why.to_owned())));
    }
}

impl Debugging {
    /// Has these recorded in the background, in one run of each test. Each becomes a candidate. A failing test's name
    /// stands for its run. [`Event::Recorded`] or [`Event::Ended`] follows, unless they are refused at once.
    pub fn record(&mut self, names: impl IntoIterator<Item = String>) {
        for name in names {
            if self.candidate_named(&name).is_none() && !self.is_recording(&name) {
                self.wanted.refused.remove(&name);
                self.wanted.unsent.push(name);
            }
        }
        if !self.collection().is_some_and(|it| !it.has_ended && !it.is_resumed) {
            self.resume();
        } else if let Some(request) = self.wanted.send() {
            self.request(request);
        }
    }

    pub fn is_recording(&self, name: &str) -> bool {
        self.wanted.sent.iter().chain(&self.wanted.unsent).any(|wanted| wanted == name)
    }

    /// Why the last attempt to record it failed, if it did.
    pub fn refusal(&self, name: &str) -> Option<&str> {
        self.wanted.refused.get(name).map(String::as_str).filter(|_| self.candidate_named(name).is_none())
    }

    pub fn candidate_named(&self, name: &str) -> Option<CandidateId> {
        self.case().spectrum.candidates.iter().position(|candidate| candidate.name == name)
    }

    /// For when its recording is over.
    pub fn recorded(&self, name: &str) -> Result<CandidateId> {
        if let Some(why) = self.refusal(name) {
            bail!("{name} cannot be recorded: {why}");
        }
        self.candidate_named(name).ok_or_else(|| anyhow!("{name} has not been recorded"))
    }

    pub(super) fn take_recorded(&mut self, names: Vec<String>, refusal: Option<String>) -> Event {
        self.wanted.sent.retain(|name| !names.contains(name));
        self.wanted.refused.extend(names.into_iter().filter_map(|name| Some((name, refusal.clone()?))));
        Event::Recorded
    }
}
