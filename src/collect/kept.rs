//! How a case was collected, so that a later command can record more of it, or check a fix.
//!
//! It is kept in the user's state folder, as answers are, and not in the case. A case gets passed around, and these options may
//! hold a password, and say what to run.

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::atomic_file;
use crate::case::labels::state_file;
use crate::case::{Case, SPECTRUM_FILE_NAME};
use crate::collect::options::Options;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{Stamp, distinct, files_beneath, has_extension, stamp};
use crate::collect::since::SOURCE_EXTENSIONS;

const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Kept {
    version: u32,
    pub options: Options,
    sources: Vec<Source>,
    /// A digest of the answers that calls were last recorded for.
    #[serde(default)]
    pub recorded_for: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Source {
    file: PathBuf,
    stamp: Option<Stamp>,
    digest: String,
}

impl Kept {
    pub(super) fn new(options: &Options, case: &Case) -> Self {
        let files = distinct(case.source_roots.iter().flat_map(|root| files_beneath(root)));
        let is_source = |file: &PathBuf| {
            SOURCE_EXTENSIONS.iter().any(|it| has_extension(file, it)) && !file.starts_with(&options.out)
        };
        let source = |file: PathBuf| Source { stamp: stamp(&file), digest: digest(&file), file };
        let sources = files.into_iter().filter(is_source).map(source).collect();
        let options = Options { fresh: false, interactive: false, ..options.clone() };
        Self { version: VERSION, options, sources, recorded_for: String::new() }
    }

    /// `None` unless this user collected the case at this place.
    pub fn load(case: &Path) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Ok(file) = file_for(case) else { return Ok(None) };
        let read = || {
            let bytes = match fs::read(&file) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                read => read?,
            };
            let Versioned { version } = serde_json::from_slice(&bytes)?;
            ensure!(version == VERSION, "its version is {version}, and this fdg reads {VERSION}");
            Ok(Some(serde_json::from_slice(&bytes)?))
        };
        read().with_context(|| {
            format!("{}: cannot read how the case was collected. Collect it again", file.display())
        })
    }

    pub fn save(&self) -> Result<()> {
        atomic_file::replace(&file_for(&self.options.out)?, |file| {
            file.set_permissions(fs::Permissions::from_mode(0o600))?;
            Ok(file.write_all(&serde_json::to_vec(self)?)?)
        })
    }

    /// The source files that no longer hold what they held then.
    pub fn edited(&self) -> Vec<&Path> {
        self.sources.iter().filter(|source| source.differs()).map(|source| source.file.as_path()).collect()
    }

    pub fn is_edited(&self, file: &Path) -> bool {
        let named = self.sources.iter().filter(|source| source.file.file_name() == file.file_name());
        named
            .filter(|source| source.differs())
            .any(|source| same_file::is_same_file(&source.file, file).unwrap_or(true))
    }
}

impl Source {
    fn differs(&self) -> bool {
        stamp(&self.file) != self.stamp && digest(&self.file) != self.digest
    }
}

/// The same for a case's folder and for the spectrum file in it.
fn file_for(case: &Path) -> Result<PathBuf> {
    let spectrum = if case.is_dir() { case.join(SPECTRUM_FILE_NAME) } else { case.to_owned() };
    state_file("collections", &spectrum, "json")
}

fn digest(file: &Path) -> String {
    Digest::default().add_bytes(&fs::read(file).unwrap_or_default()).finish()
}
