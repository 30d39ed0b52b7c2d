//! Texts that take the whole screen: help, the failing tests, warnings, a rerun's results and an export's.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::chrome::{self, Captions, hidden_rows};
use super::text::{paragraph, plain, span, wrap};
use super::{Canvas, Panel, call, failures, recheck, why};
use crate::plural::counted;
use crate::tui::app::{App, Page};
use crate::tui::exporting::from_here;
use crate::tui::keys::{Command, Key};

const SYMBOLS: [(&str, &str); 5] = [
    ("=13", "a tie: each of its members takes the worst rank"),
    ("▲8 ▼2", "places moved with the last answer"),
    ("●", "the call or test on show runs this method or line"),
    ("±", "with --since: it has changed, and its code shows as a diff"),
    ("if ✓  if ✗", "the rank after Correct, and after Incorrect; · is no move"),
];

pub fn draw(canvas: &mut Canvas, area: Rect, page: Page) {
    let app = canvas.app;
    let width = chrome::inner_width(area);
    let (title, rows) = match page {
        Page::Help => ("Keys", help(app, width)),
        Page::Why => ("Why", why::in_full(app, width)),
        Page::Failing => ("Failing tests", failures::in_full(app, width)),
        Page::Warnings => ("Warnings", warnings(app, width)),
        Page::Recheck => ("After your edit", recheck::rows(app, width)),
        Page::Exported => ("Export", exported(app, width)),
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
        &call::heading(app, shown),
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
    let has_run = app.case.run_store().is_some();
    let applies = |command: &Command| match command {
        Command::SetAside | Command::NextGroup => app.listed_tests().len() > 1,
        Command::Recheck | Command::WholeSuite | Command::Confirm => app.bug.can_recheck(),
        Command::Tree | Command::Calls | Command::Steps | Command::Origin | Command::Writes => has_run,
        Command::Previous | Command::Next | Command::PreviousMatch | Command::NextMatch => has_run,
        Command::Left | Command::Right | Command::Passing => has_run,
        Command::NoneWrong | Command::Finding => !app.case.spectrum.runs.is_empty(),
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
    if app.bug.warnings().is_empty() {
        return vec![plain("There are none.").into()];
    }
    let rows =
        |warning: &String| paragraph(warning, Style::new(), width).into_iter().chain([Line::default()]);
    app.bug.warnings().iter().flat_map(rows).collect()
}

fn exported(app: &App, width: usize) -> Vec<Line<'static>> {
    let Some(written) = &app.exported else { return Vec::new() };
    let mut rows = vec![match written.tests {
        0 => span("None of your answers can be written as a Java test.", app.theme.caution.bold()).into(),
        tests => span(format!("Wrote {}.", counted(tests, "test")), app.theme.good.bold()).into(),
    }];
    rows.extend(
        written.files.iter().flat_map(|file| wrap(vec![plain("  ")], vec![plain(from_here(file))], width)),
    );
    for warning in &written.warnings {
        rows.push(Line::default());
        rows.extend(paragraph(warning, app.theme.muted, width));
    }
    rows
}
