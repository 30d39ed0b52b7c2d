//! The answers given so far, each with what its test claims.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::chrome::{self, Captions, hidden_rows, verdict_style};
use super::text::{clip, short_test_name, span, verdict_label};
use super::{Canvas, Panel};
use crate::case::labels::Author;
use crate::tui::app::{App, Mode};

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let chosen = if let Mode::History(chosen) = app.mode { Some(chosen) } else { None };
    let total = app.bug.applied().len();
    let shown = canvas.list(Panel::History, area, total, chosen.unwrap_or(total.saturating_sub(1)));
    let has_agents = app.bug.applied().iter().any(|answer| answer.author == Author::Agent);
    let mut captions = Captions::titled(if has_agents { "Answers" } else { "Your answers" });
    captions.bottom_right = hidden_rows(&app.theme, shown.start, total - shown.end);
    if !app.bug.advice().doubted.is_empty() {
        captions.bottom_left = vec![span("? at odds with the other evidence", app.theme.caution)];
    }
    let rows = shown.map(|index| row(app, index, Some(index) == chosen, chrome::inner_width(area))).collect();
    chrome::panel(canvas, area, captions, rows);
}

fn row(app: &App, index: usize, is_chosen: bool, width: usize) -> Line<'static> {
    let answer = &app.bug.applied()[index];
    let name = short_test_name(&app.case.spectrum.candidates[answer.candidate].name);
    let claims = app.case.claims(answer.candidate);
    let gist = answer.skipped_method(&app.case).unwrap_or_else(|| match &claims[..] {
        [] => name.to_owned(),
        [only] => only.clone(),
        [first, rest @ ..] => format!("{} (+{})", first, rest.len()),
    });
    let label_width =
        app.bug.applied().iter().map(|it| verdict_label(it.verdict).chars().count()).max().unwrap_or(0);
    let mut spans = vec![
        span(format!("{:>2} ", index + 1), app.theme.muted),
        span(
            format!("{:<label_width$}", verdict_label(answer.verdict)),
            verdict_style(&app.theme, answer.verdict),
        ),
        span(
            if app.bug.advice().doubted.contains(&answer.candidate) { " ? " } else { "   " },
            app.theme.caution.bold(),
        ),
        span(if answer.author == Author::Agent { "agent: " } else { "" }, app.theme.accent),
        span(gist, if is_chosen { app.theme.selected } else { Style::new() }),
    ];
    if !claims.is_empty() && app.case.call_or_step(answer.candidate).is_none() {
        spans.push(span(format!("  {name}"), app.theme.muted));
    }
    clip(spans, width)
}
