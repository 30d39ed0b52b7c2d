//! Finds the program's source files on this machine, wherever the reports were made.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Case;
use crate::spectrum::{Method, Program};

impl Case {
    pub fn source_path(&self, method: &Method) -> Option<PathBuf> {
        let file = method.file.replace('\\', "/");
        let own = is_anchored(&file).then(|| PathBuf::from(&file));
        endings(&file)
            .flat_map(|ending| self.source_roots.iter().map(move |root| root.join(ending)))
            .chain(own)
            .find(|path| path.is_file())
    }
}

/// Whether a path starts from some place on the machine that made the report.
pub fn is_anchored(file: &str) -> bool {
    file.starts_with('/') || file.starts_with("../") || file.get(1..3) == Some(":/")
}

/// What a file's path may be beneath a root, longest first. A relative path counts only whole: its
/// folders are packages, and a file of the same name in another package is another file.
fn endings(file: &str) -> impl Iterator<Item = &str> {
    let anchored = is_anchored(file);
    let tails = file.match_indices('/').filter(move |_| anchored).map(|(slash, _)| &file[slash + 1..]);
    (!anchored).then_some(file).into_iter().chain(tails).filter(|ending| !is_anchored(ending))
}

/// Where the sources may be: among the `files` of the case's `folder`, or where the reports have `stated`.
pub fn roots(folder: &Path, stated: &[String], files: &[PathBuf], program: &Program) -> Vec<PathBuf> {
    // The case's own copy comes first: what lies at the stated place may have been edited since.
    let mut roots = roots_among(files, program);
    let stated_here = stated.iter().map(|root| folder.join(root)).filter(|root| root.is_dir());
    for root in stated_here.chain([folder.to_owned()]) {
        if !roots.contains(&root) {
            roots.push(root);
        }
    }
    roots
}

/// The folders beneath which `files` hold the program's sources, the fullest first.
pub fn roots_among(files: &[PathBuf], program: &Program) -> Vec<PathBuf> {
    let mut by_name: FxHashMap<_, Vec<&Path>> = FxHashMap::default();
    for file in files {
        by_name.entry(file.file_name()).or_default().push(file);
    }
    let wanted: FxHashSet<String> =
        program.methods().iter().map(|method| method.file.replace('\\', "/")).collect();
    let mut counts: FxHashMap<&Path, usize> = FxHashMap::default();
    for file in &wanted {
        let Some(namesakes) = by_name.get(&Path::new(file).file_name()) else { continue };
        let Some(ending) = endings(file).find(|ending| namesakes.iter().any(|path| path.ends_with(ending)))
        else {
            continue;
        };
        let depth = Path::new(ending).components().count();
        for root in namesakes
            .iter()
            .filter(|path| path.ends_with(ending))
            .filter_map(|path| path.ancestors().nth(depth))
        {
            *counts.entry(root).or_default() += 1;
        }
    }
    let mut roots: Vec<_> = counts.into_iter().collect();
    roots.sort_by_key(|&(root, count)| (std::cmp::Reverse(count), root.components().count(), root));
    roots.into_iter().map(|(root, _)| root.to_owned()).collect()
}
