//! The failure, and the ranking with its reasons.

use super::{Reply, brief_name, quoted, shortened};
use crate::case::Case;
use crate::case::failure::FailureReport;
use crate::debugging::{Debugging, Suspect};
use crate::export::Level;
use crate::java::short_name;
use crate::plural::counted;
use crate::rank::Formula;
use crate::spectrum::Method;

const FAILURES_SHOWN: usize = 3;
const LONGEST_MESSAGE: usize = 300;
const REASONS_SHOWN: usize = 3;

pub fn failures(bug: &Debugging) -> Vec<String> {
    let (failing, all) = (bug.failures().len(), bug.case().spectrum.tests.len());
    let mut lines = vec![format!("Failing: {failing} of {}.", counted(all, "test"))];
    lines.extend(bug.about_aside());
    for report in bug.failures().iter().take(FAILURES_SHOWN) {
        lines.push(format!("{}: {}", report.test, quoted(&message(report))));
        let frames = report.origin().1.into_iter().take(1).chain(report.failing_line());
        lines.extend(frames.filter_map(|frame| {
            let (file, line) = frame.place.as_ref()?;
            let source = frame.source.as_deref().map(|text| quoted(text.trim())).unwrap_or_default();
            Some(format!("  at {file}:{line} {source}"))
        }));
    }
    lines.extend(failing.checked_sub(FAILURES_SHOWN + 1).map(|more| format!("and {} more", more + 1)));
    lines
}

pub fn message(report: &FailureReport) -> String {
    shortened(
        &report.failure.as_ref().map(|failure| failure.spelt_out()).unwrap_or_default(),
        LONGEST_MESSAGE,
    )
}

/// A row for each of `count` suspects, from that one on.
pub fn suspects(bug: &Debugging, level: Level, from: usize, count: usize) -> Reply {
    let (case, all) = (bug.case(), bug.suspects(level));
    let (total, from) = (all.len(), from.min(all.len()));
    let row = |suspect: Suspect| {
        let (name, (file, line)) =
            (short_name(case.spectrum.program.method(suspect.method)), place(case, &suspect));
        let mut parts = vec![format!("{}. {} {name} {file}:{line}", suspect.rank, score(bug, &suspect))];
        parts.extend(source_lines(bug, file)(line).map(|text| quoted(&shortened(&text, 160))));
        parts.extend(
            reasons(&suspect).filter(|_| level == Level::Method).map(|reasons| format!("({reasons})")),
        );
        parts.extend(
            suspect.call.map(|id| format!("see {}", brief_name(bug, &case.spectrum.candidates[id].name))),
        );
        parts.join(" ")
    };
    let rows = Vec::from_iter(all.skip(from).take(count).map(row));
    let what = if level == Level::Line { "lines" } else { "methods, each at its likeliest line" };
    let head = vec![format!("Suspect {what}, after {}:", counted(bug.session().answered(), "answer"))];
    Reply { head, beyond: (from, total - from - rows.len()), rows, foot: Vec::new() }
}

pub fn score(bug: &Debugging, suspect: &Suspect) -> String {
    match bug.session().settings().formula {
        Formula::Posterior => format!("{:.0}%", 100.0 * suspect.score),
        _ => format!("{:.3}", suspect.score),
    }
}

pub fn reasons(suspect: &Suspect) -> Option<String> {
    let shown = &suspect.reasons[..suspect.reasons.len().min(REASONS_SHOWN)];
    (!shown.is_empty()).then(|| shown.join("; "))
}

pub fn place<'a>(case: &'a Case, suspect: &Suspect) -> (&'a str, u32) {
    let program = &case.spectrum.program;
    (&program.method(suspect.method).file, program.line_number(suspect.line))
}

/// Gives the text of a line of this file, by its number. After an edit it gives none, as the numbers are of before.
pub fn source_lines(bug: &Debugging, file: &str) -> impl Fn(u32) -> Option<String> + use<> {
    let path = bug.case().source_path(&Method { file: file.to_owned(), ..Method::default() });
    let path = path.filter(|path| bug.kept().is_none_or(|kept| !kept.is_edited(path)));
    let text = path.and_then(|path| bug.case().code_page.read(&path).ok()).unwrap_or_default();
    move |line| Some(text.lines().nth((line as usize).checked_sub(1)?)?.trim().to_owned())
}
