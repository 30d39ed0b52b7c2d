//! The flags that `collect` and `run` share.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{ValueHint, value_parser};

use crate::collect::{Baseline, Generator, Options, PlainPaths, TestPattern, work_folder};

const TESTS: &str = "Running the project's tests";
const GENERATING: &str = "Generating tests";
const PLAIN: &str =
    "Without Maven or Gradle (each is repeatable, and takes a list as Java's class path does)";

/// A year, so that no deadline overflows.
const LONGEST: u64 = 365 * 24 * 60 * 60;

#[derive(Clone, Debug, clap::Args)]
pub struct ProjectArgs {
    /// A Maven or Gradle project, or a folder with src/main/java and src/test/java
    #[arg(value_name = "PROJECT", default_value = ".", value_hint = ValueHint::DirPath)]
    project: PathBuf,
    /// A Git revision where the tests passed, such as HEAD or main: what has changed since is a clue
    #[arg(long, value_name = "REVISION")]
    since: Option<String>,
    /// Reuse nothing from an earlier run
    #[arg(long)]
    fresh: bool,

    /// Run only these tests: Class, pkg.Class or Class::method, with * for anything (repeatable)
    #[arg(long, value_name = "PATTERN", value_delimiter = ',', help_heading = TESTS)]
    test: Vec<String>,
    /// How long one test may take before it counts as failing
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = value_parser!(u64).range(1..=LONGEST), help_heading = TESTS)]
    test_timeout: u64,
    /// An argument for the tests' JVM, such as -Duser.timezone=UTC (repeatable)
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, help_heading = TESTS)]
    jvm_arg: Vec<String>,
    /// An argument for Maven or Gradle, such as -Pslow (repeatable)
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, help_heading = TESTS)]
    build_arg: Vec<String>,
    /// Build in the project's own folder, not in a copy
    #[arg(long, help_heading = TESTS)]
    in_place: bool,
    /// Build with the installed Maven or Gradle, not with the project's mvnw or gradlew
    #[arg(long, help_heading = TESTS)]
    no_wrapper: bool,

    /// One or more, with commas between [default: calls, evosuite where it can run, and nearby where calls give no
    /// useful question]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, help_heading = GENERATING)]
    generator: Vec<Generator>,
    /// How long generation may take
    #[arg(long, value_name = "SECONDS", default_value_t = 180, value_parser = value_parser!(u64).range(1..=LONGEST), help_heading = GENERATING)]
    time: u64,
    /// The generators' seed
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = GENERATING)]
    seed: u64,
    /// A fixed version of the program: each candidate's truth is whether it passes there
    #[arg(long, value_name = "CLASSPATH", help_heading = GENERATING)]
    fixed: Vec<OsString>,
    /// EvoSuite's jar [default: one in the cache, downloaded at first use]
    #[arg(long, value_name = "FILE", env = "FDG_EVOSUITE_JAR", hide_env_values = true, help_heading = GENERATING)]
    evosuite_jar: Option<OsString>,
    /// Randoop's jar [default: one in the cache, downloaded at first use]
    #[arg(long, value_name = "FILE", env = "FDG_RANDOOP_JAR", hide_env_values = true, help_heading = GENERATING)]
    randoop_jar: Option<OsString>,
    /// A JDK for EvoSuite and Randoop, where the project's is too new for them
    #[arg(long, value_name = "DIR", help_heading = GENERATING)]
    generator_jdk: Option<PathBuf>,

    /// The program: folders or jars
    #[arg(long, value_name = "PATH", help_heading = PLAIN)]
    classes: Vec<OsString>,
    /// Its tests: folders or jars
    #[arg(long, value_name = "PATH", help_heading = PLAIN)]
    test_classes: Vec<OsString>,
    /// The libraries that they need; DIR/* stands for every jar in DIR
    #[arg(long, value_name = "PATH", help_heading = PLAIN)]
    classpath: Vec<OsString>,
    /// The program's sources, which are compiled if there is no --classes
    #[arg(long, value_name = "DIR", help_heading = PLAIN)]
    sources: Vec<OsString>,
    /// The tests' sources, which are compiled if there is no --test-classes
    #[arg(long, value_name = "DIR", help_heading = PLAIN)]
    test_sources: Vec<OsString>,
}

