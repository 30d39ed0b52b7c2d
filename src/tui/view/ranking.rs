//! The suspects: rank, score, movement, and where each answer would put them.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::abbreviate::abbreviate;
use super::chrome::{self, Captions, bar, heat, hidden_rows, score_text};
use super::text::{bold, clip, file_name, fit, plain, span};
use super::{Canvas, Panel};
use crate::debugging::Forecast;
use crate::export::Level;
use crate::rank::Ranking;
use crate::tui::app::{App, Mode};
use crate::tui::suspects::Suspect;

/// Below this width the forecasts would leave too little of the name.
const FORECAST_MIN_WIDTH: usize = 50;
const FORECAST_WIDTH: usize = 6;

/// The widths and the scale that all rows share. A figure that is the same for every row in view has no column.
struct Columns<'a> {
    width: usize,
    rank: usize,
    /// The bar's width.
    score: Option<usize>,
    movement: Option<usize>,
    marks_runs: bool,
    marks_changes: bool,
    forecast: Option<&'a Forecast>,
    /// Those in view.
    names: Vec<&'a str>,
    /// The longest name and the longest place in view.
    name_and_place: (usize, usize),
    lowest: f64,
    top: f64,
}

pub fn draw(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let suspects = &app.suspects;
    let ranking = app.bug.session().ranking();
    let width = chrome::inner_width(area);
    let (total, top, lowest) = match suspects.level {
        Level::Method => extent(ranking.methods(), |row| row.score),
        Level::Line => extent(ranking.lines(), |row| row.score),
    };
    let shown = canvas.list(Panel::Ranking, area, suspects.rows.len(), suspects.cursor);
    let in_view = &suspects.rows[shown.clone()];
    let widest = |text: &dyn Fn(Suspect) -> String| {
        in_view.iter().map(|&it| plain(text(it)).width()).max().unwrap_or(0)
    };
    let varies = |text: &dyn Fn(Suspect) -> String| {
        in_view.len() == 1 || in_view.windows(2).any(|pair| text(pair[0]) != text(pair[1]))
    };
    let is_telling = |forecast: &&Forecast| {
        let ranks =
            |it| [&forecast.if_correct, &forecast.if_incorrect].map(|ranking| rank_in(app, ranking, it));
        varies(&|it| format!("{:?}", ranks(it))) && in_view.iter().any(|&it| ranks(it) != [it.rank; 2])
    };
    let is_asking = !matches!(app.mode, Mode::History(_)) && width >= FORECAST_MIN_WIDTH;
    let columns = Columns {
        width,
        rank: widest(&|it| format!("={}", it.rank)).max(3),
        score: varies(&|it| score_text(app, it.score)).then_some((width / 10).clamp(3, 10)),
        movement: Some(widest(&|it| movement(app, it).content.into_owned())).filter(|&width| width > 0),
        marks_runs: app.test.is_some() && varies(&|it| is_run(app, it).to_string()),
        marks_changes: in_view.iter().any(|&it| is_changed(app, it)),
        forecast: app.bug.forecast().filter(|_| is_asking).filter(is_telling),
        names: in_view.iter().map(|it| suspects.name(it.method)).collect(),
        name_and_place: (widest(&|it| suspects.name(it.method).to_owned()), widest(&|it| place(app, it))),
        lowest: lowest.min(0.0),
        top,
    };

    let mut captions = Captions::default();
    captions.title = title(app, total, in_view.first().filter(|_| columns.score.is_none()));
    captions.bottom_right = hidden_rows(&app.theme, shown.start, suspects.rows.len() - shown.end);
    captions.bottom_left =
        legend(app, &columns, width.saturating_sub(Line::from(captions.bottom_right.clone()).width() + 3));
    if columns.forecast.is_some() {
        let heading = |text: &str, style| span(format!("{text:>FORECAST_WIDTH$}"), style);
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

/// `alike` is a row whose score all those in view share.
fn title(app: &App, total: usize, alike: Option<&Suspect>) -> Vec<Span<'static>> {
    let suspects = &app.suspects;
    let name = bold(if suspects.level == Level::Line { "Suspect lines" } else { "Suspects" });
    let detail = match suspects.rows.first() {
        _ if !suspects.search.is_empty() => {
            format!(" · {} of {total} match \"{}\"", suspects.rows.len(), suspects.search)
        }
        Some(first) if first.rank > 1 => format!(" · {} tie for first", first.rank),
        _ => String::new(),
    };
    let score = alike.map(|it| format!(" · {} each", score_text(app, it.score))).unwrap_or_default();
    let provisional = span(if app.bug.is_provisional() { " · provisional" } else { "" }, app.theme.caution);
    let since = app.case.spectrum.changes.as_ref().map(|it| format!(" · ± since {}", it.revision));
    vec![name, provisional, span(detail + &score + &since.unwrap_or_default(), app.theme.muted)]
}

/// Why the chosen suspect stands where it does, where the formula can say; else what the mark means.
fn legend(app: &App, columns: &Columns, width: usize) -> Vec<Span<'static>> {
    const LEAD: &str = "Why: ";
    match &app.code {
        Some(code) if !code.reasons.is_empty() && !matches!(app.mode, Mode::Called(_)) => {
            let mut joined = (1..=code.reasons.len()).rev().map(|count| code.reasons[..count].join("; "));
            let whole = joined.find(|words| LEAD.len() + plain(words).width() <= width);
            vec![span(LEAD, app.theme.accent), plain(whole.as_ref().unwrap_or(&code.reasons[0]))]
        }
        _ if columns.marks_runs => {
            let what =
                if app.test.as_ref().is_some_and(|test| test.call().is_some()) { "call" } else { "test" };
            vec![span("●", app.theme.accent), span(format!(" this {what} runs it"), app.theme.muted)]
        }
        _ => Vec::new(),
    }
}

