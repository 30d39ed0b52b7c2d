//! A red build in a few lines of Markdown, for a CI job's page.

use super::suspects::{message, place, reasons, score, source_lines};
use super::{shortened, without_package};
use crate::debugging::Debugging;
use crate::export::{Level, markdown_escaped, markdown_text};
use crate::java::short_name;
use crate::plural::counted;
use crate::printable::printable;

const FAILURES_SHOWN: usize = 3;
const SUSPECTS_SHOWN: usize = 3;
const ROWS_OF_A_CALL: usize = 8;
const WIDEST: usize = 160;

/// `go_on` is the command that opens this bug at a terminal.
pub fn summary(bug: &Debugging, go_on: &str) -> String {
    let (case, failing) = (bug.whole_case(), bug.failures().len());
    let inline = |text: &str| markdown_text(&printable(text));
    let mut parts = vec![format!(
        "## {} of {} failed",
        case.spectrum.failing_tests().count(),
        counted(case.spectrum.tests.len(), "test")
    )];
    parts.extend(bug.about_aside().map(|text| markdown_escaped(&printable(&text))));
    for report in bug.failures().iter().take(FAILURES_SHOWN) {
        let line =
            report.failing_line().and_then(|frame| Some((frame.place.as_ref()?, frame.source.as_ref()?)));
        let line = line.map(|((file, number), source)| format!("{file}:{number}  {}", source.trim()));
        parts.push(inline(without_package(&report.test)));
        parts.extend(block([message(report)].into_iter().chain(line)));
    }
    parts.extend(failing.checked_sub(FAILURES_SHOWN + 1).map(|more| format!("And {} more.", more + 1)));

    for suspect in bug.suspects(Level::Method).take(SUSPECTS_SHOWN) {
        let (name, (file, line)) =
            (short_name(case.spectrum.program.method(suspect.method)), place(case, &suspect));
        parts.push(format!("### Suspect {}: {}, {}", suspect.rank, inline(&name), score(bug, &suspect)));
        parts.extend(
            reasons(&suspect).map(|reasons| format!("Why: {}", markdown_escaped(&printable(&reasons)))),
        );
        let source = source_lines(bug, file)(line).unwrap_or_default();
        let call = suspect.call.and_then(|id| case.question(id)).map_or("", |it| it.text());
        let mut rows = Vec::from_iter(call.lines().map(|row| shortened(row, WIDEST)));
        if rows.len() > ROWS_OF_A_CALL {
            // What came of a call stands last.
            rows.splice(ROWS_OF_A_CALL / 2..=rows.len() - ROWS_OF_A_CALL / 2, ["  …".to_owned()]);
        }
        parts.extend(block([shortened(&format!("{file}:{line}  {source}"), WIDEST)].into_iter().chain(rows)));
    }
    parts.push("### To go on".to_owned());
    parts.push("Each call above is one that a failing test made. At a terminal, say whether such calls are right, and the suspects narrow:".to_owned());
    parts.extend(block([go_on.to_owned()].into_iter()));
    parts.join("\n\n")
}

/// An indented code block, which nothing in it can end.
fn block(lines: impl Iterator<Item = String>) -> Option<String> {
    let lines =
        lines.filter(|line| !line.is_empty()).map(|line| format!("    {}", printable(line.trim_end())));
    Some(Vec::from_iter(lines).join("\n")).filter(|block| !block.is_empty())
}
