//! The ways of looking at the failing run, each with the call that it is about.

mod chain;
mod steps;
mod together;
mod tree;
mod values;

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions};
use super::text::{clip, paragraph, plain, span};
use super::{Canvas, WIDE, call, ranking, row_count};
use crate::case::call::Role;
use crate::debugging::reading::{Glance, display_name};
use crate::run::Item;
use crate::tui::app::App;
use crate::tui::keys::Command;
use crate::tui::reading::Lens;

/// The call beneath the tree keeps one height, so that the tree does not jump.
const CALL_ROWS: u16 = 8;

pub fn draw(canvas: &mut Canvas, body: Rect) {
    let Some(lens) = canvas.app.lens() else { return };
    let has_call = !matches!(lens, Lens::Values(_) | Lens::Chain(_));
    let main = if body.width >= WIDE {
        let [side, main] = Layout::horizontal([Percentage(42), Fill(1)]).areas(body);
        let [upper, lower] =
            Layout::vertical([Percentage(if has_call { 55 } else { 0 }), Fill(1)]).areas(side);
        if has_call {
            draw_call(canvas, upper);
        }
        ranking::draw(canvas, lower);
        main
    } else if has_call && !matches!(lens, Lens::Steps(_)) {
        let rows = match lens {
            Lens::Together(lens) => {
                let room = Rect { height: body.height.saturating_sub(CALL_ROWS), ..body };
                let row_height = together::row_height(canvas.app, lens, room) as u16;
                body.height.saturating_sub(row_height * row_count(&lens.calls) + 2)
            }
            _ => CALL_ROWS.max(body.height / 3).min(body.height / 2),
        };
        let [main, lower] = Layout::vertical([Fill(1), Length(rows)]).areas(body);
        draw_call(canvas, lower);
        main
    } else {
        body
    };
    match lens {
        Lens::Together(lens) => together::draw(canvas, main, lens),
        Lens::Tree => tree::draw(canvas, main),
        Lens::Steps(lens) => steps::draw(canvas, main, lens),
        Lens::Values(lens) => values::draw(canvas, main, lens),
        Lens::Chain(lens) => chain::draw(canvas, main, lens),
    }
    let reader = &canvas.app.reader;
    canvas.geometry.test_seen = reader.candidate().is_some() || reader.node().is_some();
}

fn draw_call(canvas: &mut Canvas, area: Rect) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    if let Some((shown, call)) = app.test.as_ref().and_then(|test| Some((test, test.call()?))) {
        return call::draw(canvas, area, shown, call);
    }
    let Some(run) = &app.reader.run else { return };
    let key = |command| app.preferences.keys.name(command);
    let muted = |text: String| paragraph(&text, app.theme.muted, width);
    let Some(node) = app.reader.node() else {
        let (title, words) = match (app.lens(), run.outline.chosen()) {
            (Some(Lens::Tree), Item::Folded { .. }) => (
                "Folded",
                format!("Getters, or more rounds of a loop. {} unfolds them.", key(Command::Right)),
            ),
            (Some(Lens::Tree), _) => (
                "The test",
                format!(
                    "{} shows its source with values, and {} where its failure came from.\n\
                     ▌ marks the calls of the assertion that failed. Each figure is the suspicion in and beneath a call.",
                    key(Command::Code),
                    key(Command::Origin)
                ),
            ),
            _ => ("The test", "This is the tests' own code, so it takes no answer.".to_owned()),
        };
        let notes = paragraph(&run.reading.notes().join("\n"), app.theme.caution, width);
        return chrome::note(canvas, area, title, [notes, muted(words)].concat());
    };
    let glance = run.reading.glance(node);
    let given = glance.arguments.iter().flatten().map(|short| (Role::Given, short));
    let row = |(role, short)| clip([call::lead(app, role), vec![plain(short)]].concat(), width);
    let mut rows = Vec::from_iter(given.chain(glance.outcome.as_ref().map(|it| (it.0, &it.1))).map(row));
    let state = match run.refused.get(&node) {
        Some(why) => paragraph(&format!("Not recorded: {why}"), app.theme.bad, width),
        None if app.reader.is_awaited(node) => paragraph("Recording…", app.theme.accent, width),
        None => muted(format!(
            "{} or an answer runs the test again, to record this call in full.",
            key(Command::Open)
        )),
    };
    rows.drain(
        ..(rows.len() + state.len()).saturating_sub(chrome::inner(area).height.into()).min(rows.len()),
    );
    let name = display_name(app.program().method(run.reading.tree.method(node)));
    chrome::panel(canvas, area, Captions::titled(name), [rows, state].concat());
}

