//! The build's own JUnit XML, which what fdg heard is checked against.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::runs::{Status, TestRun, class_of};
use crate::case::{Reported, ReportedStatus, read_junit_xml};
use crate::collect::os::files::{distinct, has_extension};

const NAMES_SHOWN: usize = 5;
/// Files' times are coarser than the clock's.
const SLACK: Duration = Duration::from_millis(50);

/// The tests in the reports that were written in a folder since a time. One that cannot be read has none.
pub fn read(folder: &Path, since: SystemTime) -> Vec<Reported> {
    let is_report = |file: &PathBuf| {
        has_extension(file, "xml")
            && file.file_name().is_some_and(|name| name.to_string_lossy().starts_with("TEST-"))
            && file.metadata().and_then(|it| it.modified()).is_ok_and(|time| time + SLACK >= since)
    };
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(is_report).flat_map(|file| read_junit_xml(&file).unwrap_or_default()).collect()
}

/// A warning, where the reports' counts or outcomes are not fdg's. A build may write no reports.
pub fn difference<'a>(
    folders: &[PathBuf],
    since: SystemTime,
    heard: impl Iterator<Item = &'a TestRun>,
) -> Option<String> {
    let reported: Vec<_> = distinct(folders.to_vec()).iter().flat_map(|folder| read(folder, since)).collect();
    let theirs = reported.iter().filter(|test| test.status != ReportedStatus::Skipped);
    let theirs =
        theirs.map(|test| Test { name: &test.name, label: "", fails: test.status != ReportedStatus::Passed });
    let ours = heard.filter(|run| run.status != Status::Skip);
    let ours = ours.map(|run| Test { name: &run.name, label: &run.label, fails: run.status.is_failure() });
    if reported.is_empty() { None } else { compare(theirs.collect(), ours.collect()) }
}

#[derive(Clone, Copy)]
struct Test<'a> {
    name: &'a str,
    label: &'a str,
    fails: bool,
}

impl<'a> Test<'a> {
    /// Reports name a test by its method or by its label, and number invocations in their own ways. So tests are
    /// paired by less and less of their names.
    fn key(self, level: usize) -> (&'a str, &'a str, bool) {
        let method = self.name.split_once("::").map_or("", |(_, method)| method);
        let stem = method.split(['[', '(']).next().unwrap_or_default();
        let label = if self.label.is_empty() { method } else { self.label };
        (class_of(self.name), [method, label, stem, ""][level], self.fails)
    }
}

fn compare<'a>(mut theirs: Vec<Test<'a>>, mut ours: Vec<Test<'a>>) -> Option<String> {
    let counts = |tests: &[Test]| (tests.len(), tests.iter().filter(|test| test.fails).count());
    let ((their_count, their_failures), (count, failures)) = (counts(&theirs), counts(&ours));
    if (their_count, their_failures) == (count, failures) {
        return None;
    }
    for level in 0..4 {
        let unpaired = |tests: &[Test<'a>], others: &[Test<'a>]| {
            let mut free = FxHashMap::<_, usize>::default();
            others.iter().for_each(|other| *free.entry(other.key(level)).or_default() += 1);
            let mut has_partner = |test: &Test<'a>| {
                free.get_mut(&test.key(level)).filter(|it| **it > 0).map(|it| *it -= 1).is_some()
            };
            tests.iter().copied().filter(|test| !has_partner(test)).collect::<Vec<_>>()
        };
        (theirs, ours) = (unpaired(&theirs, &ours), unpaired(&ours, &theirs));
    }
    let listed = |side: &str, tests: &[Test]| {
        let name = |test: &Test| format!("{} ({})", test.name, if test.fails { "fails" } else { "passes" });
        let names = Vec::from_iter(tests.iter().take(NAMES_SHOWN).map(name)).join(", ");
        match tests.len() {
            0 => String::new(),
            1..=NAMES_SHOWN => format!(". Only {side}: {names}"),
            all => format!(". Only {side}: {names} and {} more", all - NAMES_SHOWN),
        }
    };
    Some(format!(
        "the build's report has {their_count} tests run and {their_failures} failing, where fdg saw {count} and {failures}{}{}",
        listed("in the report", &theirs),
        listed("for fdg", &ours)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_tests_without_a_partner_are_named() {
        let test = |name, label, fails| Test { name, label, fails };
        let theirs =
            vec![test("T::a(int)[1]", "", false), test("T::adds up", "", false), test("T::c", "", true)];
        let mut ours =
            vec![test("T::a[1]", "[1] 5", false), test("T::b", "adds up", false), test("T::c", "c()", true)];
        assert_eq!(compare(theirs.clone(), ours.clone()), None);
        ours[2].fails = false;
        assert_eq!(
            compare(theirs, ours).unwrap(),
            "the build's report has 3 tests run and 1 failing, where fdg saw 3 and 0. \
             Only in the report: T::c (fails). Only for fdg: T::c (passes)"
        );
    }
}
