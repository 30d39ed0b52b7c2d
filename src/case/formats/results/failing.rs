//! Defects4J's lists of failing tests: `--- name` lines among stack traces, or bare names.

use anyhow::Result;

use super::{Reported, Status, append_bounded, failure_from};
use crate::case::input::text::Text;
use crate::case::test_names;

pub fn read(text: &mut Text) -> Result<Vec<Reported>> {
    let mut tests = Vec::new();
    let mut bytes = 0;
    let mut add = |name: &str, output: &str| {
        Reported { name: name.to_owned(), status: Status::Failed(failure_from(output)) }
            .add_to(&mut tests, &mut bytes)
    };
    // The last marked name, and what it printed.
    let mut marked: Option<(String, String)> = None;
    text.each_line(|line| {
        let mark = line.trim_start().strip_prefix("--- ").map(str::trim);
        match (&mut marked, mark) {
            // Messages hold diffs, which have such lines too.
            (Some((name, output)), _) if !starts_another(line, mark, name) => {
                append_bounded(output, line);
                append_bounded(output, "\n");
            }
            (None, None) => bare_name(line).map_or(Ok(()), |name| add(name, ""))?,
            _ => {
                let next = (mark.unwrap_or(line).trim().to_owned(), String::new());
                marked.replace(next).map_or(Ok(()), |(name, output)| add(&name, &output))?;
            }
        }
        Ok(())
    })?;
    marked.map_or(Ok(()), |(name, output)| add(&name, &output))?;
    Ok(tests)
}

fn starts_another(line: &str, mark: Option<&str>, previous: &str) -> bool {
    match mark {
        Some(name) => !name.is_empty() && (test_names::has_class(name) || !test_names::has_class(previous)),
        None => line.split_once("::").is_some_and(|(class, method)| {
            class.contains('.')
                && test_names::is_dotted_name(class)
                && test_names::is_dotted_name(method.trim_end())
        }),
    }
}

/// Also takes what `defects4j test` prints.
fn bare_name(line: &str) -> Option<&str> {
    let line = line.trim();
    let is_remark = line.is_empty()
        || ["#", "Failing tests:", "Running ant "].iter().any(|start| line.starts_with(start));
    (!is_remark).then(|| line.strip_prefix("- ").unwrap_or(line))
}
