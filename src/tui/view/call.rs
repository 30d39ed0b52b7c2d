//! A call as a question: its inputs above the divider, and what it did beneath, with its Javadoc.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions};
use super::text::{bold, call_heading, clip, paragraph, plain, shorten, span, wrap};
use super::{Canvas, test};
use crate::case::call::{RecordedCall, Role, Value};
use crate::tui::app::App;
use crate::tui::keys::Command;
use crate::tui::question::ShownTest;

const ROLE_WIDTH: usize = 9;
/// Inputs and Javadoc keep this many rows each, however much the call did.
const KEPT_ROWS: usize = 2;
const ROWS_PER_VALUE: usize = 3;
/// The frame and the divider.
const FRAME_ROWS: usize = 3;

/// The height at which nothing has to be cut.
pub fn wanted_height(app: &App, shown: &ShownTest, call: &RecordedCall, width: usize) -> usize {
    let [inputs, outputs] = [false, true].map(|outputs| side(app, shown, call, outputs, usize::MAX, width).0);
    inputs.len()
        + outputs.len()
        + was(app, shown, width).len()
        + docs(app, shown, call, 2 * KEPT_ROWS, width).0.len()
        + FRAME_ROWS
}

pub fn draw(canvas: &mut Canvas, area: Rect, shown: &ShownTest, call: &RecordedCall) {
    let app = canvas.app;
    let (room, width) = (usize::from(area.height).saturating_sub(FRAME_ROWS), chrome::inner_width(area));
    let side = |outputs, rows| side(app, shown, call, outputs, rows, width);
    let docs = |rows| docs(app, shown, call, rows, width);

    // What the call did is the question, so it is served first.
    let kept_for_docs = docs(KEPT_ROWS).0.len().min(room / 4);
    let kept_for_inputs = side(false, (room / 3).max(1)).0.len();
    let mut was = was(app, shown, width);
    let is_was_cut = shorten(&mut was, KEPT_ROWS.min(room / 3), width);
    let (mut outputs, are_outputs_cut) =
        side(true, room.saturating_sub(kept_for_docs + kept_for_inputs + was.len()).max(1));
    outputs.extend(was);
    let (inputs, are_inputs_cut) = side(false, room.saturating_sub(kept_for_docs + outputs.len()));
    let left = room.saturating_sub(inputs.len() + outputs.len());
    let (docs, are_docs_cut) = docs(left);

    // Where there is room for every value in full, no key is needed to see them.
    let is_abridged =
        are_outputs_cut || is_was_cut || are_inputs_cut || call.values.iter().any(|it| it.full.is_some());
    let whole = |outputs: bool| {
        let values = call.values.iter().filter(|value| value.role.is_output() == outputs);
        Vec::from_iter(values.flat_map(|value| whole_value(app, value, width)).take(room))
    };
    let in_full = is_abridged.then(|| (whole(false), [whole(true), self::was(app, shown, width)].concat()));
    let in_full = in_full
        .filter(|(given, done)| given.len() + done.len() + docs.len() < room && !whole(true).is_empty());
    let is_cut = are_docs_cut || is_abridged && in_full.is_none();
    let (inputs, outputs) = in_full.unwrap_or((inputs, outputs));

    let mut captions = Captions::titled(heading(app, shown));
    let offer = match shown.documentation.get() {
        _ if is_cut => Some((Command::Open, " in full")),
        documentation => documentation.map(|_| (Command::Called, " its code")),
    };
    if let Some((command, words)) = offer {
        let key = span(app.preferences.keys.name(command), app.theme.accent.bold());
        captions.top_right = vec![key, span(words, app.theme.muted)];
    }
    captions.bottom_left = vec![span(path_within(&call.path, width), app.theme.muted)];
    let divider_row = inputs.len();
    let gap = vec![Line::default(); usize::from(room > inputs.len() + outputs.len() + docs.len())];
    chrome::panel(canvas, area, captions, [inputs, vec![Line::default()], outputs, gap, docs].concat());
    let question = match app.case.is_step(shown.candidate) {
        true => "Is this step right, given the call's inputs?",
        false => "Is this right, given its inputs?",
    };
    test::divider(canvas, area, divider_row, question, Vec::new());
    canvas.geometry.test_seen = room > 0;
}

