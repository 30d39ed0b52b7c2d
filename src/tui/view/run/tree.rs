//! The tree of calls.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{call_spans, selected};
use crate::debugging::reading::{Glance, Suspicion, display_name};
use crate::run::{Ending, Item, NodeId};
use crate::tui::app::App;
use crate::tui::reading::OpenRun;
use crate::tui::view::chrome::{self, Captions, heat, hidden_rows, score_text, verdict_style};
use crate::tui::view::text::{bold, clip, plain, short_test_name, span, verdict_mark};
use crate::tui::view::{Canvas, Panel};

/// A fold is named for the methods of its first calls.
const FOLDED_CALLS_READ: usize = 64;

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let Some(run) = &app.reader.run else { return };
    let (rows, cursor) = (run.outline.rows(), run.outline.cursor());
    let shown = canvas.list_with_margin(Panel::Run, area, rows.len(), cursor, 2);

    // The whole tree moves left as its callers go out of sight, so that the rows near the cursor keep their room.
    let levels = width / 8;
    let outermost = rows[shown.clone()].iter().map(|row| row.depth).min().unwrap_or(0);
    let shift = outermost.max(rows[cursor].depth.saturating_sub(levels));
    let suspicion = Suspicion::new(&app.bug, &run.reading);
    let lines = shown.clone().map(|at| {
        let mut spans = gutter(app, run, &suspicion, rows[at].item);
        spans.push(match rows[at].depth.checked_sub(shift) {
            Some(depth) => plain("  ".repeat(depth.min(2 * levels))),
            None => span("‹", app.theme.muted),
        });
        let room = width.saturating_sub(spans.iter().map(Span::width).sum());
        spans.extend(words(app, run, rows[at].item, at == cursor, room));
        clip(spans, width)
    });
    let lines: Vec<Line> = lines.collect();

    let mut captions = Captions::titled(format!("Calls of {}", short_test_name(&run.reading.test)));
    if let Some(found) = &run.found {
        let calls = &found.matches.calls;
        let place = app.reader.node().and_then(|node| calls.binary_search(&node).ok());
        let place = place.map(|at| format!("{} of ", at + 1)).unwrap_or_default();
        captions.top_right = vec![span(format!("{place}{} {}", calls.len(), found.words), app.theme.accent)];
    }
    captions.bottom_left = match run.reading.notes().first() {
        Some(note) => vec![span(note, app.theme.caution)],
        None => vec![span("▌", app.theme.bad), span("the assertion that failed", app.theme.muted)],
    };
    captions.bottom_right = hidden_rows(&app.theme, shown.start, rows.len() - shown.end);
    chrome::panel(canvas, area, captions, lines);
}

/// Whether it belongs to the failure, the suspicion beneath it, and its answer.
fn gutter(app: &App, run: &OpenRun, suspicion: &Suspicion, item: Item) -> Vec<Span<'static>> {
    let (tree, session) = (&run.reading.tree, app.bug.session());
    let (nodes, last, candidate): (Range<NodeId>, _, _) = match item {
        Item::Test => return vec![plain(" ".repeat(9))],
        Item::Call(node) => (node..tree.end(node), node, run.recorded.get(&node).copied()),
        Item::Folded { first, last, .. } => (first..tree.end(last), last, None),
    };
    let suspicion = suspicion.within(&nodes);
    let top = session.ranking().methods().first().map_or(0.0, |it| it.score).max(f64::MIN_POSITIVE);
    let score = if suspicion < 0.005 { String::new() } else { score_text(app, suspicion) };
    let mark = match app.bug.applied().iter().find(|answer| Some(answer.candidate) == candidate) {
        Some(answer) => span(verdict_mark(answer.verdict), verdict_style(&app.theme, answer.verdict).bold()),
        None if app.bug.question().is_some_and(|it| Some(it.candidate) == candidate) => {
            span("?", app.theme.accent.bold())
        }
        None if item == Item::Call(last) && app.reader.is_awaited(last) => span("…", app.theme.accent),
        None => plain(" "),
    };
    vec![
        span(if tree.is_of_failure(last) { "▌" } else { " " }, app.theme.bad),
        span(format!("{score:>5} "), heat(&app.theme, suspicion / top)),
        mark,
        plain(" "),
    ]
}

fn words(app: &App, run: &OpenRun, item: Item, is_chosen: bool, width: usize) -> Vec<Span<'static>> {
    let (tree, muted) = (&run.reading.tree, app.theme.muted);
    let name = |node| display_name(app.program().method(tree.method(node)));
    match item {
        Item::Test => {
            let style = selected(app, is_chosen, Style::new().bold());
            vec![span("▾ ", muted), span(short_test_name(&run.reading.test), style)]
        }
        Item::Folded { first, count, .. } => {
            let calls = std::iter::successors(Some(first), |&node| {
                Some(tree.end(node)).filter(|it| tree.nodes().contains(it))
            });
            let mut names = Vec::new();
            for name in calls.take(count.min(FOLDED_CALLS_READ)).map(name) {
                names.extend((!names.contains(&name)).then_some(name));
            }
            vec![
                span("⋯ ", muted),
                bold(format!("×{count} ")),
                span(names.join(", "), selected(app, is_chosen, muted)),
            ]
        }
        Item::Call(node) => {
            let arrow = match tree.size(node) {
                0 => "  ",
                _ if run.outline.is_open(node) => "▾ ",
                _ => "▸ ",
            };
            let mut spans = vec![span(arrow, muted)];
            if tree.thread(node) != tree.parent(node).map_or(0, |caller| tree.thread(caller)) {
                spans.push(span(format!("thread {}: ", tree.thread(node) + 1), app.theme.keyword));
            }
            if tree.route(node).ending == Ending::Unfinished {
                spans.push(span("unfinished: ", app.theme.caution));
            }
            let is_match = run.found.as_ref().is_some_and(|it| it.matches.calls.binary_search(&node).is_ok());
            let style = match app.bug.session().ranking().method_rank(tree.method(node)) {
                Some(1) => app.theme.bad.bold(),
                _ if run.reading.folds.is_dull(node) => muted,
                _ => Style::new(),
            };
            let style = selected(app, is_chosen, if is_match { style.underlined() } else { style });
            let recorded = run.recorded.get(&node).and_then(|&id| app.case.call(id));
            let glance = recorded.map_or_else(|| run.reading.glance(node), Glance::of);
            let room = width.saturating_sub(spans.iter().map(Span::width).sum());
            spans.extend(call_spans(app, span(name(node), style), &glance, room));
            spans
        }
    }
}
