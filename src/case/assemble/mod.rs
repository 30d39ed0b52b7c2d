//! Puts a case together from reports, results and generated tests.

pub mod candidates;
pub mod generated;
mod outcomes;
pub mod sanity;
pub mod truth;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use self::generated::Author;
use self::outcomes::TestResult;
use super::discover::inventory::{Finder, Found, Inventory};
use super::discover::plan;
use super::formats::coverage;
use super::formats::coverage::coverage_py::PYTEST_RECIPE;
use super::formats::results::Status;
use super::notes::{Notes, Omission, Part, listed};
use super::reports::{self, Measured};
use super::sources::SourceSearch;
use super::test_names::Key;
use super::test_names::matching::{Likeness, Match, Matcher, nearest};
use super::{Case, Request};
use crate::plural::counted;
use crate::spectrum::{Outcome, Spectrum, Test};

/// Of the failing tests with no report, so many get a message of their own.
const EXPLAINED: usize = 5;

pub fn read(request: &Request, sources: &mut SourceSearch, notes: &mut Notes) -> Result<Case> {
    let code_page = sources.code_page;
    let mut inventory = Finder::new(code_page, notes).all_parts(request)?;
    let folder =
        if request.path.is_dir() { &request.path } else { request.path.parent().unwrap_or(Path::new("")) };
    sources.add_own(folder, std::mem::take(&mut inventory.files));
    let results = outcomes::read(&inventory.results, code_page, notes);
    let result_keys: Vec<Key> = results.iter().map(|result| Key::of(&result.name)).collect();
    let plan = plan::plan(&inventory.coverage, &result_keys, code_page, notes);
    let measurements = reports::read(&plan.reports, sources, notes);
    let generated = generated::list(&inventory.tests, code_page, notes);
    let has_outcomes =
        !inventory.results.is_empty() || measurements.tests.iter().any(|test| test.status.is_some());

    let mut tests = measurements.tests;
    let keys: Vec<Key> = tests.iter().map(|test| Key::of(&test.name)).collect();
    let matcher = Matcher::new(&keys);
    let generated_keys: Vec<Key> = generated.tests.iter().map(|it| Key::of(&it.test.name)).collect();
    let unmeasured = apply_results(results, &result_keys, &matcher, &mut tests, &generated_keys, notes);
    if !unmeasured.is_empty() {
        notes.refuse_damage(Part::Coverage);
    }
    // What is absent because a file is broken is no further fault.
    if notes.problems.is_empty() && !tests.is_empty() && !plan.whole_suite {
        let has_contexts = plan.reports.iter().any(|it| it.test.is_none() && it.file.format.is_coverage_py());
        explain_unmeasured(&unmeasured, &tests, has_contexts, notes);
    } else {
        unmeasured.iter().for_each(|result| notes.leave_out(Omission::FailedUnmeasured, &result.name));
    }
    let reports: Vec<_> =
        matcher.pair(&generated_keys).into_iter().map(|found| Some(found?.report)).collect();
    let authors =
        generated.authors(&tests.iter().map(|test| &*test.name).collect::<Vec<_>>(), &reports, notes);
    sanity::about_reports(&tests, notes);

    let mut case = Case { code_page, ..Case::default() };
    let mut spectrum = Spectrum { program: Arc::new(measurements.program), ..Spectrum::default() };
    for (test, author) in tests.into_iter().zip(authors) {
        place(test, author, &mut spectrum, &mut case, notes);
    }
    sanity::about_results(&inventory.results, notes);
    sanity::about_tests(&spectrum, notes);
    case.spectrum = Arc::new(spectrum);
    candidates::name_candidates(&mut case, &request.candidates, &inventory.tests, notes);
    if case.spectrum.failing_tests().next().is_none() {
        [Part::Coverage, Part::Tests].into_iter().for_each(|part| notes.refuse_damage(part));
    }
    if notes.problems.is_empty() {
        say_what_is_missing(request, &inventory, plan.whole_suite, has_outcomes, &case, notes);
    }
    case.source_roots = sources.own_roots(&measurements.source_roots, &case.spectrum.program);
    if let Some(path) = &inventory.truth {
        case.truth = truth::read(path, &case.spectrum, code_page, notes);
    }
    Ok(case)
}

/// Gives each test its outcome. Returns the failing written tests that have no report.
fn apply_results<'a>(
    results: Vec<TestResult<'a>>,
    keys: &[Key],
    matcher: &Matcher,
    tests: &mut [Measured],
    generated: &[Key],
    notes: &mut Notes,
) -> Vec<TestResult<'a>> {
    let among_generated = Matcher::new(generated).pair(keys);
    let mut unmeasured = Vec::new();
    for ((result, found), generated) in results.into_iter().zip(matcher.pair(keys)).zip(among_generated) {
        match (found, &result.status) {
            (Some(Match { report, likeness }), _) => {
                let test = &mut tests[report];
                if likeness == Likeness::Sanitised
                    || likeness == Likeness::Shorter && result.name.len() > test.name.len()
                {
                    test.name = result.name;
                }
                if test.status.as_ref().is_none_or(|known| result.status.gravity() > known.gravity()) {
                    test.status = Some(result.status);
                }
            }
            // It is counted with the other generated tests that have no report.
            (None, _) if generated.is_some() => {}
            (None, Status::Failed(_)) => unmeasured.push(result),
            (None, Status::Passed) => notes.leave_out(Omission::PassedUnmeasured, result.name),
            (None, Status::Skipped) => notes.leave_out(Omission::Skipped, result.name),
        }
    }
    unmeasured
}

