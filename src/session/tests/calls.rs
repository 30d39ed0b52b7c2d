//! What the model makes of answers about calls.

use std::collections::BTreeSet;
use std::ops::Range;

use proptest::prelude::*;

use super::Verdict::{Correct, Incorrect};
use super::*;
use crate::rank::Formula;
use crate::select::Metric;
use crate::spectrum::{Nature, Output, PHASES, Phase, Place, Run};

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
    assert_eq!(leader(&session(tree(), &[(3, Incorrect), (4, Correct)])), 3);
    assert_eq!(leader(&session(tree(), &[(1, Correct), (3, Correct)])), 0);
}

#[test]
fn the_first_question_divides_the_suspects_and_is_not_the_whole_run() {
    assert!(matches!(asked(&session(tree(), &[])), Some(1 | 3)));
}

#[test]
fn one_correct_call_of_many_clears_a_method_less_than_its_only_one() {
    let spectrum = || recorded(&[(0, 0), (1, 0), (1, 0), (1, 0), (1, 0), (2, 0)], |_| Phase::Last);
    let before = chances(&session(spectrum(), &[]));
    let after = chances(&session(spectrum(), &[(0, Correct), (1, Correct)]));
    assert!(after[1] / before[1] > 2.0 * after[0] / before[0]);
}

#[test]
fn after_an_incorrect_call_the_calls_within_it_are_asked_and_not_their_like_elsewhere() {
    let spectrum = recorded(&[(1, 0), (1, 0), (0, 1), (1, 0), (1, 0), (2, 0)], |_| Phase::Last);
    assert_eq!(asked(&session(spectrum, &[(2, Incorrect)])), Some(3));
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
    let labels = [(1, Incorrect), (2, Incorrect), (4, Incorrect), (3, Correct)];
    assert_eq!(session(tree(), &labels).doubted(), [4]);
}

fn open(session: &Session) -> Vec<usize> {
    Vec::from_iter(BTreeSet::from_iter(session.scores().iter().map(|question| question.candidate)))
}

fn found(session: &Session) -> Option<(usize, Vec<usize>)> {
    session.found().map(|found| (found.call, found.callees.clone()))
}

/// As [`tree`], with clues that put method 0 thousands of times ahead of method 3.
fn misleading() -> Spectrum {
    let mut spectrum = tree();
    Arc::make_mut(&mut spectrum.runs[0]).depths = vec![(0, 0), (3, u32::MAX)];
    spectrum
}

#[test]
fn a_call_that_nothing_within_it_explains_is_found_and_first_whatever_the_clues_say() {
    assert_eq!(found(&session(misleading(), &[(3, Incorrect)])), None);
    let session = session(misleading(), &[(0, Incorrect), (3, Incorrect), (4, Correct)]);
    assert_eq!((found(&session), leader(&session)), (Some((3, vec![4])), 3));
    assert_eq!(session.reasons(3)[0], "you called it wrong, and the call that it made right");
}

#[test]
fn an_incorrect_callee_explains_its_callers_which_are_not_asked() {
    assert_eq!(open(&session(tree(), &[(4, Incorrect)])), [1, 2]);
    let session = session(tree(), &[(0, Incorrect), (3, Incorrect), (4, Incorrect)]);
    assert_eq!((found(&session), leader(&session)), (Some((4, vec![])), 4));
}

#[test]
fn a_call_that_made_one_that_was_not_recorded_is_not_found() {
    let mut spectrum = tree();
    spectrum.candidates.pop();
    assert_eq!(found(&session(spectrum, &[(3, Incorrect)])), None);
}

#[test]
fn of_two_incorrect_calls_the_one_that_fed_the_other_is_found() {
    let mut spectrum = tree();
    Arc::make_mut(spectrum.candidates[4].place.as_mut().unwrap()).inputs_from = vec![Some([1, 3])];
    let session = session(spectrum, &[(4, Incorrect), (2, Incorrect)]);
    assert_eq!((found(&session), leader(&session)), (Some((2, vec![])), 2));
}

