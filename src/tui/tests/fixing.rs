//! After an edit: the rerun's report, and what follows a fix that fails or holds.

use super::calls::februaries;
use super::collecting::{collecting, partial};
use super::*;
use crate::collect::{Change, CompileError, Recheck, RecheckError, Rechecked, Request, Update};

fn result(test: &str, incorrect: bool, change: Change, message: &str) -> Recheck {
    Recheck { test: test.into(), incorrect, change, message: message.into() }
}

fn rechecked(tests: Vec<Recheck>) -> Update {
    let goes_on = tests.iter().any(|test| !test.incorrect && test.change != Change::Fixed);
    Update::Rechecked(Ok(Rechecked { tests, goes_on, still_passing: 2, is_whole_suite: false }))
}

#[test]
fn a_rerun_takes_the_incorrect_tests_and_says_what_passing_means() {
    let (mut screen, mut requests) = collecting();
    screen.app.update(partial(""));
    let test = screen.app.test.as_ref().unwrap().name.clone();
    screen.press("icr").shows("again…");
    let sent: Vec<Request> = std::iter::from_fn(|| requests.try_recv().ok()).collect();
    assert!(
        matches!(&sent[..], [.., Request::Answered { labels, .. }, Request::Recheck { incorrect, whole_suite: false }]
        if labels.len() == 2 && *incorrect == [test.clone()])
    );

    screen.app.update(rechecked(vec![
        result("a.T::t", false, Change::Fixed, ""),
        result(&test, true, Change::StillWrong, ""),
    ]));
    screen.shows("T::t now passes").shows("The fault still shows in 1 test").shows("still passes");
    screen.press("\x1bR").shows("again…");
    assert!(matches!(requests.try_recv(), Ok(Request::Recheck { whole_suite: true, .. })));
}

#[test]
fn a_failing_test_that_did_not_run_proves_no_fix() {
    let (mut screen, _requests) = collecting();
    screen.app.update(partial(""));
    screen.press("r").app.update(rechecked(vec![result("a.T::t", false, Change::NotRun, "was skipped")]));
    assert!(!screen.shows("Nothing is known of 1 test").shows("was skipped").text().contains("holds"));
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
    screen.app.update(rechecked(vec![
        result("a.T::old", false, Change::Fixed, ""),
        result("a.T::other", false, Change::NewlyBroken, "java.lang.AssertionError: \nexpected: 1"),
        result(&call, true, Change::Fixed, "now returns 28"),
    ]));
    insta::assert_snapshot!(screen.text());

    screen.app.update(Update::Case(Arc::new(februaries(1))));
    assert_eq!(screen.press("\x1b").verdicts(), [Verdict::Correct]);
    screen.press("r").app.update(rechecked(vec![result("a.T::other", false, Change::Fixed, "")]));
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
