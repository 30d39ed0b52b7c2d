//! Running the project's own tests, with the coverage of each.
//!
//! `in_build` has Maven or Gradle run them, and `direct` starts them itself. Either way a `tracker` follows the
//! `agents` of their JVMs and gathers `results`, which `outcome` makes a case of.
//! To run a test again as it ran there, `order` says what came before it, `turns` when it may run, and `likeness`
//! whether it failed in the same way.

mod agents;
pub mod direct;
pub mod hooks;
mod in_build;
pub mod likeness;
pub mod order;
pub mod outcome;
pub mod pattern;
pub mod reports;
pub mod results;
pub mod runs;
pub mod tracker;
pub mod turns;

use std::sync::Arc;

use anyhow::Result;

use crate::collect::live::reporter::Stage;
use crate::collect::os::files::listed;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::build_tool::Kind;
use crate::collect::project::{Build, Builder, Project, ToolBuild};
use crate::plural::counted;
use direct::Direct;
use in_build::InBuild;
use pattern::TestPattern;
use results::Results;
use tracker::{Tracker, Watcher};

/// Which tests to run. An empty list of patterns stands for all that the build would run.
pub struct Plan<'a> {
    /// Of Surefire, Gradle's `test`, or a project without a build.
    pub usual: Option<&'a [TestPattern]>,
    /// Of Failsafe, or Gradle's other test tasks.
    pub others: Option<&'a [TestPattern]>,
    /// Leave the others out once a test has failed, as the build itself would.
    pub stops_at_failure: bool,
}

pub struct Ran {
    pub results: Results,
    /// What was run or looked at, for when no test is found or none fails.
    pub scope: String,
    /// Why not every test has run.
    pub error: Option<anyhow::Error>,
    /// The newest that a test ran on.
    pub java_version: u32,
    /// The program of the tests that ran, and where its parts are.
    pub program: Result<(Project, Arc<ProbedProgram>)>,
}

/// What was measured before an error or an interruption is kept.
pub fn run(
    builder: &Builder,
    build: &Build,
    stage: &Stage,
    plan: &Plan,
    watcher: &mut dyn Watcher,
) -> Result<Ran> {
    let toolchain = builder.toolchain;
    let mut tracker = Tracker::new(toolchain, stage, builder.options.test_timeout)?;
    let scope = match build {
        Build::Plain(plain) => {
            let (launch, patterns) = (&plain.launch, plan.usual.unwrap_or_default());
            tracker.program(&launch.suite, toolchain.jdk.version)?;
            stage.show("starting");
            let looked =
                Direct { launch, toolchain, label: "", log: "tests", patterns }.run(&mut tracker, watcher);
            looked.map(|count| {
                format!("fdg looked at {} in {}", counted(count, "class"), listed(&launch.suite.test_roots))
            })
        }
        Build::Tool(build) => run_in_build(builder, build, plan, &mut tracker, watcher),
    };
    let project = build.project(builder.options, &Vec::from_iter(tracker.results.suites.values()));
    let jdks = tracker.results.launches.values().filter_map(|it| toolchain.with_jdk_at(&it.java_home).ok());
    let newest = jdks.map(|it| it.jdk.version).max().unwrap_or(toolchain.jdk.version);
    let program =
        project.and_then(|project| tracker.program(&project.classes, newest).map(|it| (project, it)));
    let (scope, error) = scope.map_or_else(|error| (String::new(), Some(error)), |scope| (scope, None));
    Ok(Ran { results: tracker.results, scope, error, java_version: newest, program })
}

fn run_in_build(
    builder: &Builder,
    build: &ToolBuild,
    plan: &Plan,
    tracker: &mut Tracker,
    watcher: &mut dyn Watcher,
) -> Result<String> {
    if let Some(patterns) = plan.usual {
        InBuild { builder, build, patterns, others: false }.run(tracker, watcher)?;
    }
    let has_others = plan.usual.is_none() || build.exchange.facts()?.pairs("other").next().is_some();
    let is_enough = plan.stops_at_failure && tracker.results.has_failure();
    if let Some(patterns) = plan.others.filter(|_| has_others && !is_enough) {
        InBuild { builder, build, patterns, others: true }.run(tracker, watcher)?;
    }
    let facts = build.exchange.facts()?;
    let mut tasks = Vec::from_iter(facts.pairs("suite").map(|(_, task)| task));
    tasks.dedup();
    let example = match build.tool.kind {
        Kind::Maven => "--build-arg=-Pintegration",
        Kind::Gradle => "--build-arg=-Pintegration=true",
    };
    let tasks = if tasks.is_empty() { "no test task".to_owned() } else { tasks.join(", ") };
    Ok(format!(
        "{:?} ran {tasks}. For tests that need a profile or a property, pass it as in {example}",
        build.tool.kind
    ))
}
