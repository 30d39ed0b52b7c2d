//! Sorts the files of a case into its parts.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::report_names;
use crate::case::formats::{Format, coverage};
use crate::case::input::text::{CodePage, Text};
use crate::case::input::walk::{self, File};
use crate::case::notes::{Notes, Omission, Part};
use crate::case::{Request, test_names};

/// Files of these kinds are no reports or results, so they are not opened to see.
const NEVER_REPORTS: [&str; 27] = [
    "class", "cpp", "cs", "css", "dll", "gcda", "gcno", "gif", "go", "hpp", "html", "jar", "java", "jpg",
    "js", "kt", "md", "php", "png", "py", "pyc", "rlib", "rmeta", "rs", "so", "ts", "zip",
];
const BACKUPS: [&str; 6] = ["~", ".bak", ".old", ".orig", ".swp", ".tmp"];
const RESULTS_NAMES: [&str; 3] = ["failing_tests", "failing-tests", "tests.trigger"];
const ARCHIVES: [&str; 2] = [".tar.bz2", ".tbz2"];

#[derive(Clone, Debug)]
pub struct Found {
    pub path: PathBuf,
    /// How many parts of the path lie beneath the folder that was searched.
    pub depth: usize,
    /// Whether a flag led to it. Such a file beats one in the case's folder.
    pub named: bool,
    pub format: Format,
}

#[derive(Default)]
pub struct Inventory {
    pub coverage: Vec<Found>,
    pub results: Vec<Found>,
    /// Java files and archives, which may hold generated tests.
    pub tests: Vec<Found>,
    pub truth: Option<PathBuf>,
    /// Every file in the case's folder, among which the program's sources may be.
    pub files: Vec<PathBuf>,
    pub json: Vec<String>,
}

pub struct Finder<'a> {
    code_page: CodePage,
    notes: &'a mut Notes,
    inventory: Inventory,
    seen: FxHashSet<(Option<Part>, PathBuf)>,
}

impl<'a> Finder<'a> {
    pub fn new(code_page: CodePage, notes: &'a mut Notes) -> Self {
        Self { code_page, notes, inventory: Inventory::default(), seen: FxHashSet::default() }
    }

    /// Only the parts that flags name.
    pub fn named_parts(mut self, request: &Request) -> Inventory {
        self.search_named(request);
        self.inventory
    }

    pub fn all_parts(mut self, request: &Request) -> Result<Inventory> {
        let files = walk::files(&request.path, self.notes)?;
        self.search_named(request);
        let named_results = self.inventory.results.len();
        self.sort(&files, None);
        if request.results.is_empty() && request.path.is_file() {
            self.search_beside(&request.path)?;
        } else if !request.results.is_empty() {
            for found in self.inventory.results.drain(named_results..) {
                self.notes.leave_out(Omission::Superseded, found.path.display());
            }
        }
        let truths = files.iter().filter(|file| lower_name(&file.path) == "truth.json");
        self.inventory.truth = truths.min_by_key(|file| file.depth).map(|file| file.path.clone());
        self.inventory.files = files.into_iter().map(|file| file.path).collect();
        Ok(self.inventory)
    }

    /// One file of coverage.py's is a whole case, once it has the results that lie beside it.
    fn search_beside(&mut self, path: &Path) -> Result<()> {
        if self.inventory.coverage.iter().any(|found| found.path == path && found.format.is_coverage_py()) {
            let mut files: Vec<_> = walk::beside(path)?
                .into_iter()
                .map(|path| File { identity: path.clone(), path, depth: 1 })
                .collect();
            files.retain(|file| {
                format_of(file, None, self.code_page).is_ok_and(|it| it.part() == Some(Part::Results))
            });
            self.sort(&files, None);
        }
        Ok(())
    }

    fn search_named(&mut self, request: &Request) {
        for (roots, part, wanted) in [
            (
                &request.coverage,
                Part::Coverage,
                &*format!("coverage report ({}). Check --coverage", coverage::NAMES),
            ),
            (&request.results, Part::Results, "results (failing_tests or JUnit XML). Check --results"),
            (&request.tests, Part::Tests, "Java file or .tar.bz2 archive. Check --tests"),
        ] {
            for root in roots {
                match walk::files(root, self.notes) {
                    Ok(files) if self.sort(&files, Some(part)) => {}
                    Ok(_) => self.notes.problem(root, format!("this holds no {wanted}")),
                    Err(error) => self.notes.problem(root, error),
                }
            }
        }
    }

    /// Takes the files that play the `wanted` part, or any. Says whether there were some, sound or broken.
    fn sort(&mut self, files: &[File], wanted: Option<Part>) -> bool {
        let code_page = self.code_page;
        let formats: Vec<_> = files.par_iter().map(|file| format_of(file, wanted, code_page)).collect();
        let is_report =
            |format: &Result<Format>| format.as_ref().is_ok_and(|it| it.part() == Some(Part::Coverage));
        let reports: FxHashSet<&Path> = files
            .iter()
            .zip(&formats)
            .filter(|(_, format)| is_report(format))
            .map(|(file, _)| &*file.path)
            .collect();
        let report_folders: FxHashSet<_> = reports.iter().map(|path| path.parent()).collect();
        let mut any = false;
        for (file, format) in files.iter().zip(formats) {
            let among_reports = report_folders.contains(&file.path.parent());
            let part = format.as_ref().ok().copied().and_then(Format::part);
            if part.zip(wanted).is_some_and(|(part, wanted)| part != wanted) {
                continue;
            }
            any |= part.is_some();
            if !self.seen.insert((part, file.identity.clone())) {
                continue;
            }
            match (format, part) {
                (Ok(_), Some(Part::Coverage | Part::Results)) if is_copy(file, &reports) => {
                    self.notes.leave_out(Omission::Copy, file.path.display());
                }
                (Ok(format), Some(part)) => {
                    let list = match part {
                        Part::Coverage => &mut self.inventory.coverage,
                        Part::Results => &mut self.inventory.results,
                        _ => &mut self.inventory.tests,
                    };
                    list.push(Found {
                        path: file.path.clone(),
                        depth: file.depth,
                        named: wanted.is_some(),
                        format,
                    });
                }
                (Ok(Format::Json), _) if file.depth == 1 => {
                    self.inventory.json.push(file.path.display().to_string())
                }
                (format, _) => any |= self.explain(file, format, among_reports),
            }
        }
        any
    }

