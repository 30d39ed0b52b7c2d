//! The report that `coverage json` writes, with `--show-contexts` or without.

use anyhow::{Context, Result, ensure};
use serde::de::IgnoredAny;

use super::MeasuredFile;
use super::contexts::Contexts;
use crate::case::formats::coverage::listing::{line_number, plain_path};
use crate::case::formats::json::Json;
use crate::case::input::limits;
use crate::case::input::text::Text;

/// Judged by the start of a JSON file, whose keys a formatter may have sorted.
pub fn is_report(start: &str) -> bool {
    let has = |key: &str| start.contains(&format!("\"{key}\""));
    let first_key = start.split('"').nth(1).unwrap_or_default();
    match first_key {
        "meta" => has("branch_coverage") || has("show_contexts") || has("executed_lines"),
        "files" => has("executed_lines") || has("contexts"),
        _ => first_key == "totals" && has("num_statements"),
    }
}

/// Whether some line is labelled with a test. It reads no further than the first file that has one.
pub fn names_tests(text: &mut Text) -> Result<bool> {
    let mut contexts = Contexts::default();
    let read = read(text, &mut contexts, |_, contexts| {
        ensure!(!contexts.names_a_test(), "enough has been read");
        Ok(())
    });
    if contexts.names_a_test() { Ok(true) } else { read.map(|()| false) }
}

pub fn read(
    text: &mut Text,
    contexts: &mut Contexts,
    mut visit: impl FnMut(MeasuredFile, &Contexts) -> Result<()>,
) -> Result<()> {
    let mut json = Json(text);
    let mut has_files = false;
    let read = json.object(|json, key| {
        if key == "files" {
            has_files = true;
            json.entries(|json, path| {
                let file = read_file(json, &path, contexts).with_context(|| limits::excerpt(&path))?;
                visit(file, contexts)
            })?;
        }
        Ok(key == "files")
    });
    read.and_then(|()| json.end()).with_context(|| format!("line {}", json.0.line()))?;
    ensure!(has_files, "it has no \"files\". Make the report again");
    Ok(())
}

fn read_file(json: &mut Json, path: &str, contexts: &mut Contexts) -> Result<MeasuredFile> {
    let mut file = MeasuredFile { path: plain_path(path), ..MeasuredFile::default() };
    let mut executed = Vec::new();
    let mut name_bytes = 0;
    json.entries(|json, key| match &*key {
        "executed_lines" => read_lines(json, &mut executed),
        "missing_lines" => read_lines(json, &mut file.statements),
        "excluded_lines" => read_lines(json, &mut file.excluded),
        "contexts" => json.entries(|json, line| {
            let line = line_number(&line);
            json.array(|json| {
                let context = json.string(|context| contexts.id(context))??;
                line.as_ref().map_or(Ok(()), |&line| file.add_run(context, line))
            })?;
            json.0.pass_over(line.map(drop), Text::line)
        }),
        "functions" => json.entries(|json, name| {
            let index = file.functions.len();
            file.owners.extend(read_region(json)?.into_iter().map(|line| (line, index)));
            name_bytes += name.len();
            file.functions.push(name);
            limits::check_names(name_bytes)?;
            limits::check_count(index, limits::METHODS, "methods")?;
            limits::check_count(file.owners.len(), limits::LINES, "lines")
        }),
        "classes" => json.entries(|json, _| read_region(json).map(drop)),
        _ => json.value::<IgnoredAny>().map(drop),
    })?;
    if file.runs.is_empty() {
        let unlabelled = contexts.id("")?;
        file.runs.extend(executed.iter().map(|&line| (unlabelled, line)));
    }
    file.statements.extend(executed);
    Ok(file)
}

/// The statements of a function or a class.
fn read_region(json: &mut Json) -> Result<Vec<u32>> {
    let mut lines = Vec::new();
    json.entries(|json, key| match &*key {
        "executed_lines" | "missing_lines" | "excluded_lines" => read_lines(json, &mut lines),
        // These repeat the file's, and are most of the report.
        "contexts" => json.entries(|json, _| json.array(|json| json.string(|_| ()))),
        _ => json.value::<IgnoredAny>().map(drop),
    })?;
    Ok(lines)
}

fn read_lines(json: &mut Json, lines: &mut Vec<u32>) -> Result<()> {
    json.array(|json| {
        let line = line_number(&json.value::<serde_json::Value>()?.to_string());
        json.0.pass_over(line.map(|line| lines.push(line)), Text::line)?;
        limits::check_count(lines.len(), limits::LINES, "lines")
    })
}
