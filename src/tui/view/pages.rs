//! Texts that take the whole screen: help, the failing tests, warnings, and a rerun's results.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::chrome::{self, Captions, hidden_rows};
use super::text::{bold, count, paragraph, plain, short_test_name, span, wrap};
use super::{Canvas, Panel, call, failures, progress, why};
use crate::collect::Recheck;
use crate::tui::app::{App, Page};
use crate::tui::keys::{Command, Key};
use crate::tui::live::RecheckState;

const SYMBOLS: [(&str, &str); 4] = [
    ("=13", "a tie: each of its members takes the worst rank"),
    ("▲8 ▼2", "places moved with the last answer"),
    ("●", "the call or test on show runs this method or line"),
    ("if ✓  if ✗", "the rank after Correct, and after Incorrect"),
];

pub fn draw(canvas: &mut Canvas, area: Rect, page: Page) {
    let app = canvas.app;
    let width = chrome::inner_width(area);
    let (title, rows) = match page {
        Page::Help => ("Keys", help(app, width)),
        Page::Why => ("Why", why::in_full(app, width)),
        Page::Failing => ("Failing tests", failures::in_full(app, width)),
        Page::Warnings => ("Warnings", warnings(app, width)),
        Page::Recheck => ("After your edit", recheck(app, width)),
    };
    scrolling(canvas, area, title, rows);
}

/// The call on show, in full. It can be answered from here.
pub fn draw_call(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let Some((shown, call)) = app.test.as_ref().and_then(|test| Some((test, test.call()?))) else { return };
    scrolling(
        canvas,
        area,
        &call::heading(app, call),
        call::in_full(app, shown, call, chrome::inner_width(area)),
    );
    canvas.geometry.test_seen = true;
}

fn scrolling(canvas: &mut Canvas, area: Rect, title: &str, rows: Vec<Line<'static>>) {
    let app = canvas.app;
    let (height, total) = (usize::from(chrome::inner(area).height), rows.len());
    let offset = canvas.scrolled(Panel::Page, area, height, total, app.scroll.page.unwrap_or(0));
    let mut captions = Captions::titled(title);
    captions.bottom_right = hidden_rows(&app.theme, offset, total.saturating_sub(offset + height));
    chrome::panel(canvas, area, captions, rows.into_iter().skip(offset).take(height).collect());
}

fn help(app: &App, width: usize) -> Vec<Line<'static>> {
    let applies = |command: &Command| match command {
        Command::Recheck => app.live.is_some(),
        Command::Pause => app.autoplay.is_some(),
        _ => true,
    };
    let entry = |keys: &str, meaning: &str| {
        wrap(vec![span(format!("{keys:>10}  "), app.theme.accent.bold())], vec![plain(meaning)], width)
    };
    let mut rows = Vec::new();
    for command in Command::all().filter(applies) {
        let keys: Vec<String> = app.preferences.keys.keys(command).iter().map(Key::to_string).collect();
        if !keys.is_empty() {
            rows.extend(entry(&keys.join(" "), command.help()));
        }
    }
    rows.push(Line::default());
    rows.extend(SYMBOLS.iter().flat_map(|(symbol, meaning)| entry(symbol, meaning)));
    rows
}

fn warnings(app: &App, width: usize) -> Vec<Line<'static>> {
    if app.warnings.is_empty() {
        return vec![plain("There are none.").into()];
    }
    let rows =
        |warning: &String| paragraph(warning, Style::new(), width).into_iter().chain([Line::default()]);
    app.warnings.iter().flat_map(rows).collect()
}

fn recheck(app: &App, width: usize) -> Vec<Line<'static>> {
    match app.live.as_ref().map(|live| &live.recheck) {
        Some(RecheckState::Done(Ok(results))) => recheck_results(app, results, width),
        Some(RecheckState::Done(Err(problem))) => paragraph(problem, app.theme.bad, width),
        _ => {
            let stage = progress::in_brief(app).unwrap_or_default();
            paragraph(
                &format!("Building, and running the failing and the Incorrect tests again…\n{stage}"),
                Style::new(),
                width,
            )
        }
    }
}

fn recheck_results(app: &App, results: &[Recheck], width: usize) -> Vec<Line<'static>> {
    let is_mended = |result: &Recheck| result.passes != result.incorrect;
    let headline = match results.iter().filter(|result| !is_mended(result)).count() {
        0 => span("No test shows the fault any more.", app.theme.good.bold()),
        left => span(format!("The fault still shows in {}.", count(left, "test")), app.theme.bad.bold()),
    };
    let mut rows = vec![headline.into(), Line::default()];
    for result in results {
        let mark = if is_mended(result) { span("✓ ", app.theme.good) } else { span("✗ ", app.theme.bad) };
        let words = match (result.incorrect, result.passes) {
            (false, true) => " now passes",
            (false, false) => " still fails",
            (true, true) => " (Incorrect) still passes: the wrong behaviour is still there",
            (true, false) => " (Incorrect) now fails: the behaviour has changed",
        };
        rows.extend(wrap(vec![mark], vec![bold(short_test_name(&result.test)), plain(words)], width));
        for line in result.message.lines().take(3) {
            rows.extend(wrap(vec![plain("    ")], vec![span(line, app.theme.muted)], width));
        }
    }
    rows
}