fn is_changed(app: &App, suspect: Suspect) -> bool {
    app.case.spectrum.changes.as_ref().is_some_and(|changes| match app.suspects.level {
        Level::Method => changes.has_method(app.program(), suspect.method),
        Level::Line => changes.has_line(suspect.line),
    })
}

fn is_run(app: &App, suspect: Suspect) -> bool {
    let lines = match app.suspects.level {
        Level::Method => app.program().lines_of(suspect.method),
        Level::Line => suspect.line..suspect.line + 1,
    };
    app.test.as_ref().is_some_and(|test| test.coverage.covers_any(lines))
}

fn row(app: &App, columns: &Columns, index: usize) -> Line<'static> {
    let (theme, suspects) = (&app.theme, &app.suspects);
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
    let rank_width = columns.rank;

    let mut spans = vec![
        span(bracket, theme.muted),
        bold(format!("{:>rank_width$} ", format!("{equals}{}", suspect.rank))),
    ];
    if let Some(width) = columns.score {
        spans.push(span(bar(share(columns.top.max(1.0)), width), heat(theme, share(columns.top))));
        spans.push(plain(format!("{:>5} ", score_text(app, suspect.score))));
    }
    spans.extend(columns.movement.into_iter().flat_map(|width| fit(vec![movement(app, suspect)], width + 1)));
    if columns.marks_runs {
        spans.push(span(if is_run(app, suspect) { "● " } else { "  " }, theme.accent));
    }
    if columns.marks_changes {
        spans.push(span(if is_changed(app, suspect) { "± " } else { "  " }, theme.caution.bold()));
    }
    let forecasts = columns.forecast.map_or_else(Vec::new, |it| {
        [&it.if_correct, &it.if_incorrect].map(|ranking| forecast(app, suspect, ranking)).into()
    });
    let used: usize = spans.iter().chain(&forecasts).map(Span::width).sum();
    spans.extend(name(app, columns, index, columns.width.saturating_sub(used)));
    spans.extend(forecasts);
    Line::from(spans)
}

fn movement(app: &App, suspect: Suspect) -> Span<'static> {
    let before = app.before.as_ref().and_then(|ranking| app.suspects.rank_in(ranking, suspect));
    let (text, style) = match before {
        Some(before) if before > suspect.rank => {
            (format!("▲{}", before - suspect.rank), app.theme.caution.bold())
        }
        Some(before) if before < suspect.rank => (format!("▼{}", suspect.rank - before), app.theme.muted),
        _ => (String::new(), Style::new()),
    };
    span(text, style)
}

fn rank_in(app: &App, ranking: &Ranking, suspect: Suspect) -> usize {
    app.suspects.rank_in(ranking, suspect).unwrap_or(suspect.rank)
}

fn forecast(app: &App, suspect: Suspect, ranking: &Ranking) -> Span<'static> {
    let rank = rank_in(app, ranking, suspect);
    let style = if rank < suspect.rank { Style::new().bold() } else { app.theme.muted };
    let text = if rank == suspect.rank { "·".to_owned() } else { rank.to_string() };
    span(format!("{text:>FORECAST_WIDTH$}"), style)
}

fn place(app: &App, suspect: Suspect) -> String {
    let file = file_name(&app.program().method(suspect.method).file);
    format!("  {file}:{}", app.program().line_number(suspect.line))
}

fn name(app: &App, columns: &Columns, index: usize, width: usize) -> Vec<Span<'static>> {
    let suspect = app.suspects.rows[index];
    let style = if index == app.suspects.cursor { app.theme.selected } else { Style::new() };
    let name = |width: usize| {
        let short = abbreviate(app.suspects.name(suspect.method), &columns.names, width);
        clip(vec![span(short, style)], width).spans
    };
    let (name_width, place_width) = columns.name_and_place;
    let spans = match app.suspects.level {
        Level::Method if name_width + place_width <= width => {
            [fit(name(width), name_width), vec![span(place(app, suspect), app.theme.muted)]].concat()
        }
        Level::Method => name(width),
        Level::Line => {
            // The number tells a line from its neighbours, so it is the name that gives way.
            let number = span(format!(":{}", app.program().line_number(suspect.line)), style);
            [name(width.saturating_sub(number.width())), vec![number]].concat()
        }
    };
    fit(spans, width)
}
