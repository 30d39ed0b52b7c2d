//! Maven's command line, with `fdg.maven.Spy` as an extension.

use std::process::Command;

use anyhow::Result;

use super::Builder;
use super::build_tool::{BuildTool, Invocation};
use super::exchange::Orders;
use super::layout::maven_modules;
use crate::collect::os::files::join_paths;
use crate::collect::suite::pattern::TestPattern;

/// Steps that have no bearing on a test, and that a half-made edit would fail.
const SKIPPED: [&str; 8] = [
    "jacoco.skip",
    "checkstyle.skip",
    "spotless.check.skip",
    "rat.skip",
    "license.skip",
    "pmd.skip",
    "animal.sniffer.skip",
    "maven.javadoc.skip",
];

/// The phases that run tests. Naming a second would run them twice.
const PHASES: [&str; 6] =
    ["test", "package", "integration-test", "post-integration-test", "verify", "install"];

pub fn complete(
    command: &mut Command,
    builder: &Builder,
    tool: &BuildTool,
    orders: &Orders,
) -> Result<Invocation> {
    let (toolchain, build_args) = (builder.toolchain, &builder.options.build_args);
    let spy = toolchain.helper("maven", &[toolchain.helper("maven-api", &[])?])?;
    command
        .arg("--batch-mode")
        .arg(format!("-Dmaven.ext.class.path={}", join_paths(&[spy, toolchain.core()?])?));
    if tool.is_small {
        // This is Maven's own JVM, not the tests'. The user's options come later, and win.
        let own = std::env::var("MAVEN_OPTS").unwrap_or_default();
        command.env("MAVEN_OPTS", format!("-XX:TieredStopAtLevel=1 {own}"));
    }
    if !orders.fetch.is_empty() {
        command
            .args(["--non-recursive", "pre-clean"])
            .args(build_args.iter().filter(|arg| arg.starts_with('-')));
        return Ok(Invocation { task: "dependency:get".to_owned(), tests: Vec::new() });
    }
    command.args(SKIPPED.map(|property| format!("-D{property}=true")));
    // A module that Maven's cache restores runs no test.
    command.arg("-Dmaven.build.cache.enabled=false");
    // `--projects` leaves out the modules beneath the one named.
    if let Ok(module) = tool.folder.strip_prefix(&tool.root)
        && tool.folder != tool.root
        && maven_modules(&tool.folder).is_empty()
    {
        command.arg("--projects").arg(module).arg("--also-make");
    }
    // Failsafe's tests have run, and what they started has been stopped, one phase before `verify`.
    let usual = if orders.others { "post-integration-test" } else { "test" };
    let is_enough = |phase: &String| PHASES[usize::from(orders.others) * 2..].contains(&phase.as_str());
    let phase = (!build_args.iter().any(is_enough)).then_some(usual);
    command.args(phase).args(build_args);
    let tests = orders.tests.iter().flat_map(TestPattern::for_surefire).collect();
    Ok(Invocation { task: phase.unwrap_or_default().to_owned(), tests })
}
