//! Every row of the table.

use super::*;
use crate::collect::{Edits, Scope};
use crate::spectrum::Outcome::{Fail, Pass};

fn test(name: &str, before: Option<Outcome>, now: Seen, is_edited: bool) -> TestNow {
    let edited = is_edited.then(|| "T.check".to_owned());
    TestNow { test: name.to_owned(), before, now, edited, message: String::new() }
}

fn answer(does: Does, expected: Option<&str>) -> AnswerNow {
    AnswerNow {
        test: "T::mended/A.f#1".to_owned(),
        expected: expected.map(str::to_owned),
        does,
        words: "returns 28".to_owned(),
        literal: None,
        fingerprint: String::new(),
    }
}

/// An edit after which the one failing test passes.
fn mended() -> Rechecked {
    Rechecked {
        edits: Edits { program: vec!["A.java".into()], ..Edits::default() },
        tests: vec![test("T::mended", Some(Fail), Seen::Passes, false)],
        scope: Scope::WholeSuite,
        passed: 7,
        ..Rechecked::default()
    }
}

fn judge(seen: &Rechecked) -> FixVerdict {
    FixVerdict::new(seen, &BTreeSet::new(), |_| false)
}

#[test]
fn each_state_of_a_test_has_its_finding() {
    use {Conclusion as C, Finding as F, Seen::*};
    let (failed, passed) = (&[Some(Fail)][..], &[Some(Pass)][..]);
    let (any, either) = (&[Some(Fail), Some(Pass), None][..], &[false, true][..]);
    for (befores, now, edits, finding, conclusion) in [
        (failed, Passes, &[false][..], F::Fixed, C::Holds),
        (failed, Fails, either, F::StillFails, C::StillFails),
        (passed, Fails, either, F::NewlyBroken, C::Breaks),
        (&[None], Fails, either, F::AlsoFails, C::Breaks),
        (any, Passes, &[true], F::Edited, C::TestsChanged),
        (any, NotAsked, &[true], F::Edited, C::TestsChanged),
        (any, Gone, &[true], F::Deleted, C::TestsChanged),
        (any, Skipped, either, F::Disabled, C::TestsChanged),
        (any, Gone, &[false], F::Unsettled, C::Unsettled),
        (any, Crashed, either, F::Unsettled, C::Unsettled),
        (failed, NotAsked, &[false], F::Unsettled, C::Unsettled),
    ] {
        for (&before, &is_edited) in befores.iter().flat_map(|it| edits.iter().map(move |edit| (it, edit))) {
            let mut seen = mended();
            seen.tests.push(test("T::it", before, now, is_edited));
            let verdict = judge(&seen);
            let item = verdict.items.iter().find(|item| item.name == "T::it").unwrap();
            assert_eq!((item.finding, verdict.conclusion), (finding, conclusion), "{:?}", seen.tests);
            assert_eq!(verdict.headline.contains("holds"), verdict.holds());

            let verdict = FixVerdict::new(&seen, &["T::it".to_owned()].into(), |_| false);
            assert_eq!(verdict.headline, "The fix holds. 1 test is set aside.");
        }
    }
}

#[test]
fn each_state_of_an_incorrect_answer_has_its_finding() {
    use {Conclusion as C, Does::*, Finding as F};
    for (does, typed, finding, conclusion, if_confirmed, words) in [
        (TheSame, None, F::StillWrong, C::StillFails, None, "still returns 28"),
        (TheSame, Some("29"), F::StillWrong, C::StillFails, None, "still returns 28"),
        (AsExpected, Some("28"), F::Fixed, C::Holds, None, "now gives 28, as you said"),
        (
            Otherwise,
            Some("29"),
            F::StillWrong,
            C::StillFails,
            Some(C::Holds),
            "now returns 28, but you said 29",
        ),
        (Otherwise, None, F::Changed, C::Holds, Some(C::Holds), "now returns 28"),
        (FailsElsewhere, None, F::Unsettled, C::Unsettled, Some(C::Holds), "before it comes to an assertion"),
        (Crashed, None, F::Unsettled, C::Unsettled, None, "could not be run again"),
        (Gone, Some("29"), F::NotMade, C::Holds, None, ""),
    ] {
        let seen = Rechecked { answers: vec![answer(does, typed)], ..mended() };
        let verdict = judge(&seen);
        let item = verdict.items.iter().find(|item| item.is_answer).unwrap();
        assert_eq!((item.finding, verdict.conclusion), (finding, conclusion), "{does:?}");
        assert!(item.words.contains(words), "{}", item.words);
        assert_eq!(verdict.to_confirm().is_some(), if_confirmed.is_some(), "{does:?}");

        let confirmed = FixVerdict::new(&seen, &BTreeSet::new(), |_| true);
        assert_eq!(
            (confirmed.conclusion, confirmed.to_confirm()),
            (if_confirmed.unwrap_or(conclusion), None)
        );
    }
}

