//! Fingerprints, which decide what a rerun can reuse.

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use sha2::{Digest as _, Sha256};

use crate::collect::os::files::files_beneath;

#[derive(Default)]
pub struct Digest(Sha256);

impl Digest {
    pub fn of(value: impl Debug) -> String {
        Self::default().add(value).finish()
    }

    pub fn add(&mut self, value: impl Debug) -> &mut Self {
        self.add_bytes(format!("{value:?}").as_bytes())
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.update((bytes.len() as u64).to_le_bytes());
        self.0.update(bytes);
        self
    }

    /// The name, size and time of a file, or of every file beneath a folder.
    pub fn add_stamps(&mut self, path: &Path) -> &mut Self {
        for file in files_beneath(path) {
            self.add((
                &file,
                file.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok())),
            ));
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
        hex(&self.0.finalize_reset()[..8])
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
