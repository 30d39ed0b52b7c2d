//! Reads a spectrum file as a stream, whatever the order of its keys.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{FORMAT, StoredMethod, VERSION, outcome_spelled, outcome_word, truth_word};
use crate::case::call::RecordedCall;
use crate::case::formats::json::Json;
use crate::case::input::limits;
use crate::case::input::text::Text;
use crate::case::reports::row::Row;
use crate::case::run_store::RunStore;
use crate::case::{Case, Question, Script};
use crate::java;
use crate::spectrum::{Candidate, Changes, Failure, Method, Outcome, Place, Program, Run, Spectrum, Test};

/// Relative paths in the file start from `folder`.
pub fn parse(text: &mut Text, folder: &Path) -> Result<Case> {
    let mut stored = Stored::default();
    let mut json = Json(text);
    let read = json.object(|json, key| stored.read_field(json, key)).and_then(|()| json.end());
    // Another format or version explains any other fault.
    stored.check_header(read.is_ok())?;
    read.with_context(|| format!("line {}", text.line()))?;
    stored.into_case(folder)
}

#[derive(Default)]
struct Stored {
    format: Option<Value>,
    version: Option<Value>,
    name: Option<String>,
    methods: Option<Vec<Method>>,
    line_count: usize,
    faulty: Option<Vec<usize>>,
    faulty_lines: Option<Vec<usize>>,
    source_roots: Option<Vec<PathBuf>>,
    warnings: Option<Vec<String>>,
    collected: Option<bool>,
    runs: Option<Vec<Arc<Run>>>,
    run_store: Option<RunStore>,
    changes: Option<Changes>,
    tests: Vec<Entry>,
    candidates: Vec<Entry>,
}

/// A test or a candidate.
#[derive(Default)]
struct Entry {
    name: String,
    covers: Option<Row>,
    outcome: Option<Outcome>,
    truth: Option<Outcome>,
    wrong_values: Option<Vec<String>>,
    message: Option<String>,
    trace: Option<String>,
    parameters: Option<String>,
    source: Option<String>,
    file: Option<PathBuf>,
    first_line: Option<u32>,
    imports: Option<Vec<String>>,
    variation: Option<String>,
    kind: Option<String>,
    call: Option<RecordedCall>,
    place: Option<Arc<Place>>,
}

impl Stored {
    fn read_field(&mut self, json: &mut Json, key: &str) -> Result<bool> {
        match key {
            "format" => self.format = json.value()?,
            "version" => self.version = json.value()?,
            "name" => self.name = json.value()?,
            "faulty" => self.faulty = json.value()?,
            "faulty_lines" => self.faulty_lines = json.value()?,
            "source_roots" => self.source_roots = json.value()?,
            "warnings" => self.warnings = json.value()?,
            "collected" => self.collected = json.value()?,
            "runs" => self.read_runs(json)?,
            "run_store" => self.run_store = json.value()?,
            "changes" => self.changes = json.value()?,
            "methods" => self.read_methods(json)?,
            "tests" => self.tests = read_entries(json, self.line_count)?,
            "candidates" => self.candidates = read_entries(json, self.line_count)?,
            _ => return Ok(false),
        }
        self.check_header(false)?;
        Ok(true)
    }

    fn read_methods(&mut self, json: &mut Json) -> Result<()> {
        let methods = self.methods.insert(Vec::new());
        let mut name_bytes = 0;
        json.array(|json| {
            json.0.start_piece();
            let StoredMethod(method) =
                json.value().with_context(|| format!("entry {}", methods.len() + 1))?;
            self.line_count += method.lines.len();
            name_bytes +=
                method.class.len() + method.name.len() + method.descriptor.len() + method.file.len();
            methods.push(method);
            limits::check_names(name_bytes)?;
            limits::check_count(methods.len(), limits::METHODS, "methods")?;
            limits::check_count(self.line_count, limits::LINES, "lines")
        })
    }

    fn read_runs(&mut self, json: &mut Json) -> Result<()> {
        let (runs, mut lines) = (self.runs.insert(Vec::new()), 0);
        json.array(|json| {
            json.0.start_piece();
            let run: Run = json.value()?;
            lines += run.lines.len() + 1;
            runs.push(Arc::new(run));
            limits::check_count(lines, limits::LINES, "lines of recorded runs")
        })
    }

