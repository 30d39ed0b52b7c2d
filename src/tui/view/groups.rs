//! The failing tests by group, with the one that is chosen.

use ratatui::text::Line;

use super::text::{bold, clip, plain, short_test_name, span};
use crate::tui::app::App;

/// With more, the chosen test's failure would be out of sight.
const MOST_ROWS: usize = 9;

/// Empty where there is nothing to choose from.
pub fn list(app: &App, width: usize) -> Vec<Line<'static>> {
    let (tests, groups, theme) = (app.listed_tests(), app.bug.groups(), &app.theme);
    let chosen = app.chosen_test();
    let (mut rows, mut cursor, mut last_group) = (Vec::new(), 0, usize::MAX);
    for &(group, test) in tests.iter().filter(|_| tests.len() > 1) {
        if std::mem::replace(&mut last_group, group) != group {
            let title = groups.get(group).map_or("Set aside after an edit".to_owned(), |it| {
                format!("Group {} of {}: {}", group + 1, groups.len(), it.cause.words())
            });
            rows.push(clip(vec![span(title, theme.muted)], width));
        }
        let (is_chosen, name) = (Some(test) == chosen, short_test_name(test));
        cursor = if is_chosen { rows.len() } else { cursor };
        let pointer = span(if is_chosen { "▸ " } else { "  " }, theme.accent.bold());
        let mark = if app.bug.aside().contains(test) {
            span("set aside ", theme.caution)
        } else {
            span("✗ ", theme.bad)
        };
        rows.push(clip(vec![pointer, mark, if is_chosen { bold(name) } else { plain(name) }], width));
    }
    let start = cursor.saturating_sub(MOST_ROWS / 2).min(rows.len().saturating_sub(MOST_ROWS));
    let below = rows.len().saturating_sub(start + MOST_ROWS);
    let end = (!rows.is_empty()).then(|| match below {
        0 => Line::default(),
        _ => span(format!("  ↓ {below} more"), theme.muted).into(),
    });
    rows.into_iter().skip(start).take(MOST_ROWS).chain(end).collect()
}
