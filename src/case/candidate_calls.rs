//! What a case says of those of its candidates that are calls.

use super::Case;
use super::call::RecordedCall;
use crate::spectrum::{CandidateId, MethodId};

impl Case {
    /// The candidate's call, if it is one.
    pub fn call(&self, candidate: CandidateId) -> Option<&RecordedCall> {
        self.scripts.get(candidate)?.as_ref()?.call.as_ref()
    }

    /// `None` for a test, and for a call of which the case holds only the text.
    pub fn called_method(&self, candidate: CandidateId) -> Option<MethodId> {
        self.call(candidate).filter(|call| !call.test.is_empty()).map(|call| call.method)
    }

    /// A call with its short arguments in place.
    pub fn call_heading(&self, candidate: CandidateId) -> Option<&str> {
        let script = self.scripts.get(candidate)?.as_ref().filter(|script| script.call.is_some())?;
        script.test.source.lines().next()
    }

    /// "was 4 at main", for a candidate that did something else at the revision that `--since` named.
    pub fn was(&self, candidate: CandidateId) -> Option<String> {
        self.spectrum.changes.as_ref()?.was(&self.spectrum.candidates[candidate].name)
    }
}
