//! A copy of the project to build and test in, so that its own files stay as they were.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use walkdir::{DirEntry, WalkDir};

use super::Builder;
use super::build_tool::{GRADLE_BUILDS, Kind, holds_any};
use crate::collect::options::name_of;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{create_folder, empty_folder, replace_file};

pub struct Mirror {
    original: PathBuf,
    copy: PathBuf,
    /// Changes with any of the project's own files.
    pub fingerprint: String,
}

type Stamp = Option<(u64, SystemTime)>;

/// Each file's stamp and its copy's, when it was copied.
type Copied = BTreeMap<String, (Stamp, Stamp)>;

impl Mirror {
    pub fn update(original: &Path, builder: &Builder) -> Result<Self> {
        let is_ours = |path: &Path| {
            path == builder.toolchain.cache || builder.outputs.iter().any(|output| output == path)
        };
        let walk = WalkDir::new(original).min_depth(1).sort_by_file_name().into_iter();
        // What cannot be read, the build could not read either.
        let entries: Vec<_> =
            walk.filter_entry(|entry| !is_output(entry) && !is_ours(entry.path())).flatten().collect();
        let mut digest = Digest::default();
        for file in entries.iter().filter(|entry| !entry.file_type().is_dir()) {
            digest.add_stamps(file.path());
        }
        let mut mirror =
            Self { original: original.to_owned(), copy: original.to_owned(), fingerprint: digest.finish() };
        if !builder.options.in_place {
            let tree = builder.folder.join("copy");
            mirror.copy = tree.join(name_of(original));
            mirror.copy_all(&entries, &tree, builder)?;
        }
        Ok(mirror)
    }

    fn copy_all(&self, entries: &[DirEntry], tree: &Path, builder: &Builder) -> Result<()> {
        let record = builder.folder.join("copied.json");
        let mut copied: Copied =
            fs::read(&record).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        // A build keeps what it made from a file that has since been deleted.
        if builder.options.fresh
            || copied.is_empty()
            || copied.keys().any(|file| fs::symlink_metadata(file).is_err())
        {
            copied.clear();
            empty_folder(tree)?;
        }
        create_folder(&self.copy)?;
        for entry in entries {
            builder.toolchain.children.check()?;
            let (from, to) = (entry.path(), self.inside(entry.path()));
            let key = from.to_string_lossy().into_owned();
            if entry.file_type().is_dir() {
                // Where a link stood before, its files would be written outside the copy.
                if to.is_symlink() || to.is_file() {
                    fs::remove_file(&to).with_context(|| format!("cannot remove {}", to.display()))?;
                }
                create_folder(&to)?;
            } else if copied.get(&key) != Some(&(stamp(from), stamp(&to))) {
                let before = stamp(from);
                self.copy_one(entry, &to)
                    .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))?;
                copied.insert(key, (before, stamp(&to)));
            }
        }
        // Builds read their version from Git, and reach their neighbours by relative paths.
        let neighbours =
            self.original.parent().and_then(|above| fs::read_dir(above).ok()).into_iter().flatten().flatten();
        let links = neighbours.map(|entry| (entry.path(), tree.join(entry.file_name())));
        for (target, place) in links.chain([(self.original.join(".git"), self.copy.join(".git"))]) {
            if target.exists() {
                // It is there already, or else the build will say what it misses.
                let _ = symlink(&target, &place);
            }
        }
        replace_file(&record, serde_json::to_vec(&copied)?)
    }

    fn copy_one(&self, entry: &DirEntry, to: &Path) -> io::Result<()> {
        match to.symlink_metadata() {
            Ok(old) if old.is_dir() => fs::remove_dir_all(to)?,
            Ok(_) => fs::remove_file(to)?,
            Err(_) => {}
        }
        if entry.path_is_symlink() {
            return entry.path().canonicalize().map_or(Ok(()), |target| symlink(self.inside(&target), to));
        }
        if entry.file_type().is_file() {
            let mut original = match fs::File::open(entry.path()) {
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(()),
                opened => opened?,
            };
            // Not `fs::copy`: the copy must be writable and newer than what was built, whatever the original is.
            io::copy(&mut original, &mut fs::File::create(to)?)?;
            fs::set_permissions(
                to,
                fs::Permissions::from_mode(original.metadata()?.permissions().mode() | 0o200),
            )?;
        }
        Ok(())
    }

    /// Where a path of the project lies in the copy.
    pub fn inside(&self, path: &Path) -> PathBuf {
        moved(path, &self.original, &self.copy)
    }

    /// The original of a path in the copy, unless the build made it.
    pub fn outside(&self, path: &Path) -> PathBuf {
        Some(moved(path, &self.copy, &self.original))
            .filter(|original| original.exists())
            .unwrap_or_else(|| path.to_owned())
    }
}

fn moved(path: &Path, from: &Path, to: &Path) -> PathBuf {
    path.strip_prefix(from)
        .map_or_else(|_| path.to_owned(), |rest| to.components().chain(rest.components()).collect())
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.len(), metadata.modified().ok()?.max(SystemTime::UNIX_EPOCH)))
}

/// What builds and tools write, and so is no input.
fn is_output(entry: &DirEntry) -> bool {
    let beside = entry.path().parent().unwrap_or(entry.path());
    match entry.file_name().to_str().unwrap_or_default() {
        ".git" | ".gradle" | ".idea" | "node_modules" | "fdg.toml" => true,
        "target" => entry.file_type().is_dir() && Kind::of(beside) == Some(Kind::Maven),
        "build" => {
            entry.file_type().is_dir()
                && holds_any(beside, &GRADLE_BUILDS)
                && Kind::of(entry.path()).is_none()
        }
        // Editors' backups and locks.
        name => name.ends_with(".swp") || name.ends_with('~') || name.starts_with(".#"),
    }
}
