//! After an edit: rebuild, then run the failing tests, the tests that cover the edit, and the Incorrect candidates.

mod candidates;
mod edits;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Result, ensure};
use rustc_hash::FxHashMap;

use crate::case::Case;
use crate::collect::live::{Change, Recheck, RecheckError, Rechecked};
use crate::collect::os::files::create_folder;
use crate::collect::program::overlays::Overlays;
use crate::collect::project::failure::BuildFailure;
use crate::collect::project::{Build, Builder};
use crate::collect::questions::subject::Subject;
use crate::collect::suite::pattern::TestPattern;
use crate::collect::suite::results::{Launches, Results};
use crate::collect::suite::runs::{Status, TestRun, class_of};
use crate::collect::suite::{self, Plan, Ran};
use crate::spectrum::{Outcome, Spectrum};

const NOT_FOUND: &str = "was not found";

/// The collection that the edit is compared with.
pub struct Before<'a> {
    pub case: &'a Case,
    pub launches: &'a Launches,
    /// When it read the project.
    pub time: SystemTime,
}

pub fn run(
    builder: &Builder,
    before: &Before,
    incorrect: &[String],
    whole_suite: bool,
) -> Result<Rechecked, RecheckError> {
    // In a folder of its own, so that the generators go on with the program as it was.
    let (stage, folder) = (builder.reporter.stage("Rechecking"), builder.folder.join("recheck"));
    let mut toolchain = builder.toolchain.clone();
    toolchain.logs.push("recheck");
    let builder = Builder { stage: &stage.unfinishing(), folder: &folder, toolchain: &toolchain, ..*builder };
    let rechecked = rerun(&builder, before, incorrect, whole_suite);
    stage.finish(if rechecked.is_ok() { "done" } else { "failed" });
    rechecked.map_err(|error| RecheckError {
        message: format!("{error:#}"),
        compile_errors: error.downcast::<BuildFailure>().map(|it| it.compile_errors).unwrap_or_default(),
    })
}

fn rerun(builder: &Builder, before: &Before, incorrect: &[String], whole_suite: bool) -> Result<Rechecked> {
    [builder.folder, &builder.toolchain.logs].into_iter().try_for_each(create_folder)?;
    let (build, spectrum) = (builder.prepare()?, &*before.case.spectrum);
    let mut edited = build.changed_since(before.time);
    edited.retain(|file| !file.starts_with(&builder.options.out));
    let mut classes = edits::classes_to_run(spectrum, &edited).filter(|_| !whole_suite);
    let (results, program, mut rechecked) = loop {
        let Ran { results, error, program, .. } = run_tests(builder, &build, before, classes.as_ref())?;
        error.map_or(Ok(()), Err)?;
        let rechecked = compare(spectrum, &results, &edited, classes.is_none());
        // Some tests cannot be picked by name, such as those that only a suite runs.
        if rechecked.tests.iter().all(|test| test.message != NOT_FOUND) || classes.take().is_none() {
            break (results, program, rechecked);
        }
    };
    rechecked.goes_on = !edited.is_empty() && rechecked.failing().next().is_some();
    if !incorrect.is_empty() {
        ensure!(
            !results.launches.is_empty(),
            "the build ran no test. See {}",
            builder.toolchain.log(build.log()).display()
        );
        let launches = results.launches_for(|run| spectrum.failing_tests().any(|test| test.name == run.name));
        let subject =
            Subject::new(builder, &build, &launches, program?.1, &Overlays::default(), String::new())?;
        rechecked.tests.extend(candidates::run(&Arc::new(subject), before.case, incorrect)?);
    }
    Ok(rechecked)
}

/// The failing tests and these classes, or else all that the collection ran.
fn run_tests(
    builder: &Builder,
    build: &Build,
    before: &Before,
    classes: Option<&BTreeSet<String>>,
) -> Result<Ran> {
    let of_other_tasks = &before.launches.other_classes;
    let Some(classes) = classes else {
        let all = Some(&builder.options.tests[..]);
        let plan =
            Plan { usual: all, others: all.filter(|_| !of_other_tasks.is_empty()), stops_at_failure: false };
        return suite::run(builder, build, builder.stage, &plan, &mut ());
    };
    let patterns = |of_others: bool| {
        let is_its = |class: &str| of_other_tasks.contains(class) == of_others;
        let failing = before.case.spectrum.failing_tests().map(|test| test.name.as_str());
        let failing = failing.filter(|name| is_its(class_of(name)) && !classes.contains(class_of(name)));
        let whole = classes.iter().filter(|class| is_its(class)).map(|class| TestPattern::of_class(class));
        Some(Vec::from_iter(whole.chain(failing.map(TestPattern::of_test)))).filter(|it| !it.is_empty())
    };
    let (usual, others) = (patterns(false), patterns(true));
    let plan = Plan { usual: usual.as_deref(), others: others.as_deref(), stops_at_failure: false };
    suite::run(builder, build, builder.stage, &plan, &mut ())
}

fn compare(before: &Spectrum, now: &Results, edited: &[PathBuf], is_whole_suite: bool) -> Rechecked {
    let outcomes: FxHashMap<_, _> = before.tests.iter().map(|test| (&*test.name, test.outcome)).collect();
    let mut tests: Vec<_> = before.failing_tests().map(|test| of_failing_test(&test.name, now)).collect();
    let mut still_passing = 0;
    for run in now.runs() {
        // Naming a class also runs those of its tests that the build leaves out.
        let counts = outcomes.get(&*run.name).map_or_else(
            || {
                is_whole_suite
                    || run.name.ends_with("(class)")
                    || edited.iter().any(|file| edits::is_file_of(run.class(), file))
            },
            |outcome| *outcome == Outcome::Pass,
        );
        match run.status {
            Status::Pass => still_passing += usize::from(counts),
            Status::Skip => {}
            _ => tests.extend(counts.then(|| recheck(&run.name, Change::NewlyBroken, &run.failure.message))),
        }
    }
    Rechecked { tests, still_passing, is_whole_suite, goes_on: false }
}

fn of_failing_test(name: &str, now: &Results) -> Recheck {
    // What failed in setting up a group has no run of its own once it is mended: the group's tests run instead.
    let group = name.strip_suffix("(class)").map_or_else(|| format!("{name}["), str::to_owned);
    match now.runs().find(|run| run.name == name) {
        Some(TestRun { status: Status::Pass, .. }) => recheck(name, Change::Fixed, ""),
        Some(TestRun { status: Status::Skip, .. }) => recheck(name, Change::NotRun, "was skipped"),
        Some(run) => recheck(name, Change::StillWrong, &run.failure.message),
        None if now.runs().any(|run| run.name.starts_with(&group)) => recheck(name, Change::Fixed, ""),
        None => recheck(name, Change::NotRun, NOT_FOUND),
    }
}

fn recheck(test: &str, change: Change, message: &str) -> Recheck {
    Recheck { test: test.to_owned(), incorrect: false, change, message: message.to_owned() }
}
