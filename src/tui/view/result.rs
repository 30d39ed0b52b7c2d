//! What stands in the question's place when there is nothing more to ask.

use ratatui::style::Style;
use ratatui::text::Line;

use super::text::{bold, file_name, paragraph, plain, shorten, span, wrap};
use crate::plural::counted;
use crate::tui::app::App;
use crate::tui::keys::Command;

const WARNING_ROWS: usize = 4;

/// A title, and the rows beneath it.
pub fn rows(app: &App, width: usize) -> (&'static str, Vec<Line<'static>>) {
    let ranking = app.bug.session().ranking();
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
    let next_step = match app.bug.why_none_is_left() {
        Some(reason) if app.case.spectrum.candidates.is_empty() => {
            format!("There is nothing to ask. {reason}")
        }
        Some(reason) => format!("No candidate is left to ask about. {reason}"),
        None => {
            let left = counted(app.bug.session().remaining(), "candidate");
            format!("Read the code, or press {more} for more questions ({left} left).")
        }
    };
    rows.extend(paragraph(&next_step, Style::new(), width));
    if app.case.spectrum.candidates.is_empty() {
        let mut warnings =
            Vec::from_iter(app.bug.warnings().iter().flat_map(|it| paragraph(it, app.theme.caution, width)));
        shorten(&mut warnings, WARNING_ROWS, width);
        rows.extend(warnings);
    }
    ("Result", rows)
}