    /// A file that should be a report and is none must not pass unseen. Says whether it is a problem.
    fn explain(&mut self, file: &File, format: Result<Format>, among_reports: bool) -> bool {
        let name = lower_name(&file.path);
        let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        let stem = report_names::stem(&file.path);
        let marks_a_test = |name: &str| name.contains('#') || name.contains("::");
        let mut folders = file.path.ancestors().skip(1).take(file.depth.saturating_sub(1).min(2));
        let in_a_tests_folder = folders.any(|folder| {
            let name = folder.file_name().unwrap_or_default().to_string_lossy();
            marks_a_test(&name) || name.contains('.') && report_names::is_class(&name)
        });
        let named_for_a_test = marks_a_test(&stem)
            || if among_reports { test_names::has_class(&stem) } else { in_a_tests_folder };
        let of_a_tool = stem.starts_with("TEST-") || report_names::is_generic(&stem);
        let expected =
            report_names::EXTENSIONS.contains(&extension) && (named_for_a_test || of_a_tool || among_reports);
        let has_a_tools_name = ["coverage.json", "matrix.txt"].contains(&&*name);
        if !expected && !has_a_tools_name && file.depth > 0 {
            return false;
        }
        let error = match format {
            Err(error) => error,
            Ok(Format::Empty) => anyhow!("the file is empty. Make it again, or remove it"),
            Ok(Format::OtherXml | Format::Json) if !named_for_a_test && file.depth > 0 => {
                self.notes.leave_out(Omission::OtherFormat, file.path.display());
                return false;
            }
            Ok(_) => anyhow!(
                "this is no report that fdg reads: JUnit XML, {}. Make it again in one of those, or remove it",
                coverage::NAMES
            ),
        };
        // Lost results could hide a failure, so only what is surely coverage may be left out.
        let is_coverage = has_a_tools_name
            || ["info", "lcov"].contains(&extension)
            || named_for_a_test
            || among_reports && stem.starts_with("test_");
        if is_coverage && !stem.starts_with("TEST-") && file.depth > 0 {
            self.notes.damage(&file.path, Part::Coverage, error);
        } else {
            self.notes.problem(&file.path, error);
        }
        true
    }
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn sniff(path: &Path, code_page: CodePage) -> Result<Format> {
    Format::of(&mut Text::open(path, code_page)?)
}

fn format_of(file: &File, wanted: Option<Part>, code_page: CodePage) -> Result<Format> {
    let name = lower_name(&file.path);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let given_as = wanted.filter(|_| file.depth == 0);
    if extension == "java" {
        return Ok(Format::Java);
    } else if ARCHIVES.iter().any(|ending| name.ends_with(ending)) || given_as == Some(Part::Tests) {
        return Ok(Format::Archive);
    } else if wanted == Some(Part::Tests) || file.depth > 0 && NEVER_REPORTS.contains(&extension) {
        return Ok(Format::Unknown);
    }
    // Bare names have no look of their own, so a list is known by its name, or by the flag that gave it.
    let listed = RESULTS_NAMES.contains(&name.trim_end_matches(".gz").trim_end_matches(".txt"));
    match sniff(&file.path, code_page) {
        Ok(Format::Junit) => Ok(Format::Junit),
        // A database that is empty or cut short no longer looks like one.
        Ok(Format::Empty | Format::Unknown) | Err(_) if name == ".coverage" => Ok(Format::CoveragePyDatabase),
        _ if listed => Ok(Format::FailingTests),
        Ok(Format::Unknown | Format::GzoltarSpectra)
            if given_as == Some(Part::Results) && extension != "xml" =>
        {
            Ok(Format::FailingTests)
        }
        // A log may start as such a list does.
        Ok(Format::FailingTests) if wanted.is_none() && file.depth > 0 => Ok(Format::Unknown),
        format => format,
    }
}

/// What an editor or a file manager leaves beside a report, and which would count as one more passing test.
fn is_copy(file: &File, reports: &FxHashSet<&Path>) -> bool {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    let original = name.rsplit_once('.').and_then(|(stem, extension)| {
        let (original, mark) = stem.rsplit_once(" - ").or_else(|| stem.rsplit_once(' '))?;
        let numbered =
            mark.strip_prefix('(').and_then(|mark| mark.strip_suffix(')')?.parse::<u8>().ok()).is_some();
        (numbered || mark.eq_ignore_ascii_case("copy"))
            .then(|| file.path.with_file_name(format!("{original}.{extension}")))
    });
    file.depth > 0
        && (BACKUPS.iter().any(|ending| name.ends_with(ending))
            || original.is_some_and(|path| reports.contains(&*path)))
}
