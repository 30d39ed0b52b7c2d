//! Notices reports that describe different builds of the program, whose lines cannot be compared.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::case::formats::coverage::languages::is_compiled;
use crate::case::formats::coverage::listing::{Key, Unit};
use crate::case::notes::{Notes, listed};

/// An index into the case's coverage files.
pub type ReportId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparison {
    /// Each report has lines that the other lacks.
    Moved,
    /// One has more than the other.
    Differs,
}

#[derive(Debug)]
struct Difference {
    comparison: Comparison,
    reports: [ReportId; 2],
}

#[derive(Default)]
pub struct Builds {
    /// The gravest for each source file.
    differences: BTreeMap<String, Difference>,
    /// By file and class: the first report to list it, and the indexes of its methods there.
    classes: FxHashMap<String, (ReportId, Vec<usize>)>,
}

impl Builds {
    pub fn note(&mut self, comparison: Comparison, key: Key, reports: [ReportId; 2]) {
        let comparison = if is_compiled(key.file()) { Comparison::Differs } else { comparison };
        if self.differences.get(key.file()).is_none_or(|known| comparison < known.comparison) {
            self.differences.insert(key.file().to_owned(), Difference { comparison, reports });
        }
    }

    /// Lines that have moved stop the case. Any other difference warns.
    pub fn explain<'a>(&self, path_of: impl Fn(ReportId) -> &'a Path, notes: &mut Notes) {
        let Some(gravest) = self.differences.values().min_by_key(|difference| difference.comparison) else {
            return;
        };
        let alike =
            self.differences.iter().filter(|(_, difference)| difference.comparison == gravest.comparison);
        let files = listed(&alike.map(|(file, _)| file).collect::<Vec<_>>());
        let [first, second] = gravest.reports.map(|report| path_of(report).display());
        let remedy = "Measure every test on one build";
        match gravest.comparison {
            Comparison::Moved => notes.problems.push(format!(
                "{first} and {second} are from different builds of the program: lines have moved in {files}. {remedy}"
            )),
            Comparison::Differs => notes.warnings.push(format!(
                "{first} and {second} may be from different builds of the program: they list different lines \
                 or methods for {files}. {remedy}"
            )),
        }
    }

    /// A renamed method moves no line, so classes' methods are compared too. `units` are in order of index.
    pub fn compare_methods(&mut self, units: &[(usize, Unit)], report: ReportId) {
        let lists_methods_not_run = units.iter().any(|(_, unit)| unit.lines.iter().all(|line| !line.covered));
        if !lists_methods_not_run {
            return;
        }
        let mut classes: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, Unit { key: Key(key), .. }) in units {
            if let Some(end) = memchr::memchr_iter(0, key.as_bytes()).nth(1) {
                classes.entry(&key[..end]).or_default().push(*index);
            }
        }
        for (class, mut methods) in classes {
            methods.dedup();
            match self.classes.get(class) {
                Some((_, known)) if *known == methods => {}
                Some(&(first, _)) => self.note(Comparison::Differs, Key(class), [first, report]),
                None => drop(self.classes.insert(class.to_owned(), (report, methods))),
            }
        }
    }
}