#[test]
fn a_wrong_input_leads_to_the_call_that_gave_it() {
    let mut spectrum = recorded(&[(0, 0), (1, 0), (2, 0), (3, 0)], |_| Phase::Last);
    (spectrum.candidates[1].shown.gives, spectrum.candidates[3].shown.takes) = (vec![7], vec![7]);
    let session = session(spectrum, &[(3, Verdict::WrongInput)]);
    assert_eq!((asked(&session), leader(&session)), (Some(1), 1));
    assert!(chances(&session)[1] > 0.8);
}

#[test]
fn a_text_is_asked_once_and_its_answer_counts_for_each_call_that_reads_so() {
    let mut spectrum = recorded(&[(0, 2), (1, 0), (1, 0), (2, 0)], |_| Phase::Last);
    spectrum.candidates[1..3].iter_mut().for_each(|call| call.shown.text = Some(1));
    assert_eq!(open(&session(spectrum.clone(), &[(1, Verdict::Skip)])), [0, 3]);
    assert_eq!(session(spectrum.clone(), &[(0, Incorrect)]).callees_to_pick(0), [1]);
    let session = session(spectrum, &[(0, Incorrect), (1, Correct)]);
    assert_eq!((open(&session), found(&session)), (vec![3], Some((0, vec![1, 2]))));
}

/// 0, 1 and 2 hand one value on.
fn wrappers() -> Spectrum {
    let mut spectrum = recorded(&[(0, 2), (1, 1), (2, 0), (3, 0)], |_| Phase::Last);
    spectrum.candidates[..3].iter_mut().for_each(|call| call.shown.outcome = Some(1));
    spectrum
}

#[test]
fn of_wrappers_the_innermost_is_asked_first() {
    assert_eq!(open(&session(wrappers(), &[])), [2, 3]);
    assert_eq!(open(&session(wrappers(), &[(2, Correct)])), [1, 3]);
}

#[test]
fn a_correct_wrapper_of_an_incorrect_call_is_a_pair_to_ask_again() {
    let pairs = session(wrappers(), &[(0, Correct), (2, Incorrect), (3, Correct)]).disagreements();
    assert_eq!(Vec::from_iter(pairs.iter().map(|it| (it.doubted, it.other))), [(0, 2)]);
    assert_eq!(session(wrappers(), &[(0, Incorrect), (2, Incorrect), (3, Correct)]).disagreements(), []);
}

#[test]
fn one_slip_is_not_fatal() {
    let labels = [(2, Incorrect), (1, Correct), (3, Incorrect), (4, Correct)];
    let session = session(tree(), &labels);
    assert_eq!((found(&session), leader(&session)), (Some((3, vec![4])), 3));
    assert_eq!(session.disagreements()[0].doubted, 2);
}

#[test]
fn getters_and_untouched_set_up_are_asked_only_when_little_else_is_left() {
    let mut spectrum =
        recorded(&[(0, 0), (1, 0), (2, 0), (3, 0)], |at| [Phase::Apart, Phase::Last][at.min(1)]);
    let mut methods = spectrum.program.methods().to_vec();
    methods[1].nature = Nature::Plain;
    spectrum.program = Arc::new(Program::new(methods));
    Arc::make_mut(&mut spectrum.runs[0]).depths = vec![(1, 9), (2, 0), (3, 0)];
    assert_eq!(open(&session(spectrum.clone(), &[])), [2, 3]);
    assert_eq!(open(&session(spectrum, &[(2, Correct), (3, Correct)])), [0, 1]);
}

#[test]
fn of_an_endless_recursion_only_the_first_rounds_are_asked() {
    let mut spectrum = recorded(&Vec::from_iter((0..10).map(|at| (at % 2, 9 - at))), |_| Phase::Last);
    spectrum.candidates.iter_mut().for_each(|it| (it.shown.overflows, it.shown.outcome) = (true, Some(1)));
    assert_eq!(open(&session(spectrum, &[])), [0, 1, 2, 3]);
}

