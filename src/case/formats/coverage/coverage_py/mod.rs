//! coverage.py's own data, in which one run labels each line with the tests ("contexts") that ran it.

pub mod contexts;
pub mod database;
pub mod json;
pub mod source;

use anyhow::Result;
use rustc_hash::FxHashMap;

use self::contexts::ContextId;
use crate::case::input::limits;

/// As docs/recipes.md prints it.
pub const PYTEST_RECIPE: &str = "COVERAGE_CORE=ctrace COVERAGE_FILE=case/.coverage \
                                 python -m pytest --cov --cov-context=test --tb=short --junitxml=case/results.xml";

/// What the data says of one source file.
#[derive(Debug, Default)]
pub struct MeasuredFile {
    pub path: String,
    /// The first line of each statement, run or not. The database does not give them.
    pub statements: Vec<u32>,
    /// Statements that a pragma excludes from coverage.py's totals. They are suspects if they run.
    pub excluded: Vec<u32>,
    /// By statement: an index into `functions`. JSON gives these since coverage.py 7.6.
    pub owners: FxHashMap<u32, usize>,
    /// The module's own code has the empty name.
    pub functions: Vec<String>,
    /// Each line that ran, which may lie within a statement.
    pub runs: Vec<(ContextId, u32)>,
}

impl MeasuredFile {
    fn add_run(&mut self, context: ContextId, line: u32) -> Result<()> {
        self.runs.push((context, line));
        limits::check_count(self.runs.len(), limits::LINE_RUNS, "runs of a line by a test in one file")
    }
}