    /// Until the file is `complete`, a missing field may yet come.
    fn check_header(&self, complete: bool) -> Result<()> {
        if self.format.as_ref().map_or(complete, |format| format != FORMAT) {
            bail!(
                "this is no spectrum file: it lacks \"format\": \"{FORMAT}\". Name one, or a case's folder"
            );
        }
        match &self.version {
            None if complete => bail!("\"version\" is missing. Add \"version\": {VERSION}"),
            Some(version) if version.as_u64().is_some_and(|version| version > VERSION.into()) => {
                bail!("version {version} is newer than this fdg, which reads version {VERSION}. Upgrade fdg")
            }
            Some(version) if version != VERSION => {
                bail!(
                    "version {version} is not known; this fdg reads version {VERSION}. Write the file again"
                )
            }
            _ => Ok(()),
        }
    }

    fn check_entries(&self) -> Result<()> {
        let line_count = self.line_count;
        limits::check_matrix(self.tests.len() + self.candidates.len(), line_count)?;
        let mut names = FxHashSet::default();
        for Entry { name, covers, .. } in self.tests.iter().chain(&self.candidates) {
            ensure!(names.insert(name), "duplicate name {name}. Give each test and candidate its own");
            let covers =
                covers.as_ref().with_context(|| format!("{name} has no \"covers\". Add its ranges"))?;
            ensure!(
                covers.end() <= line_count,
                "{name} has a range out of bounds: it ends at {}, and the methods have {line_count} lines. \
                 Ranges count lines from 0 through the methods, and leave out their end",
                covers.end()
            );
        }
        Ok(())
    }

    fn into_case(mut self, folder: &Path) -> Result<Case> {
        let methods = self.methods.take().context("\"methods\" is missing. List the program's methods")?;
        self.check_entries()?;
        let mut case = Case {
            name: self.name.unwrap_or_default(),
            source_roots: self.source_roots.iter().flatten().map(|root| folder.join(root)).collect(),
            is_collected: self.collected.unwrap_or_default(),
            warnings: self.warnings.unwrap_or_default(),
            runs: self.run_store.map(|store| Arc::new(RunStore::at(folder.join(store.file), store.id))),
            questions: self
                .candidates
                .par_iter_mut()
                .map(|entry| entry.question(folder, &methods).map(Arc::new))
                .collect(),
            ..Case::default()
        };
        let mut seen = FxHashSet::default();
        if let Some(Method { class, name, descriptor, .. }) =
            methods.iter().find(|it| !seen.insert((&it.class, &it.name, &it.descriptor, &it.file)))
        {
            case.warnings
                .push(format!("duplicate method {class}#{name}{descriptor}: each entry is ranked apart"));
        }
        for index in self.faulty.unwrap_or_default() {
            let count = methods.len();
            ensure!(
                index < count,
                "\"faulty\" has {index}, out of bounds for {count} methods. Count them from 0"
            );
            case.truth.faulty.push(index);
        }
        case.truth.faulty.sort_unstable();
        case.truth.faulty.dedup();
        case.truth.faulty_lines = self.faulty_lines.unwrap_or_default();
        if let Some(line) = case.truth.faulty_lines.iter().find(|&&line| line >= self.line_count) {
            bail!("\"faulty_lines\" has {line}, out of bounds. Lines count from 0 through the methods");
        }
        let coverage =
            |row: Option<Row>| row.map(|row| row.into_coverage(self.line_count)).unwrap_or_default();
        let mut spectrum = Spectrum { program: Arc::new(Program::new(methods)), ..Spectrum::default() };
        for Entry { name, outcome, covers, message, trace, parameters, .. } in self.tests {
            let outcome =
                outcome.with_context(|| format!("{name} has no \"outcome\". Add \"pass\" or \"fail\""))?;
            let failure = (message.is_some() || trace.is_some()).then(|| Failure {
                message: message.unwrap_or_default(),
                trace: trace.unwrap_or_default(),
                parameters: parameters.unwrap_or_default(),
            });
            spectrum.tests.push(Test { name, outcome, coverage: coverage(covers), failure });
        }
        spectrum.runs = self.runs.unwrap_or_default();
        if let Some(mut changes) = self.changes {
            changes.lines.sort_unstable();
            ensure!(
                changes.lines.last().is_none_or(|&line| line < self.line_count),
                "\"changes\" has a line out of bounds. Lines count from 0 through the methods"
            );
            spectrum.changes = Some(Arc::new(changes));
        }
        for (Entry { name, truth, wrong_values, covers, place, .. }, question) in
            self.candidates.into_iter().zip(&case.questions)
        {
            case.truth.labels.extend(truth.map(|truth| (name.clone(), truth)));
            case.truth.wrong_values.extend(wrong_values.map(|paths| (name.clone(), paths)));
            let coverage = coverage(covers);
            spectrum.candidates.push(match question.as_deref() {
                Some(Question::Call(call)) => call.candidate(name, coverage, place.unwrap_or_default()),
                Some(Question::Step(step)) => step.step_candidate(name, coverage),
                Some(Question::Test(script)) => Candidate { place, ..script.candidate(coverage) },
                None => Candidate { name, coverage, place, ..Candidate::default() },
            });
        }
        case.spectrum = Arc::new(spectrum);
        Ok(case)
    }
}

