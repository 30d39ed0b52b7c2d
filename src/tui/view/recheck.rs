//! What an edit did: the tests that are fixed, still wrong and newly broken, or why none could run.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::progress;
use super::text::{bold, paragraph, plain, short_test_name, shorten, span, wrap};
use crate::case::Case;
use crate::collect::{Change, CompileError, Recheck, RecheckError, Rechecked};
use crate::plural::counted;
use crate::spectrum::Failure;
use crate::tui::app::App;
use crate::tui::exporting::from_here;
use crate::tui::keys::Command;

const MESSAGE_ROWS: usize = 3;

pub fn rows(app: &App, width: usize) -> Vec<Line<'static>> {
    let fixing = app.bug.fixing();
    match fixing.result.as_ref().map(|result| (result, &fixing.checked)) {
        Some((Ok(result), checked)) => results(app, checked, result, width),
        Some((Err(error), _)) => failure(app, error, width),
        None => {
            let stage = progress::in_detail(app).unwrap_or_default();
            paragraph(&format!("Building, and running the tests again…\n{stage}"), Style::new(), width)
        }
    }
}

fn offer(app: &App, command: Command, words: &str, width: usize) -> Vec<Line<'static>> {
    let key = span(format!("{} ", app.preferences.keys.name(command)), app.theme.accent.bold());
    wrap(vec![key], vec![plain(words)], width)
}

fn results(app: &App, checked: &Case, result: &Rechecked, width: usize) -> Vec<Line<'static>> {
    let theme = &app.theme;
    let mut rows = wrap(Vec::new(), vec![headline(app, result)], width);
    let others = counted(result.still_passing, "other test");
    let scope = match (result.is_whole_suite, result.still_passing) {
        (true, _) => format!("The whole suite ran: {others} passed."),
        (false, 0) => "No test that passed before runs a file that you edited.".to_owned(),
        (false, _) => format!("Of those that run what you changed, {others} passed."),
    };
    rows.extend(paragraph(&scope, theme.muted, width));
    let offers = [
        (
            result.goes_on,
            Command::Back,
            "goes on with the tests that fail now, and the answers that still apply.",
        ),
        (!result.is_whole_suite, Command::WholeSuite, "runs the whole suite."),
        (result.holds() && app.bug.has_labelled(), Command::Export, "exports your answers as tests."),
    ];
    rows.extend(
        offers.into_iter().filter(|it| it.0).flat_map(|(_, key, words)| offer(app, key, words, width)),
    );

    for (change, title, mark, style) in [
        (Change::NewlyBroken, "Newly broken", "✗ ", theme.bad),
        (Change::StillWrong, "Still wrong", "✗ ", theme.bad),
        (Change::Fixed, "Fixed", "✓ ", theme.good),
        (Change::NotRun, "Not run", "? ", theme.caution),
    ] {
        let tests = Vec::from_iter(result.tests.iter().filter(|test| test.change == change));
        if !tests.is_empty() {
            rows.extend([Line::default(), span(format!("{title}: {}", tests.len()), style.bold()).into()]);
        }
        for test in tests {
            rows.extend(wrap(vec![span(mark, style)], entry(checked, test), width));
            let gist = Failure { message: test.message.clone(), ..Failure::default() }.gist();
            let mut message = wrap(vec![plain("    ")], vec![span(&gist, theme.muted)], width);
            shorten(&mut message, if gist.is_empty() { 0 } else { MESSAGE_ROWS }, width);
            rows.extend(message);
        }
    }
    rows
}

fn headline(app: &App, result: &Rechecked) -> Span<'static> {
    if result.holds() {
        return span("The fix holds. No test shows the fault any more.", app.theme.good.bold());
    }
    let number = |change| result.tests.iter().filter(|test| test.change == change).count();
    let sentences = [
        (number(Change::StillWrong), "The fault still shows in"),
        (number(Change::NewlyBroken), "The edit breaks"),
        (number(Change::NotRun), "Nothing is known of"),
    ];
    let said = sentences
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(tests, words)| format!("{words} {}.", counted(*tests, "test")));
    span(Vec::from_iter(said).join(" "), app.theme.bad.bold())
}

fn entry(checked: &Case, test: &Recheck) -> Vec<Span<'static>> {
    let candidate = checked.spectrum.candidates.iter().position(|it| test.incorrect && it.name == test.test);
    let call = candidate.and_then(|id| checked.call_heading(id));
    let words = match (test.change, test.incorrect) {
        (Change::NotRun, _) => "",
        (Change::Fixed, false) => " now passes",
        (Change::StillWrong, false) => " still fails",
        (Change::NewlyBroken, _) => " passed, and now fails",
        (Change::Fixed, true) if call.is_some() => " (Incorrect) has changed",
        (Change::StillWrong, true) if call.is_some() => " (Incorrect) does the same as before",
        (Change::Fixed, true) => " (Incorrect) now fails: the behaviour has changed",
        (Change::StillWrong, true) => " (Incorrect) still passes: the wrong behaviour is still there",
    };
    vec![bold(call.unwrap_or(short_test_name(&test.test))), plain(words)]
}

fn failure(app: &App, error: &RecheckError, width: usize) -> Vec<Line<'static>> {
    if error.compile_errors.is_empty() {
        return paragraph(&error.message, app.theme.bad, width);
    }
    let mut rows = vec![span("The edit does not compile.", app.theme.bad.bold()).into()];
    rows.extend(offer(app, Command::Edit, "opens the first error in your editor.", width));
    for CompileError { file, line, message } in &error.compile_errors {
        rows.push(Line::default());
        rows.extend(paragraph(&format!("{}:{line}", from_here(file)), Style::new().bold(), width));
        rows.extend(
            message.lines().flat_map(|it| wrap(vec![plain("  ")], vec![plain(it.replace('\t', " "))], width)),
        );
    }
    rows
}
