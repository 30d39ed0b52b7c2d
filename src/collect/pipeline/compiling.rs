//! Compiles tests that are about to join a project, since one that does not compile would break its build.

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};

use super::measure::LastRun;
use super::work_of;
use crate::collect::jvm::jdk::Jdk;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::options::{Options, cache_folder};
use crate::collect::os::files::{distinct, write_file};
use crate::collect::os::process::Children;

/// Takes each file's text by its path beneath `folder`. A folder that the build does not read takes anything.
pub fn check_compiles<'a>(
    options: &Options,
    folder: &Path,
    files: impl IntoIterator<Item = (&'a PathBuf, &'a String)>,
) -> Result<()> {
    let Some(LastRun { project, launches, .. }) = LastRun::of_case(&work_of(options)?, &options.out) else {
        return Ok(());
    };
    let whole = |path: &Path| path.canonicalize().or_else(|_| path::absolute(path)).unwrap_or_default();
    let is_built = project.test_source_roots.iter().any(|root| whole(folder).starts_with(whole(root)));
    let failing =
        Vec::from_iter(launches.tests.values().filter_map(|(suite, _)| launches.by_suite.get(suite)));
    let Some(first) = failing.first().filter(|_| is_built) else { return Ok(()) };

    let scratch = tempfile::tempdir()?;
    let write = |(file, text): (&PathBuf, &String)| {
        let path = scratch.path().join(file);
        write_file(&path, text).map(|()| path)
    };
    let sources: Vec<_> = files.into_iter().map(write).collect::<Result<_>>()?;
    let (jdk, logs) = (Jdk::at(&first.java_home)?, scratch.path().to_owned());
    let toolchain = Toolchain { jdk, children: Children::default(), cache: cache_folder()?, logs };
    let class_path = distinct(failing.iter().flat_map(|launch| launch.flat_class_path()));
    let flags = ["-proc:none", "-encoding", "UTF-8"];
    toolchain.javac(&sources, &class_path, scratch.path(), &flags, "export").context(
        "nothing was written, as the project's build could not compile these tests. Name a folder outside its tests",
    )
}
