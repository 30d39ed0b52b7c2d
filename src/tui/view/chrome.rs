//! What panels have in common: frames, scrolling, coloured source and bars.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType};

use super::text::{bold, clip, plain, span};
use super::{Canvas, Panel, Viewport};
use crate::rank::Formula;
use crate::session::Verdict;
use crate::tui::app::App;
use crate::tui::source_text::SourceText;
use crate::tui::syntax::Token;
use crate::tui::theme::Theme;

/// The border and a cell of padding.
const MARGIN: Margin = Margin::new(2, 1);

/// The four places on a frame that can hold words.
#[derive(Default)]
pub struct Captions {
    pub title: Vec<Span<'static>>,
    pub top_right: Vec<Span<'static>>,
    pub bottom_left: Vec<Span<'static>>,
    pub bottom_right: Vec<Span<'static>>,
}

impl Captions {
    pub fn titled(title: impl AsRef<str>) -> Self {
        Self { title: vec![bold(title)], ..Self::default() }
    }
}

pub fn inner(area: Rect) -> Rect {
    area.inner(MARGIN)
}

pub fn inner_width(area: Rect) -> usize {
    inner(area).width.into()
}

pub fn panel(canvas: &mut Canvas, area: Rect, captions: Captions, rows: Vec<Line<'static>>) {
    let mut block = Block::bordered().border_type(BorderType::Rounded).border_style(canvas.app.theme.muted);
    let width = inner_width(area);
    let edges =
        [(captions.title, captions.top_right, true), (captions.bottom_left, captions.bottom_right, false)];
    for (left, right, is_top) in edges {
        let right = clip(right, width * 2 / 3);
        let left =
            clip(left, width.saturating_sub(right.width() + if right.spans.is_empty() { 0 } else { 3 }));
        for caption in [padded(left), padded(right).right_aligned()] {
            block = if is_top { block.title_top(caption) } else { block.title_bottom(caption) };
        }
    }
    canvas.frame.render_widget(block, area);
    canvas.frame.render_widget(Text::from(rows), inner(area));
}

/// A caption takes nothing of the border's style that it is drawn over.
pub fn padded(caption: Line<'static>) -> Line<'static> {
    if caption.spans.is_empty() {
        return caption;
    }
    Line::from([vec![plain(" ")], caption.spans, vec![plain(" ")]].concat()).style(Style::reset())
}

/// A panel that does not scroll.
pub fn note(canvas: &mut Canvas, area: Rect, title: &str, rows: Vec<Line<'static>>) {
    panel(canvas, area, Captions::titled(title), rows);
}

impl Canvas<'_, '_> {
    /// Records that `rows` of a panel's `total` show from `wanted`, or as near as they can, and returns the offset.
    pub fn scrolled(&mut self, panel: Panel, area: Rect, rows: usize, total: usize, wanted: usize) -> usize {
        let last_offset = total.saturating_sub(rows);
        let offset = wanted.min(last_offset);
        self.geometry
            .viewports
            .push((panel, Viewport { area: inner(area), rows, offset, last_offset, row_height: 1 }));
        offset
    }

    /// Scrolls a list no further than it takes to show the cursor, and returns the rows that show.
    pub fn list(&mut self, panel: Panel, area: Rect, total: usize, cursor: usize) -> std::ops::Range<usize> {
        self.list_with_margin(panel, area, total, cursor, 0)
    }

    /// With `margin` rows in sight on each side of the cursor.
    pub fn list_with_margin(
        &mut self,
        panel: Panel,
        area: Rect,
        total: usize,
        cursor: usize,
        margin: usize,
    ) -> std::ops::Range<usize> {
        let rows = usize::from(inner(area).height);
        let margin = margin.min(rows / 3);
        let last = self.app.drawn.viewport(panel).map_or(0, |viewport| viewport.offset);
        let wanted = last.max((cursor + margin + 1).saturating_sub(rows)).min(cursor.saturating_sub(margin));
        let offset = self.scrolled(panel, area, rows, total, wanted);
        offset..total.min(offset + rows)
    }
}

/// "↑3 ↓12": the rows out of sight.
pub fn hidden_rows(theme: &Theme, above: usize, below: usize) -> Vec<Span<'static>> {
    let sides = [("↑", above), ("↓", below)].into_iter().filter(|&(_, rows)| rows > 0);
    let sides: Vec<String> = sides.map(|(arrow, rows)| format!("{arrow}{rows}")).collect();
    if sides.is_empty() { Vec::new() } else { vec![span(sides.join(" "), theme.accent)] }
}

/// A source line in colour, without its indent.
pub fn source_line(theme: &Theme, source: &SourceText, index: usize) -> Vec<Span<'static>> {
    let line = &source.lines[index];
    let mut start = indent_of(line);
    let uncoloured = vec![(Token::Plain, line.len())];
    let mut spans = Vec::new();
    for &(token, end) in source.tokens(index).unwrap_or(&uncoloured) {
        let style = match token {
            Token::Plain => Style::new(),
            Token::Keyword => theme.keyword,
            Token::Type => theme.type_name,
            Token::Literal => theme.caution,
            Token::Comment => theme.muted,
        };
        spans.extend(line.get(start..end).filter(|text| !text.is_empty()).map(|text| span(text, style)));
        start = start.max(end);
    }
    spans
}

pub fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// `share` of `width` cells, in halves.
pub fn bar(share: f64, width: usize) -> String {
    let halves = (share.clamp(0.0, 1.0) * (width * 2) as f64).round() as usize;
    format!("{:width$}", "━".repeat(halves / 2) + &"╸".repeat(halves % 2))
}

/// At most five cells, but for a huge score.
pub fn score_text(app: &App, score: f64) -> String {
    match app.bug.session().settings().formula {
        Formula::Posterior if score < 0.005 => "<1%".to_owned(),
        Formula::Posterior if score >= 0.995 => ">99%".to_owned(),
        Formula::Posterior => format!("{:.0}%", score * 100.0),
        _ if score.abs() >= 100.0 => format!("{score:.0}"),
        _ if score.abs() >= 10.0 => format!("{score:.1}"),
        _ => format!("{score:.2}"),
    }
}

/// Red for the most suspicious, amber for those near it.
pub fn heat(theme: &Theme, share_of_top: f64) -> Style {
    match share_of_top {
        0.999.. => theme.bad,
        0.6.. => theme.caution,
        _ => theme.muted,
    }
}

pub fn verdict_style(theme: &Theme, verdict: Verdict) -> Style {
    match verdict {
        Verdict::Correct => theme.good,
        Verdict::Incorrect => theme.bad,
        Verdict::Skip => theme.muted,
        Verdict::WrongInput => theme.caution,
    }
}
