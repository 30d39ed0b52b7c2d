//! Gets a project ready for its tests: a copy that its own build tool can run in, or classes that fdg compiles.

pub mod build_tool;
pub mod exchange;
pub mod failure;
mod flat_folder;
mod frameworks;
mod gradle;
pub mod launch;
mod layout;
mod libraries;
mod maven;
mod mirror;
mod other_languages;
mod plain;
mod repository;

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::reporter::{Reporter, Stage};
use crate::collect::options::Options;
use crate::collect::os::files::{distinct, files_beneath};
use build_tool::{BuildTool, Kind};
use exchange::Exchange;
use launch::Launch;
use layout::Layout;
use mirror::Mirror;
pub use plain::Plain;

/// In files.
const SMALL_PROJECT: usize = 2000;

/// The classes that one module's tests run with, or one test task's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suite {
    pub program_roots: Vec<PathBuf>,
    pub test_roots: Vec<PathBuf>,
}

/// Where a project's parts are. Sources are the user's own, and classes the copy's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Project {
    pub classes: Suite,
    pub source_roots: Vec<PathBuf>,
    pub test_source_roots: Vec<PathBuf>,
    /// Sources and resources that the build reads outside its own folders.
    pub outside: Vec<PathBuf>,
    /// Jars that its compiler had, such as annotation processors, and that its tests may not have.
    #[serde(default)]
    pub compiles_with: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub options: &'a Options,
    pub toolchain: &'a Toolchain,
    pub reporter: &'a Reporter,
    pub stage: &'a Stage,
    /// Gets all that the build writes.
    pub folder: &'a Path,
    /// fdg's own files, in case they lie inside the project.
    pub outputs: &'a [PathBuf],
}

/// A project that is ready for its tests to run.
pub enum Build {
    Tool(ToolBuild),
    Plain(Plain),
}

/// Nothing is compiled yet: the tool does that on its way to the tests.
pub struct ToolBuild {
    pub tool: BuildTool,
    pub exchange: Exchange,
    pub mirror: Mirror,
}

/// Where the project is in another language, what to do instead.
pub fn advice_unless_java(options: &Options) -> Option<String> {
    let is_java = !options.plain.classes.is_empty() || Kind::of_project(&options.project).is_some();
    let usual = Some(options.project.join("src/main/java")).filter(|folder| folder.is_dir());
    let sources = options.plain.sources.first().or(usual.as_ref()).unwrap_or(&options.project);
    if is_java { None } else { other_languages::advice(sources) }
}

impl Builder<'_> {
    /// Whether this is fdg's cache or one of its outputs, which a walk of the project leaves out.
    fn is_ours(&self, path: &Path) -> bool {
        path == self.toolchain.cache || self.outputs.iter().any(|output| output == path)
    }

    pub fn prepare(&self) -> Result<Build> {
        let Options { plain, project, .. } = self.options;
        let names_parts = !plain.classes.is_empty() || !plain.test_classes.is_empty();
        let Some(kind) = Kind::of_project(project).filter(|_| !names_parts) else {
            return plain::build(self).map(Build::Plain);
        };
        self.stage.show("looking for changes");
        let layout = Layout::of(kind, project);
        let mirror = Mirror::update(&layout, self)?;
        let tool = BuildTool::new(
            kind,
            mirror.inside(&layout.root),
            mirror.inside(project),
            mirror.files.len() < SMALL_PROJECT,
        );
        Ok(Build::Tool(ToolBuild { tool, exchange: Exchange::new(self.folder.join("exchange"))?, mirror }))
    }
}

impl Build {
    /// Changes with any file of the project, since a test may read any.
    pub fn fingerprint(&self) -> &str {
        match self {
            Self::Tool(build) => &build.mirror.fingerprint,
            Self::Plain(plain) => &plain.fingerprint,
        }
    }

    /// The user's files that have been written or moved since then.
    pub fn changed_since(&self, time: SystemTime) -> Vec<PathBuf> {
        let files = match self {
            Self::Tool(build) => build.mirror.files.clone(),
            Self::Plain(plain) => plain.inputs.iter().flat_map(|input| files_beneath(input)).collect(),
        };
        // Unlike the time of the last write, this one cannot be set back.
        let changed =
            |it: Metadata| UNIX_EPOCH + Duration::new(it.ctime().unsigned_abs(), it.ctime_nsec() as u32);
        files.into_iter().filter(|file| file.metadata().is_ok_and(|it| changed(it) >= time)).collect()
    }

    /// Where the user's own build leaves a suite's reports.
    pub fn own_reports(&self, label: &str) -> Option<PathBuf> {
        let Self::Tool(build) = self else { return None };
        Some(build.mirror.outside(&build.exchange.facts().ok()?.reports(label)?))
    }

    /// The name of the log that the tests' output goes to.
    pub fn log(&self) -> &'static str {
        match self {
            Self::Tool(_) => "build",
            Self::Plain(_) => "tests",
        }
    }

    /// The project as far as these suites use it. Its modules are in the build's order, whichever ran first.
    pub fn project(&self, options: &Options, suites: &[&Suite]) -> Result<Project> {
        let ToolBuild { exchange, mirror, .. } = match self {
            Self::Tool(build) => build,
            Self::Plain(plain) => return Ok(plain.project.clone()),
        };
        let facts = exchange.facts()?;
        let is_used = |root: &PathBuf| suites.iter().any(|suite| suite.program_roots.contains(root));
        let own = |kind, given: &[PathBuf]| {
            let told = facts.paths(kind).into_iter().filter_map(|root| root.canonicalize().ok());
            distinct(given.iter().cloned().chain(told.map(|root| mirror.outside(&root))))
        };
        let read = ["sources", "testSources", "resources"].into_iter().flat_map(|kind| own(kind, &[]));
        let is_made = |root: &PathBuf| exchange.folder.parent().is_some_and(|work| root.starts_with(work));
        Ok(Project {
            classes: Suite {
                program_roots: facts.paths("classes").into_iter().filter(is_used).collect(),
                test_roots: distinct(suites.iter().flat_map(|suite| suite.test_roots.clone())),
            },
            source_roots: own("sources", &options.plain.sources),
            test_source_roots: own("testSources", &options.plain.test_sources),
            outside: read.filter(|root| !mirror.holds(root) && !is_made(root)).collect(),
            compiles_with: facts.paths("compilesWith"),
        })
    }

    /// A launch in which fdg can start tests itself, and the toolchain with its JDK.
    pub fn without_the_build(&self, builder: &Builder, launch: &Launch) -> Result<(Launch, Toolchain)> {
        let tool = match self {
            Self::Tool(build) => &build.tool,
            Self::Plain(plain) => return Ok((plain.launch.clone(), builder.toolchain.clone())),
        };
        let (mut launch, toolchain) = (launch.clone(), builder.toolchain.with_jdk_at(&launch.java_home)?);
        frameworks::complete(&mut launch, &toolchain, &|wanted| {
            libraries::find(builder, Some(tool), wanted)
        })?;
        Ok((launch, toolchain))
    }
}
