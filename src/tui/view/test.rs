//! The question: a test's source, with its claims and the docs to judge them by beneath.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions, hidden_rows, indent_of, source_line, verdict_style};
use super::text::{bold, clip, paragraph, short_test_name, shorten, span, verdict_label, wrap};
use super::{Canvas, Panel, claims, why};
use crate::java::GeneratedTest;
use crate::plural::counted;
use crate::tui::app::{App, Mode, Prompt};
use crate::tui::keys::Command;
use crate::tui::question::ShownTest;
use crate::tui::source_text::SourceText;

/// Docs give way to the source only down to this many rows.
const MIN_DOC_ROWS: usize = 2;

pub fn draw(canvas: &mut Canvas, area: Rect, test: &ShownTest, with_reason: bool) {
    let app = canvas.app;
    let inner = chrome::inner(area);
    let width = usize::from(inner.width);
    let claims = claims::rows(app, test, width);
    let mut docs = claims::docs(app, test, width);
    // One row goes to the divider.
    let room = usize::from(inner.height).saturating_sub(1);
    let (source, focus) = match test.source() {
        Some((script, source)) => {
            let rows = |lines| source_rows(app, &script.test, source, lines, width);
            let whole = rows(0..source.lines.len());
            let fits = whole.0.len() + claims.len() + docs.len().min(MIN_DOC_ROWS) <= room;
            if fits { whole } else { rows(body(&script.test, source)) }
        }
        None => (without_source(app, test, width), 0),
    };

    // The claims are the question, so they are served first, but never with all the room.
    let kept_back = source.len().min(room / 3 + 1) + docs.len().min(MIN_DOC_ROWS);
    let claim_rows = claims.len().min(room.saturating_sub(kept_back).max(1)).min(room);
    let source_rows = source.len().min((room - claim_rows).saturating_sub(docs.len().min(MIN_DOC_ROWS)));
    shorten(&mut docs, room - claim_rows - source_rows, width);

    // The source scrolls to its end, and then the claims do.
    let (source_extra, claims_extra) = (source.len() - source_rows, claims.len() - claim_rows);
    let opening = (focus + 1).saturating_sub(source_rows).min(source_extra);
    let wanted = app.scroll.test.unwrap_or(opening);
    let offset = canvas.scrolled(Panel::Test, area, source_rows, source.len() + claims_extra, wanted);
    let source_offset = offset.min(source_extra);
    let claims_offset = offset - source_offset;

    let mut captions = Captions::titled(short_test_name(&test.name));
    captions.top_right =
        scroll_hint(app, hidden_rows(&app.theme, source_offset, source_extra - source_offset));
    if with_reason {
        captions.bottom_left = why::caption(app);
    }
    let mut rows: Vec<Line> = source.into_iter().skip(source_offset).take(source_rows).collect();
    rows.push(Line::default());
    rows.extend(claims.into_iter().skip(claims_offset).take(claim_rows).chain(docs));
    chrome::panel(canvas, area, captions, rows);

    let more = scroll_hint(app, hidden_rows(&app.theme, claims_offset, claims_extra - claims_offset));
    divider(canvas, area, source_rows, "Is this what the program should do?", more);
    canvas.geometry.test_seen = claim_rows > 0 || test.source().is_none();
}

