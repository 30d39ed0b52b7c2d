//! Why there is no question, or no useful one.

use crate::case::Case;
use crate::plural::counted;
use crate::session::{Session, Verdict};
use crate::spectrum::{CandidateId, Coverage};

/// A leader with this much of the probability leaves little for an answer to move.
const SETTLED: f64 = 0.9;

const NONE_MADE: &str = "The case has no candidates: no call was recorded, and no test generated.";

pub struct Advice {
    /// Why more answers are of little use, where they are.
    pub stop: Option<&'static str>,
    /// The answers that the rest of the evidence contradicts.
    pub doubted: Vec<CandidateId>,
    /// The answers about calls that cannot both be right, the likelier slip first.
    pub disagreements: Vec<[CandidateId; 2]>,
}

/// Why no candidate is left, whatever the budget. `None` while one is.
pub fn why_none_is_left(case: &Case, session: &Session) -> Option<String> {
    if session.remaining() > 0 {
        return None;
    }
    let candidates = &case.spectrum.candidates;
    let skipped = session.labels().iter().filter(|label| label.verdict == Verdict::Skip).count();
    let answered = session.labels().len() - skipped;
    let idle = candidates.iter().filter(|it| it.coverage.covers_nothing()).count();
    let idle = idle.min(candidates.len().saturating_sub(answered + skipped));
    let counts = [
        (answered, "answered"),
        (skipped, "skipped"),
        (idle, "running no line of the program"),
        (candidates.len().saturating_sub(answered + skipped + idle), "needing no answer"),
    ];
    let parts =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, state)| format!("{count} {state}"));
    let is_java = case.spectrum.program.methods().iter().any(|method| method.descriptor.starts_with('('));
    Some(match candidates.len() {
        0 if !is_java => {
            "The case has no candidates. --candidates PATTERN makes questions of its own tests.".to_owned()
        }
        0 if case.warnings.is_empty() => format!("{NONE_MADE} `fdg collect` makes both."),
        0 => format!("{NONE_MADE} See the warnings."),
        all => format!("Of {}: {}.", counted(all, "candidate"), Vec::from_iter(parts).join(", ")),
    })
}

/// Why the best question, `asked`, will teach little. `None` where it is worth asking.
pub fn why_of_little_use(case: &Case, session: &Session, asked: CandidateId) -> Option<&'static str> {
    let runs_a_suspect = |coverage: &Coverage| {
        case.spectrum.failing_tests().any(|test| !test.coverage.bits().is_disjoint(coverage.bits()))
    };
    let candidates = &case.spectrum.candidates;
    let none_does = || session.scores().iter().all(|it| !runs_a_suspect(&candidates[it.candidate].coverage));
    if !runs_a_suspect(&candidates[asked].coverage) && none_does() {
        return Some("no question that is left runs a line that a failing test runs");
    }
    if session.worth_asking()? {
        return None;
    }
    Some(match session.ranking().methods().first() {
        Some(leader) if leader.score >= SETTLED => "one suspect is far ahead",
        _ => "no question tells the leading suspects apart",
    })
}