pub fn heading(app: &App, shown: &ShownTest) -> String {
    call_heading(&app.case, shown.candidate).unwrap_or_default()
}

/// Every value whole, then the Javadoc and the path.
pub fn in_full(app: &App, shown: &ShownTest, call: &RecordedCall, width: usize) -> Vec<Line<'static>> {
    let documentation = shown.documentation.get();
    let mut rows =
        documentation.map_or_else(Vec::new, |it| paragraph(&it.signature, app.theme.type_name, width));
    if call.values.is_empty() {
        rows.extend(paragraph(&call.text, Style::new(), width));
    }
    rows.extend(call.values.iter().flat_map(|value| whole_value(app, value, width)));
    rows.extend(was(app, shown, width));
    if let Some(documentation) = documentation.filter(|it| !it.text.is_empty()) {
        rows.push(Line::default());
        rows.extend(paragraph(&documentation.text, Style::new().italic(), width));
    }
    rows.extend([Line::default(), bold("Reached through").into()]);
    rows.extend(
        call.path.iter().flat_map(|step| wrap(vec![plain("  ")], vec![span(step, app.theme.muted)], width)),
    );
    rows
}

fn whole_value(app: &App, value: &Value, width: usize) -> Vec<Line<'static>> {
    let text = Value { short: value.full.as_ref().unwrap_or(&value.short).clone(), ..value.clone() }.text();
    let rows = |(index, line): (usize, &str)| {
        let lead = if index == 0 { lead(app, value.role) } else { vec![plain(" ".repeat(ROLE_WIDTH + 2))] };
        wrap(lead, vec![span(line, value_style(value.role))], width)
    };
    text.split('\n').enumerate().flat_map(rows).collect()
}

/// What the call or test did before the change.
pub fn was(app: &App, shown: &ShownTest, width: usize) -> Vec<Line<'static>> {
    let rows = |was| wrap(vec![span("± ", app.theme.caution)], vec![span(was, app.theme.caution)], width);
    app.case.was(shown.candidate).map(rows).unwrap_or_default()
}

/// The inputs or the outputs in at most `room` rows, and whether any had to be cut.
fn side(
    app: &App,
    shown: &ShownTest,
    call: &RecordedCall,
    outputs: bool,
    room: usize,
    width: usize,
) -> (Vec<Line<'static>>, bool) {
    let values = Vec::from_iter(call.values.iter().filter(|value| value.role.is_output() == outputs));
    if values.is_empty() {
        // A spectrum file may hold no more of a call than its text.
        let mut rows = match outputs {
            true if call.values.is_empty() && app.case.called_method(shown.candidate).is_none() => {
                paragraph(&call.text, Style::new(), width)
            }
            true => vec![Line::from(
                [lead(app, Role::Returned), vec![bold("normally, with no change seen")]].concat(),
            )],
            false => Vec::new(),
        };
        let is_cut = shorten(&mut rows, room, width);
        return (rows, is_cut);
    }

    let mut entries = Vec::new();
    for (pack_all, rows_each) in [(false, ROWS_PER_VALUE), (true, ROWS_PER_VALUE), (true, 2), (true, 1)] {
        entries = packed(app, &values, pack_all, width);
        let mut is_cut = false;
        entries.iter_mut().for_each(|(rows, _)| is_cut |= shorten(rows, rows_each, width));
        if entries.iter().map(|(rows, _)| rows.len()).sum::<usize>() <= room {
            return (entries.into_iter().flat_map(|(rows, _)| rows).collect(), is_cut);
        }
    }
    // The last row counts what is left out, unless it is the only one.
    let kept = if room > 1 { room - 1 } else { room };
    let left_out: usize = entries.drain(kept..).map(|(_, values)| values).sum();
    let mut rows = Vec::from_iter(entries.into_iter().flat_map(|(rows, _)| rows));
    let more = format!("{:ROLE_WIDTH$}  and {left_out} more", "");
    rows.extend((room > 1).then(|| span(more, app.theme.caution).into()));
    (rows, true)
}

