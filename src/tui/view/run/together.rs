//! A few calls in a list, of which one may be wrong.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::{call_spans, outcome_spans, selected};
use crate::debugging::reading::{Glance, display_name};
use crate::spectrum::CandidateId;
use crate::tui::app::App;
use crate::tui::reading::Together;
use crate::tui::view::chrome::{self, Captions, hidden_rows, verdict_style};
use crate::tui::view::text::{clip, plain, span, verdict_label};
use crate::tui::view::{Canvas, Panel};

/// Values are what is judged, so where one would be cut and there is room, each outcome gets a row of its own.
pub fn row_height(app: &App, lens: &Together, area: Rect) -> usize {
    let width = chrome::inner_width(area);
    let is_cut = |&call: &CandidateId| {
        let (name, glance) = glance(app, call);
        Line::from(call_spans(app, plain(name), &glance, 4 * width)).width() + 2 > width
    };
    let has_room = 2 * lens.calls.len() <= chrome::inner(area).height.into();
    1 + usize::from(has_room && lens.calls.iter().any(is_cut))
}

pub fn draw(canvas: &mut Canvas, area: Rect, lens: &Together) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let shown = canvas.list(Panel::Run, area, lens.calls.len(), lens.cursor);
    let row_height = row_height(app, lens, area);
    canvas.geometry.viewports.last_mut().into_iter().for_each(|it| it.1.row_height = row_height);
    let rows = shown.clone().flat_map(|at| {
        let lead = match app.bug.applied().iter().find(|answer| answer.candidate == lens.calls[at]) {
            Some(answer) => span(
                format!("{:14}", verdict_label(answer.verdict)),
                verdict_style(&app.theme, answer.verdict),
            ),
            None => span(format!("{} ", at + 1), app.theme.accent.bold()),
        };
        let (name, glance) = glance(app, lens.calls[at]);
        let name = span(name, selected(app, at == lens.cursor, Style::new()));
        let (room, indent) = (width.saturating_sub(lead.width()), plain(" ".repeat(lead.width() + 1)));
        if row_height == 1 {
            return vec![clip([vec![lead], call_spans(app, name, &glance, room)].concat(), width)];
        }
        let outcome = [vec![indent], outcome_spans(app, &glance)].concat();
        let call = call_spans(app, name, &Glance { outcome: None, ..glance }, room);
        vec![clip([vec![lead], call].concat(), width), clip(outcome, width)]
    });
    let rows = rows.collect();
    let mut captions = Captions::titled(match lens.caller {
        Some(caller) => format!("Is one of these wrong? {} called them", glance(app, caller).0),
        None => "These answers disagree. Please answer again".to_owned(),
    });
    if lens.caller.is_some() {
        let numbers = span(format!("1-{}", lens.calls.len()), app.theme.accent.bold());
        captions.bottom_left = vec![numbers, span(" this one is wrong", app.theme.muted)];
    }
    captions.bottom_right = hidden_rows(&app.theme, shown.start, lens.calls.len() - shown.end);
    chrome::panel(canvas, area, captions, rows);
}

fn glance(app: &App, candidate: CandidateId) -> (String, Glance) {
    match app.case.called_method(candidate).zip(app.case.call(candidate)) {
        Some((method, call)) => (display_name(app.program().method(method)), Glance::of(call)),
        None => (app.case.spectrum.candidates[candidate].name.clone(), Glance::default()),
    }
}
