//! Reads a case's coverage files into one program, and a coverage for each test.

mod line_owners;
mod many_tests;
pub mod matrix;
mod mixed_builds;
mod path_aliases;
pub mod row;

use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::matrix::Matrix;
use self::mixed_builds::ReportId;
use self::row::Row;
use super::discover::plan::Planned;
use super::formats::Format;
use super::formats::coverage::listing::Listing;
use super::formats::coverage::one_test_parser;
use super::formats::results::Status;
use super::input::limits;
use super::notes::{Loaded, Notes, Omission, Part};
use super::sources::SourceSearch;
use super::test_names::Key;
use crate::spectrum::{Coverage, Program};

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

pub fn read(reports: &[Planned], sources: &SourceSearch, notes: &mut Notes) -> Measurements {
    let mut reader =
        Reader { matrix: Matrix::default(), rows: Vec::new(), source_roots: Vec::new(), sources };
    // Reports of one test are what takes the time, so they are parsed ahead and in parallel.
    let parse = |Planned { file, .. }: &Planned| {
        Some(sources.code_page.load(&file.path, one_test_parser(file.format)?))
    };
    let numbered: Vec<_> = reports.iter().enumerate().collect();
    for batch in numbered.chunks(rayon::current_num_threads() * BATCH_PER_THREAD) {
        let parsed: Vec<_> = batch.par_iter().map(|(_, report)| parse(report)).collect();
        for (&(id, report), parsed) in batch.iter().zip(parsed) {
            let (path, format) = (&report.file.path, report.file.format);
            let loaded = match parsed {
                Some(parsed) => reader.add_one_test(id, report, parsed),
                None => reader.add_many_tests(id, report, notes),
            };
            let loaded = loaded.and_then(|loaded| reader.check_limits().map(|()| loaded));
            // A matrix holds its tests' outcomes too, so no other file would show that a failure was lost with it.
            if format == Format::GzoltarMatrix {
                notes.take(path, Part::Coverage, format.name(), loaded);
            } else {
                notes.take_optional(path, Part::Coverage, format.name(), loaded);
            }
            // Past a limit every further report would be refused too.
            if reader.check_limits().is_err() {
                return Measurements::default();
            }
        }
    }
    reader.matrix.builds.explain(|id| &reports[id].file.path, notes);
    let read_source =
        |file: &str| sources.code_page.read(&sources.find(file, &reader.source_roots)?.path).ok();
    let (program, numbering) = reader.matrix.finish(read_source, notes);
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

/// A test's name, coverage, report and outcome, until the lines have their final numbers.
type Pending = (String, Row, ReportId, Option<Status>);

struct Reader<'a> {
    matrix: Matrix,
    rows: Vec<Pending>,
    source_roots: Vec<String>,
    sources: &'a SourceSearch,
}

impl Reader<'_> {
    fn add_one_test(&mut self, id: ReportId, report: &Planned, parsed: Loaded<Listing>) -> Loaded<()> {
        let (listing, remarks) = parsed?;
        let mut covered = Vec::new();
        self.matrix.record(&listing, id, &mut covered)?;
        self.rows.push((report.test.clone().unwrap_or_default(), Row::new(&covered), id, None));
        // Reports of one case have the same few, but for those made in a fresh folder each.
        if self.source_roots.len() < 64 {
            let mut roots = listing.source_roots;
            roots.retain(|root| !self.source_roots.contains(root));
            self.source_roots.extend(roots);
        }
        Ok(((), remarks))
    }

    fn check_limits(&self) -> Result<()> {
        self.matrix.check_limits()?;
        limits::check_matrix(self.rows.len(), self.matrix.line_count())
    }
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
