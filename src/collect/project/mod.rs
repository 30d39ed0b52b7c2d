//! Builds a project, and learns how its tests are run.

mod build_tool;
mod gradle;
mod junit;
mod libraries;
mod maven;
mod mirror;
mod other_languages;
mod plain;
mod surefire;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::collect::jvm::jdk::Jdk;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::reporter::{Reporter, Stage};
use crate::collect::options::Options;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{distinct, replace_file};
use crate::collect::program::roots::Root;
use crate::collect::suite::pattern::TestPattern;
use crate::spectrum::Spectrum;
use build_tool::{BuildTool, Kind};
use mirror::Mirror;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Project {
    pub program_roots: Vec<PathBuf>,
    pub source_roots: Vec<PathBuf>,
    pub test_source_roots: Vec<PathBuf>,
    pub suites: Vec<Suite>,
    /// Where the build runs its tests on a JDK other than its own.
    java_home: Option<PathBuf>,
    /// Changes with any file of the project, since a test may read any.
    files: String,
}

/// Tests that share a JVM's settings: a module's, as a rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Suite {
    /// Where its tests run.
    pub folder: PathBuf,
    pub test_roots: Vec<PathBuf>,
    pub class_path: Vec<PathBuf>,
    pub jvm_args: Vec<String>,
    pub environment: Vec<(String, String)>,
    /// Those that the build looks for tests in.
    pub classes: Vec<String>,
    pub included: Vec<TestPattern>,
    pub excluded: Vec<TestPattern>,
    /// JUnit 5 tags or JUnit 4 categories.
    pub included_groups: Vec<String>,
    pub excluded_groups: Vec<String>,
    pub jvm_per_class: bool,
    frameworks: Frameworks,
}

/// Which of the frameworks on its class path a build would use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Frameworks {
    #[default]
    All,
    /// The JUnit Platform alone, if it is there.
    Platform,
    /// JUnit 3 and 4 alone.
    Legacy,
}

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

impl Builder<'_> {
    /// Also gives the toolchain that the project's tests need.
    pub fn build(&self) -> Result<(Project, Toolchain)> {
        let plain = &self.options.plain;
        let names_parts = !plain.classes.is_empty() || !plain.test_classes.is_empty();
        let (mut project, tool) = match Kind::of_project(&self.options.project).filter(|_| !names_parts) {
            Some(kind) => self.build_with(kind).map(|(project, tool)| (project, Some(tool)))?,
            None => (plain::build(self)?, None),
        };
        ensure!(
            !project.suites.is_empty(),
            "no tests found: the build in {} compiles none, or skips them. See {}. If a profile or property turns \
             them on, pass it with --build-arg",
            self.options.project.display(),
            self.toolchain.log("build").display()
        );
        let mut toolchain = self.toolchain.clone();
        if let Some(home) = &project.java_home {
            toolchain.jdk = Jdk::at(home).context("the build runs its tests on a JDK that fdg cannot use")?;
        }
        project.source_roots = distinct(plain.sources.iter().cloned().chain(project.source_roots));
        project.test_source_roots =
            distinct(plain.test_sources.iter().cloned().chain(project.test_source_roots));
        for suite in &mut project.suites {
            // A second coverage agent would only slow the tests.
            suite.jvm_args.retain(|arg| !(arg.starts_with("-javaagent:") && arg.contains("jacoco")));
            suite.jvm_args.extend(self.options.jvm_args.iter().cloned());
            suite.class_path = distinct(suite.class_path.iter().chain(&plain.libraries).cloned());
            junit::complete(suite, &toolchain, &|wanted| libraries::find(self, tool.as_ref(), wanted))?;
        }
        let used = |root: &PathBuf| project.suites.iter().any(|suite| suite.class_path.contains(root));
        project.program_roots =
            distinct(project.program_roots.iter().filter(|root| used(root) && root.exists()).cloned());
        Ok((project, toolchain))
    }

    fn build_with(&self, kind: Kind) -> Result<(Project, BuildTool)> {
        let root = kind.root_above(&self.options.project);
        self.stage.show("looking for changes");
        let mirror = Mirror::update(&root, self)?;
        let tool = BuildTool { kind, root: mirror.inside(&root) };
        let folder = mirror.inside(&self.options.project);
        let project = self.unless_built(&mirror.fingerprint, || {
            let mut project = match kind {
                Kind::Maven => maven::build(self, &tool, &folder)?,
                Kind::Gradle => gradle::build(self, &tool, &folder)?,
            };
            for roots in [&mut project.source_roots, &mut project.test_source_roots] {
                *roots = roots.iter().map(|root| mirror.outside(root)).filter(|root| root.is_dir()).collect();
            }
            Ok(project)
        })?;
        Ok((project, tool))
    }

    /// The last build's result, where neither its `files` nor anything on its class paths has changed since.
    fn unless_built(&self, files: &str, build: impl FnOnce() -> Result<Project>) -> Result<Project> {
        let Options { build_args, in_place, plain, fresh, .. } = self.options;
        let key = |project: &Project| {
            let mut digest = Digest::default();
            digest.add((env!("CARGO_PKG_VERSION"), files, &self.toolchain.jdk, build_args, in_place, plain));
            for entry in distinct(project.suites.iter().flat_map(|suite| suite.class_path.clone())) {
                digest.add_stamps(&entry);
            }
            digest.finish()
        };
        let record = self.folder.join("build.json");
        let last =
            fs::read(&record).ok().and_then(|bytes| serde_json::from_slice::<(String, Project)>(&bytes).ok());
        if let Some((_, project)) = last.filter(|(last_key, project)| !fresh && *last_key == key(project)) {
            self.stage.finish("unchanged");
            return Ok(project);
        }
        let project = Project { files: files.to_owned(), ..build()? };
        if !project.suites.is_empty() {
            replace_file(&record, serde_json::to_vec(&(key(&project), &project))?)?;
        }
        self.stage.finish("done");
        Ok(project)
    }
}

impl Project {
    pub fn test_roots(&self) -> Vec<PathBuf> {
        distinct(self.suites.iter().flat_map(|suite| suite.test_roots.clone()))
    }

    /// The suites that hold a failing test's class, or all where that cannot be told.
    pub fn suites_failing_in(&self, spectrum: &Spectrum) -> Vec<&Suite> {
        let file_of = |name: &str| name.split("::").next().unwrap_or_default().replace('.', "/") + ".class";
        let files: Vec<_> = spectrum.failing_tests().map(|test| file_of(&test.name)).collect();
        let holds_one =
            |root: &PathBuf| Root::open(root).is_ok_and(|root| files.iter().any(|file| root.contains(file)));
        let failing: Vec<_> =
            self.suites.iter().filter(|suite| suite.test_roots.iter().any(holds_one)).collect();
        if failing.is_empty() { self.suites.iter().collect() } else { failing }
    }

    /// Changes with anything that could change a test's outcome or coverage.
    pub fn fingerprint(&self) -> String {
        let mut digest = Digest::default();
        digest.add(self);
        for entry in distinct(self.suites.iter().flat_map(|suite| suite.class_path.clone())) {
            if entry.is_dir() || self.program_roots.contains(&entry) {
                digest.add_contents(&entry);
            } else {
                digest.add_stamps(&entry);
            }
        }
        digest.finish()
    }
}
