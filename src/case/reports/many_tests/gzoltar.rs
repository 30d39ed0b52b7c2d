//! Joins GZoltar's matrix to the files beside it that name its columns and its rows.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use rustc_hash::FxHashMap;

use crate::case::discover::inventory::{self, Found};
use crate::case::formats::Format;
use crate::case::formats::coverage::gzoltar;
use crate::case::formats::results::Status;
use crate::case::input::remarks::OddRecord;
use crate::case::input::text::{CodePage, Text};
use crate::case::input::walk;
use crate::case::notes::{Notes, Part};
use crate::case::reports::Reader;
use crate::case::reports::matrix;
use crate::case::reports::mixed_builds::ReportId;
use crate::case::reports::row::Row;
use crate::case::test_names::{self, Key};
use crate::spectrum::Outcome;

impl Reader<'_> {
    pub(super) fn add_gzoltar(
        &mut self,
        text: &mut Text,
        id: ReportId,
        file: &Found,
        notes: &mut Notes,
    ) -> Result<()> {
        let spectra =
            companion(file, Format::GzoltarSpectra, gzoltar::read_spectra, self.sources.code_page, notes)?
                .context("no spectra file beside it names its columns. Copy GZoltar's spectra.csv there")?;
        let tests =
            companion(file, Format::GzoltarTests, gzoltar::read_tests, self.sources.code_page, notes)?;
        self.matrix.record(&spectra.listing, id, &mut Vec::new())?;
        let mut lines = spectra.listing.units().map(|unit| self.matrix.line_id(&unit, unit.lines[0].number));
        let ids: Vec<Option<u32>> =
            spectra.names_a_line.iter().map(|&does| does.then(|| lines.next()?).flatten()).collect();
        drop(lines);
        let mut tests = tests.map(Vec::into_iter);
        let mut uses: FxHashMap<Key, usize> = FxHashMap::default();
        let (first_row, mut rows) = (self.rows.len(), 0);
        let mismatch = "it does not agree with the tests file beside it. Take both from one run";
        gzoltar::read_matrix(text, ids.len(), |columns, outcome| {
            rows += 1;
            let (mut name, status) = match &mut tests {
                Some(tests) => tests
                    .next()
                    .map(|test| (test_names::canonical(&test.name), test.status))
                    .context(mismatch)?,
                None => (format!("row {}", first_row + rows), outcome.into()),
            };
            ensure!(matches!(status, Status::Failed(_)) == (outcome == Outcome::Fail), mismatch);
            // GZoltar gives each invocation of a parameterized test the same name.
            let count = uses.entry(Key::of(&name)).or_default();
            *count += 1;
            if *count > 1 {
                name = format!("{name}[{count}]");
            }
            let columns = columns.map_err(|error| match outcome {
                Outcome::Pass => anyhow!(OddRecord(format!("{name}: {error}"))),
                Outcome::Fail => error,
            })?;
            let mut covered = Vec::new();
            columns
                .iter()
                .filter_map(|&column| ids[column])
                .for_each(|line| matrix::cover(&mut covered, line));
            self.rows.push((name, Row::new(&covered), id, Some(status)));
            self.check_limits()
        })?;
        ensure!(
            tests.is_none_or(|mut tests| tests.next().is_none()),
            "it ends after {rows} rows: {mismatch}"
        );
        Ok(())
    }
}

/// Reads the file of this format that lies beside a matrix: of several, the one whose name is most like its own.
fn companion<'a, T>(
    matrix: &Found,
    format: Format,
    parse: fn(&mut Text<'a>) -> Result<T>,
    code_page: CodePage,
    notes: &mut Notes,
) -> Result<Option<T>> {
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let usual = if format == Format::GzoltarSpectra { "spectra" } else { "tests" };
    let expected = name(&matrix.path).replace("matrix", usual);
    // A file under GZoltar's own name is taken whatever it looks like, so that reading it says what is wrong.
    let is_fitting = |path: &PathBuf| {
        name(path) == format!("{usual}.csv")
            || inventory::sniff(path, code_page).is_ok_and(|found| found == format)
    };
    let beside = walk::beside(&matrix.path)?.into_iter().filter(is_fitting);
    let Some(path) = beside.min_by_key(|path| strsim::levenshtein(&name(path), &expected)) else {
        return Ok(None);
    };
    let loaded = code_page.load(&path, parse).with_context(|| path.display().to_string())?;
    Ok(notes.take(&path, Part::Coverage, format.name(), Ok(loaded)))
}
