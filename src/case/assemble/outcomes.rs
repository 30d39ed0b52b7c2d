//! Reads a case's results, so that each test has one outcome.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::case::discover::inventory::Found;
use crate::case::formats::Format;
use crate::case::formats::results::{Reported, Status, failing, junit};
use crate::case::input::text::CodePage;
use crate::case::notes::{Notes, Part, listed};
use crate::case::test_names::{self, Key};

pub struct TestResult<'a> {
    pub name: String,
    pub status: Status,
    pub file: &'a Path,
}

/// Within a file, a test's last run decides. Between files, which have no order, a failure does.
pub fn read<'a>(files: &'a [Found], code_page: CodePage, notes: &mut Notes) -> Vec<TestResult<'a>> {
    let load = |file: &Found| {
        code_page.load(&file.path, if file.format == Format::Junit { junit::read } else { failing::read })
    };
    let loaded: Vec<_> = files.par_iter().map(load).collect();
    let mut unsteady = Vec::new();
    let mut all = Vec::new();
    for (file, loaded) in files.iter().zip(loaded) {
        let reported = notes.take(&file.path, Part::Results, file.format.name(), loaded).unwrap_or_default();
        let runs = reported.into_iter().map(|Reported { name, status }| TestResult {
            name: test_names::canonical(&name),
            status,
            file: &file.path,
        });
        all.extend(once_each(runs, &mut unsteady, is_rerun));
    }
    let results = once_each(all, &mut unsteady, is_graver);
    if !unsteady.is_empty() {
        unsteady.sort();
        unsteady.dedup();
        notes.warnings.push(format!(
            "the results have both a pass and a failure for {}. Within a file the last run counts, \
             and between files the failure",
            listed(&unsteady)
        ));
    }
    results
}

fn is_graver(earlier: &TestResult, later: &TestResult) -> bool {
    later.status.gravity() > earlier.status.gravity()
}

fn is_rerun(earlier: &TestResult, later: &TestResult) -> bool {
    // Gradle's names for invocations lack the method, so two of one name may be different tests.
    if later.name.contains("::[") { is_graver(earlier, later) } else { later.status != Status::Skipped }
}

fn once_each<'a>(
    runs: impl IntoIterator<Item = TestResult<'a>>,
    unsteady: &mut Vec<String>,
    replaces: fn(&TestResult, &TestResult) -> bool,
) -> Vec<TestResult<'a>> {
    let mut results: Vec<TestResult> = Vec::new();
    let mut places = FxHashMap::default();
    for run in runs {
        let place = *places.entry(Key::of(&run.name)).or_insert(results.len());
        let Some(known) = results.get_mut(place) else {
            results.push(run);
            continue;
        };
        if let (Status::Passed, Status::Failed(_)) | (Status::Failed(_), Status::Passed) =
            (&known.status, &run.status)
        {
            unsteady.push(run.name.clone());
        }
        if replaces(known, &run) {
            *known = run;
        }
    }
    results
}
