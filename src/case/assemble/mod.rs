//! Puts a case together from reports, results and generated tests.

pub mod candidates;
pub mod generated;
mod outcomes;
pub mod sanity;
pub mod truth;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use self::generated::Generated;
use self::outcomes::TestResult;
use super::discover::inventory::{Finder, Found, Inventory};
use super::discover::plan;
use super::formats::results::Status;
use super::input::text::CodePage;
use super::notes::{Notes, Omission, Part, counted, listed};
use super::reports::{self, Measured};
use super::test_names::Key;
use super::test_names::matching::{Likeness, Match, Matcher, nearest};
use super::{Case, Request, sources};
use crate::spectrum::{Outcome, Spectrum, Test};

/// Of the failing tests with no report, so many get a message of their own.
const EXPLAINED: usize = 5;

pub fn read(request: &Request, code_page: CodePage, notes: &mut Notes) -> Result<Case> {
    let inventory = Finder::new(code_page, notes).all_parts(request)?;
    let results = outcomes::read(&inventory.results, code_page, notes);
    let result_keys: Vec<Key> = results.iter().map(|result| Key::of(&result.name)).collect();
    let plan = plan::plan(&inventory.coverage, &result_keys, code_page, notes);
    let measurements = reports::read(&plan.reports, code_page, notes);
    // What is absent because a file is broken is no further fault.
    let is_sound = notes.problems.is_empty();
    let generated = generated::read(&inventory.tests, code_page, notes);
    let has_outcomes =
        !inventory.results.is_empty() || measurements.tests.iter().any(|test| test.status.is_some());

    let mut tests = measurements.tests;
    let keys: Vec<Key> = tests.iter().map(|test| Key::of(&test.name)).collect();
    let matcher = Matcher::new(&keys);
    let generated_keys: Vec<Key> = generated.iter().map(|test| Key::of(&test.script.test.name)).collect();
    let unmeasured = apply_results(results, &result_keys, &matcher, &mut tests, &generated_keys, notes);
    let is_complete = is_sound && !tests.is_empty() && !plan.whole_suite;
    if is_complete {
        explain_unmeasured(&unmeasured, &tests, notes);
    } else {
        unmeasured.iter().for_each(|result| notes.leave_out(Omission::FailedUnmeasured, &result.name));
    }
    let scripts = assign_scripts(generated, matcher.pair(&generated_keys), tests.len(), notes);
    sanity::about_reports(&tests, notes);

    let mut case = Case { code_page, ..Case::default() };
    let mut spectrum = Spectrum { program: Arc::new(measurements.program), ..Spectrum::default() };
    for (test, generated) in tests.into_iter().zip(scripts) {
        place(test, generated, &mut spectrum, &mut case, notes);
    }
    sanity::about_results(&inventory.results, notes);
    sanity::about_tests(&spectrum, notes);
    case.spectrum = Arc::new(spectrum);
    candidates::name_candidates(&mut case, &request.candidates, &inventory.tests, notes);
    if notes.problems.is_empty() {
        say_what_is_missing(request, &inventory, plan.whole_suite, has_outcomes, &case, notes);
    }
    let folder =
        if request.path.is_dir() { &request.path } else { request.path.parent().unwrap_or(Path::new("")) };
    case.source_roots =
        sources::roots(folder, &measurements.source_roots, &inventory.files, &case.spectrum.program);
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

fn explain_unmeasured(unmeasured: &[TestResult], tests: &[Measured], notes: &mut Notes) {
    for TestResult { name, file, .. } in unmeasured.iter().take(EXPLAINED) {
        let nearest = nearest(name, tests.iter().map(|test| &*test.name));
        let class = name.split_once("::").map(|(class, _)| Key::of(class));
        let remedy = match tests {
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

/// For each report, the generated test that it belongs to.
fn assign_scripts<'a>(
    generated: Vec<Generated<'a>>,
    matches: Vec<Option<Match>>,
    report_count: usize,
    notes: &mut Notes,
) -> Vec<Option<Generated<'a>>> {
    let mut scripts: Vec<_> = (0..report_count).map(|_| None).collect();
    for (test, found) in generated.into_iter().zip(matches) {
        match found {
            Some(found) => scripts[found.report] = Some(test),
            None if test.fails => notes.leave_out(Omission::FailsAlready, test.script.test.name),
            None => notes.leave_out(Omission::Unmeasured, test.script.test.name),
        }
    }
    scripts
}

/// Makes a report a test or a candidate, or leaves it out.
fn place(
    test: Measured,
    generated: Option<Generated>,
    spectrum: &mut Spectrum,
    case: &mut Case,
    notes: &mut Notes,
) {
    let Measured { name, coverage, file, status } = test;
    let name = generated.as_ref().map_or(name, |generated| generated.script.test.name.clone());
    match (status.unwrap_or(Status::Passed), generated) {
        (Status::Skipped, _) => notes.leave_out(Omission::Skipped, name),
        // An error test may show some other fault, so it is evidence only where the results list it.
        (Status::Passed, Some(Generated { fails: true, .. }))
        | (Status::Failed(_), Some(Generated { fails: false, .. })) => {
            notes.leave_out(Omission::FailsAlready, name);
        }
        (Status::Passed, Some(Generated { script, .. })) => {
            spectrum.candidates.push(script.candidate(coverage));
            case.scripts.push(Some(Arc::new(script)));
        }
        (Status::Passed, None) => {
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
            _ => "Name their folder with --coverage, or make them from a Java project with `fdg collect`"
                .to_owned(),
        };
        notes
            .missing
            .push(format!("{path}: found no coverage reports (Cobertura, JaCoCo, LCOV or GZoltar). {hint}"));
    } else if whole_suite {
        let reports = files(&inventory.coverage);
        notes.missing.push(format!(
            "{reports}: this is not per-test coverage, but seems to be of the whole suite. {ONE_EACH}"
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
