//! What stands in the question's place when there is nothing more to ask.

use ratatui::style::Style;
use ratatui::text::Line;

use super::text::{bold, count, file_name, paragraph, plain, span, wrap};
use crate::tui::app::App;
use crate::tui::keys::Command;

/// A title, and the rows beneath it.
pub fn rows(app: &App, width: usize) -> (&'static str, Vec<Line<'static>>) {
    let ranking = app.session.ranking();
    if let Some(tour) = &app.tour {
        let method = app.program().method_of(tour.fault);
        let rank = ranking
            .method_rank(method)
            .map_or_else(String::new, |rank| format!(", which your answers rank {rank}"));
        let name = span(app.suspects.name(method), app.theme.bad.bold());
        let mut rows =
            wrap(Vec::new(), vec![plain("The fault is in "), name, plain(format!("{rank}."))], width);
        rows.extend(paragraph(tour.explanation, Style::new(), width));
        return ("The fault", rows);
    }

    let mut rows = Vec::new();
    if let Some(first) = ranking.methods().first() {
        let file = file_name(&app.program().method(first.method).file);
        let place = span(format!("  {file}:{}", app.program().line_number(first.line)), app.theme.muted);
        let lead = match first.rank {
            1 => "The top suspect is ".to_owned(),
            tied => format!("{tied} suspects tie for first, among them "),
        };
        rows.extend(wrap(Vec::new(), vec![plain(lead), bold(app.suspects.name(first.method)), place], width));
    }
    let more = app.preferences.keys.name(Command::More);
    let next_step = match app.session.remaining() {
        0 if app.case.spectrum.candidates.is_empty() => {
            "The case has no candidates, so there is nothing to ask.".to_owned()
        }
        0 => "No candidate is left to ask about.".to_owned(),
        left => {
            format!("Read the code, or press {more} for more questions ({} left).", count(left, "candidate"))
        }
    };
    rows.extend(paragraph(&next_step, Style::new(), width));
    ("Result", rows)
}
