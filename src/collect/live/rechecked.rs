//! What running the tests again after an edit showed.

use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rechecked {
    /// Every test that had failed, every Incorrect candidate, and every test that fails only now.
    pub tests: Vec<Recheck>,
    /// How many other tests ran, and passed.
    pub still_passing: usize,
    /// Otherwise only the tests that had failed or that cover a changed method ran.
    pub is_whole_suite: bool,
    /// Tests fail on the edited program, so the collection starts over from them, and a new case will follow.
    pub goes_on: bool,
}

impl Rechecked {
    /// The project's own tests that fail on the edited program.
    pub fn failing(&self) -> impl Iterator<Item = String> {
        let fails =
            |it: &&Recheck| !it.incorrect && matches!(it.change, Change::StillWrong | Change::NewlyBroken);
        self.tests.iter().filter(fails).map(|it| it.test.clone())
    }
}

/// One test or candidate, run again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recheck {
    pub test: String,
    /// An Incorrect candidate, and not one of the project's tests.
    pub incorrect: bool,
    pub change: Change,
    /// How it fails now, what a candidate gives now, or why it did not run.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A failing test passes, or an Incorrect candidate no longer shows the wrong behaviour.
    Fixed,
    StillWrong,
    NewlyBroken,
    /// It was skipped, is gone or no longer compiles, which proves nothing.
    NotRun,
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
