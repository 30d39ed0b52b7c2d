//! A file for each format that other tools write, and the way to tell them apart.

pub mod archive;
pub mod coverage;
pub mod json;
pub mod results;
mod xml;

use std::io::BufRead;

use anyhow::Result;

use self::coverage::{coverage_py, gzoltar};
use super::input::text::Text;
use super::notes::Part;

/// Where a test has reports in several formats, the first here is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Format {
    Cobertura,
    Jacoco,
    Lcov,
    CoveragePyJson,
    CoveragePyDatabase,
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
        if coverage_py::database::is_database(text.undecoded_start()) {
            return Ok(Self::CoveragePyDatabase);
        }
        while text.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
            text.consume(1);
        }
        let start = String::from_utf8_lossy(text.fill_buf()?);
        let first = start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        let first = first.unwrap_or_default();
        Ok(match start.chars().next() {
            None => Self::Empty,
            Some('<') => Self::of_xml(text)?,
            Some('{') if coverage_py::json::is_report(&start) => Self::CoveragePyJson,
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

    /// What a file of this format is to a case.
    pub fn part(self) -> Option<Part> {
        match self {
            Self::Cobertura | Self::Jacoco | Self::Lcov => Some(Part::Coverage),
            Self::GzoltarMatrix | Self::GzoltarSpectra | Self::GzoltarTests => Some(Part::Coverage),
            Self::CoveragePyJson | Self::CoveragePyDatabase => Some(Part::Coverage),
            Self::Junit | Self::FailingTests => Some(Part::Results),
            Self::Java | Self::Archive => Some(Part::Tests),
            Self::Json | Self::OtherXml | Self::Empty | Self::Unknown => None,
        }
    }

    pub fn is_coverage_py(self) -> bool {
        matches!(self, Self::CoveragePyJson | Self::CoveragePyDatabase)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Cobertura => "Cobertura XML",
            Self::Jacoco => "JaCoCo XML",
            Self::Lcov => "LCOV",
            Self::CoveragePyJson => "coverage.py JSON",
            Self::CoveragePyDatabase => "coverage.py database",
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
