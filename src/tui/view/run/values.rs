//! A call's values as trees.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::selected;
use crate::debugging::reading::MISSING;
use crate::tui::reading::ValuesLens;
use crate::tui::view::chrome::{self, Captions, hidden_rows};
use crate::tui::view::text::{call_heading, clip, paragraph, plain, shorten, span};
use crate::tui::view::{Canvas, Panel, call};

/// For the chosen value in full, with a frame.
const FULL_ROWS: u16 = 6;

pub fn draw(canvas: &mut Canvas, area: Rect, lens: &ValuesLens) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let below = FULL_ROWS.max(area.height / 4).min(area.height / 2);
    let upper = Rect { height: area.height - below, ..area };
    let shown = canvas.list(Panel::Run, upper, lens.rows.len(), lens.cursor);
    let rows = shown.clone().map(|at| {
        let (row, style) = (&lens.rows[at], selected(app, at == lens.cursor, Style::new()));
        let is_missing = row.value.path == MISSING;
        let mut spans = call::lead(app, row.value.role);
        if row.depth > 0 || is_missing {
            spans = vec![plain(" ".repeat(spans[0].width()))];
        }
        let arrow = match lens.rows.get(at + 1) {
            Some(next) if next.depth > row.depth => "▾ ",
            _ if row.has_parts => "▸ ",
            _ => "  ",
        };
        spans.push(span("  ".repeat(row.depth.min(width / 6)) + arrow, app.theme.muted));
        let text = if row.depth > 0 {
            format!("{} = {}", row.value.name, row.value.short)
        } else {
            row.value.text()
        };
        spans.push(span(text, if is_missing { style.italic() } else { style }));
        clip(spans, width)
    });
    let rows = rows.collect();
    let mut captions = Captions::titled(call_heading(&app.case, lens.candidate).unwrap_or_default());
    captions.top_right = vec![span("Which part is wrong?", app.theme.accent)];
    captions.bottom_right = hidden_rows(&app.theme, shown.start, lens.rows.len() - shown.end);
    chrome::panel(canvas, upper, captions, rows);

    let value = &lens.rows[lens.cursor].value;
    let text = match value.path == MISSING {
        true => "It should also have changed something, or thrown.",
        false => value.full.as_ref().unwrap_or(&value.short),
    };
    let mut rows = paragraph(text, Style::new(), width);
    shorten(&mut rows, below.saturating_sub(2).into(), width);
    let title = value.path.trim_start_matches("changed:");
    chrome::note(canvas, Rect { y: upper.bottom(), height: below, ..area }, title, rows);
}
