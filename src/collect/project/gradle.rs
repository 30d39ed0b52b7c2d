//! Gradle's command line, with `assets/gradle/fdg.gradle` as an init script.

use std::process::Command;

use anyhow::Result;

use super::Builder;
use super::build_tool::{BuildTool, Invocation};
use super::exchange::Orders;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{create_folder, replace_file};
use crate::collect::suite::pattern::TestPattern;

const INIT_SCRIPT: &str = include_str!("../../../assets/gradle/fdg.gradle");

/// A daemon would outlive fdg, and a cached configuration would hold an earlier run's agent. Each switch stands under
/// every name that it has had, and a version that deprecates one must not fail the build for that.
const FLAGS: [&str; 10] = [
    "--no-daemon",
    "--console=plain",
    "--continue",
    "-Dorg.gradle.configuration-cache=false",
    "-Dorg.gradle.unsafe.configuration-cache=false",
    "-Dorg.gradle.isolated-projects=false",
    "-Dorg.gradle.unsafe.isolated-projects=false",
    "-Dorg.gradle.warning.mode=summary",
    "-Dorg.gradle.configureondemand=false",
    "-Pkotlin.compiler.execution.strategy=in-process",
];

pub fn complete(
    command: &mut Command,
    builder: &Builder,
    tool: &BuildTool,
    orders: &Orders,
) -> Result<Invocation> {
    // In one place for all projects, so that Gradle compiles it once.
    let script = builder.toolchain.helpers().join(format!("fdg-{}.gradle", Digest::of(INIT_SCRIPT)));
    if !script.is_file() {
        create_folder(&builder.toolchain.helpers())?;
        replace_file(&script, INIT_SCRIPT)?;
    }
    let (own_task, task) = match orders {
        Orders { fetch: [_, ..], .. } => (":fdgFetch", "dependencies"),
        Orders { others: true, .. } => ("fdgOtherTests", "check"),
        _ => ("fdgTest", "test"),
    };
    command.current_dir(&tool.folder).args(FLAGS).arg("--init-script").arg(script);
    command.args(&builder.options.build_args).arg(own_task);
    Ok(Invocation {
        task: task.to_owned(),
        tests: orders.tests.iter().flat_map(TestPattern::for_gradle).collect(),
    })
}
