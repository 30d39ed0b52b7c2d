//! The lines that a value came from, each with what it made.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::{first_entry, selected};
use crate::run::steps::Why;
use crate::tui::app::App;
use crate::tui::reading::ChainLens;
use crate::tui::view::chrome::{self, Captions, hidden_rows, source_line};
use crate::tui::view::text::{clip, paragraph, plain, span};
use crate::tui::view::{Canvas, Panel};

pub fn draw(canvas: &mut Canvas, area: Rect, lens: &ChainLens) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let mut lines = paragraph(&lens.lead, Style::new().bold(), width);
    lines.extend(paragraph(&lens.notes.join("\n"), app.theme.caution, width));
    if lens.links.is_empty() && lines.is_empty() {
        lines = paragraph("No line of the program or its tests was seen to make it.", Style::new(), width);
    }
    let (height, total) = (usize::from(chrome::inner(area).height), lens.links.len());
    let rows_of = |at: usize| rows(app, lens, at, width);
    let first = first_entry(canvas, height.saturating_sub(lines.len()), lens.cursor, |at| rows_of(at).len());
    let mut end = first;
    while end < total && (end == first || lines.len() + rows_of(end).len() <= height) {
        lines.extend(rows_of(end));
        end += 1;
    }
    canvas.scrolled(Panel::Run, area, end - first, total, first);
    let mut captions = Captions::titled(&lens.title);
    captions.bottom_right = hidden_rows(&app.theme, first, total - end);
    chrome::panel(canvas, area, captions, lines);
}

fn rows(app: &App, lens: &ChainLens, at: usize, width: usize) -> Vec<Line<'static>> {
    let Some(placed) = lens.links.get(at) else { return Vec::new() };
    let (theme, link) = (&app.theme, &placed.link);
    let why = match link.why {
        Why::Data => "",
        Why::Condition => "decided: ",
        Why::PassedOver => "passed over: ",
    };
    let name = clip(vec![plain(&link.name)], width / 3).to_string();
    let joint = match link.why {
        _ if name.is_empty() || link.value.is_empty() || name == link.value => "",
        Why::Data if link.name.ends_with(')') => link.joint(),
        Why::Data => " = ",
        _ => " is ",
    };
    let head = vec![
        span(format!("{}:{}", placed.name, link.line), selected(app, at == lens.cursor, Style::new().bold())),
        span(if link.is_guess { "  (a guess)  " } else { "  " }, theme.caution),
        span(why, theme.muted),
        plain(if name == link.value { String::new() } else { name + joint }),
        span(&link.value, theme.type_name.bold()),
    ];
    let index = (link.line as usize).wrapping_sub(1);
    let source = placed.source.as_ref().filter(|source| index < source.lines.len());
    let code =
        source.map(|source| [vec![span("  ┆ ", theme.muted)], source_line(theme, source, index)].concat());
    [head].into_iter().chain(code).map(|spans| clip(spans, width)).collect()
}
