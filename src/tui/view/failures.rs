//! The failing tests, at three lengths.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::text::{bold, clip, paragraph, plain, short_test_name, span, wrap};
use crate::spectrum::Test;
use crate::tui::app::App;

const MAX_TRACE_LINES: usize = 30;

/// A failing test and the gist of its message.
pub fn one_line(app: &App, test: &Test, width: usize) -> Line<'static> {
    let message =
        test.failure.as_ref().and_then(|failure| failure.message.lines().next()).unwrap_or_default();
    // An assertion's own words say more than its class does.
    let gist = match message.split_once(": ") {
        Some((class, words)) if class.contains("Assertion") || class.ends_with("ComparisonFailure") => words,
        _ => message.strip_prefix("java.lang.").unwrap_or(message),
    };
    let name = format!("{} fails", short_test_name(&test.name));
    let colon = if gist.is_empty() { "" } else { ": " };
    clip(vec![span(format!("{name}{colon}{gist}"), app.theme.muted)], width)
}

pub fn brief(app: &App, area: Rect) -> Vec<Line<'static>> {
    let (room, width) = (usize::from(area.height), usize::from(area.width));
    let tests: Vec<&Test> = app.case.spectrum.failing_tests().collect();
    if let [only] = tests[..] {
        return with_trace(app, only, width);
    }
    let shown = if tests.len() > room { room.saturating_sub(1) } else { room };
    let mut rows: Vec<Line> = tests.iter().take(shown).map(|test| one_line(app, test, width)).collect();
    if tests.len() > shown {
        rows.push(span(format!("and {} more", tests.len() - shown), app.theme.muted).into());
    }
    rows
}

pub fn in_full(app: &App, width: usize) -> Vec<Line<'static>> {
    let tests = app.case.spectrum.failing_tests();
    tests.flat_map(|test| with_trace(app, test, width).into_iter().chain([Line::default()])).collect()
}

fn with_trace(app: &App, test: &Test, width: usize) -> Vec<Line<'static>> {
    let mut rows = wrap(vec![span("✗ ", app.theme.bad)], vec![bold(&test.name)], width);
    match &test.failure {
        Some(failure) => {
            rows.extend(paragraph(&failure.message, Style::new(), width));
            let frames = failure.trace.lines().filter(|frame| !is_harness(frame)).take(MAX_TRACE_LINES);
            rows.extend(
                frames.flat_map(|frame| {
                    wrap(vec![plain("  ")], vec![span(frame.trim(), app.theme.muted)], width)
                }),
            );
        }
        None => rows.push(span("The case holds no message for it.", app.theme.muted).into()),
    }
    rows
}

/// Frames of the test framework and of reflection are the same in every trace.
fn is_harness(frame: &str) -> bool {
    const HARNESS: [&str; 5] =
        ["org.junit.", "junit.framework.", "sun.reflect.", "jdk.internal.reflect.", "java.lang.reflect."];
    let method = frame.trim().strip_prefix("at ").unwrap_or_default().trim_start_matches("java.base/");
    HARNESS.iter().any(|package| method.starts_with(package))
}
