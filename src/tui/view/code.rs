//! A method's source, with each line's suspiciousness.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions, bar, heat, hidden_rows, indent_of, score_text, source_line};
use super::text::{file_name, plain, span, wrap};
use super::{Canvas, Panel};
use crate::spectrum::FileDiff;
use crate::tui::app::{App, ShownCode};
use crate::tui::source_text::SourceText;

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
    diff: Option<&'a FileDiff>,
}

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let Some(code) = app.code.as_ref().filter(|_| area.height > 2) else { return };
    let method = app.program().method(code.method);
    let gutter = Gutter::new(app, code);
    let (height, width) = (usize::from(chrome::inner(area).height), chrome::inner_width(area));

    // It scrolls by lines of code, so that only those in view need wrapping.
    let mut captions = Captions::titled(app.suspects.name(code.method));
    captions.top_right = vec![span(file_name(&method.file), app.theme.muted)];
    let (numbers, start): (Vec<u32>, u32) = match &code.source {
        Some(source) => {
            let declared = source.declaration(method).map(|declaration| declaration.first_line);
            let start = declared.or(method.lines.iter().min().map(|first| first.saturating_sub(2)));
            ((1..).take(source.lines.len()).collect(), start.unwrap_or(1))
        }
        None => {
            captions.bottom_left =
                vec![span("No source found; give its folder with --sources", app.theme.muted)];
            (gutter.facts.keys().copied().collect(), 0)
        }
    };
    let index_of =
        |number: u32| numbers.partition_point(|&other| other < number).min(numbers.len().saturating_sub(1));
    let end = method.lines.iter().max().map_or(start, |&last| last.max(start));
    let lines =
        code.source.iter().filter_map(|source| source.lines.get(index_of(start)..=index_of(end))).flatten();
    let indent = lines.filter(|line| !line.trim().is_empty()).map(|line| indent_of(line)).min().unwrap_or(0);
    let rows_of = |index: usize| match &code.source {
        Some(source) => gutter.with_source(source, numbers[index], indent, width),
        None => vec![gutter.with_bar(numbers[index])],
    };
    let fitting = |indexes: &mut dyn Iterator<Item = usize>, room: usize| {
        let mut used = 0;
        let fits = |&index: &usize| {
            used += rows_of(index).len();
            used <= room
        };
        indexes.take_while(fits).count().max(1)
    };

    // It opens at the method's Javadoc if the line pointed at then shows too, and else around that line.
    let (total, first) = (numbers.len(), index_of(start));
    let opening = match gutter.pointed_at.map(index_of) {
        Some(line) if !(first..first + fitting(&mut (first..total), height)).contains(&line) => {
            (line + 1).saturating_sub(fitting(&mut (0..total.min(line + 1)).rev(), height.div_ceil(2)))
        }
        _ => first,
    };
    let last_offset = total.saturating_sub(fitting(&mut (0..total).rev(), height));
    let offset = app.scroll.code.unwrap_or(opening).min(last_offset);
    let shown = fitting(&mut (offset..total), height);
    canvas.scrolled(Panel::Code, area, shown, last_offset + shown, offset);

    captions.bottom_right = hidden_rows(&app.theme, offset, total.saturating_sub(offset + shown));
    chrome::panel(canvas, area, captions, (offset..total).flat_map(rows_of).take(height).collect());
}

impl<'a> Gutter<'a> {
    /// With source, it covers the whole file; without, the method alone.
    fn new(app: &'a App, code: &ShownCode) -> Self {
        let (program, ranking) = (app.program(), app.bug.session().ranking());
        let file = &program.method(code.method).file;
        let in_view =
            |&id: &usize| id == code.method || (code.source.is_some() && program.method(id).file == *file);
        let mut facts: BTreeMap<u32, Facts> = BTreeMap::new();
        for line in (0..program.methods().len()).filter(in_view).flat_map(|id| program.lines_of(id)) {
            let known = facts.entry(program.line_number(line)).or_default();
            known.score = known.score.into_iter().chain(ranking.line_score(line)).reduce(f64::max);
            known.is_run |= app.test.as_ref().is_some_and(|test| test.coverage.covers(line));
        }
        let last_number = code.source.as_ref().map(|source| source.lines.len());
        let last_number = last_number.or(facts.keys().last().map(|&number| number as usize)).unwrap_or(0);
        Self {
            app,
            facts,
            pointed_at: code.line.map(|line| program.line_number(line)),
            top_score: ranking.lines().first().map_or(0.0, |line| line.score).max(f64::MIN_POSITIVE),
            digits: last_number.to_string().len(),
            diff: app.case.spectrum.changes.as_ref().and_then(|changes| changes.files.get(file)),
        }
    }

    fn spans(&self, number: u32) -> Vec<Span<'static>> {
        let (theme, digits) = (&self.app.theme, self.digits);
        let facts = self.facts.get(&number).copied().unwrap_or_default();
        let score = facts.score.map_or_else(
            || plain("     "),
            |score| span(format!("{:>5}", score_text(self.app, score)), heat(theme, score / self.top_score)),
        );
        let mut spans = vec![
            span(format!("{number:>digits$}"), theme.muted),
            score,
            span(if facts.is_run { " ●" } else { "  " }, theme.accent),
            span(if Some(number) == self.pointed_at { " ▶ " } else { "   " }, theme.bad),
        ];
        let is_added = self.diff.map(|diff| diff.added.contains(&number));
        spans.extend(is_added.map(|is_added| span(if is_added { "+ " } else { "  " }, theme.good.bold())));
        spans
    }

    /// The old lines that stood above these.
    fn removed(&self, above: RangeInclusive<u32>, indent: usize, width: usize) -> Vec<Line<'static>> {
        let style = self.app.theme.bad;
        let gutter: usize = self.spans(0).iter().map(Span::width).sum();
        let rows = |(_, text): &(u32, String)| {
            let text = text.replace('\t', "    ");
            let nesting = " ".repeat(indent_of(&text).saturating_sub(indent).min(width / 3));
            let lead = span(format!("{:>gutter$}{nesting}", "- "), style.bold());
            wrap(vec![lead], vec![span(text.trim(), style)], width)
        };
        self.diff
            .iter()
            .flat_map(|diff| &diff.removed)
            .filter(|(line, _)| above.contains(line))
            .flat_map(rows)
            .collect()
    }

    /// `indent` is that of the method, which no line needs to repeat.
    fn with_source(
        &self,
        source: &SourceText,
        number: u32,
        indent: usize,
        width: usize,
    ) -> Vec<Line<'static>> {
        let (theme, index) = (&self.app.theme, number as usize - 1);
        let mut lead = self.spans(number);
        lead.push(plain(" ".repeat(indent_of(&source.lines[index]).saturating_sub(indent).min(width / 3))));
        let style = if Some(number) == self.pointed_at { theme.marked } else { Style::new() };
        let mut rows = self.removed(number..=number, indent, width);
        rows.extend(
            wrap(lead, source_line(theme, source, index), width).into_iter().map(|row| row.style(style)),
        );
        if index + 1 == source.lines.len() {
            rows.extend(self.removed(number + 1..=u32::MAX, indent, width));
        }
        rows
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
