//! Maven builds the project, while `fdg.maven.Spy` writes down how it would run the tests.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::build_tool::{BuildTool, Facts, with_remedy};
use super::{Builder, Project, surefire};
use crate::collect::os::files::{files_beneath, has_extension};

/// Checks that have no bearing on a test, and that a half-made edit would fail.
pub const SKIPPED_CHECKS: [&str; 7] = [
    "jacoco.skip",
    "checkstyle.skip",
    "spotless.check.skip",
    "rat.skip",
    "license.skip",
    "pmd.skip",
    "animal.sniffer.skip",
];

pub fn build(builder: &Builder, tool: &BuildTool, folder: &Path) -> Result<Project> {
    let mut command = spying_command(builder, tool)?;
    command.args(SKIPPED_CHECKS.map(|property| format!("-D{property}=true")));
    // `--projects` leaves out the modules beneath the one named.
    let has_modules =
        fs::read(folder.join("pom.xml")).is_ok_and(|pom| String::from_utf8_lossy(&pom).contains("<module>"));
    if let Ok(module) = folder.strip_prefix(&tool.root)
        && folder != tool.root
        && !has_modules
    {
        command.arg("--projects").arg(module).arg("--also-make");
    }
    command.arg("test").args(&builder.options.build_args);
    let lines = tool.facts(builder, command, "test-compile").map_err(|error| with_remedy(builder, error))?;
    let facts = Facts(&lines);

    let is_wanted = |suite: &Facts| {
        folder == tool.root
            || suite.value("suite").is_some_and(|module| Path::new(module).starts_with(folder))
    };
    let wanted: Vec<_> = facts.suites().filter(is_wanted).collect();
    let mut suites = Vec::new();
    for &suite in &wanted {
        suites.extend(surefire::suite(suite, facts)?);
    }
    let java = wanted.iter().find_map(|suite| suite.value("jvm")).map(Path::new);
    Ok(Project {
        program_roots: facts.paths("classes"),
        source_roots: facts.paths("sources"),
        test_source_roots: facts.paths("testSources"),
        suites,
        java_home: java.and_then(|java| java.parent()?.parent()).map(Path::to_owned),
        ..Project::default()
    })
}

pub fn fetch(builder: &Builder, tool: &BuildTool, coordinates: &[String]) -> Result<Vec<Vec<String>>> {
    let mut command = spying_command(builder, tool)?;
    command.arg(format!("-Dfdg.fetch={}", coordinates.join(",")));
    command
        .args(["--non-recursive", "pre-clean"])
        .args(builder.options.build_args.iter().filter(|arg| arg.starts_with('-')));
    tool.facts(builder, command, "dependency:get")
}

fn spying_command(builder: &Builder, tool: &BuildTool) -> Result<Command> {
    let (mut command, version) = tool.command(builder)?;
    let home = version.lines().find_map(|line| line.strip_prefix("Maven home: "));
    let home = PathBuf::from(
        home.with_context(|| format!("`mvn --version` names no Maven home: {version}"))?.trim(),
    );
    let libraries: Vec<_> =
        files_beneath(&home.join("lib")).filter(|file| has_extension(file, "jar")).collect();
    let spy = builder.toolchain.helper("maven", &libraries)?;
    command.arg("--batch-mode").arg(format!("-Dmaven.ext.class.path={}", spy.display()));
    Ok(command)
}
