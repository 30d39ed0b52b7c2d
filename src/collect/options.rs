//! What to collect, and how.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};

use crate::collect::os::digest::{lasting_name, quoted};
use crate::collect::since::Baseline;
use crate::collect::suite::pattern::TestPattern;

/// Every path is absolute. They are stored by these names, so rename none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub project: PathBuf,
    pub plain: PlainPaths,
    /// The case: a folder, or a spectrum file.
    pub out: PathBuf,
    /// Their names. `None` leaves the choice to fdg.
    pub generators: Option<Vec<String>>,
    /// How long generation may take.
    pub time: Duration,
    pub seed: u64,
    /// Empty for the tests that the build would run.
    pub tests: Vec<TestPattern>,
    pub test_timeout: Duration,
    pub since: Option<Baseline>,
    pub fixed: Vec<PathBuf>,
    pub evosuite_jar: Option<PathBuf>,
    pub randoop_jar: Option<PathBuf>,
    pub generator_jdk: Option<PathBuf>,
    pub jvm_args: Vec<String>,
    pub build_args: Vec<String>,
    /// Build in the project's own folder, not in a copy.
    pub in_place: bool,
    /// Build with the installed tool, though the project has a wrapper.
    pub no_wrapper: bool,
    /// Reuse nothing.
    pub fresh: bool,
    /// Somebody is waiting for a question. Otherwise the collection ends as soon as it is idle.
    pub interactive: bool,
    /// Only record more calls of the saved case, and end when that is done.
    #[serde(skip)]
    pub is_resumed: bool,
}

/// What stands in for a build tool, or adds to what it reports.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub struct PlainPaths {
    pub classes: Vec<PathBuf>,
    pub test_classes: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub sources: Vec<PathBuf>,
    pub test_sources: Vec<PathBuf>,
}

pub fn cache_folder() -> Result<PathBuf> {
    let folders = etcetera::choose_base_strategy().context("there is no home folder. Set XDG_CACHE_HOME")?;
    Ok(std::path::absolute(folders.cache_dir())?.join("fdg"))
}

/// Where a project is built and probed. It is the same from run to run.
pub fn work_folder(project: &Path, plain: &PlainPaths) -> Result<PathBuf> {
    Ok(cache_folder()?.join("projects").join(work_folder_name(project, plain)))
}

fn work_folder_name(project: &Path, plain: &PlainPaths) -> String {
    let name: String = name_of(project).chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    let [classes, test_classes, test_sources] = [&plain.classes, &plain.test_classes, &plain.test_sources]
        .map(|paths| paths.iter().map(|path| quoted(path)).collect::<Vec<_>>().join(", "));
    let key = format!("({}, [{classes}], [{test_classes}], [{test_sources}])", quoted(project));
    format!("{name}-{}", lasting_name(&key))
}

pub fn name_of(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `fdg run` finds its case and its answers by these.
    #[test]
    fn folders_have_the_names_that_the_first_release_gave_them() {
        let project = Path::new("/tmp/kp");
        let (classes, test_sources) = (vec![project.join("a"), project.join("b")], vec![project.join("src")]);
        let named = PlainPaths { classes, test_sources, ..PlainPaths::default() };
        let names = [PlainPaths::default(), named].map(|plain| work_folder_name(project, &plain));
        assert_eq!(names, ["kp-3f6b30ab5d3a8fb8", "kp-732907a6939ebed7"]);
        assert_eq!(lasting_name(&quoted(&project.join("x.json"))), "28117b5cd34d2a9c");
    }
}