/// `Months.length(1800, 2) → 29`. The arguments give way before the outcome does.
fn call_spans(app: &App, name: Span<'static>, glance: &Glance, width: usize) -> Vec<Span<'static>> {
    let outcome = outcome_spans(app, glance);
    let room = width.saturating_sub(name.width() + 2);
    let room = (room - Line::from(outcome.clone()).width().min(room / 2)).max(1);
    let arguments = glance.arguments.as_ref().map_or_else(|| "…".to_owned(), |all| evenly_cut(all, room));
    let arguments = clip(vec![plain(arguments)], room).spans;
    clip([vec![name, plain("(")], arguments, vec![plain(")")], outcome].concat(), width).spans
}

fn outcome_spans(app: &App, glance: &Glance) -> Vec<Span<'static>> {
    match &glance.outcome {
        Some((Role::Threw, short)) => vec![span(format!(" threw {short}"), app.theme.bad)],
        Some((Role::Changed, short)) => {
            vec![span(" changed ", app.theme.muted), span(short, app.theme.type_name)]
        }
        Some((_, short)) => vec![span(" → ", app.theme.muted), span(short, app.theme.type_name)],
        None => Vec::new(),
    }
}

/// The longest are cut first, so that a `true` or a `2` still shows.
fn evenly_cut(arguments: &[String], room: usize) -> String {
    const NARROWEST: usize = 4;
    let widths = Vec::from_iter(arguments.iter().map(|argument| plain(argument).width()));
    let fits = |&widest: &usize| widths.iter().map(|width| widest.min(*width) + 2).sum::<usize>() <= room + 2;
    let widest = (NARROWEST..=room).rev().find(fits).unwrap_or(NARROWEST);
    Vec::from_iter(arguments.iter().map(|argument| clip(vec![plain(argument)], widest).to_string()))
        .join(", ")
}

fn selected(app: &App, is_chosen: bool, style: Style) -> Style {
    if is_chosen { style.patch(app.theme.selected) } else { style }
}

/// The first entry to show, scrolled no further than it takes to show the cursor's.
fn first_entry(canvas: &Canvas, room: usize, cursor: usize, height: impl Fn(usize) -> usize) -> usize {
    let earliest = first_fitting(room, cursor + 1, height).min(cursor);
    canvas.app.drawn.viewport(super::Panel::Run).map_or(0, |it| it.offset).clamp(earliest, cursor)
}

/// The first of as many entries before `end` as there is room for.
fn first_fitting(room: usize, end: usize, height: impl Fn(usize) -> usize) -> usize {
    let mut used = 0;
    let fitting = (0..end).rev().take_while(|&at| {
        used += height(at);
        used <= room
    });
    fitting.last().unwrap_or(end)
}

/// The commands worth showing, the most needed first.
pub fn offers(app: &App) -> Vec<(bool, Command, &'static str)> {
    use Command::*;
    let is_call = app.reader.node().is_some();
    let verdicts = [(is_call, Correct, "Correct"), (is_call, Incorrect, "Incorrect")];
    let rest = match app.lens() {
        Some(Lens::Tree) => vec![
            (app.reader.run.as_ref().is_some_and(|run| run.found.is_some()), NextMatch, "next"),
            (true, Right, "open"),
            (true, Code, "source"),
            (true, Search, "search"),
            (true, Origin, "origin"),
            (is_call, Values, "values"),
            (true, Left, "caller"),
            (true, Next, "sibling"),
            (is_call, Calls, "its calls"),
            (is_call, WrongInput, "wrong input"),
        ],
        Some(Lens::Steps(steps)) => vec![
            (steps.rounds.has_loops(), Next, "round"),
            (steps.chosen().is_some_and(|it| it.callee.is_some()), Code, "into"),
            (steps.chosen().is_some(), Origin, "origin"),
            (is_call && steps.passing.is_none(), Passing, "passing call"),
            (steps.rounds.values(steps.line).nth(1).is_some(), Right, "value"),
            (true, Tree, "tree"),
            (steps.chosen().is_some(), Writes, "writes"),
            (is_call, Calls, "calls that ran it"),
            (steps.source.is_some(), Edit, "edit"),
        ],
        Some(Lens::Values(values)) => {
            let row = &values.rows[values.cursor];
            vec![
                (row.value.role.is_output(), Incorrect, "this is wrong"),
                (!row.value.role.is_output(), WrongInput, "this is already wrong"),
                (row.has_parts, Right, "open"),
                (true, Origin, "origin"),
                (row.value.path.contains(['.', '[']), Writes, "writes"),
            ]
        }
        Some(Lens::Chain(chain)) => {
            vec![
                (chain.report.is_some(), Export, "Markdown"),
                (true, Code, "source"),
                (true, Tree, "tree"),
                (true, Origin, "follow on"),
                (true, Writes, "writes"),
            ]
        }
        Some(Lens::Together(together)) => vec![
            (together.caller.is_some(), NoneWrong, "none is wrong"),
            (true, Down, "choose"),
            (true, Correct, "Correct"),
            (true, Incorrect, "Incorrect"),
            (true, WrongInput, "wrong input"),
            (true, Skip, "skip"),
        ],
        None => Vec::new(),
    };
    [&[(true, Back, "back")][..], &verdicts, &rest].concat()
}
