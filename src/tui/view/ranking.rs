//! The suspects: rank, score, movement, and where each answer would put them.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::chrome::{self, Captions, bar, heat, hidden_rows, score_text};
use super::text::{bold, clip, file_name, fit, plain, span};
use super::{Canvas, Panel};
use crate::rank::Ranking;
use crate::tui::app::{App, Mode};
use crate::tui::question::Forecast;
use crate::tui::suspects::{Level, Suspect};

/// Below this width the forecasts would leave too little of the name.
const FORECAST_MIN_WIDTH: usize = 50;

/// The widths and the scale that all rows share.
struct Columns<'a> {
    width: usize,
    rank: usize,
    bar: usize,
    /// The longest name and the longest place in view.
    name_and_place: (usize, usize),
    lowest: f64,
    top: f64,
    question: Option<&'a Forecast>,
}

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let suspects = &app.suspects;
    let ranking = app.session.ranking();
    let width = chrome::inner_width(area);
    let (total, top, lowest) = match suspects.level {
        Level::Method => extent(ranking.methods(), |row| row.score),
        Level::Line => extent(ranking.lines(), |row| row.score),
    };
    let is_asking = !matches!(app.mode, Mode::History(_)) && width >= FORECAST_MIN_WIDTH;
    let shown = canvas.list(Panel::Ranking, area, suspects.rows.len(), suspects.cursor);
    let widest = |text: fn(&App, Suspect) -> String| {
        suspects.rows[shown.clone()]
            .iter()
            .map(|&suspect| plain(text(app, suspect)).width())
            .max()
            .unwrap_or(0)
    };
    let columns = Columns {
        name_and_place: (widest(|app, suspect| app.suspects.name(suspect.method).to_owned()), widest(place)),
        width,
        rank: total.to_string().len() + 1,
        bar: (width / 10).clamp(3, 10),
        lowest: lowest.min(0.0),
        top,
        question: app.question.as_ref().filter(|_| is_asking),
    };

    let mut captions = Captions { title: title(app, total), bottom_left: legend(app), ..Captions::default() };
    captions.bottom_right = hidden_rows(&app.theme, shown.start, suspects.rows.len() - shown.end);
    if columns.question.is_some() {
        let width = forecast_width(&columns);
        let heading = |text: &str, style| span(format!("{text:>width$}"), style);
        captions.top_right = vec![
            span("rank", app.theme.muted),
            heading("if ✓", app.theme.good),
            heading("if ✗", app.theme.bad),
        ];
    }
    let mut rows: Vec<Line> = shown.map(|index| row(app, &columns, index)).collect();
    if rows.is_empty() {
        rows.push(span("No suspect matches.", app.theme.muted).into());
    }
    chrome::panel(canvas, area, captions, rows);
}

fn extent<T>(rows: &[T], score: impl Fn(&T) -> f64) -> (usize, f64, f64) {
    (rows.len(), rows.first().map_or(0.0, &score), rows.last().map_or(0.0, &score))
}

fn forecast_width(columns: &Columns) -> usize {
    columns.rank.max(5) + 1
}

fn title(app: &App, total: usize) -> Vec<Span<'static>> {
    let suspects = &app.suspects;
    let name = bold(if suspects.level == Level::Line { "Suspect lines" } else { "Suspects" });
    let detail = match suspects.rows.first() {
        _ if !suspects.search.is_empty() => {
            format!(" · {} of {total} match \"{}\"", suspects.rows.len(), suspects.search)
        }
        Some(first) if first.rank > 1 => format!(" · {} tie for first", first.rank),
        _ => String::new(),
    };
    vec![name, span(detail, app.theme.muted)]
}

/// Why the chosen suspect stands where it does, where the formula can say; else what the mark means.
fn legend(app: &App) -> Vec<Span<'static>> {
    match &app.code {
        Some(code) if !code.reasons.is_empty() && !matches!(app.mode, Mode::Called(_)) => {
            vec![span("Why: ", app.theme.accent), plain(code.reasons.join("; "))]
        }
        _ if app.test.is_some() => {
            vec![span("●", app.theme.accent), span(" this test runs it", app.theme.muted)]
        }
        _ => Vec::new(),
    }
}

