//! What reading a case has to tell: what stops it, what may mislead, and what was left out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::limits::excerpt;

#[derive(Debug, Default)]
pub struct Notes {
    /// Faults in the files. Each names the file, the cause and the remedy.
    pub problems: Vec<String>,
    /// What the case still lacks before it can be ranked.
    pub missing: Vec<String>,
    pub warnings: Vec<String>,
    pub left_out: BTreeMap<Omission, Vec<String>>,
    /// The files that were read, by the part that they play and their format.
    pub read: BTreeMap<(Part, &'static str), Vec<PathBuf>>,
    /// Files that were only assumed to be Windows-1252.
    guessed: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Spectrum,
    Coverage,
    Results,
    Tests,
    Truth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Omission {
    Unmeasured,
    FailsAlready,
    WholeSuite,
    Unreadable,
    Copy,
    Skipped,
    FailedUnmeasured,
    PassedUnmeasured,
    Superseded,
    OtherFormat,
    Loop,
}

impl Omission {
    /// What is left out, and why.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Unmeasured => ("generated test", "no coverage report"),
            Self::FailsAlready => ("generated test", "fails already, so there is nothing to ask"),
            Self::WholeSuite => ("report", "not named for a test, so taken to be of a whole suite"),
            Self::Unreadable => ("path", "cannot be read"),
            Self::Copy => ("file", "a backup or a copy of a report"),
            Self::Skipped => ("test", "skipped or disabled, so no evidence"),
            Self::FailedUnmeasured => ("failing test", "no coverage report"),
            Self::PassedUnmeasured => ("passing test", "no coverage report"),
            Self::Superseded => ("file", "another file stands in its place"),
            Self::OtherFormat => ("file", "not in a format that fdg reads"),
            Self::Loop => ("link", "leads to a folder that is searched already, or to one above it"),
        }
    }

    /// Whether every command says so, and not `check` alone.
    fn warns(self) -> bool {
        self <= Self::Copy
    }

    pub fn reason(self) -> &'static str {
        self.words().1
    }

    /// Such as "3 generated tests".
    pub fn counted(self, count: usize) -> String {
        counted(count, self.words().0)
    }
}

/// A file's content, and whether its code page was guessed.
pub type Loaded<T> = Result<(T, bool)>;

impl Notes {
    pub fn leave_out(&mut self, why: Omission, what: impl ToString) {
        let (items, what) = (self.left_out.entry(why).or_default(), what.to_string());
        if items.last() != Some(&what) {
            items.push(what);
        }
    }

    pub fn problem(&mut self, path: &Path, what: impl std::fmt::Display) {
        let problem = format!("{}: {what:#}", path.display());
        if self.problems.last() != Some(&problem) {
            self.problems.push(problem);
        }
    }

    /// Notes that a file was read, or why it could not be.
    pub fn take<T>(&mut self, path: &Path, part: Part, format: &'static str, loaded: Loaded<T>) -> Option<T> {
        let (content, guessed) = loaded.map_err(|error| self.problem(path, error)).ok()?;
        self.read.entry((part, format)).or_default().push(path.to_owned());
        self.guessed.extend(guessed.then(|| path.display().to_string()));
        Some(content)
    }

    /// Adds the warnings that sum up many files.
    pub fn conclude(&mut self) {
        if !self.guessed.is_empty() {
            let files = listed(&self.guessed);
            self.warnings.push(format!(
                "not UTF-8, so read as Windows-1252: {files}. If that is wrong, pass --encoding"
            ));
        }
    }

    pub fn omission_warnings(&self) -> impl Iterator<Item = String> {
        let omissions = self.left_out.iter().filter(|(why, _)| why.warns());
        omissions.map(|(why, what)| {
            format!("left out {} ({}): {}", why.counted(what.len()), why.reason(), listed(what))
        })
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few, and how many more there are.
pub fn listed(items: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 3;
    let shown = items.iter().take(SHOWN).map(|item| excerpt(item.as_ref())).collect::<Vec<_>>().join(", ");
    if items.len() > SHOWN { format!("{shown} and {} more", items.len() - SHOWN) } else { shown }
}
