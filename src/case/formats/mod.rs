//! A file for each format that other tools write, and the way to tell them apart.

pub mod archive;
pub mod cobertura;
pub mod failing;
pub mod gzoltar;
pub mod jacoco;
pub mod junit;
pub mod lcov;
mod xml;

use std::io::BufRead;

use anyhow::Result;

use super::limits;
use super::text::Text;
use crate::spectrum::{Failure, Outcome};

/// Of a failure's message and trace, no more than this is kept.
const LONGEST_OUTPUT: usize = 256 << 10;

/// Where a test has reports in several formats, the first here is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Format {
    Cobertura,
    Jacoco,
    Lcov,
    GzoltarMatrix,
    GzoltarSpectra,
    GzoltarTests,
    Junit,
    FailingTests,
    Java,
    Archive,
    Json,
    /// XML of a kind that fdg does not read.
    OtherXml,
    Empty,
    Unknown,
}

impl Format {
    /// Judged by how the content starts.
    pub fn of(text: &mut Text) -> Result<Self> {
        while text.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
            text.consume(1);
        }
        let start = String::from_utf8_lossy(text.fill_buf()?);
        let first = start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        let first = first.unwrap_or_default();
        Ok(match start.chars().next() {
            None => Self::Empty,
            Some('<') => Self::of_xml(text)?,
            Some('{') => Self::Json,
            _ if ["TN:", "SF:", "KF:"].iter().any(|kind| first.starts_with(kind)) => Self::Lcov,
            _ if first.starts_with("--- ") && first.contains("::") => Self::FailingTests,
            _ if gzoltar::is_matrix(&start) => Self::GzoltarMatrix,
            _ if gzoltar::is_tests(&start) => Self::GzoltarTests,
            _ if gzoltar::is_spectra(&start) => Self::GzoltarSpectra,
            _ => Self::Unknown,
        })
    }

    fn of_xml(text: &mut Text) -> Result<Self> {
        let [root, child] = xml::opening(text)?;
        Ok(match (&*root, &*child) {
            // Clover, NCover and SonarQube have a root of the same name.
            ("coverage", "project" | "testproject" | "module" | "file") => Self::OtherXml,
            ("coverage", _) => Self::Cobertura,
            ("report", "sessioninfo" | "group" | "package" | "counter" | "") => Self::Jacoco,
            ("testsuite" | "testsuites", _) => Self::Junit,
            _ => Self::OtherXml,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Cobertura => "Cobertura XML",
            Self::Jacoco => "JaCoCo XML",
            Self::Lcov => "LCOV",
            Self::GzoltarMatrix => "GZoltar matrix",
            Self::GzoltarSpectra => "GZoltar spectra",
            Self::GzoltarTests => "GZoltar tests",
            Self::Junit => "JUnit XML",
            Self::FailingTests => "list of failing tests",
            Self::Java => "Java",
            Self::Archive => "archive",
            Self::Json => "JSON",
            Self::OtherXml => "XML of another kind",
            Self::Empty => "empty",
            Self::Unknown => "of no known format",
        }
    }
}

/// One test in a file of results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reported {
    pub name: String,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Skipped,
    Passed,
    Failed(Option<Failure>),
}

impl Status {
    /// Where one test has several, the gravest stands. A failure that says why beats one that does not.
    pub fn gravity(&self) -> u8 {
        match self {
            Self::Skipped => 0,
            Self::Passed => 1,
            Self::Failed(None) => 2,
            Self::Failed(Some(_)) => 3,
        }
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Pass => Self::Passed,
            Outcome::Fail => Self::Failed(None),
        }
    }
}

impl Reported {
    /// `bytes` counts what `tests` hold, against the limit.
    fn add_to(self, tests: &mut Vec<Self>, bytes: &mut usize) -> Result<()> {
        *bytes += self.name.len();
        if let Status::Failed(Some(failure)) = &self.status {
            *bytes += failure.message.len() + failure.trace.len();
        }
        tests.push(self);
        limits::check_names(*bytes)?;
        limits::check_count(tests.len(), limits::TESTS, "tests")
    }
}

/// Parts what a failing test printed at its first stack frame.
fn failure_from(output: &str) -> Option<Failure> {
    let is_frame = |line: &str| line.starts_with([' ', '\t']) && line.trim_start().starts_with("at ");
    let message_length = output.split_inclusive('\n').take_while(|line| !is_frame(line)).map(str::len).sum();
    let (message, trace) = output.split_at(message_length);
    (!output.trim().is_empty())
        .then(|| Failure { message: message.trim().into(), trace: trace.trim_end().into() })
}

fn append_bounded(kept: &mut String, more: &str) {
    let room = LONGEST_OUTPUT.saturating_sub(kept.len()).min(more.len());
    kept.push_str((0..=room).rev().find_map(|end| more.get(..end)).unwrap_or_default());
}
