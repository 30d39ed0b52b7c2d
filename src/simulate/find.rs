//! Which cases a path stands for.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::case::SPECTRUM_FILE_NAME;

/// A folder of spectrum files, or of several case folders, stands for all of them, in order of name.
/// Any other path is one case.
pub fn find_cases(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() || is_case_folder(path) {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut cases: Vec<PathBuf> = entries.with_context(|| format!("cannot list {}", path.display()))?;
    cases.retain(|entry| if entry.is_dir() { is_case_folder(entry) } else { is_spectrum_file(entry) });
    cases.sort();
    // One folder with a truth in it may well be a part of the case around it.
    let is_collection = cases.len() > 1 || cases.iter().any(|case| !case.is_dir());
    Ok(if is_collection { cases } else { vec![path.to_owned()] })
}

/// A case that can be simulated holds its truth in one of these.
fn is_case_folder(folder: &Path) -> bool {
    ["truth.json", SPECTRUM_FILE_NAME].iter().any(|name| folder.join(name).is_file())
}

/// By name alone, so that a broken file is reported and not passed over.
fn is_spectrum_file(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    !name.starts_with('.') && (name.ends_with(".json") || name.ends_with(".gz") && !name.ends_with(".tar.gz"))
}
