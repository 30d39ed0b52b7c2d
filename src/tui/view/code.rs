//! A method's source, with each line's suspiciousness.

use std::collections::BTreeMap;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions, bar, heat, hidden_rows, indent_of, score_text, source_line};
use super::text::{file_name, plain, span, wrap};
use super::{Canvas, Panel};
use crate::tui::app::{App, ShownCode};
use crate::tui::listing::Listing;

const BAR_WIDTH: usize = 12;

/// What is known of one line of the file, over all the methods that share it.
#[derive(Clone, Copy, Default)]
struct Facts {
    score: Option<f64>,
    is_run: bool,
}

struct Gutter<'a> {
    app: &'a App,
    facts: BTreeMap<u32, Facts>,
    pointed_at: Option<u32>,
    top_score: f64,
    digits: usize,
}

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let Some(code) = app.code.as_ref().filter(|_| area.height > 2) else { return };
    let method = app.program().method(code.method);
    let gutter = Gutter::new(app, code);
    let height = usize::from(chrome::inner(area).height);

    let mut captions = Captions::titled(app.suspects.name(code.method));
    captions.top_right = vec![span(file_name(&method.file), app.theme.muted)];
    let (total, opening) = match &code.listing {
        Some(listing) => (listing.lines.len(), opening(app, code, listing, gutter.pointed_at, height)),
        None => {
            captions.bottom_left =
                vec![span("No source found; give its folder with --sources", app.theme.muted)];
            let pointed_at = gutter.facts.keys().position(|&number| Some(number) == gutter.pointed_at);
            (gutter.facts.len(), pointed_at.unwrap_or(0).saturating_sub(height / 2))
        }
    };
    let offset = canvas.scrolled(Panel::Code, area, height, total, app.scroll.code.unwrap_or(opening));
    let rows = match &code.listing {
        Some(listing) => {
            with_source(&gutter, listing, offset..total.min(offset + height), chrome::inner_width(area))
        }
        None => {
            gutter.facts.keys().skip(offset).take(height).map(|&number| gutter.with_bar(number)).collect()
        }
    };
    captions.bottom_right = hidden_rows(&app.theme, offset, total.saturating_sub(offset + height));
    chrome::panel(canvas, area, captions, rows);
}

/// From the method's Javadoc, if the line pointed at then shows too; else around that line.
fn opening(app: &App, code: &ShownCode, listing: &Listing, pointed_at: Option<u32>, height: usize) -> usize {
    let method = app.program().method(code.method);
    let declared = listing.declaration(method).map(|declaration| declaration.first_line);
    let start =
        declared.or(method.lines.iter().min().map(|first| first.saturating_sub(2))).unwrap_or(1) as usize;
    match pointed_at.map(|line| line as usize) {
        Some(line) if line < start || line + 1 >= start + height => line.saturating_sub(height / 2 + 1),
        _ => start.saturating_sub(1),
    }
}

/// Lines are cut and not wrapped, but for the one pointed at, so that scrolling stays line by line.
fn with_source(
    gutter: &Gutter,
    listing: &Listing,
    shown: std::ops::Range<usize>,
    width: usize,
) -> Vec<Line<'static>> {
    let theme = &gutter.app.theme;
    let written = listing.lines[shown.clone()].iter().filter(|line| !line.trim().is_empty());
    let indent = written.map(|line| indent_of(line)).min().unwrap_or(0);
    let mut rows = Vec::new();
    for index in shown {
        let number = u32::try_from(index + 1).unwrap_or(u32::MAX);
        let (lead, text) = (gutter.spans(number), source_line(theme, listing, index, indent));
        if Some(number) == gutter.pointed_at {
            rows.extend(wrap(lead, text, width).into_iter().map(|row| row.style(theme.marked)));
        } else {
            rows.push(super::text::clip([lead, text].concat(), width));
        }
    }
    rows
}

impl<'a> Gutter<'a> {
    /// With source, it covers the whole file; without, the method alone.
    fn new(app: &'a App, code: &ShownCode) -> Self {
        let (program, ranking) = (app.program(), app.session.ranking());
        let file = &program.method(code.method).file;
        let in_view =
            |&id: &usize| id == code.method || (code.listing.is_some() && program.method(id).file == *file);
        let mut facts: BTreeMap<u32, Facts> = BTreeMap::new();
        for line in (0..program.methods().len()).filter(in_view).flat_map(|id| program.lines_of(id)) {
            let known = facts.entry(program.line_number(line)).or_default();
            known.score = known.score.into_iter().chain(ranking.line_score(line)).reduce(f64::max);
            known.is_run |= app.test.as_ref().is_some_and(|test| test.coverage.covers(line));
        }
        let last_number = code.listing.as_ref().map(|listing| listing.lines.len());
        let last_number = last_number.or(facts.keys().last().map(|&number| number as usize)).unwrap_or(0);
        Self {
            app,
            facts,
            pointed_at: code.line.map(|line| program.line_number(line)),
            top_score: ranking.lines().first().map_or(0.0, |line| line.score).max(f64::MIN_POSITIVE),
            digits: last_number.to_string().len(),
        }
    }

    fn spans(&self, number: u32) -> Vec<Span<'static>> {
        let (theme, digits) = (&self.app.theme, self.digits);
        let facts = self.facts.get(&number).copied().unwrap_or_default();
        let score = facts.score.map_or_else(
            || plain("     "),
            |score| span(format!("{:>5}", score_text(self.app, score)), heat(theme, score / self.top_score)),
        );
        vec![
            span(format!("{number:>digits$}"), theme.muted),
            score,
            span(if facts.is_run { " ●" } else { "  " }, theme.accent),
            span(if Some(number) == self.pointed_at { "▶ " } else { "  " }, theme.bad),
        ]
    }

    fn with_bar(&self, number: u32) -> Line<'static> {
        let score = self.facts.get(&number).and_then(|facts| facts.score);
        let share = score.unwrap_or(0.0) / self.top_score;
        let mut line = Line::from(self.spans(number));
        line.push_span(match score {
            Some(_) => span(bar(share, BAR_WIDTH), heat(&self.app.theme, share)),
            None => span("not run", self.app.theme.muted),
        });
        line
    }
}
