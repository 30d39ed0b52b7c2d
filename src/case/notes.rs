//! What reading a case has to tell: what stops it, what may mislead, and what was left out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::limits::{excerpt, is_past_limit};
use super::input::remarks::Remarks;
use crate::plural::counted;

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
    /// Faults that become problems if the case cannot do without the part, and else omissions.
    damaged: Vec<(Part, String)>,
    odd_record_count: usize,
    /// The first of each file.
    odd_records: Vec<String>,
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
    Damaged,
    Unmeasured,
    SourceDamaged,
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
    TestCode,
    OutsideTests,
}

impl Omission {
    /// What is left out, and why.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Damaged => ("damaged part", "cannot be read"),
            Self::SourceDamaged => ("generated test", "its file is damaged"),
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
            Self::TestCode => ("file", "test code, and so no suspect"),
            Self::OutsideTests => ("context", "what ran outside any test, as on import"),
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

/// A file's content, and what there is to say about it.
pub type Loaded<T> = Result<(T, Remarks)>;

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

    /// Notes a fault in a part that the case may be able to do without.
    pub fn damage(&mut self, path: &Path, part: Part, error: anyhow::Error) {
        if is_past_limit(&error) {
            self.problem(path, error);
        } else {
            self.damaged.push((part, format!("{}: {error:#}", path.display())));
        }
    }

    /// Makes problems of the damage to this part, since the case needs what may have been lost.
    pub fn refuse_damage(&mut self, part: Part) {
        self.problems.extend(self.damaged.extract_if(.., |(of, _)| *of == part).map(|(_, fault)| fault));
    }

    /// Notes that a file was read, or the problem that it could not be.
    pub fn take<T>(&mut self, path: &Path, part: Part, format: &'static str, loaded: Loaded<T>) -> Option<T> {
        let (content, remarks) = loaded.map_err(|error| self.problem(path, error)).ok()?;
        self.read.entry((part, format)).or_default().push(path.to_owned());
        self.guessed.extend(remarks.guessed_code_page.then(|| path.display().to_string()));
        self.odd_record_count += remarks.odd_records;
        self.odd_records.extend(remarks.first_odd_record.map(|odd| format!("{}: {odd}", path.display())));
        Some(content)
    }

    /// Like [`Self::take`], for a file that the case may be able to do without.
    pub fn take_optional<T>(
        &mut self,
        path: &Path,
        part: Part,
        format: &'static str,
        loaded: Loaded<T>,
    ) -> Option<T> {
        let loaded = loaded.map_err(|error| self.damage(path, part, error)).ok()?;
        self.take(path, part, format, Ok(loaded))
    }

    pub fn has_read(&self, format: &str) -> bool {
        self.read.keys().any(|&(_, read)| read == format)
    }

    /// Adds the warnings that sum up many files.
    pub fn conclude(&mut self) {
        for (_, fault) in std::mem::take(&mut self.damaged) {
            self.leave_out(Omission::Damaged, fault);
        }
        if self.odd_record_count > 0 {
            let count = counted(self.odd_record_count, "record");
            self.warnings
                .push(format!("passed over {count} that cannot be read: {}", listed(&self.odd_records)));
        }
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

/// The first few, and how many more there are.
pub fn listed(items: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 3;
    let shown = items.iter().take(SHOWN).map(|item| excerpt(item.as_ref())).collect::<Vec<_>>().join(", ");
    if items.len() > SHOWN { format!("{shown} and {} more", items.len() - SHOWN) } else { shown }
}