/// `line_count` is 0 where the methods are still to come.
fn read_entries(json: &mut Json, line_count: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut ranges = Vec::new();
    let mut text_bytes = 0;
    json.array(|json| {
        json.0.start_piece();
        let mut entry = Entry::default();
        json.object(|json, key| entry.read_field(json, key, &mut ranges, line_count)).with_context(|| {
            if entry.name.is_empty() { format!("entry {}", entries.len() + 1) } else { entry.name.clone() }
        })?;
        ensure!(!entry.name.is_empty(), "entry {} has no \"name\". Give it one", entries.len() + 1);
        text_bytes += entry.text_bytes();
        entries.push(entry);
        limits::check_names(text_bytes)?;
        limits::check_count(entries.len(), limits::TESTS, "tests")
    })?;
    Ok(entries)
}

impl Entry {
    fn read_field(
        &mut self,
        json: &mut Json,
        key: &str,
        ranges: &mut Vec<Range<u32>>,
        line_count: usize,
    ) -> Result<bool> {
        let mut outcome =
            |spell| json.value::<Option<String>>()?.map(|word| outcome_spelled(&word, spell)).transpose();
        match key {
            "outcome" => self.outcome = outcome(outcome_word)?,
            "truth" => self.truth = outcome(truth_word)?,
            "name" => self.name = json.value()?,
            "wrong_values" => self.wrong_values = json.value()?,
            "message" => self.message = json.value()?,
            "parameters" => self.parameters = json.value()?,
            "trace" => self.trace = json.value()?,
            "source" => self.source = json.value()?,
            "file" => self.file = json.value()?,
            "first_line" => self.first_line = json.value()?,
            "imports" => self.imports = json.value()?,
            "variation" => self.variation = json.value()?,
            "kind" => self.kind = json.value()?,
            "place" => self.place = json.value()?,
            "call" => self.call = json.value()?,
            "covers" => {
                ranges.clear();
                json.ranges(ranges)?;
                for &Range { start, end } in ranges.iter() {
                    ensure!(
                        start <= end,
                        "the range [{start}, {end}] runs backwards. Write it as [start, end]"
                    );
                    ensure!(
                        end as usize <= limits::LINES,
                        "the range [{start}, {end}] is out of bounds. Ranges count lines from 0 through the methods"
                    );
                }
                self.covers = Some(Row::among(ranges, line_count));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn text_bytes(&self) -> usize {
        let texts = [&self.message, &self.trace, &self.parameters, &self.source, &self.variation]
            .into_iter()
            .flatten();
        texts.chain(self.imports.iter().flatten()).chain([&self.name]).map(String::len).sum()
    }

    fn question(&mut self, folder: &Path, methods: &[Method]) -> Option<Question> {
        let call = self.call.take().and_then(|call| Some((methods.get(call.method)?, call)));
        let call = call.map(|(method, call)| call.worded(method));
        if self.kind.as_deref() == Some("step") && call.is_some() {
            return call.map(Question::Step);
        }
        if let Some(call) =
            call.or_else(|| (self.kind.as_deref() == Some("call")).then(RecordedCall::default))
        {
            // The text that was stored stays, however a later release would word it.
            return Some(Question::Call(RecordedCall {
                text: self.source.take().unwrap_or(call.text),
                ..call
            }));
        }
        let mut test = java::parse_test_method(&self.name, &self.source.take()?);
        let shift = self.first_line.unwrap_or(1).saturating_sub(test.first_line);
        test.first_line += shift;
        for oracle in &mut test.oracles {
            oracle.line = oracle.line.saturating_add(shift);
            oracle.last_line = oracle.last_line.saturating_add(shift);
        }
        Some(Question::Test(Script {
            test,
            file: self.file.as_ref().map(|file| folder.join(file)),
            imports: self.imports.take().unwrap_or_default(),
            variation: self.variation.take(),
        }))
    }
}
