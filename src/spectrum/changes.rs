//! What has changed in the program since an earlier revision, and how that revision behaves.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{LineId, MethodId, Program};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Changes {
    /// As the user wrote it.
    pub revision: String,
    /// Ascending. Where code was only deleted, the lines around the gap.
    pub lines: Vec<LineId>,
    /// By [`super::Method::file`].
    pub files: BTreeMap<String, FileDiff>,
    pub witness: Witness,
}

/// In today's line numbers, and without what is no change: comments, layout, moves and renames.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct FileDiff {
    /// The lines that are new or edited, ascending.
    pub added: Vec<u32>,
    /// The text of each line that is gone or edited, with the line that it would stand above. Ascending.
    pub removed: Vec<(u32, String)>,
}

/// What running the old code has shown. None of it is an answer, since a change may be meant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Witness {
    /// By failing test.
    pub trials: BTreeMap<String, Trial>,
    /// New methods, which have no old code to try, and which a test no longer runs once it is mended.
    pub bypassed: BTreeSet<MethodId>,
    /// By candidate, for those that were tried: what it did then, such as "was 4", or `None` for the same as now.
    pub calls: BTreeMap<String, Option<String>>,
}

/// How a failing test fares with the old code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trial {
    /// It passes once these methods are as they were. Empty where they are not known.
    MendedBy(Vec<MethodId>),
    FailsToo,
    /// The old code cannot run it, or the test is newer than that code.
    Unknown,
}

impl Changes {
    pub fn has_line(&self, line: LineId) -> bool {
        self.lines.binary_search(&line).is_ok()
    }

    pub fn has_method(&self, program: &Program, method: MethodId) -> bool {
        let lines = program.lines_of(method);
        let first = self.lines.partition_point(|&line| line < lines.start);
        self.lines.get(first).is_some_and(|line| lines.contains(line))
    }

    /// "was 4 at main", for a candidate that did something else then.
    pub fn was(&self, candidate: &str) -> Option<String> {
        Some(format!("{} at {}", self.witness.calls.get(candidate)?.as_ref()?, self.revision))
    }
}
