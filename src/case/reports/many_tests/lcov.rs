//! Gathers each test's records from an LCOV file.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::case::discover::plan::Planned;
use crate::case::formats::coverage::lcov;
use crate::case::input::limits;
use crate::case::input::text::Text;
use crate::case::notes::{Notes, Omission};
use crate::case::reports::Reader;
use crate::case::reports::mixed_builds::ReportId;
use crate::case::reports::row::Row;
use crate::case::test_names;

impl Reader<'_> {
    pub(super) fn add_lcov(
        &mut self,
        text: &mut Text,
        id: ReportId,
        report: &Planned,
        notes: &mut Notes,
    ) -> Result<()> {
        let mut tests: BTreeMap<String, Vec<_>> =
            report.test.iter().map(|test| (test.clone(), Vec::new())).collect();
        let mut name_bytes = 0;
        let mut records = 0;
        lcov::read(text, |stated, listing| {
            records += 1;
            let name = report.test.clone().unwrap_or_else(|| test_names::canonical(stated));
            name_bytes += if tests.contains_key(&name) { 0 } else { name.len() };
            limits::check_names(name_bytes)?;
            let covered = tests.entry(name).or_default();
            self.matrix.record(listing, id, covered)?;
            limits::check_count(covered.len(), limits::LINES, "lines")?;
            limits::check_matrix(tests.len(), self.matrix.line_count())
        })?;
        ensure!(records > 0, "the report is cut off before its first record. Make it again");
        // `lcov --initial` adds records of no test, in which nothing is run.
        if tests.remove("").is_some_and(|covered| !covered.is_empty()) {
            notes.leave_out(
                Omission::WholeSuite,
                format!("the records with no TN: in {}", report.file.path.display()),
            );
        }
        self.rows.extend(tests.into_iter().map(|(name, covered)| (name, Row::new(&covered), id, None)));
        Ok(())
    }
}
