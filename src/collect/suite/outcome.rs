//! From the runs of a project's tests to a case, or to the reason why there is none.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use crate::case::Case;
use crate::collect::options::{Options, name_of};
use crate::collect::os::files::{distinct, listed};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::renumber::Renumbering;
use crate::collect::project::Project;
use crate::collect::suite::results::{Entry, Results};
use crate::collect::suite::runs::Status;
use crate::plural::counted;
use crate::spectrum::{Outcome, Spectrum, Test};

pub fn case(
    results: &Results,
    project: &Project,
    probed: &ProbedProgram,
    options: &Options,
    log: &Path,
) -> Case {
    let mut renumbering = Renumbering::new(&probed.program);
    let mut tests = Vec::new();
    for Entry { run, program, .. } in &results.entries {
        let (outcome, failure) = match run.status {
            Status::Pass => (Outcome::Pass, None),
            Status::Fail | Status::Hang | Status::Exit | Status::Memory => {
                (Outcome::Fail, Some(run.failure.clone()))
            }
            Status::Skip | Status::Crash => continue,
        };
        tests.push(Test {
            name: run.name.clone(),
            outcome,
            coverage: renumbering.coverage(program, &run.lines),
            failure,
        });
    }
    let mut warnings = warnings(results, log);
    warnings.extend(probed.warnings().into_iter().filter(|warning| !results.notes.contains(warning)));
    Case {
        name: name_of(&options.project),
        spectrum: Arc::new(Spectrum { program: probed.program.clone(), tests, ..Spectrum::default() }),
        source_roots: distinct(project.source_roots.iter().chain(&project.test_source_roots).cloned()),
        warnings,
        is_collected: true,
        ..Case::default()
    }
}

fn warnings(results: &Results, log: &Path) -> Vec<String> {
    let log = log.display();
    let of_runs = results.runs().filter_map(|run| {
        let (name, message) = (&run.name, &run.failure.message);
        match run.status {
            Status::Hang => Some(format!(
                "{name} counts as failing: it was {message}. If it is only slow, raise --test-timeout"
            )),
            Status::Exit => Some(format!("{name} counts as failing: it {message}")),
            Status::Memory => Some(format!(
                "{name} ran out of memory. If it only needs more, give it that as in --jvm-arg=-Xmx2g"
            )),
            Status::Crash => Some(format!("{name} is left out: it {message}. See {log}")),
            _ => None,
        }
    });
    let of_problems = results.problems.first().map(|example| {
        let groups = counted(results.problems.len(), "group");
        format!("{groups} of tests could not be run, such as {example}. See {log}")
    });
    of_runs.chain(of_problems).chain(results.notes.iter().cloned()).collect()
}

/// Fails unless a test has. `scope` says what was run or looked at.
pub fn check_results(results: &Results, scope: &str, options: &Options, log: &Path) -> Result<()> {
    if results.has_failure() {
        return Ok(());
    }
    let error = match (results.entries.is_empty(), options.tests.is_empty()) {
        (true, false) => format!(
            "no tests found: --test matches none. It takes Class, pkg.Class or Class::method, with * for anything\n{scope}"
        ),
        (true, true) => format!(
            "no tests found. fdg follows JUnit 3 to 6, TestNG, Spock and any engine of the JUnit Platform. Check that \
             one is on the tests' class path, or name tests that the build passes over with --test\n{scope}"
        ),
        (false, _) => format!(
            "no failing test: {}. fdg starts from a failure, so write a test that shows the bug. If one fails \
             elsewhere, give fdg the same settings with --jvm-arg or --build-arg\n{scope}",
            results.summary()
        ),
    };
    let warnings: String =
        warnings(results, log).iter().take(5).map(|warning| format!("\n  {warning}")).collect();
    let log = if log.exists() { format!("\nThe log is {}", log.display()) } else { String::new() };
    bail!("{error}{warnings}{log}")
}

/// Fails unless a failing test runs some of the program.
pub fn check_coverage(case: &Case, probed: &ProbedProgram) -> Result<()> {
    if case.spectrum.failing_tests().any(|test| !test.coverage.covers_nothing()) {
        return Ok(());
    }
    let failing = case.spectrum.failing_tests().next();
    let (name, failure) = failing.map_or(("", None), |test| (&*test.name, test.failure.as_ref()));
    let warnings: String = case.warnings.iter().take(5).map(|warning| format!("\n  {warning}")).collect();
    bail!(
        "no failing test runs any line of the program in {}: {name} fails with {}. \
         Check that this is the program (--classes), and that its libraries are there (--classpath){warnings}",
        listed(&probed.roots),
        failure.map_or("", |failure| &failure.message)
    )
}
