//! After an edit: rebuild, then run the failing tests, the tests that run the edit, and the Incorrect candidates.
//!
//! It only observes. `snapshot` and `edits` say which files differ, `test_edits` which tests do, and `compare` how
//! each test fares. `versions` is what a case holds for all this.

mod candidates;
mod compare;
mod edits;
mod snapshot;
mod stages;
mod test_edits;
mod versions;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use crate::case::Case;
use crate::collect::live::{RecheckError, RecheckRequest, Rechecked, Seen};
use crate::collect::os::files::create_folder;
use crate::collect::os::locks::take_turn;
use crate::collect::program::overlays::Overlays;
use crate::collect::project::Builder;
use crate::collect::project::failure::BuildFailure;
use crate::collect::questions::subject::Subject;
use crate::collect::record::needs_earlier_tests;
use crate::collect::regression;
use crate::collect::store::Store;
pub use snapshot::Snapshot;
use stages::Stages;
pub use versions::{Before, Fix};

/// Reports along the way go to the builder's reporter.
pub fn run(builder: &Builder, case: &Case, request: &RecheckRequest) -> Result<Rechecked, RecheckError> {
    // In a folder of its own, so that the generators go on with the program as it was.
    let (stage, folder) = (builder.reporter.stage("Rechecking"), builder.folder.join("recheck"));
    let mut toolchain = builder.toolchain.clone();
    toolchain.logs.push("recheck");
    let store = Store::open(&builder.options.out, builder.folder);
    let kept_in = versions::folder_of(builder.options, builder.folder);
    let builder = Builder { stage: &stage.unfinishing(), folder: &folder, toolchain: &toolchain, ..*builder };
    let rechecked = store.and_then(|store| rerun(&builder, &store, kept_in, case, request));
    stage.finish(if rechecked.is_ok() { "done" } else { "failed" });
    rechecked.map_err(|error| RecheckError {
        message: format!("{error:#}"),
        compile_errors: error.downcast::<BuildFailure>().map(|it| it.compile_errors).unwrap_or_default(),
    })
}

fn rerun(
    builder: &Builder,
    store: &Store,
    kept_in: PathBuf,
    case: &Case,
    request: &RecheckRequest,
) -> Result<Rechecked> {
    let baseline = Before::load(store)?.with_context(|| {
        format!(
            "{} does not say how the project was, so no edit can be checked. Collect it again, before the edit",
            builder.options.out.display()
        )
    })?;
    [builder.folder, &builder.toolchain.logs].into_iter().try_for_each(create_folder)?;
    let waiting = |holder: &str| {
        builder.stage.show(&format!("waiting for {holder}, which is checking this project"));
        Ok(())
    };
    let _turn = take_turn(&builder.folder.join("lock"), &builder.toolchain.children, &waiting)?;
    versions::forget(&kept_in)?;
    let build = &builder.prepare()?;
    let now = &Snapshot::take(builder, build, &baseline.snapshot);
    let mut failing = case.spectrum.failing_tests().filter(|test| !request.aside.contains(&test.name));
    let fails_only_in_the_suite = failing.any(|test| needs_earlier_tests(case, &test.name));
    let stages = Stages {
        builder,
        build,
        before: &case.spectrum,
        baseline: &baseline,
        now,
        request,
        fails_only_in_the_suite,
    };
    let (mut report, ran) = stages.run()?;
    let launches = ran
        .results
        .launches_for(|run| case.spectrum.failing_tests().any(|it| it.name == run.name), &Default::default());
    let may_hold = !report.edits.program.is_empty() && report.failing().all(|it| request.aside.contains(it));
    if !request.incorrect.is_empty() || may_hold && !request.correct.is_empty() {
        let log = builder.toolchain.log(build.log());
        ensure!(!launches.by_suite.is_empty(), "the build ran no test. See {}", log.display());
        let subject =
            Subject::new(builder, build, &launches, ran.program?.1, &Overlays::default(), String::new())?;
        let subject = Arc::new(subject);
        report.answers = candidates::run(&subject, case, &request.incorrect)?;
        if may_hold {
            builder.stage.show("trying your answers as tests");
            report.tried = regression::write(&subject, &baseline.classes, case, request);
            builder.toolchain.children.check()?;
        }
    }
    report.goes_on = request.may_go_on && goes_on(builder, &report, request);
    let (answers, tried) = (report.answers.clone(), report.tried.clone());
    Fix { answers, tried }.keep(&kept_in)?;
    Ok(Rechecked { kept_in: Some(kept_in), ..report })
}

/// A new case makes today's tests the ones that count, so none is made while a test is weakened or gone.
fn goes_on(builder: &Builder, report: &Rechecked, request: &RecheckRequest) -> bool {
    let named = &builder.options.tests;
    let tests = || report.tests.iter().filter(|it| !request.aside.contains(&it.test));
    let is_collected = |test: &str| named.is_empty() || named.iter().any(|pattern| pattern.picks(test));
    !report.edits.is_empty()
        && tests().any(|it| it.now == Seen::Fails && is_collected(&it.test))
        && tests().all(|it| it.now == Seen::Fails || it.now == Seen::Passes && it.edited.is_none())
}
