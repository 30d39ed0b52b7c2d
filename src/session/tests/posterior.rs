//! What a user would expect of `posterior` and `gain`.

use super::*;
use crate::rank::Formula;
use crate::select::Metric;
use crate::spectrum::Outcome::{Fail, Pass};
use crate::spectrum::{Failure, Observation};

const METHODS: [(&str, &str); 4] =
    [("a.Day", "next"), ("a.Day", "format"), ("a.Years", "isLeap"), ("a.Text", "pad")];

/// Four methods of one line each, all run by one failing test.
fn calendar(failing: &str, candidates: &[&[LineId]]) -> Spectrum {
    let mut spectrum = spectrum(&[1; 4], &[(Fail, &[0, 1, 2, 3])], candidates);
    let methods = METHODS.map(|(class, name)| Method {
        class: class.into(),
        name: name.into(),
        descriptor: "()V".into(),
        lines: vec![7],
        ..Method::default()
    });
    spectrum.program = Arc::new(Program::new(methods.into()));
    spectrum.tests[0].name = failing.into();
    spectrum
}

fn variations(candidates: &[&[LineId]]) -> Spectrum {
    let mut spectrum = calendar("t", candidates);
    spectrum.candidates.iter_mut().for_each(|candidate| candidate.varies_failure = true);
    spectrum
}

/// With answers to the first candidates.
fn session(spectrum: Spectrum, answers: &[Outcome]) -> Session {
    let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    let mut session = Session::new(Arc::new(spectrum), settings);
    answers.iter().enumerate().for_each(|(id, &answer)| session.label(id, answer.into()));
    session
}

fn order(session: &Session) -> Vec<usize> {
    session.ranking().methods().iter().map(|ranked| ranked.method).collect()
}

fn chance(session: &Session, line: LineId) -> f64 {
    session.ranking().line_score(line).unwrap()
}

#[test]
fn a_failing_tests_name_points_at_a_class_and_a_method() {
    let session = session(calendar("a.DayTest::formatsMonths", &[]), &[]);
    assert_eq!(order(&session), [1, 0, 2, 3]);
    assert_eq!(
        session.reasons(1),
        ["its name shares a word with formatsMonths", "DayTest is named after its class"]
    );
    assert_eq!(session.reasons(3), ["a failing test runs it"]);
}

#[test]
fn a_stack_trace_points_at_its_innermost_frame_most() {
    let mut spectrum = calendar("t", &[]);
    let trace = "\tat a.Text.pad(Text.java:7)\n\tat a.Day.format(Day.java:7)".into();
    spectrum.tests[0].failure = Some(Failure { trace, ..Failure::default() });
    let session = session(spectrum, &[]);
    assert_eq!(order(&session), [3, 1, 0, 2]);
    assert_eq!(session.reasons(3), ["it is on the stack trace of t"]);
}

#[test]
fn candidates_say_nothing_until_they_are_asked() {
    let mut held_back = calendar("a.DayTest::next", &[&[2], &[2, 3]]);
    for candidate in &mut held_back.candidates {
        (candidate.name, candidate.observes) = ("a.YearsTest::isLeap".into(), Observation::Written);
    }
    let alone = calendar("a.DayTest::next", &[]);
    assert_eq!(session(held_back, &[]).ranking().lines(), session(alone, &[]).ranking().lines());
}

#[test]
fn answers_overturn_the_prior() {
    let mut spectrum = variations(&[&[2, 3], &[0, 1, 3], &[0, 2]]);
    spectrum.tests[0].name = "a.DayTest::formatsMonths".into();
    let session = session(spectrum, &[Fail, Pass, Fail]);
    assert_eq!(order(&session)[0], 2);
    assert_eq!(session.reasons(2), ["line 7 runs in 2 tests that you called wrong"]);
}

#[test]
fn a_correct_clears_less_where_the_test_asserts_nothing() {
    let left = |observes| {
        let mut spectrum = calendar("t", &[&[0]]);
        spectrum.candidates[0].observes = observes;
        chance(&session(spectrum, &[Pass]), 0)
    };
    assert!(left(Observation::Result) < left(Observation::Nothing) && left(Observation::Nothing) < 0.25);
}