#[test]
fn a_pass_without_an_edit_of_the_program_is_no_fix() {
    let files = || vec!["a/X".into()];
    for (edits, opening) in [
        (Edits::default(), "Nothing has changed."),
        (Edits { others: files(), ..Edits::default() }, "The program has not changed, only X."),
        (Edits { tests: files(), ..Edits::default() }, "The program has not changed, only X."),
        (
            Edits { uncompiled: files(), ..Edits::default() },
            "You edited X, but --classes is as it was: compile it first.",
        ),
    ] {
        for does in [Does::TheSame, Does::Otherwise] {
            let verdict =
                judge(&Rechecked { edits: edits.clone(), answers: vec![answer(does, None)], ..mended() });
            assert_eq!((verdict.conclusion, verdict.to_confirm()), (Conclusion::Flaky, None));
            assert_eq!(verdict.headline, format!("{opening} 1 test passes all the same, and may be flaky."));
        }
    }
}

#[test]
fn a_pass_after_an_edit_that_the_test_never_ran_is_doubted() {
    let verdict = judge(&Rechecked { is_edit_unreached: true, ..mended() });
    assert!(verdict.holds() && verdict.headline.contains("may be luck"), "{verdict:?}");
}

#[test]
fn nothing_holds_while_tests_run_or_where_none_was_mended() {
    let running = judge(&Rechecked { running: Some((3, Some(8))), scope: Scope::Edit, ..mended() });
    assert_eq!((running.conclusion, &*running.headline), (Conclusion::Running, "1 test now passes."));
    assert_eq!(running.scope, "Running the tests of the edited files: 3 of 8…");

    let empty = judge(&Rechecked { tests: Vec::new(), ..mended() });
    assert_eq!(
        (empty.conclusion, &*empty.headline),
        (Conclusion::Unsettled, "No test that had failed was seen to pass.")
    );
    let seen = Rechecked { answers: vec![answer(Does::TheSame, None)], ..mended() };
    let aside = FixVerdict::new(&seen, &["T::mended".to_owned()].into(), |_| false);
    assert_eq!((aside.conclusion, aside.items.len()), (Conclusion::Unsettled, 1));
}

#[test]
fn it_says_what_ran_and_what_did_not() {
    for (scope, left_out, is_narrowed, said) in [
        (Scope::WholeSuite, 0, true, "The whole suite ran: 7 other tests passed."),
        (
            Scope::Named,
            0,
            true,
            "The tests within --test ran: 7 other tests passed. Not run: all outside --test.",
        ),
        (Scope::Edit, 2, false, "The tests of the edited files ran: 7 other tests passed. Not run: 2 tests."),
        (Scope::Failing, 1, true, "Only the failing tests ran. Not run: 1 test, and all outside --test."),
    ] {
        let verdict = judge(&Rechecked { scope, left_out, is_narrowed, ..mended() });
        assert_eq!(verdict.scope, said);
        assert_eq!(verdict.headline == "The fix holds.", scope == Scope::WholeSuite);
    }
    let scope = judge(&Rechecked { problems: vec!["U: no class".into()], ..mended() }).scope;
    assert!(scope.ends_with("Not run: 1 group of tests, such as U: no class."), "{scope}");
}
