//! Opens a case: as far as it goes, for `check`, or whole or not at all, for every other command.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use rustc_hash::FxHashMap;

use super::assemble::generated::{self, Generated};
use super::assemble::{self, candidates, sanity};
use super::discover::inventory::{self, Finder};
use super::formats::Format;
use super::input::text::CodePage;
use super::notes::{Notes, Part, listed};
use super::sources::SourceSearch;
use super::test_names::Key;
use super::{Case, Request, spectrum_file};

/// How many problems an error spells out.
const SHOWN: usize = 5;

/// What could be read of a case, and what there is to say about it.
#[derive(Debug, Default)]
pub struct Survey {
    pub case: Case,
    pub notes: Notes,
}

pub fn open(request: &Request) -> Result<Case> {
    let Survey { mut case, notes } = survey(request);
    let faults: Vec<&str> = notes.problems.iter().chain(&notes.missing).map(String::as_str).collect();
    if faults.len() > SHOWN {
        bail!("{}\nand {} more, which `fdg check` lists", faults[..SHOWN].join("\n"), faults.len() - SHOWN);
    } else if !faults.is_empty() {
        bail!(faults.join("\n"));
    }
    case.warnings.extend(notes.omission_warnings());
    Ok(case)
}

pub fn survey(request: &Request) -> Survey {
    let mut notes = Notes::default();
    let mut case = match CodePage::named(request.encoding.as_deref()) {
        Ok(code_page) => read(request, code_page, &mut notes),
        Err(error) => {
            notes.problems.push(error.to_string());
            Case::default()
        }
    };
    if case.name.is_empty() {
        case.name = name_of(&request.path);
    }
    notes.conclude();
    case.warnings.append(&mut notes.warnings);
    Survey { case, notes }
}

fn name_of(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.trim_end_matches(".gz").trim_end_matches(".json").to_owned()
}

fn read(request: &Request, code_page: CodePage, notes: &mut Notes) -> Case {
    let mut sources = SourceSearch::new(&request.sources, code_page, notes);
    let case = match spectrum_path(&request.path, code_page) {
        Some(path) => read_spectrum(&path, request, code_page, notes),
        None => assemble::read(request, &mut sources, notes)
            .map_err(|error| notes.problem(&request.path, error))
            .ok(),
    };
    let mut case = case.unwrap_or_default();
    for (folder, roots) in sources.named_roots(&case.spectrum.program).rev() {
        if roots.is_empty() && notes.problems.is_empty() && notes.missing.is_empty() {
            notes
                .warnings
                .push(format!("{} holds none of the program's files. Check --sources", folder.display()));
        }
        case.source_roots.splice(..0, roots);
    }
    case
}

fn spectrum_path(path: &Path, code_page: CodePage) -> Option<PathBuf> {
    if path.is_dir() {
        return Some(path.join(spectrum_file::FILE_NAME)).filter(|path| path.is_file());
    }
    let name = path.to_string_lossy().to_lowercase();
    let is_spectrum = match inventory::sniff(path, code_page) {
        Ok(Format::Json) => true,
        Ok(Format::Unknown) => name.trim_end_matches(".gz").ends_with(".json"),
        _ => false,
    };
    is_spectrum.then(|| path.to_owned())
}

fn read_spectrum(path: &Path, request: &Request, code_page: CodePage, notes: &mut Notes) -> Option<Case> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let loaded = code_page.load(path, |text| spectrum_file::parse(text, folder));
    let mut case = Case { code_page, ..notes.take(path, Part::Spectrum, "JSON", loaded)? };
    case.source_roots.push(folder.to_owned());
    case.add_later_calls();
    if !request.coverage.is_empty() || !request.results.is_empty() {
        notes.problem(
            path,
            "a spectrum file has its own coverage and results. Leave out --coverage and --results",
        );
        return Some(case);
    }
    let java = Finder::new(code_page, notes).named_parts(request).tests;
    add_scripts(&mut case, &generated::list(&java, code_page, notes).tests, notes);
    candidates::name_candidates(&mut case, &request.candidates, &java, notes);
    // `collect` cannot know the faulty methods, so they are named beside what it wrote.
    let truth_file = request.path.join("truth.json");
    if truth_file.is_file() {
        let named = assemble::truth::read(&truth_file, &case.spectrum, code_page, notes);
        case.truth.labels.extend(named.labels);
        if !named.faulty.is_empty() {
            case.truth.faulty = named.faulty;
        }
    }
    let failing: Vec<_> = case.spectrum.failing_tests().collect();
    let blind: Vec<_> =
        failing.iter().filter(|test| test.coverage.covers_nothing()).map(|test| &test.name).collect();
    let no_coverage = || format!("the failing test {} has no coverage: it runs no line", listed(&blind));
    if failing.is_empty() {
        notes.missing.push(format!("{}: {}", path.display(), sanity::no_failing_test(request, notes)));
    } else if blind.len() == failing.len() {
        notes.problem(path, format!("{}. Measure it again on the instrumented program", no_coverage()));
    } else if !blind.is_empty() {
        notes.warnings.push(format!("{}, so it points to no suspect", no_coverage()));
    }
    Some(case)
}

/// `--tests` gives sources to the candidates that the file has none for.
fn add_scripts(case: &mut Case, generated: &[Generated], notes: &mut Notes) {
    let by_key: FxHashMap<_, _> = generated.iter().map(|it| (Key::of(&it.test.name), it)).collect();
    let candidates = &mut Arc::make_mut(&mut case.spectrum).candidates;
    let wanted: Vec<_> = (candidates.iter().zip(&case.questions))
        .map(|(candidate, known)| by_key.get(&Key::of(&candidate.name)).copied().filter(|_| known.is_none()))
        .collect();
    for ((candidate, known), script) in
        candidates.iter_mut().zip(&mut case.questions).zip(Generated::scripts(&wanted, notes))
    {
        if let Some(mut script) = script {
            script.test.name.clone_from(&candidate.name);
            *candidate = script.candidate(candidate.coverage.clone());
            *known = Some(script.question());
        }
    }
}
