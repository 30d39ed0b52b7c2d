//! One call in full, or one of its values, or a generated test.

use anyhow::Result;

use super::question::javadoc;
use super::{Reply, Steps, brief_name, quoted, quoted_lines, shortened};
use crate::case::call::Value;
use crate::case::labels::Author;
use crate::debugging::Debugging;
use crate::spectrum::CandidateId;

const LONGEST_JAVADOC: usize = 600;
const CALLERS_SHOWN: usize = 6;

pub fn call(bug: &Debugging, candidate: CandidateId) -> Reply {
    let case = bug.case();
    let mut reply = Reply::default();
    reply.head.push(brief_name(bug, &case.spectrum.candidates[candidate].name).to_owned());
    let answer = bug.applied().iter().find(|answer| answer.candidate == candidate);
    reply.head.extend(answer.map(|answer| {
        let author = if answer.author == Author::Agent { "an agent" } else { "a person" };
        format!("Answered {} by {author}.", answer.verdict)
    }));
    let Some(call) = case.call_or_step(candidate).filter(|call| call.has_method()) else {
        reply.rows = quoted_lines("  ", case.question(candidate).map_or("", |it| it.text()));
        return reply;
    };
    let method = case.spectrum.program.method(call.method);
    let callers = &call.path[call.path.len().saturating_sub(CALLERS_SHOWN)..];
    let cut = if callers.len() < call.path.len() { "… › " } else { "" };
    let line = method.lines.first().map(|line| format!(":{line}")).unwrap_or_default();
    reply.rows.push(format!("At {}{line}, from {cut}{}", method.file, callers.join(" › ")));
    let javadoc = Some(javadoc(bug, candidate)).filter(|text| !text.is_empty());
    reply.rows.extend(javadoc.map(|text| format!("Javadoc: {}", quoted(&shortened(&text, LONGEST_JAVADOC)))));
    reply.rows.extend(call.values.iter().map(|value| format!("  {} {}", value.role.word(), row(value))));
    reply.rows.extend(case.was(candidate).map(|was| format!("  {}", quoted(&was))));
    reply
}

/// A call with its steps, or the steps of a failing test's own method.
pub fn show(bug: &Debugging, name: &str) -> Result<Reply> {
    let mut reply = match bug.find_failing_test(name) {
        Some(_) => Reply { head: vec![name.to_owned()], ..Reply::default() },
        None => call(bug, bug.recorded(name)?),
    };
    reply.rows.extend(Steps::new(bug, name).rows(bug));
    Ok(reply)
}

/// The call of a passing test that is most like this one, and where the two part.
pub fn passing(bug: &Debugging, name: &str, test: &str) -> Result<Reply> {
    let beside = bug.beside(name, test)?;
    let head = vec![format!("In {test}, which passes: {}", quoted(&beside.call())), beside.sentence.clone()];
    Ok(Reply { head, ..Reply::of(Steps::of_passing(beside).rows(bug)) })
}

/// With its parts. A text comes whole too.
pub fn value(bug: &Debugging, candidate: CandidateId, path: &str) -> Result<Reply> {
    let (value, parts) = bug.find_value(candidate, path)?;
    let whole = value.full.as_deref().filter(|full| parts.is_empty() || full.starts_with('"'));
    let mut rows = quoted_lines("  ", whole.unwrap_or_default());
    rows.extend(parts.iter().map(|part| format!("  {}", row(part))));
    Ok(Reply { head: vec![format!("{} {}", value.role.word(), row(&value))], ..Reply::of(rows) })
}

/// A path may hold a map's key, which is the program's data too.
fn row(value: &Value) -> String {
    let is_plain = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_$.:[]".contains(c));
    let named = |text: &str| if is_plain(text) { text.to_owned() } else { quoted(text) };
    let path = if value.path.is_empty() { &value.name } else { &value.path };
    let name = if path.ends_with(&value.name) { String::new() } else { format!(" {}", named(&value.name)) };
    format!("{}{name} = {}", named(path), quoted(&value.short))
}
