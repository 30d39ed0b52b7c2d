//! Signs that a case which reads cleanly is not what its user takes it for.

use fixedbitset::FixedBitSet;

use crate::case::Request;
use crate::case::discover::inventory::Found;
use crate::case::formats::Format;
use crate::case::notes::{Notes, Omission, listed};
use crate::case::reports::Measured;
use crate::plural::counted;
use crate::spectrum::{Coverage, Outcome, Spectrum};

/// Fewer tests than these may cover the same lines, or each more than the last, by chance.
const FEWEST_ALIKE: usize = 3;
const FEWEST_GROWING: usize = 5;
/// Fewer tests than these may well have no line in common.
const FEWEST_APART: usize = 8;

pub fn about_reports(tests: &[Measured], notes: &mut Notes) {
    if notes.has_read(Format::Jacoco.name()) {
        notes.warnings.push(
            "JaCoCo drops the lines that run just before an exception, so a failing test may seem to miss the fault. \
             `fdg collect` records them"
                .to_owned(),
        );
    }
    let mut coverages: Vec<&Coverage> = tests.iter().map(|test| &test.coverage).collect();
    let is_coverage_py =
        [Format::CoveragePyJson, Format::CoveragePyDatabase].into_iter().any(|it| notes.has_read(it.name()));
    let mut seen = FixedBitSet::new();
    let is_apart = |coverage: &&Coverage| {
        let is_apart = seen.is_disjoint(coverage.bits());
        seen.union_with(coverage.bits());
        is_apart
    };
    if is_coverage_py && tests.len() >= FEWEST_APART && coverages.iter().all(is_apart) {
        notes.warnings.push(
            "no two tests run the same line, as if each line were recorded only once. \
             Run the tests with COVERAGE_CORE=ctrace"
                .to_owned(),
        );
    }
    coverages.sort_by_cached_key(|coverage| coverage.bits().count_ones(..));
    coverages.dedup();
    let count = tests.len();
    if coverages.len() == 1 && count >= FEWEST_ALIKE {
        notes.warnings.push(format!(
            "all {count} reports cover the same lines, as if each were of the whole suite. Measure each test alone"
        ));
    } else if coverages.len() >= FEWEST_GROWING && coverages.is_sorted_by(|a, b| a.bits().is_subset(b.bits()))
    {
        notes.warnings.push(format!(
            "each of the {count} reports covers all that the one before it does, as if the counts had piled up. \
             Reset the coverage data before each test"
        ));
    }
}

pub fn about_tests(spectrum: &Spectrum, notes: &mut Notes) {
    let passing = spectrum.tests.iter().filter(|test| test.outcome == Outcome::Pass).map(|test| &test.name);
    let orphans: Vec<_> = passing.filter(|name| looks_generated(name)).collect();
    if !orphans.is_empty() {
        notes.warnings.push(format!(
            "found no source for {}, so taken to pass and never asked about: {}. Name the Java files with --tests",
            counted(orphans.len(), "generated test"),
            listed(&orphans)
        ));
    }
}

/// A folder of cases would otherwise be ranked as one.
pub fn about_results(files: &[Found], notes: &mut Notes) {
    let lists: Vec<_> =
        files.iter().filter(|file| file.format == Format::FailingTests && !file.named).collect();
    if lists.iter().any(|file| file.path.parent() != lists[0].path.parent()) {
        let paths: Vec<_> = lists.iter().map(|file| file.path.to_string_lossy()).collect();
        notes.warnings.push(format!(
            "failing tests are listed in several folders, and all count: {}. If these are separate cases, name one",
            listed(&paths)
        ));
    }
}

pub fn looks_generated(name: &str) -> bool {
    name.split_once("::").is_some_and(|(class, _)| {
        let unnumbered = class.trim_end_matches(|c: char| c.is_ascii_digit());
        class.ends_with("_ESTest")
            || unnumbered != class
                && ["RegressionTest", "ErrorTest"].iter().any(|end| unnumbered.ends_with(end))
    })
}

pub fn no_failing_test(request: &Request, notes: &Notes) -> String {
    let remedy = if !request.candidates.is_empty() {
        "Keep one that fails out of --candidates"
    } else if notes.left_out.contains_key(&Omission::FailsAlready) {
        "Of generated tests only an ErrorTest counts, once the results list it. Add a test that shows the fault"
    } else {
        "Add a test that shows the fault"
    };
    format!("there is no failing test, and so nothing to localise. {remedy}")
}
