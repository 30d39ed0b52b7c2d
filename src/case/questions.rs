//! What a case says of each candidate: a test's source, or a call.

use super::call::RecordedCall;
use super::{Case, Question, Script};
use crate::spectrum::{CandidateId, MethodId};

impl Case {
    /// The candidate's call, if it is one.
    pub fn call(&self, candidate: CandidateId) -> Option<&RecordedCall> {
        match self.question(candidate)? {
            Question::Call(call) => Some(call),
            Question::Test(_) | Question::Step(_) => None,
        }
    }

    /// For showing it: a step reads as a call does.
    pub fn call_or_step(&self, candidate: CandidateId) -> Option<&RecordedCall> {
        match self.question(candidate)? {
            Question::Call(call) | Question::Step(call) => Some(call),
            Question::Test(_) => None,
        }
    }

    pub fn is_step(&self, candidate: CandidateId) -> bool {
        matches!(self.question(candidate), Some(Question::Step(_)))
    }

    pub fn script(&self, candidate: CandidateId) -> Option<&Script> {
        match self.question(candidate)? {
            Question::Test(script) => Some(script),
            Question::Call(_) | Question::Step(_) => None,
        }
    }

    pub fn question(&self, candidate: CandidateId) -> Option<&Question> {
        self.questions.get(candidate)?.as_deref()
    }

    pub fn scripts(&self) -> impl Iterator<Item = &Script> {
        (0..self.questions.len()).filter_map(|id| self.script(id))
    }

    /// What the candidate says that the program does, a sentence for each thing that it checks.
    pub fn claims(&self, candidate: CandidateId) -> Vec<String> {
        match self.question(candidate) {
            Some(Question::Test(script)) => script.test.oracles.iter().map(|it| it.claim.clone()).collect(),
            Some(Question::Call(call) | Question::Step(call)) if call.has_method() => {
                vec![call.claim(self.spectrum.program.method(call.method))]
            }
            _ => self.call_heading(candidate).map(str::to_owned).into_iter().collect(),
        }
    }

    /// `None` for a test, and for a call of which the case holds only the text.
    pub fn called_method(&self, candidate: CandidateId) -> Option<MethodId> {
        self.call(candidate).filter(|call| call.has_method()).map(|call| call.method)
    }

    /// Of a call or a step.
    pub fn shown_method(&self, candidate: CandidateId) -> Option<MethodId> {
        self.call_or_step(candidate).filter(|call| call.has_method()).map(|call| call.method)
    }

    /// A call with its short arguments in place.
    pub fn call_heading(&self, candidate: CandidateId) -> Option<&str> {
        self.call_or_step(candidate)?.text.lines().next()
    }

    /// "was 4 at main", for a candidate that did something else at the revision that `--since` named.
    pub fn was(&self, candidate: CandidateId) -> Option<String> {
        self.spectrum.changes.as_ref()?.was(&self.spectrum.candidates[candidate].name)
    }
}