fn row(app: &App, columns: &Columns, index: usize) -> Line<'static> {
    let (theme, suspects, program) = (&app.theme, &app.suspects, app.program());
    let suspect = suspects.rows[index];
    let ties_with = |other: Option<usize>| {
        other.and_then(|at| suspects.rows.get(at)).is_some_and(|row| row.rank == suspect.rank)
    };
    let (bracket, equals) = match (ties_with(index.checked_sub(1)), ties_with(Some(index + 1))) {
        (false, false) => (" ", ""),
        (false, true) => ("╭", "="),
        (true, true) => ("│", "="),
        (true, false) => ("╰", "="),
    };
    let share = |full: f64| (suspect.score - columns.lowest) / (full - columns.lowest).max(f64::MIN_POSITIVE);
    let lines = match suspects.level {
        Level::Method => program.lines_of(suspect.method),
        Level::Line => suspect.line..suspect.line + 1,
    };
    let is_run = app.test.as_ref().is_some_and(|test| test.coverage.covers_any(lines));
    let rank_width = columns.rank;

    let mut spans = vec![
        span(bracket, theme.muted),
        bold(format!("{:>rank_width$} ", format!("{equals}{}", suspect.rank))),
        span(bar(share(columns.top.max(1.0)), columns.bar), heat(theme, share(columns.top))),
        plain(format!("{:>5} ", score_text(app, suspect.score))),
        movement(app, suspect, rank_width),
        span(if is_run { " ● " } else { "   " }, theme.accent),
    ];
    let forecasts = columns.question.map_or_else(Vec::new, |question| {
        [&question.if_correct, &question.if_incorrect]
            .map(|ranking| forecast(app, columns, suspect, ranking))
            .into()
    });
    let used: usize = spans.iter().chain(&forecasts).map(Span::width).sum();
    spans.extend(name(app, columns, index, columns.width.saturating_sub(used)));
    spans.extend(forecasts);
    Line::from(spans)
}

fn movement(app: &App, suspect: Suspect, width: usize) -> Span<'static> {
    let before = app.before.as_ref().and_then(|ranking| app.suspects.rank_in(ranking, suspect));
    let (text, style) = match before {
        Some(before) if before > suspect.rank => {
            (format!("▲{}", before - suspect.rank), app.theme.caution.bold())
        }
        Some(before) if before < suspect.rank => (format!("▼{}", suspect.rank - before), app.theme.muted),
        _ => (String::new(), Style::new()),
    };
    span(format!("{text:width$}"), style)
}

fn forecast(app: &App, columns: &Columns, suspect: Suspect, ranking: &Ranking) -> Span<'static> {
    let rank = app.suspects.rank_in(ranking, suspect).unwrap_or(suspect.rank);
    let style = if rank < suspect.rank { Style::new().bold() } else { app.theme.muted };
    span(format!("{rank:>width$}", width = forecast_width(columns)), style)
}

fn place(app: &App, suspect: Suspect) -> String {
    let file = file_name(&app.program().method(suspect.method).file);
    format!("  {file}:{}", app.program().line_number(suspect.line))
}

fn name(app: &App, columns: &Columns, index: usize, width: usize) -> Vec<Span<'static>> {
    let suspect = app.suspects.rows[index];
    let style = if index == app.suspects.cursor { app.theme.selected } else { Style::new() };
    let name = vec![span(app.suspects.name(suspect.method), style)];
    let (name_width, place_width) = columns.name_and_place;
    let spans = match app.suspects.level {
        Level::Line => {
            // The number tells a line from its neighbours, so it is the name that gives way.
            let number = span(format!(":{}", app.program().line_number(suspect.line)), style);
            [clip(name, width.saturating_sub(number.width())).spans, vec![number]].concat()
        }
        Level::Method if name_width + place_width <= width => {
            [fit(name, name_width), vec![span(place(app, suspect), app.theme.muted)]].concat()
        }
        Level::Method => name,
    };
    fit(spans, width)
}
