//! The working tree against the baseline, in terms of one case's program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::git::Differing;
use super::lines::{SourceFile, source_files};
use super::{Baseline, is_source};
use crate::case::{Case, read_text};
use crate::collect::os::files::{empty_folder, has_extension, write_file};
use crate::java::{Edit, Versions, edits, lines_naming};
use crate::plural::counted;
use crate::spectrum::{Changes, Spectrum};

/// How many files a note names.
const EXAMPLES: usize = 3;

#[derive(Default)]
pub struct Comparison {
    pub changes: Changes,
    /// What the user should know, a sentence each.
    pub notes: Vec<String>,
    /// The program's source files that would compile to other classes in the old version, as they were, in UTF-8.
    pub old_sources: Vec<PathBuf>,
    /// The class and the name of each declaration that is new or changed, tests among them.
    edited: Vec<(String, String)>,
}

impl Comparison {
    /// `folder` is emptied, and gets the old sources.
    pub fn new(baseline: &Baseline, case: &Case, folder: &Path) -> Result<Self> {
        empty_folder(folder)?;
        let sources = source_files(case);
        let roots = Vec::from_iter(case.source_roots.iter().filter_map(|root| root.canonicalize().ok()));
        // A file that is gone may have moved here from anywhere.
        let (compared, others): (Vec<_>, Vec<_>) = baseline.differing()?.into_iter().partition(|file| {
            is_source(&file.path)
                && (!file.path.exists() || roots.iter().any(|root| file.path.starts_with(root)))
        });
        let copy_of = |path: &Path| folder.join(path.strip_prefix("/").unwrap_or(path));
        let versions = compared.par_iter().map(|file| versions(file, &copy_of(&file.path)));
        let versions: Vec<Versions> = versions.collect::<Result<_>>()?;
        let edits = edits(&versions);

        let mut comparison = Self::default();
        comparison.changes.revision.clone_from(&baseline.revision);
        let mut constants = Vec::new();
        for edit in &edits {
            comparison.edited.extend(edit.names.iter().map(|name| (edit.owner.clone(), name.clone())));
            let has_code =
                sources.get(&compared[edit.file].path).is_some_and(|file| comparison.add(edit, file));
            constants.extend(Some(edit).filter(|edit| edit.alters_field && !has_code));
        }
        let users = comparison.add_uses(&constants, &sources);
        comparison.put_in_order();

        let is_program_root = |root: &&PathBuf| sources.keys().any(|path| path.starts_with(root));
        let program_roots = Vec::from_iter(roots.iter().filter(is_program_root));
        let users = users.into_iter().filter(|(path, _)| compared.iter().all(|file| file.path != **path));
        let old = compared.iter().map(|file| &file.path).zip(versions.into_iter().map(|it| it.before));
        for (path, text) in old.chain(users) {
            if !text.is_empty() && program_roots.iter().any(|root| path.starts_with(root)) {
                write_file(&copy_of(path), text)?;
                comparison.old_sources.push(copy_of(path));
            }
        }
        comparison.notes.extend(comparison.emptiness(baseline, &case.spectrum, &sources));
        comparison.notes.extend(left_out(baseline, &others));
        Ok(comparison)
    }

    /// Says whether the edit touches any code.
    fn add(&mut self, edit: &Edit, file: &SourceFile) -> bool {
        let diff = self.changes.files.entry(file.name.clone()).or_default();
        diff.added.extend(edit.added.iter().cloned().flatten());
        diff.removed.extend_from_slice(&edit.removed);
        let statements = edit.added.iter().cloned().chain(edit.gaps.iter().map(|&line| line..=line));
        let (declaration, before) = (edit.first_line..=edit.last_line, self.changes.lines.len());
        self.changes.lines.extend(statements.flat_map(|statement| file.lines_for(&statement, &declaration)));
        self.changes.lines.len() > before
    }

