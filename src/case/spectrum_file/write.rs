//! Writes a spectrum file, a test to a line.

use std::io::{BufWriter, Write};
use std::path::{self, Path};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde_json::json;

use super::{FORMAT, StoredMethod, VERSION, outcome_word, truth_word};
use crate::atomic_file;
use crate::case::call::RecordedCall;
use crate::case::{Case, Question};
use crate::spectrum::{Coverage, Place};

/// Replaces the file at `path` in one step, so that a reader sees the old case or the new.
pub fn write_spectrum(case: &Case, path: &Path) -> Result<()> {
    atomic_file::replace(path, |file| {
        let path = path::absolute(path)?;
        let folder = path.parent().context("this is no file's name")?;
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            return write(case, folder, file);
        }
        let mut packed = GzEncoder::new(file, Compression::new(3));
        write(case, folder, &mut packed)?;
        Ok(packed.try_finish()?)
    })
}

#[derive(Default, Serialize)]
struct Entry<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    truth: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wrong_values: Option<&'a Vec<String>>,
    covers: Vec<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameters: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_line: Option<u32>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    imports: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    variation: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<&'a RecordedCall>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<&'a Place>,
}

impl<'a> Entry<'a> {
    fn new(name: &'a str, coverage: &Coverage) -> Self {
        let covers = coverage.ranges().into_iter().map(|range| [range.start, range.end]).collect();
        Self { name, covers, ..Self::default() }
    }
}

fn write(case: &Case, folder: &Path, out: &mut dyn Write) -> Result<()> {
    let out = &mut BufWriter::with_capacity(64 << 10, out);
    let spectrum = &case.spectrum;
    write!(out, r#"{{"format":"{FORMAT}","version":{VERSION},"name":{}"#, json!(case.name))?;
    if case.is_collected {
        out.write_all(br#","collected":true"#)?;
    }
    write_list(out, "methods", spectrum.program.methods().iter().cloned().map(StoredMethod))?;
    if !case.truth.faulty.is_empty() {
        write_list(out, "faulty", &case.truth.faulty)?;
    }
    if !case.truth.faulty_lines.is_empty() {
        write_list(out, "faulty_lines", &case.truth.faulty_lines)?;
    }
    if !case.source_roots.is_empty() {
        write_list(out, "source_roots", case.source_roots.iter().map(|root| portable(root, folder)))?;
    }
    if !case.warnings.is_empty() {
        write_list(out, "warnings", &case.warnings)?;
    }
    let tests = spectrum.tests.iter().map(|test| Entry {
        outcome: Some(outcome_word(test.outcome)),
        message: test.failure.as_ref().map(|failure| &*failure.message),
        trace: test.failure.as_ref().map(|failure| &*failure.trace),
        parameters: test.failure.as_ref().map(|failure| &*failure.parameters).filter(|it| !it.is_empty()),
        ..Entry::new(&test.name, &test.coverage)
    });
    write_list(out, "tests", tests)?;
    if !spectrum.runs.is_empty() {
        write_list(out, "runs", &spectrum.runs)?;
        if let Some(store) = &case.runs {
            write!(
                out,
                ",\n\"run_store\":{}",
                json!({ "file": portable(&store.file, folder), "id": store.id })
            )?;
        }
    }
    if let Some(changes) = &spectrum.changes {
        out.write_all(b",\n\"changes\":")?;
        serde_json::to_writer(&mut *out, changes)?;
    }
    let candidates = spectrum.candidates.iter().enumerate().map(|(id, candidate)| {
        let (script, call) = (case.script(id), case.call_or_step(id));
        Entry {
            truth: case.truth.labels.get(&candidate.name).copied().map(truth_word),
            wrong_values: case.truth.wrong_values.get(&candidate.name),
            source: case.question(id).map(Question::text),
            file: script.and_then(|script| Some(portable(script.file.as_ref()?, folder))),
            first_line: script.map(|script| script.test.first_line).filter(|&line| line > 1),
            imports: script.map_or(&[], |script| &script.imports),
            variation: script.and_then(|script| script.variation.as_deref()),
            kind: call.map(|_| if case.is_step(id) { "step" } else { "call" }),
            call: call.filter(|call| call.has_method()),
            place: candidate.place.as_deref(),
            ..Entry::new(&candidate.name, &candidate.coverage)
        }
    });
    write_list(out, "candidates", candidates)?;
    writeln!(out, "}}")?;
    Ok(out.flush()?)
}

fn write_list(out: &mut impl Write, key: &str, items: impl IntoIterator<Item: Serialize>) -> Result<()> {
    write!(out, ",\n\"{key}\":[")?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    Ok(write!(out, "]")?)
}

/// Relative where it lies beneath `folder`, so that the folder can be moved.
fn portable(path: &Path, folder: &Path) -> String {
    let path = path::absolute(path).unwrap_or_else(|_| path.into());
    path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned()
}