/// Each entry's rows, and how many values it holds. Arguments share rows, as fields do, and with `pack_all` so do the rest.
fn packed(app: &App, values: &[&Value], pack_all: bool, width: usize) -> Vec<(Vec<Line<'static>>, usize)> {
    let mut entries: Vec<(Role, Vec<Span<'static>>, usize)> = Vec::new();
    for value in values {
        let text = value.text();
        let (name, rest) = text.split_at(value.name.len());
        let spans = vec![span(name, app.theme.type_name), span(rest, value_style(value.role))];
        let fits =
            |row: &[Span]| ROLE_WIDTH + 4 + row.iter().chain(&spans).map(Span::width).sum::<usize>() <= width;
        match entries.last_mut() {
            Some((role, row, count))
                if *role == value.role && (pack_all || *role <= Role::Read) && fits(row) =>
            {
                row.extend([span(", ", app.theme.muted)].into_iter().chain(spans));
                *count += 1;
            }
            _ => entries.push((value.role, spans, 1)),
        }
    }
    entries.into_iter().map(|(role, spans, count)| (wrap(lead(app, role), spans, width), count)).collect()
}

pub fn lead(app: &App, role: Role) -> Vec<Span<'static>> {
    let (mark, style) = match role {
        Role::Threw => ("▶", app.theme.bad),
        _ if role.is_output() => ("▶", app.theme.accent),
        _ => (" ", app.theme.muted),
    };
    vec![span(format!("{mark} {:ROLE_WIDTH$}", role.word()), style)]
}

fn value_style(role: Role) -> Style {
    if role.is_output() { Style::new().bold() } else { Style::new() }
}

/// The Javadoc in at most `room` rows, and whether it had to be cut. What it promises of the outcome is kept.
fn docs(
    app: &App,
    shown: &ShownTest,
    call: &RecordedCall,
    room: usize,
    width: usize,
) -> (Vec<Line<'static>>, bool) {
    let Some(documentation) = shown.documentation.get() else { return (Vec::new(), false) };
    if documentation.text.is_empty() {
        let signature = span(format!("No Javadoc: {}", documentation.signature), app.theme.muted);
        return (Vec::from_iter((room > 0).then(|| clip(vec![signature], width))), false);
    }
    let lines = Vec::from_iter(documentation.text.lines());
    let mut wrapped = Vec::from_iter(lines.iter().map(|line| paragraph(line, Style::new().italic(), width)));
    let outcome = if call.with_role(Role::Threw).next().is_some() { "Throws " } else { "Returns " };
    let promises = (1..lines.len()).filter(|&at| lines[at].starts_with(outcome));
    let first_turns = [(0, KEPT_ROWS)].into_iter().chain(promises.map(|at| (at, KEPT_ROWS)));

    let (mut shares, mut left) = (vec![0; lines.len()], room);
    for (at, most) in first_turns.chain((0..lines.len()).map(|at| (at, usize::MAX))) {
        let more = wrapped[at].len().min(most).saturating_sub(shares[at]).min(left);
        (shares[at], left) = (shares[at] + more, left - more);
    }
    let mut is_cut = false;
    wrapped.iter_mut().zip(shares).for_each(|(rows, share)| is_cut |= shorten(rows, share, width));
    (wrapped.concat(), is_cut)
}

/// The test and the nearest callers, as many as fit.
fn path_within(path: &[String], width: usize) -> String {
    let Some((test, callers)) = path.split_first() else { return String::new() };
    let leaving_out = |left_out: usize| {
        let steps = [test.as_str()].into_iter().chain((left_out > 0).then_some("…"));
        Vec::from_iter(steps.chain(callers[left_out..].iter().map(String::as_str))).join(" › ")
    };
    let fitting = (0..callers.len()).map(leaving_out).find(|text| plain(text).width() <= width);
    fitting.unwrap_or_else(|| callers.last().map_or_else(|| test.clone(), |caller| format!("… › {caller}")))
}
