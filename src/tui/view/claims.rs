//! What a test claims, and the Javadoc that one judges the claims against.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::text::{plain, span, wrap};
use crate::tui::app::{App, Prompt};
use crate::tui::question::ShownTest;
use crate::tui::theme::Theme;

/// The words that part what was done from what came of it.
const VERBS: [&str; 8] = ["returns", "return", "throws", "is", "equals", "after", "not", "normally"];

pub fn rows(app: &App, test: &ShownTest, width: usize) -> Vec<Line<'static>> {
    let Some(script) = test.script() else { return Vec::new() };
    let being_corrected =
        script.test.correctable().filter(|_| matches!(app.prompt, Some(Prompt::RightValue { .. })));
    let mut oracles: Vec<_> = script.test.oracles.iter().enumerate().collect();
    oracles.retain(|&(index, _)| being_corrected.is_none_or(|corrected| corrected == index));
    // Generators bury the claim about the call under test among claims about getters.
    oracles.sort_by_key(|&(index, _)| index != script.test.main_oracle);
    oracles.dedup_by_key(|(_, oracle)| &oracle.claim);
    let mut rows = Vec::new();
    for (_, oracle) in oracles {
        let (bullet, style) =
            if rows.is_empty() { ("▶ ", Style::new().bold()) } else { ("▹ ", Style::new()) };
        rows.extend(wrap(
            vec![span(bullet, app.theme.accent)],
            emphasised(&app.theme, &oracle.claim, style),
            width,
        ));
    }
    rows.extend(super::call::was(app, test, width));
    if let Some(variation) = &script.variation {
        let spans =
            vec![span("Against the failing test: ", app.theme.muted), span(variation, app.theme.caution)];
        rows.extend(wrap(vec![plain("  ")], spans, width));
    }
    rows
}

fn emphasised(theme: &Theme, claim: &str, style: Style) -> Vec<Span<'static>> {
    let mut quote = None;
    let mut is_escaped = false;
    let ends_word = |c: char| {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            _ => {}
        }
        quote.is_none() && c == ' '
    };
    let styled = |word: &str| span(word, if VERBS.contains(&word.trim_end()) { theme.accent } else { style });
    claim.split_inclusive(ends_word).map(styled).collect()
}

/// The Javadoc of each method that the test calls, the most telling first.
pub fn docs(app: &App, test: &ShownTest, width: usize) -> Vec<Line<'static>> {
    let mut rows = Vec::new();
    for (method, source) in &test.called {
        let declaration =
            source.as_ref().and_then(|source| source.declaration(app.program().method(*method)));
        let Some(doc) = declaration.and_then(|declaration| declaration.doc) else { continue };
        let mut name = Some(span(format!("{}: ", app.suspects.name(*method)), app.theme.type_name));
        for line in doc.lines() {
            let spans = name.take().into_iter().chain([span(line, Style::new().italic())]).collect();
            rows.extend(wrap(vec![plain("  ")], spans, width));
        }
    }
    rows
}
