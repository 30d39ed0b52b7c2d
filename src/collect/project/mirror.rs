//! A copy of the project to build and test in, so that its own files stay as they were.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use walkdir::{DirEntry, WalkDir};

use super::build_tool::{GRADLE_BUILDS, Kind, holds_any};
use super::layout::Layout;
use super::{Builder, repository};
use crate::collect::options::name_of;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{Stamp, create_folder, empty_folder, replace_file, stamp};

pub struct Mirror {
    /// The folder that holds all of the layout. Only the layout's own folders are copied; the rest are links.
    original: PathBuf,
    own: Vec<PathBuf>,
    copy: PathBuf,
    /// Changes with any of the project's own files.
    pub fingerprint: String,
    /// The user's files that the build may read.
    pub files: Vec<PathBuf>,
    /// Just before any of them was looked at.
    pub read_at: SystemTime,
}

/// Each file's stamp and its copy's, when it was copied.
type Copied = BTreeMap<String, (Option<Stamp>, Option<Stamp>)>;

impl Mirror {
    pub fn update(layout: &Layout, builder: &Builder) -> Result<Self> {
        let read_at = SystemTime::now();
        let walk = |folder| {
            let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
            entries.filter_entry(|entry| {
                entry.depth() == 0 || !is_output(entry) && !builder.is_ours(entry.path())
            })
        };
        // What cannot be read, the build could not read either.
        let entries: Vec<_> = layout.own.iter().flat_map(walk).flatten().collect();
        let mut digest = Digest::default();
        let files =
            entries.iter().filter(|entry| !entry.file_type().is_dir()).map(|file| file.path().to_owned());
        let files: Vec<_> = files.chain(layout.read.clone()).collect();
        files.iter().for_each(|file| _ = digest.add_stamps(file));
        let (original, own) = (layout.top(), layout.own.clone());
        let mut mirror =
            Self { copy: original.clone(), original, own, files, read_at, fingerprint: digest.finish() };
        if !builder.options.in_place {
            let tree = builder.folder.join("copy");
            mirror.copy = tree.join(name_of(&mirror.original));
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
            || copied.keys().any(|file| fs::symlink_metadata(file).is_err() || !self.holds(Path::new(file)))
        {
            copied.clear();
            empty_folder(tree)?;
        }
        self.link_surroundings(tree)?;
        for entry in entries {
            builder.toolchain.children.check()?;
            let (from, to) = (entry.path(), self.inside(entry.path()));
            let key = from.to_string_lossy().into_owned();
            if entry.file_type().is_dir() {
                make_real_folder(&to)?;
                repository::lend(from, &to)?;
            } else if copied.get(&key) != Some(&(stamp(from), stamp(&to))) {
                let before = stamp(from);
                self.copy_one(entry, &to)
                    .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))?;
                copied.insert(key, (before, stamp(&to)));
            }
        }
        replace_file(&record, serde_json::to_vec(&copied)?)
    }

    /// Builds reach their parents and neighbours by relative paths.
    fn link_surroundings(&self, tree: &Path) -> Result<()> {
        let outermost = self.original.parent().unwrap_or(&self.original);
        let above = self.own.iter().flat_map(|own| own.ancestors().skip(1));
        let above: BTreeSet<_> = above.filter(|folder| folder.starts_with(outermost)).collect();
        for folder in above {
            let place = moved(folder, outermost, tree);
            make_real_folder(&place)?;
            repository::lend(folder, &place)?;
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            for entry in entries.filter(|entry| entry.file_name() != ".git") {
                link(&entry.path(), &place.join(entry.file_name()));
            }
        }
        Ok(())
    }

    /// Whether a path of the user's is among what is copied.
    pub fn holds(&self, path: &Path) -> bool {
        self.own.iter().any(|folder| path.starts_with(folder))
    }

    /// Text from the build, with the user's own paths in place of the copy's.
    pub fn with_own_paths(&self, text: &str) -> String {
        text.replace(&format!("{}/", self.copy.display()), &format!("{}/", self.original.display()))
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

/// Where a link stood before, its files would be written outside the copy.
fn make_real_folder(path: &Path) -> Result<()> {
    if path.is_symlink() || path.is_file() {
        fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))?;
    }
    create_folder(path)
}

fn link(target: &Path, place: &Path) {
    if target.exists() {
        // It is there already, or else the build will say what it misses.
        let _ = symlink(target, place);
    }
}

fn moved(path: &Path, from: &Path, to: &Path) -> PathBuf {
    path.strip_prefix(from)
        .map_or_else(|_| path.to_owned(), |rest| to.components().chain(rest.components()).collect())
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
