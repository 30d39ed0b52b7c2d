//! What the screen needs to know about a candidate, worked out once and not at every draw.

use std::cmp::Reverse;
use std::sync::Arc;

use super::source_text::{SourceText, SourceTexts};
use crate::case::{Case, Script};
use crate::java::Call;
use crate::rank::Ranking;
use crate::session::{Gain, Session};
use crate::spectrum::{CandidateId, Coverage, MethodId, Outcome, Program};

const CALLS_DOCUMENTED: usize = 4;

/// The candidate being asked about, and why.
pub struct Forecast {
    pub candidate: CandidateId,
    pub gain: Gain,
    pub if_correct: Ranking,
    pub if_incorrect: Ranking,
}

impl Forecast {
    pub fn new(session: &Session, candidate: CandidateId) -> Self {
        Self {
            candidate,
            gain: session.gain_of(candidate),
            if_correct: session.ranking_if(candidate, Outcome::Pass),
            if_incorrect: session.ranking_if(candidate, Outcome::Fail),
        }
    }
}

/// The candidate whose source is on show: the question, or one chosen in the history.
pub struct ShownTest {
    pub candidate: CandidateId,
    pub name: String,
    pub coverage: Coverage,
    pub source: Option<(Arc<Script>, Arc<SourceText>)>,
    /// The program's methods that it calls, the most telling first, each with its file.
    pub called: Vec<(MethodId, Option<Arc<SourceText>>)>,
}

impl ShownTest {
    pub fn new(case: &Case, candidate: CandidateId, texts: &mut SourceTexts) -> Self {
        let program = &case.spectrum.program;
        let found = &case.spectrum.candidates[candidate];
        let script = case.scripts[candidate].clone();
        let source = script.map(|script| (script.clone(), texts.of_test(&script.test.source)));

        let mut called: Vec<(MethodId, _)> = Vec::new();
        let calls = source.iter().flat_map(|(script, _)| &script.test.calls);
        for method in calls.filter_map(|call| callee(program, &found.coverage, call)) {
            if called.iter().all(|(known, _)| *known != method) {
                called.push((method, texts.of_method(case, program.method(method))));
            }
            if called.len() == CALLS_DOCUMENTED {
                break;
            }
        }
        Self { candidate, name: found.name.clone(), coverage: found.coverage.clone(), source, called }
    }

    pub fn script(&self) -> Option<&Script> {
        self.source.as_ref().map(|(script, _)| script.as_ref())
    }
}

/// Only a method that the test ran can be the one that it calls.
fn callee(program: &Program, coverage: &Coverage, call: &Call) -> Option<MethodId> {
    (program.methods().iter().enumerate())
        .filter(|&(id, method)| method.name == call.method && coverage.covers_any(program.lines_of(id)))
        .filter_map(|(id, method)| Some((call.matches(method)?, Reverse(id))))
        .max()
        .map(|(_, Reverse(id))| id)
}
