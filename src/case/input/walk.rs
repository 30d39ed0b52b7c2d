//! Lists the files beneath a path, without litter and without going round in circles.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::limits;
use crate::case::notes::{Notes, Omission};

/// Folders that hold no part of a case, and often a great many files.
const SKIPPED_FOLDERS: [&str; 9] =
    [".git", ".hg", ".svn", ".tox", ".venv", "__MACOSX", "__pycache__", "node_modules", "site-packages"];

pub struct File {
    pub path: PathBuf,
    /// 1 for a file in the folder that was searched, and 0 where the file itself was named.
    pub depth: usize,
    /// The same for every way of reaching it through folders.
    pub identity: PathBuf,
}

/// In order of path. `root` may be a file. The caller names it in an error.
pub fn files(root: &Path, notes: &mut Notes) -> Result<Vec<File>> {
    let real_root = root.canonicalize();
    ensure!(root.exists(), "there is no such file or folder. Check the path");
    let Some(real_root) = real_root.ok().filter(|root| root.is_dir()) else {
        let folder = std::path::absolute(root)?.parent().and_then(|folder| folder.canonicalize().ok());
        let identity = folder.unwrap_or_default().join(root.file_name().unwrap_or_default());
        return Ok(vec![File { path: root.to_owned(), depth: 0, identity }]);
    };
    let mut files = Vec::new();
    let mut searched = FxHashSet::default();
    // The real path of each folder on the way down.
    let mut folders = vec![real_root.clone()];
    let mut walk = WalkDir::new(root).follow_links(true).min_depth(1).sort_by_file_name().into_iter();
    while let Some(entry) = walk.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let why = if error.loop_ancestor().is_some() { Omission::Loop } else { Omission::Unreadable };
                notes.leave_out(why, error.path().unwrap_or(root).display());
                continue;
            }
        };
        let (name, depth) = (entry.file_name().to_string_lossy(), entry.depth());
        folders.truncate(depth);
        let identity = folders.last().unwrap_or(&real_root).join(entry.file_name());
        if entry.file_type().is_file() && !name.starts_with("._") && name != ".DS_Store" {
            files.push(File { path: entry.into_path(), depth, identity });
            limits::check_count(files.len(), limits::FILES, "files")?;
        } else if entry.file_type().is_dir() {
            let real = if entry.path_is_symlink() { entry.path().canonicalize()? } else { identity };
            // A link within the root leads to files that are found under their own names.
            let loops =
                entry.path_is_symlink() && (real_root.starts_with(&real) || real.starts_with(&real_root));
            if SKIPPED_FOLDERS.contains(&&*name) {
                walk.skip_current_dir();
            } else if loops || !searched.insert(real.clone()) {
                notes.leave_out(Omission::Loop, entry.path().display());
                walk.skip_current_dir();
            } else {
                let limit = limits::FOLDER_DEPTH;
                ensure!(
                    depth <= limit,
                    "folders in it nest past the limit of {limit}. Name a folder with fewer"
                );
                folders.push(real);
            }
        }
    }
    Ok(files)
}

/// The files in the same folder, in order of name.
pub fn beside(path: &Path) -> Result<Vec<PathBuf>> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = WalkDir::new(folder).min_depth(1).max_depth(1).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| Ok(entry?.into_path())).collect::<Result<Vec<_>>>()?;
    Ok(paths.into_iter().filter(|path| path.is_file()).collect())
}
