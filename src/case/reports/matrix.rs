//! Joins reports into one program and a row of bits for each test. A report is dropped once it is recorded.

use std::ops::Range;

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::line_owners::{self, FileFacts, IdleFunctions, Shares};
use super::mixed_builds::{Builds, Comparison, ReportId};
use super::row::Row;
use crate::case::formats::coverage::listing::{Function, Key, Line, Listing, Unit};
use crate::case::input::limits;
use crate::case::notes::{Notes, listed};
use crate::spectrum::{Coverage, LineId, Method, Program};

/// Lines are numbered as they are first met, and put in order by [`Matrix::finish`].
#[derive(Default)]
pub struct Matrix {
    pub builds: Builds,
    indexes: FxHashMap<String, usize>,
    entries: Vec<Entry>,
    line_count: u32,
    function_count: usize,
    name_bytes: usize,
}

/// A unit, as all the reports so far have it.
#[derive(Default)]
struct Entry {
    key: String,
    /// Each line's number and its provisional id, by number.
    lines: Vec<(u32, u32)>,
    functions: Vec<Function>,
    idle: IdleFunctions,
    first_report: ReportId,
    /// Whether some report has listed all of its lines.
    whole: bool,
}

/// From provisional ids to the program's lines.
pub struct Numbering(Vec<LineId>);

impl Numbering {
    pub fn coverage(&self, row: &Row) -> Coverage {
        Coverage::from_lines(self.0.len(), row.lines().map(|id| self.0[id]))
    }
}

impl Matrix {
    /// Adds the ids of the lines that the listing covers to `covered`.
    pub fn record(
        &mut self,
        listing: &Listing,
        report: ReportId,
        covered: &mut Vec<Range<u32>>,
    ) -> Result<()> {
        let mut units: Vec<(usize, Unit)> =
            listing.units().map(|unit| (self.index(unit.key, report), unit)).collect();
        // A method is listed more than once where, say, a template has several instances.
        units.sort_by_key(|&(index, _)| index);
        let whole = listing.lists_uncovered_lines();
        let mut lines = Vec::new();
        for repeats in units.chunk_by(|a, b| a.0 == b.0) {
            let index = repeats[0].0;
            lines.clear();
            for (_, unit) in repeats {
                lines.extend_from_slice(unit.lines);
                self.add_functions(index, &unit.functions.all);
                self.entries[index].idle.note(unit);
            }
            lines.sort_unstable_by_key(|line| (line.number, !line.covered));
            lines.dedup_by_key(|line| line.number);
            self.add_lines(index, &lines, report, whole);
            let mut known = self.entries[index].lines.iter();
            for line in lines.iter().filter(|line| line.covered) {
                known
                    .find(|(number, _)| *number == line.number)
                    .into_iter()
                    .for_each(|&(_, id)| cover(covered, id));
            }
        }
        self.builds.compare_methods(&units, report);
        self.check_limits()
    }

    /// The id of a single line, for formats that list the program apart from its coverage.
    pub fn line_id(&self, unit: &Unit, number: u32) -> Option<u32> {
        let lines = &self.entries[*self.indexes.get(unit.key.0)?].lines;
        lines.binary_search_by_key(&number, |&(number, _)| number).ok().map(|at| lines[at].1)
    }

    pub fn line_count(&self) -> usize {
        self.line_count as usize
    }

    pub fn check_limits(&self) -> Result<()> {
        limits::check_count(self.entries.len() + self.function_count, limits::METHODS, "methods")?;
        limits::check_count(self.line_count(), limits::LINES, "lines")?;
        limits::check_names(self.name_bytes)
    }

    fn index(&mut self, Key(key): Key, first_report: ReportId) -> usize {
        self.indexes.get(key).copied().unwrap_or_else(|| {
            self.name_bytes += key.len();
            self.indexes.insert(key.to_owned(), self.entries.len());
            self.entries.push(Entry { key: key.to_owned(), first_report, ..Entry::default() });
            self.entries.len() - 1
        })
    }

    /// Pooled over all reports, since V8 lists a nested function only where its parent ran.
    fn add_functions(&mut self, index: usize, functions: &[Function]) {
        let entry = &mut self.entries[index];
        if entry.functions == functions {
            return;
        }
        let mut known: FxHashSet<&Function> = entry.functions.iter().collect();
        let new: Vec<Function> =
            functions.iter().filter(|function| known.insert(function)).cloned().collect();
        self.function_count += new.len();
        self.name_bytes += new.iter().map(|function| function.name_bytes() + entry.key.len()).sum::<usize>();
        entry.functions.extend(new);
    }

