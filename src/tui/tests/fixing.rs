//! After an edit: the rerun's report, and what follows a fix that fails or holds.

use super::calls::februaries;
use super::collecting::{collecting, partial};
use super::*;
use crate::collect::{
    AnswerNow, CompileError, Does, Edits, RecheckError, Rechecked, Request, Scope, Seen, TestNow, Update,
};
use crate::spectrum::Outcome::{self, Fail, Pass};
use crate::spectrum::{Failure, Test};

fn test(test: &str, before: Outcome, now: Seen, message: &str) -> TestNow {
    TestNow { test: test.into(), before: Some(before), now, edited: None, message: message.into() }
}

fn answer(test: &str, does: Does, words: &str) -> AnswerNow {
    let (test, words) = (test.to_owned(), words.to_owned());
    AnswerNow { test, expected: None, does, fingerprint: words.clone(), words, literal: None }
}

fn report(tests: Vec<TestNow>, answers: Vec<AnswerNow>) -> Rechecked {
    let goes_on = tests.iter().any(|test| test.now == Seen::Fails);
    let edits = Edits { program: vec!["A.java".into()], ..Edits::default() };
    Rechecked { tests, answers, edits, goes_on, passed: 2, scope: Scope::Edit, ..Rechecked::default() }
}

fn rechecked(tests: Vec<TestNow>, answers: Vec<AnswerNow>) -> Update {
    Update::Rechecked(Ok(report(tests, answers)))
}

fn mended() -> Vec<TestNow> {
    vec![test("a.T::t", Fail, Seen::Passes, "")]
}

#[test]
fn a_rerun_takes_the_incorrect_tests_and_says_what_passing_means() {
    let (mut screen, mut requests) = collecting();
    screen.app.update(partial(""));
    let test = screen.app.test.as_ref().unwrap().name.clone();
    screen.press("icr").shows("again…");
    let sent: Vec<Request> = std::iter::from_fn(|| requests.try_recv().ok()).collect();
    assert!(matches!(&sent[..], [.., Request::Answered { labels, .. }, Request::Recheck(it)]
        if labels.len() == 2 && it.incorrect == [(test.clone(), None)] && !it.whole_suite));

    screen.app.update(rechecked(mended(), vec![answer(&test, Does::TheSame, "passes")]));
    screen.shows("T::t now passes").shows("1 Incorrect answer is still wrong").shows("still passes");
    screen.press("\x1bR").shows("again…");
    assert!(matches!(requests.try_recv(), Ok(Request::Recheck(it)) if it.whole_suite));
}

#[test]
fn the_report_comes_in_stages_and_the_header_follows() {
    let (mut screen, _requests) = collecting();
    screen.app.update(partial(""));
    let so_far = Rechecked { running: Some((3, Some(40))), ..report(mended(), Vec::new()) };
    screen.press("r").app.update(Update::Rechecked(Ok(so_far)));
    screen.shows("T::t now passes").shows("edited files: 3 of 40").press("\x1b").shows("Rechecking 3 of 40");
    assert!(!screen.text().contains("holds"));

    screen
        .app
        .update(rechecked([mended(), vec![test("a.T::u", Pass, Seen::Skipped, "")]].concat(), Vec::new()));
    screen.shows("Last rerun: 1 test was skipped").press("r").shows("x sets T::u aside");
    screen.press("x").shows("The fix holds in the tests that ran. 1 test is set aside.");
}

#[test]
fn a_new_result_is_confirmed_for_as_long_as_it_stays() {
    let (mut screen, _requests) = collecting();
    screen.app.update(Update::Case(Arc::new(februaries(2))));
    let call = screen.app.test.as_ref().unwrap().name.clone();
    let now = |words| rechecked(mended(), vec![answer(&call, Does::Otherwise, words)]);
    screen.press("ir").app.update(now("returns 28"));
    screen.shows("Changed: 1").press("y").shows("Fixed: 2");
    screen.press("r").app.update(now("returns 28"));
    screen.shows("Fixed: 2").press("r").app.update(now("returns 27"));
    screen.shows("Changed: 1");
}

#[test]
fn one_group_of_failures_is_worked_on_and_keys_choose_which() {
    let (mut screen, _requests) = collecting();
    let mut case = Case { is_collected: true, ..februaries(2) };
    let tests = &mut Arc::make_mut(&mut case.spectrum).tests;
    let failure = Some(Failure { message: "still running after 60 s".into(), ..Failure::default() });
    tests.insert(0, Test { name: "a.Slow::waits".into(), failure, ..tests[0].clone() });
    screen.app.update(Update::Case(Arc::new(case)));
    let failing = |screen: &Screen| screen.app.bug.session().spectrum().failing_tests().count();
    screen.shows("1 failing test is set aside (a time-out): f").press("f");
    insta::assert_snapshot!(screen.text());
    assert_eq!(failing(screen.press("jx").shows("Brought back: Slow::waits")), 2);
    assert_eq!(failing(screen.press("x")), 1);
    screen.press("\x1bn").shows("Working on group 2 of 2: a time-out").shows("Slow::waits fails");
    screen.press("x").shows("No failing test would be left");
    assert!(screen.press("n").app.test.is_some());
}

#[test]
fn the_editor_opens_at_a_compile_error() {
    let (mut screen, _requests) = collecting();
    screen.app.update(partial(""));
    let error = CompileError { file: "/shop/Till.java".into(), line: 7, message: "';' expected".into() };
    screen
        .press("r")
        .app
        .update(Update::Rechecked(Err(RecheckError { compile_errors: vec![error], ..Default::default() })));
    screen.shows("/shop/Till.java:7").shows("';' expected");
    assert_eq!(screen.burst(&[key('e')]), Some(Effect::Edit { file: "/shop/Till.java".into(), line: 7 }));
}

#[test]
fn answers_outlive_a_fix_that_fails_and_are_exported_after_one_that_holds() {
    let (mut screen, _requests) = collecting();
    screen.app.update(Update::Case(Arc::new(februaries(2))));
    screen.press("cv28\nr");
    let call = screen.app.case.spectrum.candidates[1].name.clone();
    let broken = test("a.T::other", Pass, Seen::Fails, "java.lang.AssertionError: \nexpected: 1");
    let as_typed = AnswerNow { expected: Some("28".into()), ..answer(&call, Does::AsExpected, "returns 28") };
    screen.app.update(rechecked([mended(), vec![broken]].concat(), vec![as_typed]));
    insta::assert_snapshot!(screen.text());

    screen.app.update(Update::Case(Arc::new(februaries(1))));
    assert_eq!(screen.press("\x1b").verdicts(), [Verdict::Correct]);
    screen.press("r").app.update(rechecked(vec![test("a.T::other", Fail, Seen::Passes, "")], Vec::new()));
    screen.shows("The fix holds").shows("E exports").press("E");

    let folder = tempfile::tempdir().unwrap();
    screen.burst(&[Event::Key(KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL))]);
    screen.burst(&[Event::Paste(folder.path().display().to_string())]);
    screen.press("\n").shows("Wrote 2 tests");
    let written =
        |class: &str| std::fs::read_to_string(folder.path().join(format!("calendar/{class}.java"))).unwrap();
    assert!(written("Months_Calls_LabelledTest").contains("assertEquals(29, result)"));
    assert!(written("Months_Calls_Labelled2Test").contains("assertEquals(28, result)"));
}
