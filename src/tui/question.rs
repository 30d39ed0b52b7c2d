//! What the screen needs to know about a candidate, worked out once and not at every draw.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use super::source_text::{SourceText, SourceTexts};
use crate::case::call::RecordedCall;
use crate::case::documentation::Documentation;
use crate::case::{Case, Question, Script};
use crate::export::correctable;
use crate::java::{Call, GeneratedTest};
use crate::spectrum::{CandidateId, Coverage, MethodId, Program};

const CALLS_DOCUMENTED: usize = 4;

/// The candidate whose source is on show: the question, or one chosen in the history.
pub struct ShownTest {
    pub candidate: CandidateId,
    pub name: String,
    pub coverage: Coverage,
    question: Option<Arc<Question>>,
    /// Of a test.
    text: Option<Arc<SourceText>>,
    /// The program's methods that it calls, the most telling first, each with its file.
    pub called: Vec<(MethodId, Option<Arc<SourceText>>)>,
    /// For a call, that of its method.
    pub documentation: Arc<OnceLock<Documentation>>,
    /// The test that a typed value would go into, where it can take one.
    pub correctable: Option<GeneratedTest>,
}

impl ShownTest {
    pub fn new(case: &Arc<Case>, candidate: CandidateId, texts: &mut SourceTexts) -> Self {
        let program = &case.spectrum.program;
        let found = &case.spectrum.candidates[candidate];
        let script = case.script(candidate);

        let mut called: Vec<(MethodId, _)> = Vec::new();
        let calls = script.iter().flat_map(|script| &script.test.calls);
        let recorded = case.shown_method(candidate);
        for method in
            recorded.into_iter().chain(calls.filter_map(|call| callee(program, &found.coverage, call)))
        {
            if called.iter().all(|(known, _)| *known != method) {
                called.push((method, texts.of_method(case, program.method(method))));
            }
            if called.len() == CALLS_DOCUMENTED {
                break;
            }
        }
        Self {
            candidate,
            name: found.name.clone(),
            coverage: found.coverage.clone(),
            question: case.questions[candidate].clone(),
            text: script.map(|script| texts.of_test(&script.test.source)),
            called,
            documentation: recorded.map(|method| texts.documentation(case, method)).unwrap_or_default(),
            correctable: correctable(case, candidate).ok(),
        }
    }

    pub fn call(&self) -> Option<&RecordedCall> {
        if let Question::Call(call) | Question::Step(call) = self.question.as_deref()? {
            Some(call)
        } else {
            None
        }
    }

    pub fn script(&self) -> Option<&Script> {
        if let Question::Test(script) = self.question.as_deref()? { Some(script) } else { None }
    }

    pub fn source(&self) -> Option<(&Script, &SourceText)> {
        self.script().zip(self.text.as_deref())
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
