//! A file for each format that can hold many tests. Each adds its tests' rows as it reads.

mod coverage_py;
mod gzoltar;
mod lcov;

use anyhow::bail;

use super::Reader;
use super::mixed_builds::ReportId;
use crate::case::discover::plan::Planned;
use crate::case::formats::Format;
use crate::case::notes::{Loaded, Notes};

impl Reader<'_> {
    pub(super) fn add_many_tests(&mut self, id: ReportId, report: &Planned, notes: &mut Notes) -> Loaded<()> {
        let (file, code_page) = (report.file, self.sources.code_page);
        match file.format {
            Format::Lcov => code_page.load(&file.path, |text| self.add_lcov(text, id, report, notes)),
            Format::GzoltarMatrix => {
                code_page.load(&file.path, |text| self.add_gzoltar(text, id, file, notes))
            }
            Format::CoveragePyJson | Format::CoveragePyDatabase => self.add_coverage_py(id, report, notes),
            other => bail!("{} holds no coverage", other.name()),
        }
    }
}
