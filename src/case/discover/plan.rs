//! Decides which coverage files are read, and whose coverage each one is.

use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inventory::Found;
use super::report_names;
use crate::case::formats::Format;
use crate::case::formats::coverage::{Naming, coverage_py, lcov};
use crate::case::input::text::CodePage;
use crate::case::notes::{Notes, Omission};
use crate::case::test_names::matching::Matcher;
use crate::case::test_names::{self, Key};

pub struct Planned<'a> {
    pub file: &'a Found,
    /// `None` where the file names its own tests.
    pub test: Option<String>,
}

pub struct Plan<'a> {
    pub reports: Vec<Planned<'a>>,
    /// No report is named for a test. They are read all the same, to say what they hold.
    pub whole_suite: bool,
}

/// `known` are the tests that the results name.
pub fn plan<'a>(files: &'a [Found], known: &[Key], code_page: CodePage, notes: &mut Notes) -> Plan<'a> {
    let naming = |file: &Found| match file.format {
        // A fault in the file is reported when it is read in full.
        Format::Lcov => code_page.load(&file.path, lcov::naming).map_or(Naming::None, |(naming, _)| naming),
        Format::GzoltarMatrix => Naming::Many,
        Format::CoveragePyJson
            if matches!(code_page.load(&file.path, coverage_py::json::names_tests), Ok((false, _))) =>
        {
            Naming::None
        }
        Format::CoveragePyDatabase if matches!(coverage_py::database::names_tests(&file.path), Ok(false)) => {
            Naming::None
        }
        Format::CoveragePyJson | Format::CoveragePyDatabase => Naming::Many,
        _ => Naming::None,
    };
    let reports =
        files.par_iter().filter(|file| !matches!(file.format, Format::GzoltarSpectra | Format::GzoltarTests));
    let (many, single): (Vec<_>, Vec<_>) =
        reports.map(|file| (file, naming(file))).partition(|(_, naming)| *naming == Naming::Many);
    let by_path = report_names::test_names(&single.iter().map(|&(file, _)| file).collect::<Vec<_>>());
    let mut reports: Vec<_> = many.into_iter().map(|(file, _)| Planned { file, test: None }).collect();
    let mut unnamed = Vec::new();
    for ((file, naming), name) in single.into_iter().zip(by_path) {
        let stated = match naming {
            Naming::One(name) if !report_names::is_generic(&name) => Some(test_names::canonical(&name)),
            _ => None,
        };
        match name.or(stated) {
            Some(name) => reports.push(Planned { file, test: Some(name) }),
            None => unnamed.push(file),
        }
    }
    unnamed.extend(take_strays(&mut reports, known));
    let whole_suite = reports.is_empty() && !unnamed.is_empty();
    for file in unnamed {
        let path = file.path.display().to_string();
        if whole_suite {
            reports.push(Planned { file, test: Some(path) });
        } else {
            notes.leave_out(Omission::WholeSuite, path);
        }
    }
    drop_superseded(&mut reports, notes);
    drop_superseded_contexts(&mut reports, known, notes);
    Plan { reports, whole_suite }
}

/// Among tests with classes, a bare word that the results do not know is a module's name, or a run's.
fn take_strays<'a>(reports: &mut Vec<Planned<'a>>, known: &[Key]) -> Vec<&'a Found> {
    let names = || reports.iter().filter_map(|report| report.test.as_deref());
    let is_bare =
        |name: &&str| !name.contains(['.', ':', '/', '[', '(']) && !name.to_lowercase().starts_with("test");
    if names().filter(|name| test_names::has_class(name)).count() * 2 < names().count() {
        return Vec::new();
    }
    let bare: Vec<Key> = names().filter(is_bare).map(Key::of).collect();
    let mut strays: FxHashSet<&Key> = bare.iter().collect();
    for found in Matcher::new(&bare).pair(known).into_iter().flatten() {
        strays.remove(&bare[found.report]);
    }
    let is_stray =
        |report: &mut Planned| report.test.as_ref().is_some_and(|name| strays.contains(&Key::of(name)));
    reports.extract_if(.., is_stray).map(|report| report.file).collect()
}

/// A test's report that a flag names beats one in the case's folder, and a richer format a poorer.
fn drop_superseded(reports: &mut Vec<Planned>, notes: &mut Notes) {
    let standing = |report: &Planned| (!report.file.named, report.file.format);
    let mut best = FxHashMap::default();
    for report in reports.iter() {
        if let Some(test) = &report.test {
            let known = best.entry(Key::of(test)).or_insert(standing(report));
            *known = standing(report).min(*known);
        }
    }
    let is_beaten = |report: &mut Planned| {
        report.test.as_ref().is_some_and(|test| best[&Key::of(test)] < standing(report))
    };
    for report in reports.extract_if(.., is_beaten) {
        notes.leave_out(Omission::Superseded, report.file.path.display());
    }
}

/// coverage.py's JSON is made from its database, and both hold the tests that other reports would.
fn drop_superseded_contexts(reports: &mut Vec<Planned>, known: &[Key], notes: &mut Notes) {
    let has_contexts = |report: &Planned| report.test.is_none() && report.file.format.is_coverage_py();
    // The JSON needs no sources, so it wins unless the tests have run again since. Copying blurs the times.
    let standing = |Planned { file, .. }: &Planned| {
        let written = file.path.metadata().and_then(|it| it.modified()).unwrap_or(SystemTime::UNIX_EPOCH);
        let head_start = Duration::from_secs(if file.format == Format::CoveragePyJson { 2 } else { 0 });
        (file.named || file.depth == 0, written.checked_add(head_start))
    };
    let Some(best) = reports.iter().filter(|it| has_contexts(it)).max_by_key(|it| standing(it)) else {
        return;
    };
    let (format, is_named) = (best.file.format, standing(best).0);
    let others: Vec<Key> = reports.iter().filter_map(|report| report.test.as_deref()).map(Key::of).collect();
    let others_serve = !is_named && Matcher::new(&others).pair(known).iter().any(Option::is_some);
    let is_beaten = |report: &mut Planned| {
        has_contexts(report)
            && (others_serve || report.file.format != format || standing(report).0 != is_named)
    };
    for report in reports.extract_if(.., is_beaten) {
        notes.leave_out(Omission::Superseded, report.file.path.display());
    }
}
