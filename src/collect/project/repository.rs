//! A Git repository for the copy of a project. Builds read their version from Git, and even reading rewrites its index.
//!
//! It borrows the user's objects, and has its own copy of the little else that Git needs. Git need not be installed.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::collect::os::files::{create_folder, files_beneath, text, write_file};

/// Beside the plain files at the top of a repository. Hooks are not among them, so none of the user's runs.
const FOLDERS: [&str; 3] = ["refs", "reftable", "info"];

/// Makes `copy` a working tree with the history of `original`, if that is the top of one.
pub fn lend(original: &Path, copy: &Path) -> Result<()> {
    let Some(own) = git_folder(original) else { return Ok(()) };
    // A linked working tree keeps all but its HEAD and its index with the main one.
    let common = named_in(&own.join("commondir"), "").unwrap_or_else(|| own.clone());
    let git = copy.join(".git");
    // An earlier release left a link here, which this does not follow.
    fs::remove_dir_all(&git).or_else(|_| fs::remove_file(&git)).ok();
    ["refs", "hooks"].into_iter().try_for_each(|folder| create_folder(&git.join(folder)))?;
    copy_state(&common, &git)?;
    if own != common {
        plain_files(&own).try_for_each(|file| copy_file(&file, &own, &git))?;
    }
    write_file(&git.join("objects/info/alternates"), common.join("objects").as_os_str().as_bytes())?;

    // The last value counts. A monitor would be a daemon that outlives fdg.
    let tree = text(copy).replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    let ours = format!("\n[core]\n\tbare = false\n\tworktree = \"{tree}\"\n\tfsmonitor = false\n");
    for file in ["config", "config.worktree"].map(|name| git.join(name)) {
        write_file(&file, [fs::read(&file).unwrap_or_default(), ours.clone().into_bytes()].concat())?;
    }
    Ok(())
}

/// In a submodule and in a linked working tree, `.git` is a file that names the folder.
fn git_folder(tree: &Path) -> Option<PathBuf> {
    let git = tree.join(".git");
    let folder = if git.is_dir() { git } else { named_in(&git, "gitdir:")? };
    folder.join("HEAD").exists().then_some(folder)
}

fn named_in(file: &Path, prefix: &str) -> Option<PathBuf> {
    let text = fs::read_to_string(file).ok()?;
    file.parent()?.join(text.strip_prefix(prefix)?.trim()).canonicalize().ok()
}

fn copy_state(from: &Path, to: &Path) -> Result<()> {
    let beneath = FOLDERS.iter().flat_map(|folder| files_beneath(&from.join(folder)));
    plain_files(from).chain(beneath).try_for_each(|file| copy_file(&file, from, to))
}

fn plain_files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries.filter(|path| path.is_file() && !path.ends_with("commondir") && !path.ends_with("gitdir"))
}

/// The user may be at work in Git meanwhile: a lock is theirs, and a file may go.
fn copy_file(file: &Path, from: &Path, to: &Path) -> Result<()> {
    match fs::read(file) {
        Ok(bytes) if file.extension().is_none_or(|it| it != "lock") => {
            write_file(&to.join(file.strip_prefix(from)?), bytes)
        }
        _ => Ok(()),
    }
}
