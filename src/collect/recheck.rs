//! After an edit: rebuild, then run the failing tests and the Incorrect candidates again.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::case::Case;
use crate::collect::live::{Change, Recheck, RecheckError, Rechecked};
use crate::collect::os::files::create_folder;
use crate::collect::program::overlays::Overlays;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::Builder;
use crate::collect::questions::intake::workshop::{Draft, Dropped, Workshop};
use crate::collect::questions::subject::Subject;
use crate::collect::suite::pattern::TestPattern;
use crate::collect::suite::runner::{Results, TestRunner};
use crate::collect::suite::runs::{Run, Status};

pub fn run(builder: &Builder, case: &Case, incorrect: &[String]) -> Result<Rechecked, RecheckError> {
    let rechecked = rerun(builder, case, incorrect);
    builder.stage.finish(if rechecked.is_ok() { "done" } else { "failed" });
    let tests =
        rechecked.map_err(|error| RecheckError { message: format!("{error:#}"), ..Default::default() })?;
    Ok(Rechecked { tests, ..Rechecked::default() })
}

fn rerun(builder: &Builder, case: &Case, incorrect: &[String]) -> Result<Vec<Recheck>> {
    create_folder(builder.folder)?;
    let (project, toolchain) = builder.build()?;
    builder.stage.show("running the failing tests");
    let failing: Vec<_> = case.spectrum.failing_tests().map(|test| test.name.clone()).collect();
    let probed =
        Arc::new(ProbedProgram::read(&project.program_roots, &project.test_roots(), toolchain.jdk.version)?);
    let runner = TestRunner {
        toolchain: &toolchain,
        stage: builder.stage,
        log: "recheck",
        timeout: builder.options.test_timeout,
        patterns: &failing.iter().map(|name| TestPattern::new(name)).collect::<Vec<_>>(),
        probed: &probed,
    };
    let mut results = Results::default();
    runner.run(&project.suites, &mut results)?;
    let mut rechecks: Vec<_> = failing.iter().map(|name| of_failing_test(name, &results.runs)).collect();

    if !incorrect.is_empty() {
        let suites = project.suites_failing_in(&case.spectrum);
        let scratch = builder.folder.join("scratch");
        let subject = Subject::new(&project, &suites, toolchain, probed, &Overlays::default(), scratch)?;
        let runs = Workshop::new(Arc::new(subject)).run(&mut drafts_of(case, incorrect)?)?;
        rechecks.extend(incorrect.iter().map(|name| find(name, true, &runs, "no longer compiles")));
    }
    Ok(rechecks)
}

fn find(name: &str, incorrect: bool, runs: &[Run], when_absent: &str) -> Recheck {
    let run = runs.iter().find(|run| run.name == name);
    let message = match run {
        Some(run) if run.status == Status::Skip => "was skipped",
        Some(run) => &run.failure.message,
        None => when_absent,
    };
    let change = match run.map(|run| run.status) {
        None | Some(Status::Skip) => Change::NotRun,
        Some(status) if (status == Status::Pass) == incorrect => Change::StillWrong,
        Some(_) => Change::Fixed,
    };
    Recheck { test: name.to_owned(), incorrect, change, message: message.to_owned() }
}

fn of_failing_test(name: &str, runs: &[Run]) -> Recheck {
    // What failed in setting up a group has no run of its own once it is mended: the group's tests run instead.
    let group = name.strip_suffix("(class)").map_or_else(|| format!("{name}["), str::to_owned);
    let is_mended =
        runs.iter().all(|run| run.name != name) && runs.iter().any(|run| run.name.starts_with(&group));
    let recheck = find(name, false, runs, "was not found");
    if is_mended { Recheck { change: Change::Fixed, message: String::new(), ..recheck } } else { recheck }
}

/// The files of these candidates, without their other tests.
fn drafts_of(case: &Case, names: &[String]) -> Result<Vec<Draft>> {
    let scripts = case.scripts.iter().flatten().filter(|script| names.contains(&script.test.name));
    let files = crate::collect::os::files::distinct(scripts.filter_map(|script| script.file.clone()));
    let read = |file| {
        let mut draft = Draft::parse(fs::read_to_string(file)?)?;
        draft.drop_where(|test| (!names.contains(&test.name)).then_some(Dropped::Unwanted));
        anyhow::Ok(draft)
    };
    files.iter().map(|file| read(file).with_context(|| format!("cannot read {}", file.display()))).collect()
}