fn explain_unmeasured(unmeasured: &[TestResult], tests: &[Measured], has_contexts: bool, notes: &mut Notes) {
    for TestResult { name, file, .. } in unmeasured.iter().take(EXPLAINED) {
        let nearest = nearest(name, tests.iter().map(|test| &*test.name));
        let class = name.split_once("::").map(|(class, _)| Key::of(class));
        let remedy = match tests {
            _ if has_contexts => {
                "It ran no measured line. Mend it if it could not start; else measure the code that it \
                runs, with COVERAGE_CORE=ctrace, or deselect it"
                    .to_owned()
            }
            [only] if !only.name.contains("::") => {
                format!("{} may be of the whole suite. {ONE_EACH}", only.file.display())
            }
            _ if tests.iter().any(|test| class.as_ref() == Some(&Key::of(&test.name))) => {
                format!("There is a report of its whole class. {ONE_EACH}")
            }
            _ => "Measure it, mend its name, or take it out of the results".to_owned(),
        };
        let name = listed(&[name]);
        let cause = format!(
            "the failing test {name} has no coverage report of its own. The nearest: {}",
            listed(&nearest)
        );
        notes.problem(file, format!("{cause}. {remedy}"));
    }
    if let Some(more) = unmeasured.get(EXPLAINED..).filter(|more| !more.is_empty()) {
        let names: Vec<_> = more.iter().map(|result| &result.name).collect();
        notes.problem(
            more[0].file,
            format!("no report either for {}: {}", counted(more.len(), "more failing test"), listed(&names)),
        );
    }
}

const ONE_EACH: &str = "Ranking needs a report for each test, named for it, such as pkg.Class#method.xml";

/// Makes a report a test or a candidate, or leaves it out.
fn place(test: Measured, author: Author, spectrum: &mut Spectrum, case: &mut Case, notes: &mut Notes) {
    let Measured { name, coverage, file, status } = test;
    let name = if let Author::Generator { script, .. } = &author { script.test.name.clone() } else { name };
    match (status.unwrap_or(Status::Passed), author) {
        (Status::Passed, Author::Unreadable) => {}
        (Status::Failed(_), Author::Unreadable) if !name.contains("ErrorTest") => {}
        (Status::Skipped, _) => notes.leave_out(Omission::Skipped, name),
        // An error test may show some other fault, so it is evidence only where the results list it.
        (Status::Passed, Author::Generator { fails: true, .. })
        | (Status::Failed(_), Author::Generator { fails: false, .. }) => {
            notes.leave_out(Omission::FailsAlready, name);
        }
        (Status::Passed, Author::Generator { script, .. }) => {
            spectrum.candidates.push(script.candidate(coverage));
            case.questions.push(Some(script.question()));
        }
        (Status::Passed, Author::Person) => {
            spectrum.tests.push(Test { name, outcome: Outcome::Pass, coverage, failure: None })
        }
        (Status::Failed(failure), _) => {
            if coverage.covers_nothing() {
                let remedy = "Measure it again on the instrumented program, or take it out of the results";
                notes.problem(
                    &file,
                    format!("the failing test {name} has no coverage: it runs no line. {remedy}"),
                );
            }
            spectrum.tests.push(Test { name, outcome: Outcome::Fail, coverage, failure });
        }
    }
}

fn say_what_is_missing(
    request: &Request,
    inventory: &Inventory,
    whole_suite: bool,
    has_outcomes: bool,
    case: &Case,
    notes: &mut Notes,
) {
    let path = request.path.display();
    let spectrum = &case.spectrum;
    let files =
        |found: &[Found]| listed(&found.iter().map(|it| it.path.to_string_lossy()).collect::<Vec<_>>());
    let has_reports = notes.read.keys().any(|&(part, _)| part == Part::Coverage);
    if !has_reports {
        let hint = match (&inventory.coverage[..], &inventory.json[..]) {
            ([_, ..], _) => format!("GZoltar's matrix belongs beside {}", files(&inventory.coverage)),
            (_, json @ [_, ..]) => {
                format!("If the case is a spectrum file, name that file: {}", listed(json))
            }
            _ => "Name their folder with --coverage, or make them: from a Java project with `fdg collect`, \
                  and from any other as fdg's docs/recipes.md shows"
                .to_owned(),
        };
        notes.missing.push(format!("{path}: found no coverage reports ({}). {hint}", coverage::NAMES));
    } else if whole_suite {
        let reports = files(&inventory.coverage);
        let remedy = if inventory.coverage.iter().any(|found| found.format.is_coverage_py()) {
            format!(
                "It has no contexts. `coverage json` needs --show-contexts, and the tests a run such as: {PYTEST_RECIPE}"
            )
        } else {
            format!("{ONE_EACH}. See fdg's docs/recipes.md")
        };
        notes.missing.push(format!(
            "{reports}: this is not per-test coverage, but seems to be of the whole suite. {remedy}"
        ));
    }
    if !has_outcomes && (has_reports || inventory.json.is_empty()) {
        notes.missing.push(format!(
            "{path}: found no results, so no failing test. List the tests that fail in a file called failing_tests, \
             or name such a list or JUnit XML with --results"
        ));
    } else if has_reports && !whole_suite && spectrum.failing_tests().next().is_none() {
        let results =
            files(if inventory.results.is_empty() { &inventory.coverage } else { &inventory.results });
        notes.missing.push(format!("{results}: {}", sanity::no_failing_test(request, notes)));
    }
}