    /// A constant has no code of its own: the compiler copies it to each use. Gives the files that use any.
    fn add_uses<'a>(
        &mut self,
        constants: &[&Edit],
        sources: &'a BTreeMap<PathBuf, SourceFile>,
    ) -> Vec<(&'a PathBuf, String)> {
        let mut users = Vec::new();
        for (path, file) in sources.iter().filter(|_| !constants.is_empty()) {
            let Ok(text) = read_text(path) else { continue };
            let in_reach = constants.iter().filter(|constant| text.contains(&constant.owner));
            let names = Vec::from_iter(in_reach.flat_map(|constant| &constant.names).map(String::as_str));
            let rows = Vec::from_iter(text.lines().map(str::trim_start));
            let is_use = |&line: &u32| {
                let declares = |it: &&Edit| {
                    (it.first_line..=it.last_line).contains(&line) && file.name.contains(&it.owner)
                };
                !constants.iter().any(declares)
                    && rows.get(line as usize - 1).is_some_and(|row| !row.starts_with("import "))
            };
            let uses = Vec::from_iter(lines_naming(&text, &names).into_iter().filter(is_use));
            self.changes.lines.extend(uses.iter().flat_map(|&line| file.lines_up_to(line)));
            users.extend((!uses.is_empty()).then_some((path, text)));
        }
        users
    }

    fn put_in_order(&mut self) {
        self.changes.lines.sort_unstable();
        self.changes.lines.dedup();
        for diff in self.changes.files.values_mut() {
            diff.added.sort_unstable();
            diff.added.dedup();
            diff.removed.sort_by_key(|&(line, _)| line);
        }
    }

    /// Why the changes tell nothing, if so.
    fn emptiness(
        &self,
        baseline: &Baseline,
        spectrum: &Spectrum,
        sources: &BTreeMap<PathBuf, SourceFile>,
    ) -> Option<String> {
        let (Baseline { revision, repository, .. }, program) = (baseline, &spectrum.program);
        let is_run = |&line: &usize| {
            spectrum
                .failing_tests()
                .any(|test| test.coverage.covers_any(program.lines_of(program.method_of(line))))
        };
        let cause = if !sources.keys().any(|path| path.starts_with(&repository.top)) {
            format!(
                "none of the program's sources was found in {}. Name them with --sources",
                repository.top.display()
            )
        } else if self.changes.lines.is_empty() {
            "no changes to the program's code, beyond comments, formatting, moves and renames".to_owned()
        } else if !self.changes.lines.iter().any(is_run) {
            "no failing test runs a changed method".to_owned()
        } else {
            return None;
        };
        Some(format!("--since {revision} gives no clue: {cause}."))
    }

    /// Whether the old version lacks this test, or has it in another form.
    pub fn has_edited(&self, test: &str) -> bool {
        let (class, method) = test.split_once("::").unwrap_or((test, ""));
        let (class, method) = (class.rsplit(['.', '$']).next(), method.split(['[', '(']).next());
        self.edited.iter().any(|(owner, name)| (Some(&**owner), Some(&**name)) == (class, method))
    }

    /// For a line of progress.
    pub fn summary(&self, spectrum: &Spectrum) -> String {
        let mut methods =
            Vec::from_iter(self.changes.lines.iter().map(|&line| spectrum.program.method_of(line)));
        methods.dedup();
        format!("{} since {}", counted(methods.len(), "method"), self.changes.revision)
    }
}

/// The old content goes through a file, so that both are decoded alike.
fn versions(file: &Differing, copy: &Path) -> Result<Versions> {
    let mut versions =
        Versions { before: String::new(), after: String::new(), is_java: has_extension(&file.path, "java") };
    let name = file.path.display();
    let cannot_read = || format!("cannot read the old {name}");
    if let Some(content) = file.old_content().with_context(cannot_read)? {
        versions.before =
            write_file(copy, content).and_then(|()| read_text(copy)).with_context(cannot_read)?;
    }
    if file.path.is_file() {
        versions.after = read_text(&file.path).with_context(|| format!("cannot read {name}"))?;
    }
    Ok(versions)
}

fn left_out(baseline: &Baseline, files: &[Differing]) -> Option<String> {
    let is_prose = |path: &Path| ["md", "adoc", "rst"].iter().any(|extension| has_extension(path, extension));
    let names = files.iter().map(|file| baseline.inside(&file.path)).filter(|path| !is_prose(path));
    let names = Vec::from_iter(names.map(Path::to_string_lossy));
    let examples = names.chunks(EXAMPLES).next()?.join(", ");
    Some(format!(
        "--since compares only the program's sources, and not {} changed too: {examples}{}",
        counted(names.len(), "file") + " that",
        if names.len() > EXAMPLES { " and more." } else { "." }
    ))
}
