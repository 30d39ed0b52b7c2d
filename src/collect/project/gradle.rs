//! Gradle builds the project, and a task from fdg's init script writes down how it would run the tests.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::build_tool::{BuildTool, Facts, with_remedy};
use super::{Builder, Frameworks, Project, Suite};
use crate::collect::os::files::write_file;
use crate::collect::program::roots::named_classes;
use crate::collect::suite::pattern::TestPattern;

const INIT_SCRIPT: &str = include_str!("../../../assets/gradle/describe.gradle");

pub fn build(builder: &Builder, tool: &BuildTool, folder: &Path) -> Result<Project> {
    let mut command = command(builder, tool)?;
    command.current_dir(folder).arg("fdgDescribe");
    let lines = tool.facts(builder, command, "testClasses").map_err(|error| with_remedy(builder, error))?;
    let facts = Facts(&lines);
    Ok(Project {
        program_roots: facts.paths("classes"),
        source_roots: facts.paths("sources"),
        test_source_roots: facts.paths("testSources"),
        suites: facts.suites().map(suite).collect::<Result<_>>()?,
        java_home: facts.paths("javaHome").pop(),
        ..Project::default()
    })
}

fn suite(facts: Facts) -> Result<Suite> {
    let test_roots = facts.paths("testClasses");
    let candidates: std::collections::HashSet<_> = facts.values("candidate").collect();
    let mut classes = named_classes(&test_roots)?;
    classes.retain(|class| candidates.contains(&*(class.replace('.', "/") + ".class")));
    Ok(Suite {
        folder: facts.value("suite").unwrap_or_default().into(),
        test_roots,
        class_path: facts.paths("classPath"),
        jvm_args: facts.strings("jvmArg"),
        environment: facts.environment(),
        classes,
        included: facts.values("include").map(TestPattern::new).collect(),
        excluded: facts.values("exclude").map(TestPattern::new).collect(),
        included_groups: facts.strings("includeGroup"),
        excluded_groups: facts.strings("excludeGroup"),
        jvm_per_class: facts.value("forkEvery") == Some("1"),
        frameworks: if facts.value("platform") == Some("true") {
            Frameworks::Platform
        } else {
            Frameworks::Legacy
        },
    })
}

pub fn fetch(builder: &Builder, tool: &BuildTool, coordinates: &[String]) -> Result<Vec<Vec<String>>> {
    let mut command = command(builder, tool)?;
    command.arg(format!("-Dfdg.fetch={}", coordinates.join(","))).arg(":fdgFetch");
    tool.facts(builder, command, "dependencies")
}

fn command(builder: &Builder, tool: &BuildTool) -> Result<Command> {
    let script = builder.folder.join("describe.gradle");
    write_file(&script, INIT_SCRIPT)?;
    let (mut command, _version) = tool.command(builder)?;
    // A daemon would outlive Ctrl-C, and a cached configuration has no project left to describe.
    command.args(["--no-daemon", "--console=plain", "-Dorg.gradle.configuration-cache=false"]);
    command.args(["-Dorg.gradle.unsafe.configuration-cache=false", "-Dorg.gradle.configureondemand=false"]);
    command.arg("--init-script").arg(script).args(&builder.options.build_args);
    Ok(command)
}
