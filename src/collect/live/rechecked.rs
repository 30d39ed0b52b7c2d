//! What running the tests again after an edit showed. `debugging::verdict` decides what may be said of it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::java::Tried;
use crate::spectrum::Outcome;

/// What to run again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RecheckRequest {
    /// The candidates that were answered Incorrect, each with the right value where one was typed.
    pub incorrect: Vec<(String, Option<String>)>,
    /// Those that were answered Correct. They too become tests.
    pub correct: Vec<String>,
    /// These tests are run only with their classes, and their failures start no new collection.
    pub aside: BTreeSet<String>,
    /// Every test of the project, whatever `--test` said.
    pub whole_suite: bool,
    /// Where tests fail on the edited program, the collection may start over from them.
    pub may_go_on: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rechecked {
    pub edits: Edits,
    /// Every test that had failed, and every other that does not simply pass as it was written.
    pub tests: Vec<TestNow>,
    pub answers: Vec<AnswerNow>,
    /// The answered calls as tests, where no test fails.
    pub tried: Vec<Tried>,
    /// How many other tests ran, and passed.
    pub passed: usize,
    /// How many that passed before were not asked to run.
    pub left_out: usize,
    pub scope: Scope,
    /// `--test` narrowed the collection, so that nothing is known of what the other tests run.
    pub is_narrowed: bool,
    /// No failing test had run a line of the edited code, so a pass may have another cause.
    pub is_edit_unreached: bool,
    /// Tests that could not be found or started, and why.
    pub problems: Vec<String>,
    /// This is a report along the way: so many tests of the scope have run, of a total where that is known.
    pub running: Option<(usize, Option<usize>)>,
    /// Tests fail on the edited program, so the collection starts over from them, and a new case will follow.
    pub goes_on: bool,
    /// The folder for [`crate::collect::Fix::judge`], once all has run.
    pub kept_in: Option<PathBuf>,
}

/// The files whose contents differ from when the case was collected. In Java, layout and comments do not count.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Edits {
    /// Its sources, classes and resources, its libraries, and the build's own files.
    pub program: Vec<PathBuf>,
    pub tests: Vec<PathBuf>,
    pub others: Vec<PathBuf>,
    /// Sources that are only shown, since the classes were given.
    pub uncompiled: Vec<PathBuf>,
}

/// Which tests were asked to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    #[default]
    Failing,
    /// And the classes of those that run an edited file.
    Edit,
    /// All that `--test` names.
    Named,
    WholeSuite,
}

/// One of the project's tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestNow {
    pub test: String,
    /// `None` where it did not run for the case.
    pub before: Option<Outcome>,
    pub now: Seen,
    /// What it consists of and was edited: itself, a helper, or a file of data.
    pub edited: Option<String>,
    /// How it fails.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seen {
    Passes,
    Fails,
    Skipped,
    /// Its JVM ended without a word.
    Crashed,
    /// It was asked to run, and did not.
    Gone,
    NotAsked,
}

/// A candidate that was answered Incorrect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AnswerNow {
    pub test: String,
    /// The right value, as the user typed it.
    pub expected: Option<String>,
    pub does: Does,
    /// What it does now, such as "returns 28", or why that is not known.
    pub words: String,
    /// A call's result as Java, where it has a literal.
    pub literal: Option<String>,
    /// A fingerprint of all that it does, without what differs from run to run.
    pub fingerprint: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Does {
    TheSame,
    /// It gives the value that was typed.
    AsExpected,
    Otherwise,
    /// A generated test fails, but not at an assertion.
    FailsElsewhere,
    /// The test no longer makes the call, or the generated test no longer fits the program.
    Gone,
    Crashed,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.program.is_empty() && self.tests.is_empty() && self.others.is_empty()
    }
}

impl Rechecked {
    /// The project's own tests that fail on the edited program.
    pub fn failing(&self) -> impl Iterator<Item = &String> {
        self.tests.iter().filter(|it| it.now == Seen::Fails).map(|it| &it.test)
    }
}

/// Why nothing could be run again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RecheckError {
    pub message: String,
    pub compile_errors: Vec<CompileError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileError {
    /// The user's own file, never fdg's copy of it.
    pub file: PathBuf,
    pub line: u32,
    pub message: String,
}
