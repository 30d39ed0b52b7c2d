//! The failing tests: the first in a few rows above everything else, and all of them in full.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::groups;
use super::text::{bold, clip, paragraph, plain, short_test_name, shorten, span, wrap};
use crate::case::failure::{FailureReport, Frame, StackRow};
use crate::tui::app::App;
use crate::tui::keys::Command;

/// At most `room` rows on the test that made the call on show, or else on the first that fails.
pub fn brief(app: &App, room: usize, width: usize) -> Vec<Line<'static>> {
    let Some(report) = app.shown_failure() else { return Vec::new() };
    let indented = |spans| clip([vec![plain("   ")], spans].concat(), width);
    let failing_line = report.failing_line().map(|frame| indented(place_and_source(app, frame)));
    let (cause, frames) = report.origin();
    let cause = cause.map(|cause| indented(vec![span("caused by ", app.theme.muted), plain(cause)]));
    let frames =
        Some(Vec::from_iter(frames.into_iter().map(short_frame)).join(" ‹ ")).filter(|it| !it.is_empty());
    let frames = frames.map(|frames| indented(vec![span(format!("in {frames}"), app.theme.muted)]));

    // The message matters most, then the test's line, then the cause and the stack.
    let failing_line = failing_line.filter(|_| room > 2);
    let room = room - usize::from(failing_line.is_some());
    let mut rows = message(app, report, room, width);
    rows.extend(cause.into_iter().chain(frames));
    rows.truncate(room);
    rows.extend(failing_line);
    rows
}

/// Line by line if there is room, and else run together.
fn message(app: &App, report: &FailureReport, room: usize, width: usize) -> Vec<Line<'static>> {
    let lead = || vec![span(" ✗ ", app.theme.bad)];
    let name = short_test_name(&report.test);
    // On one row, the message needs the room more than the test's class does.
    let name = name.split_once("::").filter(|_| room == 1).map_or(name, |(_, method)| method);
    let others = match app.bug.failures().len() - 1 {
        0 => String::new(),
        others => format!(" (and {others} more: {})", app.preferences.keys.name(Command::Failing)),
    };
    let values = parameters(report).map(|values| format!(" with {values}")).unwrap_or_default();
    let heading =
        vec![bold(name), plain(" fails"), span(values, app.theme.caution), span(others, app.theme.muted)];
    let Some(failure) = report.failure.as_ref().filter(|failure| !failure.words().is_empty()) else {
        return vec![clip([lead(), heading].concat(), width)];
    };
    let words = failure.words();
    let lines =
        words.iter().take(room).flat_map(|line| wrap(vec![plain("   ")], vec![plain(untabbed(line))], width));
    let laid_out = Vec::from_iter(wrap(lead(), heading.clone(), width).into_iter().chain(lines));
    let gist: String = untabbed(&failure.gist()).chars().take(room * width).collect();
    let joined = [heading, vec![plain(format!(": {gist}"))]].concat();
    if room == 1 {
        return vec![clip([lead(), joined].concat(), width)];
    }
    let mut rows = wrap(lead(), joined, width);
    if laid_out.len() <= room && (words.len() > 1 || laid_out.len() <= rows.len()) {
        return laid_out;
    }
    shorten(&mut rows, room, width);
    rows
}

/// A parameterized test's values, without the number that its name has already.
fn parameters(report: &FailureReport) -> Option<String> {
    let values = report.failure.as_ref()?.parameters.trim();
    let numbered = values.strip_prefix('[').and_then(|rest| rest.split_once("] "));
    let values =
        numbered.filter(|(number, _)| number.parse::<u32>().is_ok()).map_or(values, |(_, rest)| rest);
    (!values.is_empty()).then(|| untabbed(values))
}

fn untabbed(text: &str) -> String {
    text.replace('\t', "  ")
}

/// The list of them, and then the chosen one.
pub fn in_full(app: &App, width: usize) -> Vec<Line<'static>> {
    let test = app.chosen_test();
    let chosen = app.bug.all_failures().iter().filter(|report| Some(&*report.test) == test);
    groups::list(app, width).into_iter().chain(chosen.flat_map(|report| whole(app, report, width))).collect()
}

fn whole(app: &App, report: &FailureReport, width: usize) -> Vec<Line<'static>> {
    let mut rows = wrap(vec![span("✗ ", app.theme.bad)], vec![bold(&report.test)], width);
    let Some(failure) = &report.failure else {
        rows.push(span("The case holds no message for it.", app.theme.muted).into());
        return rows;
    };
    rows.extend(
        parameters(report).iter().flat_map(|it| paragraph(&format!("with {it}"), app.theme.caution, width)),
    );
    rows.extend(paragraph(failure.message.trim_start_matches(['\r', '\n']).trim_end(), Style::new(), width));
    for row in &report.stack {
        let (text, source) = match row {
            StackRow::Frame(frame) => (format!("at {}", short_frame(frame)), frame.source.as_ref()),
            StackRow::Text(text) => (text.clone(), None),
        };
        rows.extend(wrap(vec![plain("  ")], vec![span(text, app.theme.muted)], width));
        rows.extend(
            source.into_iter().flat_map(|it| wrap(vec![plain("     ")], vec![plain(untabbed(it))], width)),
        );
    }
    rows
}

/// `Day.next:34`.
fn short_frame(frame: &Frame) -> String {
    let class = frame.class.rsplit('.').next().unwrap_or_default();
    let line = frame.place.as_ref().map(|(_, line)| format!(":{line}")).unwrap_or_default();
    format!("{class}.{}{line}", frame.method)
}

fn place_and_source(app: &App, frame: &Frame) -> Vec<Span<'static>> {
    match (&frame.place, &frame.source) {
        (Some((_, line)), Some(source)) => {
            vec![span(format!("line {line}: "), app.theme.muted), plain(untabbed(source))]
        }
        _ => vec![span(format!("at {}", short_frame(frame)), app.theme.muted)],
    }
}
