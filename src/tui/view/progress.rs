//! The stages of a running collection.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::Canvas;
use super::chrome::{self, bar};
use super::text::{bold, clip, fit, span};
use crate::collect::Progress;
use crate::tui::app::App;

const BAR_WIDTH: usize = 10;

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let stages = app.bug.collection().map_or(&[][..], |live| &live.stages);
    let width = chrome::inner_width(area);
    let name_width =
        stages.iter().map(|stage| stage.stage.chars().count() + 2).max().unwrap_or(0).min(width / 2);
    let latest = stages.len().saturating_sub(chrome::inner(area).height.into());
    let rows = stages[latest..].iter().map(|stage| row(app, stage, name_width, width)).collect();
    let title = if app.bug.has_case() { "Looking for a test or a call to ask about" } else { "Collecting" };
    chrome::note(canvas, area, title, rows);
}

/// The latest stage that is still running, for the header.
pub fn in_brief(app: &App) -> Option<String> {
    let stage = running(app)?;
    Some(format!("▸ {} {}", stage.stage, tally(stage)).trim_end().to_owned())
}

pub fn in_detail(app: &App) -> Option<String> {
    Some(format!("{}  {}", in_brief(app)?, running(app)?.detail))
}

fn running(app: &App) -> Option<&Progress> {
    let live = app.bug.collection().filter(|live| live.is_busy && app.bug.has_case())?;
    live.stages.iter().rfind(|stage| !stage.finished)
}

fn tally(stage: &Progress) -> String {
    match (stage.done, stage.total) {
        (done, Some(total)) => format!("{done}/{total}"),
        (0, None) => String::new(),
        (done, None) => done.to_string(),
    }
}

fn row(app: &App, stage: &Progress, name_width: usize, width: usize) -> Line<'static> {
    let theme = &app.theme;
    let mark = if stage.finished { span("✓ ", theme.good) } else { span("▸ ", theme.accent) };
    let mut spans = [vec![mark], fit(vec![bold(&stage.stage)], name_width)].concat();
    if !stage.finished {
        let share = stage.total.map(|total| stage.done as f64 / total.max(1) as f64);
        spans.extend(share.map(|share| span(format!("{} ", bar(share, BAR_WIDTH)), theme.accent)));
        spans.extend(Some(tally(stage)).filter(|tally| !tally.is_empty()).map(|tally| bold(tally + " ")));
    }
    spans.push(span(&stage.detail, theme.muted));
    clip(spans, width)
}
