//! Turns coverage.py's contexts into a row for each test.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::case::discover::plan::Planned;
use crate::case::formats::Format;
use crate::case::formats::coverage::coverage_py::contexts::{ContextId, Contexts, is_test_code};
use crate::case::formats::coverage::coverage_py::{MeasuredFile, database, json, source};
use crate::case::formats::coverage::listing::{Functions, Line, Listing};
use crate::case::input::limits;
use crate::case::input::remarks::Remarks;
use crate::case::notes::{Loaded, Notes, Omission, listed};
use crate::case::reports::Reader;
use crate::case::reports::mixed_builds::ReportId;
use crate::case::reports::row::Row;
use crate::case::sources::is_anchored;
use crate::case::test_names;

impl Reader<'_> {
    pub(super) fn add_coverage_py(
        &mut self,
        id: ReportId,
        report: &Planned,
        notes: &mut Notes,
    ) -> Loaded<()> {
        let (path, sources) = (&report.file.path, self.sources);
        let mut contexts = Contexts::default();
        let mut covered: FxHashMap<ContextId, FixedBitSet> = FxHashMap::default();
        let mut unnamed = Vec::new();
        let add = |mut file: MeasuredFile, contexts: &Contexts| {
            let found = sources.find(&file.path, &[]);
            if let Some(found) = found.as_ref().filter(|_| is_anchored(&file.path)) {
                file.path.clone_from(&found.name);
            }
            let users: BTreeSet<ContextId> = file.runs.iter().map(|&(context, _)| context).collect();
            if users.iter().filter_map(|&it| contexts.test(it)).any(|test| is_test_code(&file.path, test)) {
                notes.leave_out(Omission::TestCode, &file.path);
                return Ok(());
            }
            if lacks_functions(&file) {
                let text =
                    found.ok_or(anyhow!("not found")).and_then(|found| sources.code_page.read(&found.path));
                if let Err(error) = text.and_then(|text| source::complete(&mut file, &text)) {
                    unnamed.push(format!("{} ({error:#})", file.path));
                }
            }
            self.add_python_file(file, id, &mut covered)
        };
        let remarks = match report.file.format {
            Format::CoveragePyJson => {
                sources.code_page.load(path, |text| json::read(text, &mut contexts, add))?.1
            }
            _ => database::read(path, &mut contexts, add).map(|()| Remarks::default())?,
        };
        if !unnamed.is_empty() {
            notes.warnings.push(format!(
                "{} names no functions, so a file stands in for them as far as its source cannot be read: {}. \
                 Name the folder of the measured sources with --sources, or use `coverage json --show-contexts`",
                path.display(),
                listed(&unnamed)
            ));
        }
        let mut tests: BTreeMap<String, FixedBitSet> = BTreeMap::new();
        for (context, lines) in covered {
            match report.test.clone().or_else(|| contexts.test(context).map(test_names::canonical)) {
                Some(test) => tests.entry(test).or_default().union_with(&lines),
                None => notes.leave_out(Omission::OutsideTests, path.display()),
            }
        }
        self.rows.extend(tests.into_iter().map(|(name, lines)| (name, Row::Bits(lines), id, None)));
        Ok(((), remarks))
    }

    fn add_python_file(
        &mut self,
        mut file: MeasuredFile,
        id: ReportId,
        covered: &mut FxHashMap<ContextId, FixedBitSet>,
    ) -> Result<()> {
        let mut starts: Vec<u32> = file.statements.iter().chain(&file.excluded).copied().collect();
        starts.sort_unstable();
        // Python reports the later lines of a statement too, and at times only those.
        file.runs.retain_mut(|(_, line)| {
            let start = starts[..starts.partition_point(|start| start <= line)].last();
            *line = start.copied().unwrap_or(*line);
            *line > 0 && (start.is_some() || starts.is_empty())
        });
        let mut lines: BTreeMap<u32, bool> = file.statements.iter().map(|&line| (line, false)).collect();
        lines.extend(file.runs.iter().map(|&(_, line)| (line, true)));
        let mut functions: BTreeMap<&str, Vec<Line>> = BTreeMap::new();
        for (number, covered) in lines {
            let name = file.owners.get(&number).map_or("", |&owner| &file.functions[owner]);
            functions.entry(name).or_default().push(Line { number, covered });
        }
        let mut listing = Listing::default();
        for (name, lines) in functions {
            match name {
                "" => listing.add_file(&file.path, &lines, Functions::default())?,
                _ => listing.add_method(&file.path, ["", name, ""], &lines)?,
            }
        }
        self.matrix.record(&listing, id, &mut Vec::new())?;
        let mut ids = FxHashMap::default();
        for unit in listing.units() {
            ids.extend(
                unit.lines
                    .iter()
                    .filter_map(|line| Some((line.number, self.matrix.line_id(&unit, line.number)?))),
            );
        }
        for (context, line) in file.runs.iter().filter_map(|(context, line)| Some((context, ids.get(line)?)))
        {
            limits::check_matrix(covered.len(), self.matrix.line_count())?;
            covered.entry(*context).or_default().grow_and_insert(*line as usize);
        }
        Ok(())
    }
}

fn lacks_functions(file: &MeasuredFile) -> bool {
    let is_unplaced = file.statements.is_empty() && file.functions.is_empty()
        || file.statements.iter().any(|line| !file.owners.contains_key(line));
    is_unplaced && !file.runs.is_empty() && file.path.ends_with(".py")
}
