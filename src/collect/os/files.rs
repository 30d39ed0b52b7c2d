//! Small steps on paths and files, with errors that name them.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::atomic_file;

pub fn text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

pub fn join_paths(paths: &[PathBuf]) -> Result<String> {
    let joined =
        env::join_paths(paths).context("a class path cannot hold a folder with its separator in its name")?;
    Ok(joined.to_string_lossy().into_owned())
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// Only for folders in fdg's own cache.
pub fn empty_folder(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder).with_context(|| format!("cannot empty {}", folder.display()))?;
    }
    create_folder(folder)
}

pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    path.parent().map(create_folder).transpose()?;
    fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

/// In one step, so that no reader and no interruption sees half a file.
pub fn replace_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    atomic_file::replace(path, |file| Ok(file.write_all(contents.as_ref())?))
}

/// In the order of their names. A file stands for itself.
pub fn files_beneath(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
}

/// A file's size, and when it was last written and last changed. Unlike the first time, the second cannot be set back.
pub type Stamp = (u64, [i64; 4]);

pub fn stamp(file: &Path) -> Option<Stamp> {
    let it = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    Some((it.len(), [it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()]))
}

/// For messages.
pub fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| text(path)).collect::<Vec<_>>().join(", ")
}

/// Each path where it first stands.
pub fn distinct(paths: impl IntoIterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut seen = std::collections::HashSet::new();
    paths.into_iter().filter(|path| seen.insert(path.clone())).collect()
}
