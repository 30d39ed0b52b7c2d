//! Public data, which is kept beside the checkout, or in the folder that `FDG_SHARED` names.

use std::path::{Path, PathBuf};

pub fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let path = std::env::var_os("FDG_SHARED").map_or_else(beside, PathBuf::from).join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}
