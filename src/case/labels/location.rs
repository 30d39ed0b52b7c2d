//! Where a case's answers are kept when the user names no file. The case itself may be read-only.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use etcetera::BaseStrategy;
use sha2::{Digest, Sha256};

const MAX_NAME_CHARS: usize = 40;

pub fn default_path(case: &Path) -> Result<PathBuf> {
    state_file("sessions", case, "jsonl")
}

/// A file about this case, in the folder of its `kind` in the user's state.
pub fn state_file(kind: &str, case: &Path, extension: &str) -> Result<PathBuf> {
    let folders = etcetera::choose_base_strategy()
        .context("you have no home folder to keep answers in; name a file with --session")?;
    let state = folders.state_dir().unwrap_or_else(|| folders.data_dir());
    Ok(state.join("fdg").join(kind).join(file_name(&canonical(case))).with_extension(extension))
}

/// Stored answers are found by this name, so it must never change.
fn file_name(case: &Path) -> String {
    let name = case.file_name().unwrap_or_default().to_string_lossy();
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let name: String = name.chars().take(MAX_NAME_CHARS).map(plain).collect();
    let digest = Sha256::digest(case.to_string_lossy().as_bytes());
    let digest: String = digest.iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    format!("{name}-{digest}.jsonl")
}

/// The same for every spelling of a path, even of a case that is yet to be collected.
fn canonical(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => canonical(parent).join(name),
        _ => path.clone(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_is_fixed_by_the_path() {
        assert_eq!(file_name(Path::new("/cases/Lang 1")), "Lang_1-09a09b2c2ddb6bee.jsonl");
    }

    #[test]
    fn spellings_of_one_path_agree() {
        let folder = tempfile::tempdir().unwrap();
        let before_it_exists = canonical(&folder.path().join("./case"));
        std::fs::create_dir(folder.path().join("case")).unwrap();
        assert_eq!(before_it_exists, canonical(&folder.path().join("case/../case/")));
    }
}