impl ProjectArgs {
    /// Without `out`, the case goes to a folder in the cache that is the same for each run on this project.
    pub fn options(&self, out: Option<PathBuf>, interactive: bool) -> Result<Options> {
        let project = existing(&self.project, "PROJECT")?;
        let project = match project.parent() {
            Some(folder) if project.is_file() && is_build_file(&project) => folder.to_owned(),
            _ => project,
        };
        ensure!(
            project.is_dir(),
            "{} is not a folder. Name a project's folder, or a jar with --classes",
            project.display()
        );
        let plain = PlainPaths {
            classes: paths(&self.classes, "--classes")?,
            test_classes: paths(&self.test_classes, "--test-classes")?,
            libraries: paths(&self.classpath, "--classpath")?,
            sources: paths(&self.sources, "--sources")?,
            test_sources: paths(&self.test_sources, "--test-sources")?,
        };
        let generators: Vec<_> = self.generator.iter().map(|generator| generator.name.to_owned()).collect();
        let jar = |named: &Option<OsString>| {
            named.as_ref().filter(|path| !path.is_empty()).map(std::path::absolute).transpose()
        };
        let versioned = plain.sources.first().unwrap_or(&project);
        Ok(Options {
            since: self.since.as_deref().map(|revision| Baseline::find(revision, versioned)).transpose()?,
            out: out.map_or_else(
                || work_folder(&project, &plain).map(|work| work.join("case")),
                |out| resolved(&out),
            )?,
            project,
            plain,
            generators: (!self.generator.is_empty()).then_some(generators),
            time: Duration::from_secs(self.time),
            seed: self.seed,
            tests: self.test.iter().map(|pattern| TestPattern::new(pattern.trim())).collect(),
            test_timeout: Duration::from_secs(self.test_timeout),
            fixed: paths(&self.fixed, "--fixed")?,
            evosuite_jar: jar(&self.evosuite_jar)?,
            randoop_jar: jar(&self.randoop_jar)?,
            generator_jdk: self
                .generator_jdk
                .as_deref()
                .map(|home| existing(home, "--generator-jdk"))
                .transpose()?,
            jvm_args: self.jvm_arg.clone(),
            build_args: self.build_arg.clone(),
            in_place: self.in_place,
            no_wrapper: self.no_wrapper,
            fresh: self.fresh,
            interactive,
            is_resumed: false,
        })
    }
}

fn is_build_file(path: &Path) -> bool {
    ["pom.xml", "build.gradle", "build.gradle.kts"].iter().any(|name| path.ends_with(name))
}

fn paths(lists: &[OsString], flag: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for path in lists.iter().flat_map(env::split_paths).filter(|path| !path.as_os_str().is_empty()) {
        if path.ends_with("*") {
            let folder = existing(&path.with_file_name("."), flag)?;
            let entries =
                folder.read_dir().with_context(|| format!("{flag}: cannot read {}", folder.display()))?;
            let files = entries.flatten().map(|entry| entry.path());
            let mut jars: Vec<_> = files
                .filter(|file| file.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar")))
                .collect();
            jars.sort();
            paths.extend(jars);
        } else {
            paths.push(existing(&path, flag)?);
        }
    }
    Ok(paths)
}

fn existing(path: &Path, flag: &str) -> Result<PathBuf> {
    ensure!(path.exists(), "{flag}: {} does not exist. Check the path", path.display());
    resolved(path)
}

/// Absolute, and without links as far as it exists, so that one place has one name.
fn resolved(path: &Path) -> Result<PathBuf> {
    let path =
        std::path::absolute(path).with_context(|| format!("cannot use the path {}", path.display()))?;
    let real = |start: &Path| {
        Some(
            start
                .canonicalize()
                .ok()?
                .components()
                .chain(path.strip_prefix(start).ok()?.components())
                .collect(),
        )
    };
    Ok(path.ancestors().find_map(real).unwrap_or_else(|| path.clone()))
}