#[test]
fn the_callees_to_pick_from_are_the_few_unjudged_ones_of_an_incorrect_call() {
    let callees = |labels: &[_]| session(tree(), labels).callees_to_pick(0);
    assert_eq!(callees(&[(0, Incorrect)]), [1, 3]);
    assert_eq!(callees(&[(0, Incorrect), (1, Correct)]), [3]);
    assert!(callees(&[(0, Correct)]).is_empty() && callees(&[(0, Incorrect), (4, Incorrect)]).is_empty());
    let many = recorded(&Vec::from_iter((0..8).map(|at| (at, if at == 0 { 7 } else { 0 }))), |_| Phase::Last);
    assert!(session(many, &[(0, Incorrect)]).callees_to_pick(0).is_empty());
}

#[test]
fn slices_order_the_lines_of_a_method_and_leave_the_methods_alone() {
    let mut plain = spectrum(&[4, 1], &[(Outcome::Fail, &[0, 1, 2, 3, 4])], &[&[0, 1, 2, 3]]);
    let lines = (0..5).map(|line| (line, [1; PHASES])).collect();
    plain.runs.push(Arc::new(Run { test: "t0".into(), lines, ..Run::default() }));
    let place = Place { test: "t0".into(), span: [0, 1], ..Place::default() };
    plain.candidates[0].place = Some(Arc::new(place.clone()));
    let mut sliced = plain.clone();
    let outputs = vec![Output { path: "result".into(), slice: vec![(3, 0)] }];
    sliced.candidates[0].place = Some(Arc::new(Place { slice: vec![(2, 0), (3, 5)], outputs, ..place }));
    Arc::make_mut(&mut sliced.runs[0]).slice = vec![(1, 9)];

    let line = |labels: &[Label]| {
        let [plain, sliced] = [&plain, &sliced].map(|spectrum| {
            let mut session = session(spectrum.clone(), &[]);
            session.set_labels(labels.to_vec());
            session
        });
        assert!((chances(&plain)[4] - chances(&sliced)[4]).abs() < 1e-9);
        assert!(chances(&sliced).iter().all(|&chance| chance > 0.0));
        sliced.ranking().methods().iter().find(|it| it.method == 0).unwrap().line
    };
    assert_eq!(line(&[]), 1);
    assert_eq!(line(&[Label::new(0, Incorrect)]), 2);
    assert_eq!(line(&[Label { output: Some(0), ..Label::new(0, Incorrect) }]), 3);
}

#[test]
fn a_lambda_on_a_line_of_its_host_ranks_as_the_host() {
    let mut spectrum = recorded(&[(0, 0), (1, 0), (2, 0)], |_| Phase::Last);
    let mut methods = spectrum.program.methods().to_vec();
    (methods[0].lines, methods[2].name) = (vec![7], "lambda$host$0".into());
    spectrum.program = Arc::new(Program::new(methods));
    let session = session(spectrum, &[(2, Incorrect)]);
    assert_eq!((leader(&session), session.found().unwrap().method), (1, 1));
    assert_eq!(session.ranking().line_score(2), Some(0.0));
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
        let all = [Correct, Incorrect, Verdict::WrongInput];
        let labels = verdicts.iter().enumerate().filter_map(|(call, &at)| Some((call, *all.get(at)?)));
        let session = session(spectrum, &Vec::from_iter(labels));
        prop_assert!((chances(&session).iter().sum::<f64>() - 1.0).abs() < 1e-9);
        prop_assert!(session.scores().iter().all(|question| (0.0..=1.0).contains(&question.score)));
        prop_assert!(session.found().is_none_or(|found| found.method == leader(&session)));
        prop_assert!(session.disagreements().iter().all(|pair| pair.doubted != pair.other));
    }
}
