//! What the model makes of answers about calls.

use std::ops::Range;

use proptest::prelude::*;

use super::*;
use crate::rank::Formula;
use crate::select::Metric;
use crate::spectrum::{Nature, PHASES, Phase, Place, Run};

/// A run of methods of one line each: for each call in the order that they began, its method and how many calls it made.
fn recorded(calls: &[(usize, usize)], phase_of: impl Fn(usize) -> Phase) -> Spectrum {
    let methods = calls.iter().map(|call| call.0 + 1).max().unwrap();
    let all = Vec::from_iter(0..methods);
    let mut spectrum = spectrum(&vec![1; methods], &[(Outcome::Fail, &all)], &[]);
    let counts = |span: Range<usize>| {
        let count =
            |&method: &usize| calls[span.clone()].iter().filter(|call| call.0 == method).count() as u64;
        Vec::from_iter(all.iter().map(count).enumerate().filter(|&(_, count)| count > 0))
    };
    let mut run = Run { test: "t0".into(), ..Run::default() };
    for (at, &(method, size)) in calls.iter().enumerate() {
        let (lines, counts): (Vec<_>, Vec<_>) = counts(at..at + size + 1).into_iter().unzip();
        let place = Place {
            test: "t0".into(),
            method,
            span: [at as u64, (at + size + 1) as u64],
            phase: phase_of(at),
            lines_before: run.lines.len(),
            counts,
            ..Place::default()
        };
        if run.lines.iter().all(|line| line.0 != method) {
            run.lines.push((method, [0; PHASES]));
        }
        run.lines.iter_mut().find(|line| line.0 == method).unwrap().1[place.phase as usize] += 1;
        let coverage = Coverage::from_lines(methods, lines);
        let place = Some(Arc::new(place));
        spectrum.candidates.push(Candidate {
            name: format!("c{at}"),
            coverage,
            place,
            ..Candidate::default()
        });
    }
    Spectrum { runs: vec![Arc::new(run)], ..spectrum }
}

fn session(spectrum: Spectrum, labels: &[(usize, Verdict)]) -> Session {
    let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    let mut session = Session::new(Arc::new(spectrum), settings);
    labels.iter().for_each(|&(call, verdict)| session.label(call, verdict));
    session
}

fn chances(session: &Session) -> Vec<f64> {
    session.probabilities().map(|(_, chance)| chance).collect()
}

fn leader(session: &Session) -> usize {
    let first = &session.ranking().methods()[0];
    assert_eq!(first.rank, 1);
    first.method
}

/// 0 calls 1, which calls 2; then 0 calls 3, which calls 4.
fn tree() -> Spectrum {
    recorded(&[(0, 4), (1, 1), (2, 0), (3, 1), (4, 0)], |_| Phase::Last)
}

#[test]
fn an_incorrect_call_whose_callee_is_correct_is_the_fault() {
    assert_eq!(leader(&session(tree(), &[(3, Verdict::Incorrect), (4, Verdict::Correct)])), 3);
    assert_eq!(leader(&session(tree(), &[(1, Verdict::Correct), (3, Verdict::Correct)])), 0);
}

#[test]
fn the_first_question_divides_the_suspects_and_is_not_the_whole_run() {
    assert!(matches!(asked(&session(tree(), &[])), Some(1 | 3)));
}

#[test]
fn one_correct_call_of_many_clears_a_method_less_than_its_only_one() {
    let spectrum = || recorded(&[(0, 0), (1, 0), (1, 0), (1, 0), (1, 0), (2, 0)], |_| Phase::Last);
    let before = chances(&session(spectrum(), &[]));
    let after = chances(&session(spectrum(), &[(0, Verdict::Correct), (1, Verdict::Correct)]));
    assert!(after[1] / before[1] > 2.0 * after[0] / before[0]);
}

#[test]
fn after_an_incorrect_call_the_calls_within_it_are_asked_and_not_their_like_elsewhere() {
    let spectrum = recorded(&[(1, 0), (1, 0), (0, 1), (1, 0), (1, 0), (2, 0)], |_| Phase::Last);
    assert_eq!(asked(&session(spectrum, &[(2, Verdict::Incorrect)])), Some(3));
}

#[test]
fn a_skip_turns_the_questions_to_another_method() {
    let spectrum = || recorded(&[(0, 0), (0, 0), (0, 0), (1, 0), (1, 0), (1, 0)], |_| Phase::Last);
    assert_eq!(asked(&session(spectrum(), &[])), Some(0));
    assert_eq!(asked(&session(spectrum(), &[(0, Verdict::Skip)])), Some(3));
}

#[test]
fn a_wrong_input_points_at_what_ran_before_and_spends_an_answer() {
    let session = session(tree(), &[(3, Verdict::WrongInput)]);
    let chances = chances(&session);
    assert!(chances[..3].iter().all(|earlier| *earlier > 5.0 * chances[3].max(chances[4])));
    assert_eq!(session.answered(), 1);
}

#[test]
fn what_nobody_wrote_or_only_words_the_failure_does_not_lead() {
    let mut spectrum = recorded(&[(0, 0), (1, 0), (2, 0), (3, 0)], |at| [Phase::Last, Phase::After][at / 3]);
    let mut methods = spectrum.program.methods().to_vec();
    (methods[0].nature, methods[1].nature) = (Nature::Generated, Nature::Plain);
    spectrum.program = Arc::new(Program::new(methods));
    assert_eq!(leader(&session(spectrum, &[])), 2);
}

#[test]
fn an_answer_that_the_others_contradict_is_doubted() {
    let labels =
        [(1, Verdict::Incorrect), (2, Verdict::Incorrect), (4, Verdict::Incorrect), (3, Verdict::Correct)];
    assert_eq!(session(tree(), &labels).doubted(), [4]);
}

proptest! {
    /// A file may hold anything, and threads make spans that do not nest.
    #[test]
    fn any_places_and_answers_give_probabilities(
        places in prop::collection::vec((0..6_u64, 0..6_u64, prop::collection::vec(any::<u64>(), 0..4)), 5),
        verdicts in prop::collection::vec(0..4_usize, 5),
    ) {
        let mut spectrum = tree();
        for (candidate, (start, end, counts)) in spectrum.candidates.iter_mut().zip(places) {
            let place = Arc::make_mut(candidate.place.as_mut().unwrap());
            (place.span, place.counts) = ([start, end], counts);
        }
        let all = [Verdict::Correct, Verdict::Incorrect, Verdict::WrongInput];
        let labels = verdicts.iter().enumerate().filter_map(|(call, &at)| Some((call, *all.get(at)?)));
        let session = session(spectrum, &Vec::from_iter(labels));
        prop_assert!((chances(&session).iter().sum::<f64>() - 1.0).abs() < 1e-9);
        prop_assert!(session.scores().iter().all(|question| (0.0..=1.0).contains(&question.score)));
    }
}
