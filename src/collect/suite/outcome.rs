//! From the runs of a project's tests to a case, or to the reason why there is none.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use crate::case::Case;
use crate::collect::live::reporter::counted;
use crate::collect::options::{Options, name_of};
use crate::collect::os::files::{distinct, listed};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::Project;
use crate::collect::suite::runner::Results;
use crate::collect::suite::runs::Status;
use crate::spectrum::{Outcome, Spectrum, Test};

pub fn build(
    results: &Results,
    project: &Project,
    probed: &ProbedProgram,
    options: &Options,
    log: &Path,
) -> Result<Case> {
    let mut tests = Vec::new();
    let mut warnings = Vec::new();
    for run in &results.runs {
        let (name, message) = (&run.name, &run.failure.message);
        match run.status {
            Status::Hang => warnings.push(format!(
                "{name} counts as failing: it was {message}. If it is only slow, raise --test-timeout"
            )),
            Status::Exit => warnings.push(format!("{name} counts as failing: it {message}")),
            Status::Crash => {
                warnings.push(format!("{name} is left out: it {message}. See {}", log.display()))
            }
            _ => {}
        }
        let (outcome, failure) = match run.status {
            Status::Pass => (Outcome::Pass, None),
            Status::Fail | Status::Hang | Status::Exit => (Outcome::Fail, Some(run.failure.clone())),
            Status::Skip | Status::Crash => continue,
        };
        tests.push(Test { name: name.clone(), outcome, coverage: probed.coverage(&run.lines), failure });
    }
    if let Some(example) = results.problems.first() {
        let groups = counted(results.problems.len(), "group");
        warnings
            .push(format!("{groups} of tests could not be run, such as {example}. See {}", log.display()));
    }
    let spectrum = Spectrum { program: probed.program.clone(), tests, ..Spectrum::default() };
    if let Err(error) = check(&spectrum, results, project, options) {
        let warnings: String = warnings.iter().take(5).map(|warning| format!("\n  {warning}")).collect();
        let log = if log.exists() { format!("\nThe log is {}", log.display()) } else { String::new() };
        bail!("{error}{warnings}{log}");
    }
    Ok(Case {
        name: name_of(&options.project),
        spectrum: Arc::new(spectrum),
        source_roots: distinct(project.source_roots.iter().chain(&project.test_source_roots).cloned()),
        warnings,
        ..Case::default()
    })
}

fn check(spectrum: &Spectrum, results: &Results, project: &Project, options: &Options) -> Result<()> {
    let roots = distinct(project.suites.iter().flat_map(|suite| suite.test_roots.clone()));
    if results.runs.is_empty() {
        let remedy = match (results.classes, options.tests.is_empty()) {
            (_, false) => {
                "--test matches none of them. It takes Class, pkg.Class or Class::method, with * for anything"
            }
            (0, true) => {
                "Surefire runs only classes named Test*, *Test, *Tests or *TestCase unless told otherwise. Name others with --test"
            }
            (_, true) => {
                "fdg runs JUnit 3, 4 and 5 tests. Check that JUnit is on their class path and that the build enables it"
            }
        };
        bail!(
            "no tests found: looked at {} in {}. {remedy}",
            counted(results.classes, "class"),
            listed(&roots)
        );
    }
    let Some(failing) = spectrum.failing_tests().next() else {
        bail!(
            "no failing test: {}. fdg starts from a failure, so write a test that shows the bug. If one fails elsewhere, \
         give fdg the same settings with --jvm-arg or --build-arg",
            results.summary()
        )
    };
    if spectrum.failing_tests().all(|test| test.coverage.covers_nothing()) {
        let (name, message) =
            (&failing.name, failing.failure.as_ref().map_or("", |failure| &failure.message));
        bail!(
            "no failing test runs any line of the program in {}: {name} fails with {message}. \
             Check that this is the program (--classes), and that its libraries are there (--classpath)",
            listed(&project.program_roots)
        );
    }
    Ok(())
}
