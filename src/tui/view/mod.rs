//! Drawing: which panels show, and where. It reads the [`App`] and changes nothing.

mod abbreviate;
mod call;
mod chrome;
mod claims;
mod code;
mod failures;
mod footer;
mod groups;
mod header;
mod history;
mod pages;
mod progress;
mod ranking;
mod recheck;
mod result;
mod run;
mod test;
mod text;
mod why;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Text;

use super::app::{App, Mode};
use super::question::ShownTest;

pub use text::{short_test_name, subject_of, verdict_label};

const MIN_SIZE: (u16, u16) = (40, 14);
/// From this width the panels stand in two columns.
const WIDE: u16 = 120;
/// The question keeps at least this many rows before any is given to the panels that explain it.
const ROOMY_TEST: u16 = 18;
/// Four rows and a frame.
const NOTE_ROWS: u16 = 6;
/// Three suspects and a frame.
const FEWEST_LIST_ROWS: u16 = 5;
/// A test gives rows to the list beneath it only above this height.
const TEST_ROWS: usize = 13;

/// The panels that scroll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Panel {
    Test,
    Ranking,
    Code,
    History,
    Page,
    Run,
}

#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub area: Rect,
    /// How many rows of its content show at once.
    pub rows: usize,
    pub offset: usize,
    pub last_offset: usize,
    /// How many rows of the screen each takes.
    pub row_height: usize,
}

/// What a draw showed, for the keys and clicks that follow it.
#[derive(Debug, Default)]
pub struct Geometry {
    /// The test on show has been drawn, so it can be judged.
    pub test_seen: bool,
    viewports: Vec<(Panel, Viewport)>,
}

impl Geometry {
    pub fn viewport(&self, panel: Panel) -> Option<Viewport> {
        self.viewports.iter().find(|(drawn, _)| *drawn == panel).map(|&(_, viewport)| viewport)
    }

    pub fn at(&self, position: Position) -> Option<(Panel, Viewport)> {
        self.viewports.iter().find(|(_, viewport)| viewport.area.contains(position)).copied()
    }
}

/// One draw in progress.
struct Canvas<'a, 'frame> {
    frame: &'a mut Frame<'frame>,
    app: &'a App,
    geometry: Geometry,
}

pub fn draw(frame: &mut Frame, app: &App) -> Geometry {
    let area = frame.area();
    if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 {
        let plea = format!("Make the window at least {} by {}.", MIN_SIZE.0, MIN_SIZE.1);
        frame.render_widget(Text::from(text::paragraph(&plea, app.theme.caution, area.width.into())), area);
        return Geometry::default();
    }
    let mut header = header::rows(app, area.width.into());
    if !matches!(app.mode, Mode::Page(_)) && !app.is_opened && app.bug.fix_that_holds().is_none() {
        // The failure comes first. Once the user is at work on it, a reminder will do.
        let share = if app.bug.applied().is_empty() && app.mode == Mode::Question { 4 } else { 13 };
        let failure = failures::brief(app, usize::from(area.height / share).max(1), area.width.into());
        header.splice(1..1, failure);
    }
    let (footer, cursor) = footer::rows(app, area.width.into());
    let [top, body, bottom] = Layout::vertical([height(&header), Fill(1), height(&footer)]).areas(area);
    frame.render_widget(Text::from(header), top);
    frame.render_widget(Text::from(footer), bottom);
    if let Some(column) = cursor {
        frame.set_cursor_position((column, bottom.y));
    }

    let mut canvas = Canvas { frame, app, geometry: Geometry::default() };
    match app.mode {
        _ if app.is_opened => pages::draw_call(&mut canvas, body),
        Mode::Page(page) => pages::draw(&mut canvas, body, page),
        _ if !app.bug.has_case() => progress::draw(&mut canvas, body),
        Mode::Run => run::draw(&mut canvas, body),
        _ if area.width >= WIDE => two_columns(&mut canvas, body),
        _ => one_column(&mut canvas, body),
    }
    canvas.geometry
}

fn one_column(canvas: &mut Canvas, body: Rect) {
    let app = canvas.app;
    let wanted = match app.test.as_ref().and_then(|test| Some((test, test.call()?))) {
        _ if matches!(app.mode, Mode::Code | Mode::Called(_)) => usize::MAX,
        Some((test, call)) => call::wanted_height(app, test, call, chrome::inner_width(body)),
        None => TEST_ROWS,
    };
    let spare = body.height.saturating_sub(u16::try_from(wanted).unwrap_or(u16::MAX));
    let list_rows = spare.clamp(FEWEST_LIST_ROWS, (body.height / 3).max(7)).min(body.height / 2);
    let [main, list] = Layout::vertical([Fill(1), Length(list_rows)]).areas(body);
    main_panels(canvas, main);
    match canvas.app.mode {
        Mode::History(_) => history::draw(canvas, list),
        _ => ranking::draw(canvas, list),
    }
}

fn two_columns(canvas: &mut Canvas, body: Rect) {
    let [main, side] = Layout::horizontal([Percentage(53), Fill(1)]).areas(body);
    main_panels(canvas, main);
    let app = canvas.app;
    let asks = app.mode == Mode::Question && app.test.is_some();
    if !asks && app.bug.applied().is_empty() {
        return ranking::draw(canvas, side);
    }
    let [upper, lower] = Layout::vertical([Percentage(45), Fill(1)]).areas(side);
    ranking::draw(canvas, upper);
    if asks { code::draw(canvas, lower) } else { history::draw(canvas, lower) }
}

fn main_panels(canvas: &mut Canvas, area: Rect) {
    let app = canvas.app;
    let width = chrome::inner_width(area);
    match (app.mode, &app.test) {
        (Mode::Code | Mode::Called(_), _) => code::draw(canvas, area),
        (Mode::History(_), Some(test)) => question(canvas, area, test, false),
        (_, Some(test)) => {
            // In a tall window the reason for the question gets a panel.
            let why_rows = if area.height >= ROOMY_TEST + NOTE_ROWS { NOTE_ROWS } else { 0 };
            let [asked, why] = Layout::vertical([Fill(1), Length(why_rows)]).areas(area);
            question(canvas, asked, test, why.is_empty());
            let title = if test.call().is_some() { "Why this call" } else { "Why this test" };
            chrome::note(canvas, why, title, why::brief(app, width));
        }
        (_, None)
            if app.bug.is_collecting()
                && app.bug.session().answered() < app.bug.session().settings().budget =>
        {
            progress::draw(canvas, area);
        }
        (_, None) => {
            let (title, rows) = result::rows(app, width);
            let [upper, lower] =
                Layout::vertical([Length(row_count(&rows).saturating_add(2)), Fill(1)]).areas(area);
            chrome::note(canvas, upper, title, rows);
            code::draw(canvas, lower);
        }
    }
}

fn question(canvas: &mut Canvas, area: Rect, shown: &ShownTest, with_reason: bool) {
    match shown.call() {
        Some(call) => call::draw(canvas, area, shown, call),
        None => test::draw(canvas, area, shown, with_reason),
    }
}

fn row_count<T>(rows: &[T]) -> u16 {
    u16::try_from(rows.len()).unwrap_or(u16::MAX)
}

fn height<T>(rows: &[T]) -> Constraint {
    Length(row_count(rows))
}
