//! A few calls in a list, of which one may be wrong.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{call_spans, selected};
use crate::debugging::reading::{Glance, display_name};
use crate::spectrum::CandidateId;
use crate::tui::app::App;
use crate::tui::reading::Together;
use crate::tui::view::chrome::{self, Captions, hidden_rows, verdict_style};
use crate::tui::view::text::{clip, span, verdict_label};
use crate::tui::view::{Canvas, Panel};

pub fn draw(canvas: &mut Canvas, area: Rect, lens: &Together) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let shown = canvas.list(Panel::Run, area, lens.calls.len(), lens.cursor);
    let rows = shown.clone().map(|at| {
        let lead = match app.bug.applied().iter().find(|answer| answer.candidate == lens.calls[at]) {
            Some(answer) => span(
                format!("{:14}", verdict_label(answer.verdict)),
                verdict_style(&app.theme, answer.verdict),
            ),
            None => span(format!("{} ", at + 1), app.theme.accent.bold()),
        };
        let (name, glance) = glance(app, lens.calls[at]);
        let name = span(name, selected(app, at == lens.cursor, Style::new()));
        let call = call_spans(app, name, &glance, width.saturating_sub(lead.width()));
        clip([vec![lead], call].concat(), width)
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
