mod calls;
mod figure;
mod labels;
mod plain;
mod plain_posterior;
mod posterior;
mod properties;

use std::sync::Arc;

use super::*;
use crate::spectrum::{Candidate, Coverage, LineId, Method, Outcome, Program, Spectrum, Test};

/// Methods of the given numbers of lines. Tests and candidates are named by their places.
fn spectrum(methods: &[u32], tests: &[(Outcome, &[LineId])], candidates: &[&[LineId]]) -> Spectrum {
    let methods = methods.iter().map(|&lines| Method { lines: (1..=lines).collect(), ..Method::default() });
    let program = Arc::new(Program::new(methods.collect()));
    let coverage = |lines: &[LineId]| Coverage::from_lines(program.line_count(), lines.iter().copied());
    let tests = tests.iter().enumerate().map(|(id, &(outcome, lines))| Test {
        name: format!("t{id}"),
        outcome,
        coverage: coverage(lines),
        failure: None,
    });
    let candidates = candidates.iter().enumerate().map(|(id, lines)| Candidate {
        name: format!("c{id}"),
        coverage: coverage(lines),
        ..Candidate::default()
    });
    Spectrum { tests: tests.collect(), candidates: candidates.collect(), program, ..Spectrum::default() }
}

/// The paper's Figure 1, with a method for each element.
fn figure_one(settings: Settings) -> Session {
    let tests: [(_, &[_]); 3] =
        [(Outcome::Pass, &[4]), (Outcome::Fail, &[0, 1, 2, 3]), (Outcome::Fail, &[2, 3])];
    Session::new(Arc::new(spectrum(&[1; 5], &tests, &[&[4], &[0, 4], &[0, 1, 2, 3], &[2]])), settings)
}

fn asked(session: &Session) -> Option<usize> {
    session.next().map(|question| question.candidate)
}