fn scroll_hint(app: &App, mut hidden: Vec<Span<'static>>) -> Vec<Span<'static>> {
    if let Some(sides) = hidden.first() {
        let command = if sides.content.contains('↓') { Command::ScrollDown } else { Command::ScrollUp };
        hidden.push(span(format!(" {}", app.preferences.keys.name(command)), app.theme.muted));
    }
    hidden
}

/// The question, across a panel's row.
pub fn divider(canvas: &mut Canvas, area: Rect, row: usize, question: &str, more: Vec<Span<'static>>) {
    let (app, width) = (canvas.app, usize::from(area.width));
    let words = match (&app.prompt, app.mode) {
        (Some(Prompt::RightValue { .. }), _) => {
            vec![span("What should the marked value be?", app.theme.accent.bold())]
        }
        (_, Mode::History(chosen)) => app.bug.applied().get(chosen).map_or_else(Vec::new, |answer| {
            let said = span(verdict_label(answer.verdict), verdict_style(&app.theme, answer.verdict).bold());
            let value = answer.expected.as_ref().map(|value| bold(format!(", as it should be {value}")));
            let others = answer.skipped_method(&app.case).map(|calls| bold(format!(" {calls}")));
            [bold("You said "), said].into_iter().chain(value).chain(others).collect()
        }),
        _ => vec![span(question, app.theme.accent.bold())],
    };
    let more = chrome::padded(Line::from(more));
    let words = chrome::padded(clip(words, width.saturating_sub(more.width() + 4)));
    let rule = "─".repeat(width.saturating_sub(words.width() + more.width() + 2));
    let border = |text: &str| vec![span(text, app.theme.muted)];
    let line = Line::from([border("├"), words.spans, border(&rule), more.spans, border("┤")].concat());
    let y = chrome::inner(area).y.saturating_add(u16::try_from(row).unwrap_or(0));
    canvas.frame.render_widget(line, Rect { y, height: 1, ..area }.intersection(area));
}

/// The lines between the method's opening and its closing brace, unless those that are left out hold an oracle.
fn body(test: &GeneratedTest, source: &SourceText) -> Range<usize> {
    let all = 0..source.lines.len();
    let opening = source.lines.iter().position(|line| line.contains('{'));
    let opening = opening.filter(|&index| source.lines[index].trim_end().ends_with('{'));
    let closing = all.clone().last().filter(|&index| source.lines[index].trim() == "}");
    let Some(body) = opening.zip(closing).map(|(opening, closing)| opening + 1..closing) else { return all };
    let is_inside = |line: u32| body.contains(&(line.saturating_sub(test.first_line) as usize));
    if test.oracles.iter().all(|oracle| is_inside(oracle.line)) { body } else { all }
}

/// The rows, and the last one that must show on opening: a little past the start of the first oracle.
fn source_rows(
    app: &App,
    test: &GeneratedTest,
    source: &SourceText,
    lines: Range<usize>,
    width: usize,
) -> (Vec<Line<'static>>, usize) {
    const FOCUS_LINES: usize = 2;
    let first_number = test.first_line as usize;
    let digits = (first_number + source.lines.len()).to_string().len();
    let oracle_lines = || test.oracles.iter().map(|oracle| oracle.line as usize..=oracle.last_line as usize);
    let first_oracle = oracle_lines().map(|lines| *lines.start()).min().unwrap_or(0);

    let (mut rows, mut focus) = (Vec::new(), 0);
    for (index, line) in lines.map(|index| (index, &source.lines[index])) {
        // Generators pad with empty lines and empty comments; the numbers show where they were.
        if matches!(line.trim(), "" | "//") {
            continue;
        }
        let number = first_number + index;
        let is_oracle = oracle_lines().any(|lines| lines.contains(&number));
        let gutter = vec![
            span(format!("{number:>digits$}"), app.theme.muted),
            span(if is_oracle { "▐" } else { " " }, app.theme.accent),
            // Half the indent shows the nesting as well, and leaves more room.
            Span::raw(" ".repeat(1 + (indent_of(line) / 2).min(width / 4))),
        ];
        let wrapped = wrap(gutter, source_line(&app.theme, source, index), width);
        let start = rows.len();
        rows.extend(wrapped.into_iter().map(|row| if is_oracle { row.style(app.theme.marked) } else { row }));
        if is_oracle && number <= first_oracle + FOCUS_LINES {
            focus = (rows.len() - 1).min(start + 1);
        }
    }
    (rows, focus)
}

fn without_source(app: &App, test: &ShownTest, width: usize) -> Vec<Line<'static>> {
    let lines = counted(test.coverage.lines().count(), "line");
    let text = format!("{}\nThe case has no source for this test. It runs {lines}.", test.name);
    paragraph(&text, app.theme.muted, width)
}
