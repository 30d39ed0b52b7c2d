//! Which variants become candidates: those that the selection metric would ask about.
//!
//! What it asks depends on answers that are yet to come, so the session is rehearsed several times, each
//! time answered as if another of today's suspects were the fault.

use std::sync::Arc;

use crate::rank::Formula;
use crate::select::Metric;
use crate::session::{Session, Settings, Verdict};
use crate::spectrum::{Candidate, Coverage, LineId, Observation, Spectrum};

/// How often a variant that runs the supposed fault is taken to show it.
const SHOWS_FAULT: f64 = 0.6;

/// `gain` takes little off for a statement. Effort also tells how likely a variant is to show the fault.
const EFFORT_WEIGHT: usize = 10;

/// The easiest variant to judge among those with its coverage.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The searcher's name for it.
    pub number: usize,
    /// How hard it is to judge, in statements' worth.
    pub effort: usize,
    pub observes: Observation,
    /// Only the lines that a failing test runs.
    pub coverage: Coverage,
}

pub struct Rehearsal {
    /// How many times to rehearse under each setting.
    pub faults: usize,
    /// How many questions each rehearsal asks.
    pub questions: usize,
    /// How many variants to choose at most.
    pub most: usize,
}

/// The lines that any failing test runs.
pub fn suspect_lines(spectrum: &Spectrum) -> Coverage {
    Coverage::from_lines(
        spectrum.program.line_count(),
        spectrum.failing_tests().flat_map(|test| test.coverage.lines()),
    )
}

/// Each suspect line's posterior, scaled from 0 to 1. Other formulas tie every line until some test passes.
pub fn weights(session: &Session) -> Vec<(LineId, f64)> {
    let mut session = session.clone();
    session.set_settings(Settings { formula: Formula::Posterior, ..session.settings() });
    let suspects = suspect_lines(session.spectrum());
    let scores: Vec<_> = session.ranking().line_scores().filter(|&(line, _)| suspects.covers(line)).collect();
    let highest = scores.iter().map(|&(_, score)| score).fold(f64::MIN_POSITIVE, f64::max);
    scores.into_iter().map(|(line, score)| (line, score / highest)).collect()
}

/// The findings that some rehearsal asks about in preference to the session's own candidates, earlier
/// questions first. The user may change metric, so `gain` is rehearsed beside the one in force.
pub fn choose<'a>(
    session: &Session,
    findings: &'a [Finding],
    rehearsal: &Rehearsal,
    seed: u64,
) -> Vec<&'a Finding> {
    let known = session.spectrum().candidates.len();
    let spectrum = Arc::new(with_findings(session.spectrum(), findings));
    let in_force = Settings { budget: usize::MAX, ..session.settings() };
    let mut settings =
        vec![in_force, Settings { metric: Metric::Gain, formula: Formula::Posterior, ..in_force }];
    settings.dedup();

    let mut random = fastrand::Rng::with_seed(seed);
    let mut asked = Vec::new();
    for settings in settings {
        let mut start = Session::new(Arc::clone(&spectrum), settings);
        start.set_labels(session.labels().to_vec());
        for fault in supposed_faults(&start, rehearsal.faults, &mut random) {
            let questions = rehearse(start.clone(), fault, rehearsal.questions, &mut random);
            asked.extend(questions.into_iter().enumerate());
        }
    }
    asked.sort_by_key(|&(turn, _)| turn);

    let mut taken = vec![false; findings.len()];
    let new = asked.into_iter().filter_map(|(_, candidate)| candidate.checked_sub(known));
    new.filter(|&finding| !std::mem::replace(&mut taken[finding], true))
        .take(rehearsal.most)
        .map(|finding| &findings[finding])
        .collect()
}

fn with_findings(spectrum: &Spectrum, findings: &[Finding]) -> Spectrum {
    let mut wider = spectrum.clone();
    for candidate in &mut wider.candidates {
        candidate.statements *= EFFORT_WEIGHT;
    }
    wider.candidates.extend(findings.iter().map(|finding| Candidate {
        // Ties go to the first name: any real candidate, and then the easiest finding.
        name: format!("{}{:04}/{}", char::MAX, finding.effort, finding.number),
        coverage: finding.coverage.clone(),
        observes: finding.observes,
        varies_failure: true,
        statements: EFFORT_WEIGHT * finding.effort,
        ..Candidate::default()
    }));
    wider
}

