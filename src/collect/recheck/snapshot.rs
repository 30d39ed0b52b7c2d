//! Fingerprints of the project's files, by which a later process can tell what was edited.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use zip::ZipArchive;

use crate::collect::os::digest::Digest;
use crate::collect::os::files::{Stamp, distinct, files_beneath, has_extension, stamp, text};
use crate::collect::project::{Build, Builder};
use crate::java::{Members, members, token_fingerprint};

/// A larger file is not parsed or held in memory, and goes by its stamp.
const LARGEST_READ: u64 = 64 << 20;

/// By their paths.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Snapshot(pub BTreeMap<String, FileState>);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FileState {
    /// Spares reading it again.
    stamp: Option<Stamp>,
    pub fingerprint: String,
    /// Of a Java source.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub members: Members,
    /// Of a jar of the program or its tests: each entry's checksum.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    entries: BTreeMap<String, u32>,
}

impl Snapshot {
    /// What `earlier` knows of a file that nothing has touched is taken over.
    pub fn take(builder: &Builder, build: &Build, earlier: &Self) -> Self {
        let plain = &builder.options.plain;
        let mut files = match build {
            Build::Tool(build) => Vec::from_iter(build.mirror.files.iter().flat_map(|it| files_beneath(it))),
            Build::Plain(built) => {
                let shown = built.project.source_roots.iter().chain(&built.project.test_source_roots);
                Vec::from_iter(built.inputs.iter().chain(shown).flat_map(|it| files_beneath(it)))
            }
        };
        files.retain(|file| {
            !file
                .ancestors()
                .any(|it| builder.outputs.iter().any(|output| output == it) || it.ends_with(".git"))
        });
        let state = |file: &PathBuf| {
            let known = earlier.0.get(&text(file)).filter(|it| it.stamp == stamp(file)).cloned();
            let is_own_jar = plain.classes.contains(file) || plain.test_classes.contains(file);
            (text(file), known.unwrap_or_else(|| FileState::read(file, is_own_jar)))
        };
        Self(distinct(files).par_iter().map(state).collect())
    }

    /// The files that were edited, added or deleted. A jar's entries stand for it, as if it were a folder.
    pub fn changes_since(&self, before: &Self) -> Vec<PathBuf> {
        let (none, mut changed) = (FileState::default(), Vec::new());
        for file in self.0.keys().chain(before.0.keys().filter(|it| !self.0.contains_key(*it))) {
            let [old, new] = [before, self].map(|it| it.0.get(file).unwrap_or(&none));
            if old.fingerprint != new.fingerprint {
                changed.push(PathBuf::from(file));
            }
            let entries =
                new.entries.keys().chain(old.entries.keys().filter(|it| !new.entries.contains_key(*it)));
            let entries = entries.filter(|&entry| old.entries.get(entry) != new.entries.get(entry));
            changed.extend(entries.map(|entry| Path::new(file).join(entry.trim_start_matches('/'))));
        }
        changed
    }

    pub fn get(&self, file: &Path) -> Option<&FileState> {
        self.0.get(&text(file))
    }

    /// Takes a jar's entry too.
    pub fn holds(&self, file: &Path) -> bool {
        let is_entry = |jar: &Path| {
            let entry = file.strip_prefix(jar).map(text).unwrap_or_default();
            self.get(jar).is_some_and(|it| it.entries.contains_key(&entry))
        };
        self.get(file).is_some() || file.ancestors().any(is_entry)
    }
}

impl FileState {
    pub fn read(file: &Path, is_own_jar: bool) -> Self {
        let stamp = stamp(file);
        if let Some(entries) = is_own_jar.then(|| entries_of(file)).flatten() {
            return Self { stamp, entries, ..Self::default() };
        }
        let bytes = stamp.filter(|(size, _)| *size <= LARGEST_READ).and_then(|_| fs::read(file).ok());
        let (fingerprint, members) = match bytes {
            Some(bytes) if has_extension(file, "java") => {
                let text = java_text(bytes);
                (token_fingerprint(&text), members(&text))
            }
            Some(bytes) => (Digest::default().add_bytes(&bytes).finish(), Members::new()),
            None => (Digest::of(stamp), Members::new()),
        };
        Self { stamp, fingerprint, members, ..Self::default() }
    }
}

/// Any other encoding is read as Latin-1, which loses no byte.
fn java_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
}

/// Without what a build writes anew each time.
fn entries_of(jar: &Path) -> Option<BTreeMap<String, u32>> {
    let mut jar = ZipArchive::new(BufReader::new(File::open(jar).ok()?)).ok()?;
    let mut entries = BTreeMap::new();
    for index in 0..jar.len() {
        let entry = jar.by_index_raw(index).ok()?;
        entries.insert(entry.name().ok()?.into_owned(), entry.crc32());
    }
    entries.retain(|name, _| {
        !name.ends_with('/') && name != "META-INF/MANIFEST.MF" && !name.starts_with("META-INF/maven/")
    });
    Some(entries)
}
