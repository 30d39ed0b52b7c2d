//! Fitting text to a width. Every span is made here, so none holds a control character.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::case::Case;
use crate::case::labels::Applied;
use crate::debugging::reading::display_name;
use crate::java::short_name;
use crate::printable::printable;
use crate::session::Verdict;
use crate::spectrum::CandidateId;

pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    Span::styled(printable(text.as_ref()).into_owned(), style)
}

pub fn plain(text: impl AsRef<str>) -> Span<'static> {
    span(text, Style::new())
}

pub fn bold(text: impl AsRef<str>) -> Span<'static> {
    span(text, Style::new().bold())
}

pub fn verdict_mark(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Correct => "✓",
        Verdict::Incorrect => "✗",
        Verdict::Skip => "–",
        Verdict::WrongInput => "←",
    }
}

pub fn verdict_label(verdict: Verdict) -> String {
    format!("{} {verdict}", verdict_mark(verdict))
}

/// `Class::method` for `pkg.Class::method`. A name that starts with a file's path stays whole.
pub fn short_test_name(name: &str) -> &str {
    let class = name.split_once("::").map_or("", |(class, _)| class);
    match class.rsplit_once('.') {
        Some((package, simple)) if simple.starts_with(char::is_uppercase) => &name[package.len() + 1..],
        _ => name,
    }
}

/// What an answer is about: a call by its values, a test by its name.
pub fn subject_of(case: &Case, answer: &Applied) -> String {
    let call = || call_heading(case, answer.candidate);
    let name = || short_test_name(&case.spectrum.candidates[answer.candidate].name).to_owned();
    answer.skipped_method(case).or_else(call).unwrap_or_else(name)
}

/// With a lambda under a name that a person would give it.
pub fn call_heading(case: &Case, candidate: CandidateId) -> Option<String> {
    let heading = case.call_heading(candidate)?;
    let method = case.shown_method(candidate).map(|method| case.spectrum.program.method(method));
    Some(
        method
            .map_or_else(|| heading.to_owned(), |it| heading.replacen(&short_name(it), &display_name(it), 1)),
    )
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// One row of at most `width` cells, ending in "…" if it had to be cut.
pub fn clip(spans: Vec<Span<'static>>, width: usize) -> Line<'static> {
    if spans.iter().map(Span::width).sum::<usize>() <= width {
        return Line::from(spans);
    }
    let mut room = width.saturating_sub(1);
    let mut kept = Vec::new();
    for Span { content, style } in spans {
        let head = head(&content, room);
        room -= head.width().min(room);
        if head.len() < content.len() {
            kept.push(Span::styled(format!("{head}…"), style));
            break;
        }
        kept.push(Span::styled(content, style));
    }
    Line::from(kept)
}

/// Exactly `width` cells.
pub fn fit(spans: Vec<Span<'static>>, width: usize) -> Vec<Span<'static>> {
    let mut line = clip(spans, width);
    line.push_span(" ".repeat(width.saturating_sub(line.width())));
    line.spans
}

/// Cuts `rows` down to `most`, marks the last as going on, and says whether it had to.
pub fn shorten(rows: &mut Vec<Line<'static>>, most: usize, width: usize) -> bool {
    let is_cut = rows.len() > most;
    rows.truncate(most);
    if let Some(last) = rows.last_mut().filter(|_| is_cut) {
        *last = clip([last.spans.clone(), vec![plain(" …")]].concat(), width);
    }
    is_cut
}

fn head(text: &str, width: usize) -> &str {
    let mut used = 0;
    let overflow = text.grapheme_indices(true).find(|(_, grapheme)| {
        used += grapheme.width();
        used > width
    });
    &text[..overflow.map_or(text.len(), |(at, _)| at)]
}

/// Rows of at most `width` cells: the first after `lead`, the others indented as far.
///
/// Unlike ratatui's wrapping it drops no space, as a space in a string literal may be the very bug.
pub fn wrap(lead: Vec<Span<'static>>, spans: Vec<Span<'static>>, width: usize) -> Vec<Line<'static>> {
    let indent: usize = lead.iter().map(Span::width).sum();
    let room = width.saturating_sub(indent).max(2);
    if spans.iter().map(Span::width).sum::<usize>() <= room {
        return vec![Line::from([lead, spans].concat())];
    }
    let cells = spans.iter().flat_map(|span| span.content.graphemes(true).map(|text| (text, span.style)));
    let cells: Vec<(&str, Style)> = cells.collect();

    let mut rows = Vec::new();
    let mut lead = Some(lead);
    let mut rest = cells.as_slice();
    while !rest.is_empty() {
        let (row, after) = rest.split_at(row_length(rest, room));
        let mut line = Line::from(lead.take().unwrap_or_else(|| vec![Span::raw(" ".repeat(indent))]));
        for run in row.chunk_by(|a, b| a.1 == b.1) {
            line.push_span(Span::styled(run.iter().map(|cell| cell.0).collect::<String>(), run[0].1));
        }
        rows.push(line);
        rest = after;
    }
    rows
}

/// As many cells as fit, and at least one. It ends after a space or a mark where that wastes little.
fn row_length(cells: &[(&str, Style)], room: usize) -> usize {
    let mut used = 0;
    let Some(overflow) = cells.iter().position(|(text, _)| {
        used += text.width();
        used > room
    }) else {
        return cells.len();
    };
    let after = |mark: &str| {
        let at = cells[..overflow].iter().rposition(|(text, _)| *text == mark)?;
        (at >= overflow / 2).then_some(at + 1)
    };
    [" ", "(", "{", "[", "=", "/", "."].into_iter().find_map(after).unwrap_or(overflow).max(1)
}

/// A paragraph in one style, with its own line breaks kept.
pub fn paragraph(text: &str, style: Style, width: usize) -> Vec<Line<'static>> {
    let rows = |line: &str| wrap(Vec::new(), vec![span(line.replace('\t', "  "), style)], width);
    text.lines().flat_map(rows).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn wrapping_loses_nothing_and_fits(text in "[a-c (é日]{0,60}", width in 2usize..30) {
            let rows = wrap(Vec::new(), vec![plain(&text)], width);
            prop_assert!(rows.iter().all(|row| row.width() <= width));
            prop_assert_eq!(rows.iter().map(Line::to_string).collect::<String>(), text);
        }

        #[test]
        fn fitting_gives_the_exact_width(a in "[a é日]{0,12}", b in "[b日]{0,12}", width in 1usize..30) {
            prop_assert_eq!(Line::from(fit(vec![plain(a), bold(b)], width)).width(), width);
        }
    }

    #[test]
    fn only_a_package_is_dropped_from_a_name() {
        assert_eq!(short_test_name("a.b.CTest::run[1.5]"), "CTest::run[1.5]");
        assert_eq!(short_test_name("tests/test_a.py::test_b"), "tests/test_a.py::test_b");
    }
}
