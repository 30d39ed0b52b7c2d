//! Follows a wrong input back to the call that made it. The model sees only lines, so it cannot know that call.

use super::Case;
use super::call::{RecordedCall, Role};
use crate::spectrum::CandidateId;

/// A shorter value, such as `0` or `true`, is returned by too many calls to name its source.
const SHORTEST_TELLING: usize = 6;

impl Case {
    /// The last call that returned one of this call's inputs before it began. Of nested ones, the outermost.
    pub fn source_of_input(&self, candidate: CandidateId) -> Option<CandidateId> {
        let place = |id: CandidateId| self.spectrum.candidates[id].place.as_deref();
        let (call, own) = (self.call(candidate)?, place(candidate)?);
        let sources = (0..self.questions.len()).filter_map(|id| {
            let [start, end] = place(id).filter(|it| it.test == own.test && it.span[1] <= own.span[0])?.span;
            let returned = self.call(id)?.with_role(Role::Returned).next()?;
            is_input_of(call, &returned.short).then_some((end, std::cmp::Reverse(start), id))
        });
        sources.max().map(|(.., id)| id)
    }
}

/// Whether the value is an argument, a field that was read, or an object with all the fields that were read.
fn is_input_of(call: &RecordedCall, value: &str) -> bool {
    let fields =
        call.with_role(Role::Read).filter_map(|it| Some((it.name.strip_prefix("this.")?, &it.short)));
    let fields = Vec::from_iter(fields.map(|(name, value)| format!("{name}={value}")));
    let holds = |field: &String| {
        ["{", " "]
            .iter()
            .any(|open| [",", "}"].iter().any(|close| value.contains(&format!("{open}{field}{close}"))))
    };
    let is_named = call.values.iter().any(|it| !it.role.is_output() && it.short == value);
    is_named && value.len() >= SHORTEST_TELLING || !fields.is_empty() && fields.iter().all(holds)
}