    fn add_lines(&mut self, index: usize, lines: &[Line], report: ReportId, whole: bool) {
        let entry = &mut self.entries[index];
        let known = entry.lines.len();
        if !entry.lines.iter().map(|&(number, _)| number).eq(lines.iter().map(|line| line.number)) {
            for line in lines {
                if entry.lines[..known].binary_search_by_key(&line.number, |&(number, _)| number).is_err() {
                    entry.lines.push((line.number, self.line_count));
                    self.line_count += 1;
                }
            }
            entry.lines.sort();
            let (gained, lost) = (entry.lines.len() > known, entry.lines.len() > lines.len());
            if entry.first_report != report && (gained && entry.whole || lost && whole) {
                let comparison = if gained && lost { Comparison::Moved } else { Comparison::Differs };
                self.builds.note(comparison, Key(&entry.key), [entry.first_report, report]);
            }
        }
        entry.whole |= whole;
    }

    /// The program by file and line, so that the order of the reports leaves no mark.
    pub fn finish(
        self,
        read_source: impl Fn(&str) -> Option<String>,
        notes: &mut Notes,
    ) -> (Program, Numbering) {
        let mut guessed = Vec::new();
        let mut methods: Vec<(Method, Vec<u32>)> =
            self.entries.iter().flat_map(|entry| entry.methods(&read_source, &mut guessed)).collect();
        if !guessed.is_empty() {
            guessed.sort_unstable();
            notes.warnings.push(format!(
                "the reports do not say where functions end, so that is guessed in {}. \
                 Name the folder of the measured sources with --sources",
                listed(&guessed)
            ));
        }
        fn order(method: &Method) -> impl Ord {
            (&method.file, &method.class, method.lines.first(), &method.name, &method.descriptor)
        }
        methods.sort_by(|(a, _), (b, _)| order(a).cmp(&order(b)));
        let mut numbering = vec![0; self.line_count as usize];
        for (line, &id) in methods.iter().flat_map(|(_, ids)| ids).enumerate() {
            numbering[id as usize] = line;
        }
        (Program::new(methods.into_iter().map(|(method, _)| method).collect()), Numbering(numbering))
    }
}

/// Adds one id, joining it to the last range where it can.
pub fn cover(covered: &mut Vec<Range<u32>>, id: u32) {
    match covered.last_mut() {
        Some(last) if last.end == id => last.end += 1,
        _ => covered.push(id..id + 1),
    }
}

impl Entry {
    /// Each with the provisional ids of its lines. Adds its file to `guessed` where their owners are a guess.
    fn methods<'a>(
        &'a self,
        read_source: impl Fn(&str) -> Option<String>,
        guessed: &mut Vec<&'a str>,
    ) -> Vec<(Method, Vec<u32>)> {
        let key = Key(&self.key);
        let method = |[class, name, descriptor]: [&str; 3], lines: &[(u32, u32)]| {
            let (lines, ids) = lines.iter().copied().unzip();
            let (class, name, descriptor) = (class.to_owned(), name.to_owned(), descriptor.to_owned());
            (Method { class, name, descriptor, file: key.file().to_owned(), lines, ..Method::default() }, ids)
        };
        if let Some(names) = key.method() {
            return vec![method(names, &self.lines)];
        }
        let mut shares = vec![Vec::new(); self.functions.len()];
        let mut rest = Vec::new();
        let lines: Vec<u32> = self.lines.iter().map(|&(number, _)| number).collect();
        let facts =
            FileFacts { path: key.file(), lines: &lines, functions: &self.functions, idle: &self.idle };
        let Shares { owners, names, is_guess } = line_owners::share(&facts, || read_source(key.file()));
        guessed.extend(is_guess.then_some(key.file()));
        for (owner, &line) in owners.into_iter().zip(&self.lines) {
            owner.map_or(&mut rest, |index| &mut shares[index]).push(line);
        }
        let mut used = FxHashSet::default();
        let mut methods = Vec::new();
        let functions = self.functions.iter().zip(&names).zip(&shares);
        for ((Function { class, descriptor, start, .. }, name), lines) in
            functions.filter(|(_, lines)| !lines.is_empty())
        {
            let unique = used.insert((class, name, descriptor));
            let name = if unique { name.clone() } else { format!("{name}@{start}") };
            methods.push(method([class, &name, descriptor], lines));
        }
        methods.extend((!rest.is_empty()).then(|| method(["", key.file(), ""], &rest)));
        methods
    }
}
