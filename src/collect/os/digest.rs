//! Fingerprints, which decide what a rerun can reuse.

use std::fs;
use std::hash::{Hash, Hasher};
use std::path::Path;

// These hash whole projects, and on a CPU without SHA instructions `ring` is much quicker than `sha2`.
use ring::digest::{Context, SHA256, digest};

use crate::collect::os::files::{files_beneath, stamp};

pub struct Digest(Context);

impl Default for Digest {
    fn default() -> Self {
        Self(Context::new(&SHA256))
    }
}

impl Digest {
    pub fn of(value: impl Hash) -> String {
        Self::default().add(value).finish()
    }

    pub fn add(&mut self, value: impl Hash) -> &mut Self {
        value.hash(&mut Feed(&mut self.0));
        self
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.update(&(bytes.len() as u64).to_le_bytes());
        self.0.update(bytes);
        self
    }

    /// The name and stamp of a file, or of every file beneath a folder.
    pub fn add_stamps(&mut self, path: &Path) -> &mut Self {
        for file in files_beneath(path) {
            self.add((&file, stamp(&file)));
        }
        self
    }

    /// The content of a file or folder, for what a build writes anew even when nothing has changed.
    pub fn add_contents(&mut self, path: &Path) -> &mut Self {
        for file in files_beneath(path) {
            self.add(&file).add_bytes(&fs::read(&file).unwrap_or_default());
        }
        self
    }

    pub fn finish(&mut self) -> String {
        hex(&std::mem::take(self).0.finish().as_ref()[..8])
    }
}

/// Takes in a value's bytes, and so nothing of the names of its type or fields.
struct Feed<'a>(&'a mut Context);

impl Hasher for Feed<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.clone().finish().as_ref().iter().take(8).fold(0, |sum, &byte| sum << 8 | u64::from(byte))
    }
}

/// For the name of a folder that holds a user's case and answers. Unlike a cache key, it may never change:
/// each path is quoted, and `text` puts them together.
pub fn lasting_name(text: &str) -> String {
    Digest::default().add_bytes(text.as_bytes()).finish()
}

pub fn quoted(path: &Path) -> String {
    format!("{:?}", path.as_os_str())
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(digest(&SHA256, bytes).as_ref())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
