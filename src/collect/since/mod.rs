//! `--since`: what has changed in the program since a revision. See docs/since.md.
//!
//! `git` lists the files, `java::edits` compares them, and `lines` finds the program's lines for each edit.
//! The old code is run by `questions::calls::witness`.

mod comparison;
mod git;
mod lines;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

pub use self::comparison::Comparison;
use self::git::{Differing, Repository};
use crate::case::Case;
use crate::collect::os::files::has_extension;
use crate::plural::counted;

pub const SOURCE_EXTENSIONS: [&str; 4] = ["java", "kt", "groovy", "scala"];

/// The version to compare with. It stays the same commit while fdg runs, wherever its branch goes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Baseline {
    /// As the user wrote it.
    pub revision: String,
    pub commit: String,
    repository: Repository,
}

impl Baseline {
    /// In the repository that holds `folder`. Fails where nothing has changed.
    pub fn find(revision: &str, folder: &Path) -> Result<Self> {
        let find = || {
            let baseline = Self::named(revision, folder)?;
            ensure!(
                !baseline.differing()?.is_empty(),
                "no changes: the diff is empty, as {} is the same as that revision. Name an earlier one, such as \
                 HEAD~1, or leave out --since",
                baseline.repository.top.display()
            );
            Ok(baseline)
        };
        find().with_context(|| format!("--since {}", shell_words::quote(revision)))
    }

    fn named(revision: &str, folder: &Path) -> Result<Self> {
        let repository = Repository::around(folder)?;
        Ok(Self { revision: revision.to_owned(), commit: repository.commit(revision)?, repository })
    }

    /// Of the untracked files, only sources and resources: the rest is mostly what builds and fdg leave behind.
    fn differing(&self) -> Result<Vec<Differing>> {
        let mut files = self.repository.differing(&self.commit)?;
        files.retain(|file| {
            let is_in = |name| self.inside(&file.path).iter().any(|folder| folder == name);
            file.is_tracked || (is_source(&file.path) || is_in("src")) && !is_in("fdg-generated")
        });
        Ok(files)
    }

    fn inside<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.repository.top).unwrap_or(path)
    }
}

fn is_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// Where the program's sources have changes that are not committed, words that point to `--since`.
pub fn suggestion(case: &Case) -> Option<String> {
    let sources = lines::source_files(case);
    let head = Baseline::named("HEAD", sources.keys().next()?.parent()?).ok()?;
    let changed = head.differing().ok()?.into_iter().filter(|file| sources.contains_key(&file.path)).count();
    (changed > 0).then(|| {
        let files = counted(changed, "file");
        format!(
            "The program has uncommitted changes in {files}. If the tests passed before, add --since HEAD."
        )
    })
}
