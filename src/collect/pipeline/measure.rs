//! From a project that is ready to a case without questions: by running its tests, or from the last run.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::collect::options::Options;
use crate::collect::os::digest::{Digest, lasting_name, quoted};
use crate::collect::os::files::{distinct, replace_file};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::{Build, Builder, Project};
use crate::collect::store::Store;
use crate::collect::suite::results::Launches;
use crate::collect::suite::tracker::Watcher;
use crate::collect::suite::{self, Plan, Ran, outcome};
use crate::plural::counted;

const RECORD_VERSION: u32 = 1;

pub struct Measured {
    pub case: Case,
    pub probed: Arc<ProbedProgram>,
    /// Of the failing tests.
    pub launches: Launches,
    pub state: State,
}

pub enum State {
    /// More tests are running.
    Provisional,
    /// With what the tests were measured on. The key is empty where a rerun must not reuse them.
    Complete {
        key: String,
    },
    /// The case is the saved one.
    Reused,
    Interrupted(anyhow::Error),
}

/// The last run in a work folder, as far as its case does not tell.
#[derive(Serialize, Deserialize)]
pub struct LastRun {
    version: u32,
    pub project: Project,
    java_version: u32,
    pub launches: Launches,
    /// When a build tool read the project, and the digest of its settings.
    built: Option<(SystemTime, String)>,
}

impl LastRun {
    /// The project's last run, and the one that this case came from.
    fn files(work: &Path, case: &Path) -> [PathBuf; 2] {
        let own = format!("last-run-{}.json", lasting_name(&quoted(case)));
        ["last-run.json", &own].map(|name| work.join(name))
    }

    pub fn load(builder: &Builder) -> Option<Self> {
        let [latest, own] = Self::files(builder.folder, &builder.options.out);
        Self::read(if builder.options.is_resumed && own.exists() { &own } else { &latest })
    }

    pub fn of_case(work: &Path, case: &Path) -> Option<Self> {
        Self::read(&Self::files(work, case)[1])
    }

    fn read(file: &Path) -> Option<Self> {
        let last: Self = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
        (last.version == RECORD_VERSION).then_some(last)
    }

    /// The files that have been written since. `None` unless a build tool ran it, with today's settings.
    pub fn edits_since(&self, builder: &Builder, build: &Build) -> Option<Vec<PathBuf>> {
        let (time, then) = self.built.as_ref()?;
        (*then == settings(builder)).then(|| build.changed_since(*time))
    }

    /// Changes with anything that could change a test's outcome or coverage.
    fn key(&self, builder: &Builder, build: &Build) -> String {
        let mut digest = Digest::default();
        if let Build::Tool(_) = build {
            let entries = self.launches.by_suite.values().flat_map(|launch| launch.flat_class_path());
            distinct(entries.chain(self.project.outside.clone()))
                .iter()
                .for_each(|it| _ = digest.add_stamps(it));
        }
        digest.add((inputs(builder, build), &self.launches.tests, self.launches.places.len())).finish()
    }
}

/// What is known of a run before it starts.
pub fn inputs(builder: &Builder, build: &Build) -> String {
    Digest::of((build.fingerprint(), settings(builder)))
}

fn settings(builder: &Builder) -> String {
    let Options { tests, test_timeout, jvm_args, build_args, in_place, no_wrapper, plain, .. } =
        builder.options;
    let environment = ["TZ", "LANG", "LC_ALL", "JAVA_TOOL_OPTIONS", "MAVEN_ARGS"].map(std::env::var_os);
    let settings = (tests, test_timeout, jvm_args, build_args, in_place, no_wrapper, plain, environment);
    Digest::of((env!("CARGO_PKG_VERSION"), &builder.toolchain.jdk, settings))
}

/// The saved case, where nothing has changed since it was measured.
pub fn reuse(builder: &Builder, build: &Build, store: &Store, last: &LastRun) -> Option<Measured> {
    if builder.options.fresh || store.record.tests_key != last.key(builder, build) {
        return None;
    }
    let classes = &last.project.classes;
    let probed = ProbedProgram::read(&classes.program_roots, &classes.test_roots, last.java_version).ok()?;
    let case = store.load().filter(|case| case.spectrum.program == probed.program)?;
    if let Build::Tool(_) = build {
        builder.stage.finish("unchanged");
    }
    let (tests, failed) = (counted(case.spectrum.tests.len(), "test"), case.spectrum.failing_tests().count());
    builder.reporter.stage("Running tests").finish(format!("unchanged: {tests}, {failed} failed"));
    Some(Measured { case, probed: Arc::new(probed), launches: last.launches.clone(), state: State::Reused })
}

pub fn run_tests(builder: &Builder, build: &Build, watcher: &mut dyn Watcher) -> Result<Measured> {
    let (options, stage) = (builder.options, builder.reporter.stage("Running tests"));
    let plan = Plan { usual: Some(&options.tests), others: Some(&options.tests), stops_at_failure: true };
    let Ran { results, scope, error, java_version, program } =
        suite::run(builder, build, &stage, &plan, watcher)?;
    if !results.suites.is_empty() {
        stage.finish(results.summary());
    }
    let log = builder.toolchain.log(build.log());
    let checked =
        outcome::check_results(&results, &scope, options, &log).and(program).and_then(|(project, probed)| {
            let case = outcome::case(&results, &project, &probed, options, &log);
            outcome::check_coverage(&case, &probed).map(|()| (case, project, probed))
        });
    let (mut case, project, probed) = match checked {
        Ok(parts) => parts,
        Err(unusable) => return Err(error.unwrap_or(unusable)),
    };
    let passing = case.spectrum.passing_neighbours().into_values().map(|test| &*test.name).collect();
    let launches = results.launches_for(|run| run.status.is_failure(), &passing);
    let built = match build {
        Build::Tool(build) => Some((build.mirror.read_at, settings(builder))),
        Build::Plain(_) => None,
    };
    let last = LastRun { version: RECORD_VERSION, project, java_version, launches, built };
    LastRun::files(builder.folder, &options.out)
        .iter()
        .try_for_each(|file| replace_file(file, serde_json::to_vec(&last)?))?;
    let state = match error {
        None => State::Complete { key: last.key(builder, build) },
        Some(error) if builder.toolchain.children.check().is_err() => {
            case.warnings.push("the collection ended before every test had run".to_owned());
            State::Interrupted(error)
        }
        // On its own the build would have stopped at the failing test, before it came to this.
        Some(error) => {
            case.warnings.push(format!("some tests may not have run, since {error:#}"));
            State::Complete { key: String::new() }
        }
    };
    Ok(Measured { case, probed, launches: last.launches, state })
}
