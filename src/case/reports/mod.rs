//! Reads a case's coverage files into one program, and a coverage for each test.

mod line_owners;
pub mod matrix;
mod mixed_builds;
mod path_aliases;
pub mod row;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::matrix::Matrix;
use self::mixed_builds::ReportId;
use self::row::Row;
use super::discover::inventory::{self, Found};
use super::discover::plan::Planned;
use super::formats::Format;
use super::formats::coverage::listing::Listing;
use super::formats::coverage::{cobertura, gzoltar, jacoco, lcov};
use super::formats::results::Status;
use super::input::text::{CodePage, Text};
use super::input::{limits, walk};
use super::notes::{Loaded, Notes, Omission, Part};
use super::test_names::{self, Key};
use crate::spectrum::{Coverage, Outcome, Program};

/// How many reports each thread parses before they are recorded and dropped.
const BATCH_PER_THREAD: usize = 4;

pub struct Measured {
    pub name: String,
    pub coverage: Coverage,
    pub file: PathBuf,
    /// Where the coverage file itself gives the outcome.
    pub status: Option<Status>,
}

#[derive(Default)]
pub struct Measurements {
    pub program: Program,
    /// In order of name.
    pub tests: Vec<Measured>,
    /// As the reports give them.
    pub source_roots: Vec<String>,
}

pub fn read(reports: &[Planned], code_page: CodePage, notes: &mut Notes) -> Measurements {
    let mut reader =
        Reader { matrix: Matrix::default(), rows: Vec::new(), source_roots: Vec::new(), code_page };
    let numbered: Vec<_> = reports.iter().enumerate().collect();
    for batch in numbered.chunks(rayon::current_num_threads() * BATCH_PER_THREAD) {
        let parsed: Vec<_> = batch.par_iter().map(|(_, report)| parse_xml(report.file, code_page)).collect();
        for (&(id, report), parsed) in batch.iter().zip(parsed) {
            let loaded = reader.add(id, report, parsed, notes);
            notes.take(&report.file.path, Part::Coverage, report.file.format.name(), loaded);
            // Past a limit every further report would be refused too.
            if reader.check_limits().is_err() {
                return Measurements::default();
            }
        }
    }
    reader.matrix.builds.explain(|id| &reports[id].file.path, notes);
    let (program, numbering) = reader.matrix.finish();
    let measure = |(name, row, report, status): Pending| Measured {
        name,
        coverage: numbering.coverage(&row),
        file: reports[report].file.path.clone(),
        status,
    };
    let mut tests: Vec<_> = reader.rows.into_par_iter().map(measure).collect();
    let program = path_aliases::join(program, &mut tests, notes);
    let tests = without_repeats(tests, notes);
    Measurements { program, tests, source_roots: reader.source_roots }
}

/// XML is what takes the time, and a report is of one test, so it alone is parsed ahead and in parallel.
fn parse_xml(file: &Found, code_page: CodePage) -> Option<Loaded<Listing>> {
    match file.format {
        Format::Cobertura => Some(code_page.load(&file.path, cobertura::read)),
        Format::Jacoco => Some(code_page.load(&file.path, jacoco::read)),
        _ => None,
    }
}

/// A test's name, coverage, report and outcome, until the lines have their final numbers.
type Pending = (String, Row, ReportId, Option<Status>);

struct Reader {
    matrix: Matrix,
    rows: Vec<Pending>,
    source_roots: Vec<String>,
    code_page: CodePage,
}

impl Reader {
    fn add(
        &mut self,
        id: ReportId,
        report: &Planned,
        parsed: Option<Loaded<Listing>>,
        notes: &mut Notes,
    ) -> Loaded<()> {
        let Planned { file, test } = report;
        let code_page = self.code_page;
        let loaded = match parsed.transpose()? {
            Some((listing, guessed)) => {
                let mut covered = Vec::new();
                self.matrix.record(&listing, id, &mut covered)?;
                self.rows.push((test.clone().unwrap_or_default(), Row::new(&covered), id, None));
                // Reports of one case have the same few, but for those made in a fresh folder each.
                if self.source_roots.len() < 64 {
                    let mut roots = listing.source_roots;
                    roots.retain(|root| !self.source_roots.contains(root));
                    self.source_roots.extend(roots);
                }
                ((), guessed)
            }
            None if file.format == Format::Lcov => {
                code_page.load(&file.path, |text| self.add_lcov(text, id, report, notes))?
            }
            None => code_page.load(&file.path, |text| self.add_gzoltar(text, id, file, notes))?,
        };
        self.check_limits()?;
        Ok(loaded)
    }

    fn check_limits(&self) -> Result<()> {
        self.matrix.check_limits()?;
        limits::check_matrix(self.rows.len(), self.matrix.line_count())
    }

    fn add_lcov(&mut self, text: &mut Text, id: ReportId, report: &Planned, notes: &mut Notes) -> Result<()> {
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

    fn add_gzoltar(&mut self, text: &mut Text, id: ReportId, file: &Found, notes: &mut Notes) -> Result<()> {
        let spectra = companion(file, Format::GzoltarSpectra, gzoltar::read_spectra, self.code_page, notes)?
            .context("no spectra file beside it names its columns. Copy GZoltar's spectra.csv there")?;
        let tests = companion(file, Format::GzoltarTests, gzoltar::read_tests, self.code_page, notes)?;
        self.matrix.record(&spectra, id, &mut Vec::new())?;
        let ids: Vec<u32> =
            spectra.units().filter_map(|unit| self.matrix.line_id(&unit, unit.lines[0].number)).collect();
        let mut tests = tests.map(Vec::into_iter);
        let mut uses: FxHashMap<Key, usize> = FxHashMap::default();
        let first_row = self.rows.len();
        let mismatch = "it does not agree with the tests file beside it. Take both from one run";
        gzoltar::read_matrix(text, ids.len(), |columns, outcome| {
            let (mut name, status) = match &mut tests {
                Some(tests) => tests
                    .next()
                    .map(|test| (test_names::canonical(&test.name), test.status))
                    .context(mismatch)?,
                None => (format!("row {}", self.rows.len() + 1), outcome.into()),
            };
            ensure!(matches!(status, Status::Failed(_)) == (outcome == Outcome::Fail), mismatch);
            // GZoltar gives each invocation of a parameterized test the same name.
            let count = uses.entry(Key::of(&name)).or_default();
            *count += 1;
            if *count > 1 {
                name = format!("{name}[{count}]");
            }
            let mut covered = Vec::new();
            columns.iter().for_each(|&column| matrix::cover(&mut covered, ids[column]));
            self.rows.push((name, Row::new(&covered), id, Some(status)));
            self.check_limits()
        })?;
        let rows = self.rows.len() - first_row;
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

/// Two reports of one test count once where they agree.
fn without_repeats(mut tests: Vec<Measured>, notes: &mut Notes) -> Vec<Measured> {
    let mut first: FxHashMap<Key, (Coverage, PathBuf)> = FxHashMap::default();
    tests.retain(|test| {
        let Some((coverage, file)) =
            first.insert(Key::of(&test.name), (test.coverage.clone(), test.file.clone()))
        else {
            return true;
        };
        if coverage == test.coverage {
            notes.leave_out(Omission::Superseded, test.file.display());
        } else {
            let (name, other) = (&test.name, file.display());
            notes.problem(
                &test.file,
                format!("{other} is a report of {name} too, and they differ. Keep one, or merge them"),
            );
        }
        false
    });
    tests.sort_by(|a, b| a.name.cmp(&b.name));
    tests
}
