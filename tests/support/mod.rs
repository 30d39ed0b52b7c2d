//! What the integration tests share. Each test binary uses its own part of it.
#![allow(dead_code)]

pub mod calls;
pub mod java;
pub mod pty;
mod shared;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

#[allow(unused_imports)]
pub use shared::shared;

pub const FDG: &str = env!("CARGO_BIN_EXE_fdg");

pub fn demo() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo")
}

/// A temporary folder that stands in for the user's config and state.
pub struct Home(TempDir);

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// A copy of a folder that can be changed, whatever the original's permissions.
    pub fn copy(&self, from: &Path, name: &str) -> PathBuf {
        let files = walkdir::WalkDir::new(from).into_iter().map(Result::unwrap);
        for file in files.filter(|entry| entry.file_type().is_file()) {
            let inside = file.path().strip_prefix(from).unwrap();
            self.write(&format!("{name}/{}", inside.display()), fs::read(file.path()).unwrap());
        }
        self.path(name)
    }

    pub fn environment(&self) -> [(&'static str, PathBuf); 3] {
        [
            ("XDG_CONFIG_HOME", self.path("config")),
            ("XDG_STATE_HOME", self.path("state")),
            // One cache for all tests, so that fdg's Java is compiled once.
            ("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR").into()),
        ]
    }

    pub fn fdg(&self) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(FDG);
        command.envs(self.environment());
        command
    }
}

/// Runs a command that must succeed, and parses what it prints.
pub fn json(command: &mut assert_cmd::Command) -> serde_json::Value {
    serde_json::from_slice(&command.assert().success().get_output().stdout).unwrap()
}
