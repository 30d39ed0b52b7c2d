//! Each test's outcome now, beside its outcome in the case.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::is_file_of;
use super::test_edits::{TestEdits, method_of};
use crate::collect::live::{Rechecked, Scope, Seen, TestNow};
use crate::collect::suite::runs::{Status, TestRun, class_of};
use crate::spectrum::{Outcome, Spectrum, Test};

const SET_UP: &str = "::(class)";

/// Fills in the report's tests. `was_asked` says of a test of the case whether it should be among the runs.
pub fn compare(
    report: &mut Rechecked,
    before: &Spectrum,
    runs: &[TestRun],
    edits: &TestEdits,
    was_asked: impl Fn(&Test) -> bool,
) {
    let by_name: FxHashMap<_, _> = runs.iter().map(|run| (&*run.name, run)).collect();
    let known: FxHashSet<_> = before.tests.iter().map(|test| &*test.name).collect();
    // An invocation's name may hold values that differ from run to run, so a new name stands in for a lost one.
    let mut new_runs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for run in runs.iter().rev().filter(|run| !known.contains(&*run.name)) {
        new_runs.entry(stem(&run.name)).or_default().push(run);
    }
    let data = edits.of_data();
    let (mut all, mut mended) = (Vec::new(), BTreeSet::new());
    for test in &before.tests {
        let name = &*test.name;
        let run = by_name.get(name).copied().or_else(|| new_runs.get_mut(&stem(name))?.pop());
        // What failed in setting up a group has no run of its own once it is mended: the group's tests run instead.
        let is_mended = || {
            let is_of_group = |run: &TestRun| {
                run.class() == class_of(name) || run.class().starts_with(&format!("{}$", class_of(name)))
            };
            name.ends_with(SET_UP) && runs.iter().any(|run| is_of_group(run) && run.status != Status::Skip)
        };
        let now = match run {
            Some(run) => seen(run),
            None if is_mended() => Seen::Passes,
            None if was_asked(test) => Seen::Gone,
            None => Seen::NotAsked,
        };
        let has_failed = test.outcome == Outcome::Fail;
        mended.extend(has_failed.then(|| stem(name)));
        let edited = edits.of(name, true).or_else(|| data.clone().filter(|_| has_failed));
        let message = run.map(|run| run.failure.message.clone()).unwrap_or_default();
        all.push(TestNow { test: name.to_owned(), before: Some(test.outcome), now, edited, message });
    }
    // Naming a class also runs those of its tests that the build leaves out.
    let counts = |run: &&TestRun| {
        let (class, method) = stem(&run.name);
        matches!(report.scope, Scope::Named | Scope::WholeSuite)
            || run.name.ends_with(SET_UP)
            || mended.contains(&(class, method))
            || mended.contains(&(class, ""))
            || report.edits.tests.iter().any(|file| is_file_of(class, file))
    };
    for run in new_runs.into_values().flat_map(|runs| runs.into_iter().rev()).filter(counts) {
        let (test, message) = (run.name.clone(), run.failure.message.clone());
        all.push(TestNow { edited: edits.of(&test, false), test, before: None, now: seen(run), message });
    }
    for (class, method) in edits.deleted() {
        let test = format!("{class}::{method}");
        if !all.iter().any(|it| method_of(&it.test) == method && it.edited.is_some() | (it.now == Seen::Gone))
        {
            let edited = Some(format!("{class}.{method}"));
            all.push(TestNow { test, before: None, now: Seen::Gone, edited, message: String::new() });
        }
    }
    let is_plain = |it: &TestNow| it.before != Some(Outcome::Fail) && it.edited.is_none();
    let count = |now| all.iter().filter(|it| is_plain(it) && it.now == now).count();
    (report.passed, report.left_out) = (count(Seen::Passes), count(Seen::NotAsked));
    all.retain(|it| {
        let is_no_news =
            matches!((it.before, it.now), (_, Seen::Passes | Seen::NotAsked) | (None, Seen::Skipped));
        !(is_plain(it) && is_no_news)
    });
    report.tests = all;
}

fn seen(run: &TestRun) -> Seen {
    match run.status {
        Status::Pass => Seen::Passes,
        Status::Fail | Status::Hang | Status::Exit | Status::Memory => Seen::Fails,
        Status::Skip => Seen::Skipped,
        Status::Crash => Seen::Crashed,
    }
}

fn stem(test: &str) -> (&str, &str) {
    (class_of(test), method_of(test))
}

#[cfg(test)]
mod tests {
    use super::super::snapshot::Snapshot;
    use super::*;

    fn after(before: &[(&str, Outcome)], now: &[(&str, Status)]) -> String {
        let test = |&(name, outcome): &(&str, Outcome)| Test {
            name: name.to_owned(),
            outcome,
            coverage: Default::default(),
            failure: None,
        };
        let run = |&(name, status): &(&str, Status)| TestRun {
            status,
            ..TestRun::begun(String::new(), name.to_owned(), String::new())
        };
        let spectrum = Spectrum { tests: before.iter().map(test).collect(), ..Spectrum::default() };
        let (none, mut report) =
            (Snapshot::default(), Rechecked { scope: Scope::Edit, ..Rechecked::default() });
        let edits = TestEdits::new(&none, &none, &[], |_| true);
        let runs = Vec::from_iter(now.iter().map(run));
        compare(&mut report, &spectrum, &runs, &edits, |test| test.name.starts_with("T:"));
        let tests = String::from_iter(report.tests.iter().map(|it| format!("{} {:?}, ", it.test, it.now)));
        format!("{tests}{} passed, {} left out", report.passed, report.left_out)
    }

    #[test]
    fn a_test_that_does_not_run_is_never_taken_to_pass() {
        use {Outcome::*, Status as Now};
        let before = [("T::a", Fail), ("T::b", Pass), ("T::c", Pass), ("T::d", Pass), ("U::e", Pass)];
        assert_eq!(
            after(&before, &[("T::b", Now::Skip), ("T::c", Now::Pass), ("T::excluded", Now::Fail)]),
            "T::a Gone, T::b Skipped, T::d Gone, 1 passed, 1 left out"
        );
        let rows = [("T::a[x@1]", Fail), ("T::a[x@2]", Pass)];
        assert_eq!(
            after(&rows, &[("T::a[x@3]", Now::Pass), ("T::a[x@4]", Now::Pass)]),
            "T::a[x@1] Passes, 1 passed, 0 left out"
        );
        assert_eq!(after(&rows, &[("T::a[x@2]", Now::Pass)]), "T::a[x@1] Gone, 1 passed, 0 left out");
        let set_up = [("T::(class)", Fail)];
        assert_eq!(
            after(&set_up, &[("T::a", Now::Fail)]),
            "T::(class) Passes, T::a Fails, 0 passed, 0 left out"
        );
        assert_eq!(after(&set_up, &[("T::a", Now::Skip)]), "T::(class) Gone, 0 passed, 0 left out");
    }
}
