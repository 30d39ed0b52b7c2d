//! One call in full, or a generated test.

use super::{Reply, quoted, quoted_lines, shortened, without_package};
use crate::case::labels::Author;
use crate::debugging::Debugging;
use crate::java::short_name;
use crate::spectrum::CandidateId;

const LONGEST_JAVADOC: usize = 600;
const CALLERS_SHOWN: usize = 6;

pub fn call(bug: &Debugging, candidate: CandidateId) -> Reply {
    let case = bug.case();
    let mut reply = Reply::default();
    reply.head.push(without_package(&case.spectrum.candidates[candidate].name).to_owned());
    let answer = bug.applied().iter().find(|answer| answer.candidate == candidate);
    reply.head.extend(answer.map(|answer| {
        let author = if answer.author == Author::Agent { "an agent" } else { "a person" };
        format!("Answered {} by {author}.", answer.verdict)
    }));
    let (Some(call), Some(method)) = (case.call(candidate), case.called_method(candidate)) else {
        let source = case.question(candidate).map_or("", |it| it.text());
        reply.rows = quoted_lines("  ", source);
        return reply;
    };
    let method = case.spectrum.program.method(method);
    let callers = &call.path[call.path.len().saturating_sub(CALLERS_SHOWN)..];
    let cut = if callers.len() < call.path.len() { "… › " } else { "" };
    let line = method.lines.first().map(|line| format!(":{line}")).unwrap_or_default();
    reply.rows.push(format!(
        "{} at {}{line}, from {cut}{}",
        short_name(method),
        method.file,
        callers.join(" › ")
    ));
    let javadoc = case.documentation(method).map(|it| it.text).filter(|text| !text.is_empty());
    reply.rows.extend(javadoc.map(|text| format!("Javadoc: {}", quoted(&shortened(&text, LONGEST_JAVADOC)))));
    for value in &call.values {
        reply.rows.push(format!("  {} {} {}", value.role.word(), value.name, quoted(&value.short)));
    }
    reply.rows.extend(case.was(candidate).map(|was| format!("  {}", quoted(&was))));
    reply
}