#[test]
fn a_written_test_is_trusted_most_and_a_judgement_on_odd_inputs_least() {
    let lead = |observes, varies_failure| {
        let mut spectrum = calendar("t", &[&[0, 1, 2]]);
        (spectrum.candidates[0].observes, spectrum.candidates[0].varies_failure) = (observes, varies_failure);
        1.0 - chance(&session(spectrum, &[Fail]), 3)
    };
    let leads = [
        lead(Observation::Result, false),
        lead(Observation::Result, true),
        lead(Observation::Written, false),
    ];
    assert!(leads.is_sorted_by(|a, b| a < b), "{leads:?}");
}

#[test]
fn a_second_fault_is_not_hidden_by_the_first() {
    let tests: [(_, &[_]); 4] = [(Fail, &[0, 1]), (Fail, &[0, 2]), (Fail, &[0, 3]), (Fail, &[4])];
    let session = session(spectrum(&[1; 5], &tests, &[]), &[]);
    assert_eq!(order(&session)[..2], [0, 4]);
    assert!(chance(&session, 4) > 0.24);
}

#[test]
fn every_failing_test_counts_however_many_there_are() {
    let lines = Vec::from_iter((0..200).map(|line| [line, 200]));
    let tests = Vec::from_iter(lines.iter().map(|lines| (Fail, &lines[..])));
    let session = session(spectrum(&[1; 201], &tests, &[]), &[]);
    assert_eq!(order(&session)[0], 200);
    assert!(session.ranking().methods().iter().all(|ranked| ranked.score > 0.0));
    assert!((session.ranking().methods().iter().map(|ranked| ranked.score).sum::<f64>() - 1.0).abs() < 1e-9);
}

#[test]
fn hopeless_suspects_keep_their_order() {
    let rows = Vec::from_iter((0..40).map(|id| &[0, 1, 2][..if id < 20 { 1 } else { 2 + id % 2 }]));
    let session = session(variations(&rows), &[Fail; 40]);
    assert_eq!(Vec::from_iter((0..4).filter_map(|it| session.ranking().method_rank(it))), [1, 2, 3, 4]);
}

#[test]
fn thousands_of_answers_overflow_nothing() {
    let rows = Vec::from_iter((0..3000).map(|_| &[0][..]));
    let mut session = session(variations(&rows), &[]);
    session.set_labels((0..3000).map(|candidate| Label::new(candidate, Verdict::Incorrect)).collect());
    assert!((0.99..=1.0).contains(&chance(&session, 0)));
}

#[test]
fn gain_asks_what_divides_the_suspects_and_the_shorter_of_two_alike() {
    let mut spectrum = variations(&[&[0, 1, 2, 3], &[0, 1], &[2, 3]]);
    assert_eq!(asked(&session(spectrum.clone(), &[])), Some(1));
    spectrum.candidates[1].statements = 9;
    assert_eq!(asked(&session(spectrum, &[])), Some(2));
}

#[test]
fn an_answer_that_the_others_contradict_is_doubted() {
    let rows: [&[_]; 6] = [&[0], &[0, 1], &[0, 2], &[1, 3], &[1, 2, 3], &[3]];
    assert_eq!(session(variations(&rows), &[Fail, Fail, Fail, Pass, Pass, Fail]).doubted(), [5]);
    assert_eq!(session(variations(&rows), &[Fail, Fail, Fail, Pass, Pass, Pass]).doubted(), [0; 0]);
}

#[test]
fn a_lone_answer_is_never_doubted() {
    assert_eq!(session(calendar("a.DayTest::formats", &[&[3]]), &[Fail]).doubted(), [0; 0]);
}

#[test]
fn asking_stops_being_worthwhile_once_one_method_stands_out_or_nothing_divides_them() {
    let rows: [&[_]; 5] = [&[0], &[0], &[0], &[0, 1], &[2]];
    assert_eq!(session(variations(&rows), &[]).worth_asking(), Some(true));
    assert_eq!(session(variations(&rows), &[Fail; 3]).worth_asking(), Some(false));
    assert_eq!(session(variations(&[&[0, 1, 2, 3]]), &[]).worth_asking(), Some(false));
}

#[test]
fn other_formulas_give_no_advice() {
    let mut session = session(calendar("a.DayTest::next", &[&[0]]), &[]);
    session.set_settings(Settings::default());
    assert_eq!((session.reasons(0), session.doubted(), session.worth_asking()), (vec![], vec![], None));
}