/// A suspect line from each of the likeliest methods, going round again if they are few.
fn supposed_faults(session: &Session, count: usize, random: &mut fastrand::Rng) -> Vec<LineId> {
    let spectrum = session.spectrum();
    let suspects = suspect_lines(spectrum);
    let methods = session.ranking().methods().iter().map(|ranked| spectrum.program.lines_of(ranked.method));
    let lines = methods.map(|lines| lines.filter(|&line| suspects.covers(line)).collect::<Vec<_>>());
    let likeliest: Vec<_> = lines.filter(|lines| !lines.is_empty()).take(count).collect();
    likeliest.iter().cycle().take(count).map(|lines| lines[random.usize(..lines.len())]).collect()
}

/// The candidates that it asks, in order.
fn rehearse(mut session: Session, fault: LineId, questions: usize, random: &mut fastrand::Rng) -> Vec<usize> {
    let mut asked = Vec::new();
    while asked.len() < questions {
        let Some(question) = session.next() else { break };
        let runs_fault = session.spectrum().candidates[question.candidate].coverage.covers(fault);
        let verdict =
            if runs_fault && random.f64() < SHOWS_FAULT { Verdict::Incorrect } else { Verdict::Correct };
        session.label(question.candidate, verdict);
        asked.push(question.candidate);
    }
    asked
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::{Method, Outcome, Program, Test};

    const LINES: usize = 6;
    const THOROUGH: Rehearsal = Rehearsal { faults: 8, questions: 1, most: 10 };

    /// Six methods of a line each, of which a failing test runs the first four.
    fn session(candidates: &[&[LineId]]) -> Session {
        let method = |line| Method { name: format!("m{line}"), lines: vec![line], ..Method::default() };
        let coverage = Coverage::from_lines(LINES, 0..4);
        let candidate = |(index, lines): (usize, &&[LineId])| Candidate {
            name: format!("known{index}"),
            coverage: Coverage::from_lines(LINES, lines.iter().copied()),
            observes: Observation::Result,
            varies_failure: true,
            statements: 1,
            ..Candidate::default()
        };
        let spectrum = Spectrum {
            program: Arc::new(Program::new((0..LINES as u32).map(method).collect())),
            tests: vec![Test { name: "fails".into(), outcome: Outcome::Fail, coverage, failure: None }],
            candidates: candidates.iter().enumerate().map(candidate).collect(),
            ..Spectrum::default()
        };
        Session::new(
            Arc::new(spectrum),
            Settings { metric: Metric::Gain, formula: Formula::Posterior, ..Settings::default() },
        )
    }

    fn chosen(session: &Session, findings: &[&[LineId]], rehearsal: &Rehearsal) -> Vec<usize> {
        let finding = |(number, lines): (usize, &&[LineId])| Finding {
            number,
            effort: 1,
            observes: Observation::Result,
            coverage: Coverage::from_lines(LINES, lines.iter().copied()),
        };
        let findings: Vec<Finding> = findings.iter().enumerate().map(finding).collect();
        choose(session, &findings, rehearsal, 1).iter().map(|finding| finding.number).collect()
    }

    #[test]
    fn the_finding_that_divides_the_suspects_is_chosen_once() {
        assert_eq!(chosen(&session(&[]), &[&[0, 1, 2, 3], &[0, 1]], &THOROUGH), [1]);
    }

    #[test]
    fn a_finding_that_a_candidate_equals_is_not_chosen() {
        assert!(chosen(&session(&[&[0, 1]]), &[&[0, 1]], &THOROUGH).is_empty());
    }

    #[test]
    fn the_choice_follows_the_answers() {
        let findings: &[&[LineId]] = &[&[0], &[2]];
        let mut session = session(&[&[0, 1]]);
        session.label(0, Verdict::Incorrect);
        assert_eq!(chosen(&session, findings, &THOROUGH), [0]);
        session.set_labels(Vec::new());
        session.label(0, Verdict::Correct);
        assert_eq!(chosen(&session, findings, &THOROUGH), [1]);
    }

    #[test]
    fn no_more_are_chosen_than_wanted() {
        let rehearsal = Rehearsal { faults: 4, questions: 4, most: 2 };
        assert_eq!(chosen(&session(&[]), &[&[0], &[1], &[2], &[3]], &rehearsal).len(), 2);
    }

    #[test]
    fn only_suspect_lines_have_a_weight() {
        let weights = weights(&session(&[&[4]]));
        assert_eq!(weights.iter().map(|&(line, _)| line).collect::<Vec<_>>(), [0, 1, 2, 3]);
        assert!(weights.iter().all(|&(_, weight)| weight > 0.0 && weight <= 1.0));
    }
}
