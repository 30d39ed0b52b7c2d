//! What an edit did: the verdict and what it rests on, or why no test could run.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::progress;
use super::text::{bold, paragraph, plain, short_test_name, shorten, span, wrap};
use crate::collect::{CompileError, RecheckError, Rechecked, Scope};
use crate::debugging::verdict::{Conclusion, Finding, FixVerdict, Item};
use crate::spectrum::Failure;
use crate::tui::app::App;
use crate::tui::exporting::from_here;
use crate::tui::keys::Command;

const MESSAGE_ROWS: usize = 3;

pub fn rows(app: &App, width: usize) -> Vec<Line<'static>> {
    let fixing = app.bug.fixing();
    match (&fixing.result, &fixing.verdict) {
        (Some(Ok(seen)), Some(verdict)) => results(app, verdict, seen, width),
        (Some(Err(error)), _) => failure(app, error, width),
        _ => {
            let stage = progress::in_detail(app).unwrap_or_default();
            paragraph(&format!("Building, and running the tests again…\n{stage}"), Style::new(), width)
        }
    }
}

pub fn style(app: &App, verdict: &FixVerdict) -> Style {
    match verdict.conclusion {
        Conclusion::Holds => app.theme.good,
        Conclusion::Running => app.theme.accent,
        Conclusion::StillFails | Conclusion::Breaks => app.theme.bad,
        Conclusion::TestsChanged | Conclusion::Flaky | Conclusion::Unsettled => app.theme.caution,
    }
}

fn offer(app: &App, command: Command, words: &str, width: usize) -> Vec<Line<'static>> {
    let key = span(format!("{} ", app.preferences.keys.name(command)), app.theme.accent.bold());
    wrap(vec![key], vec![plain(words)], width)
}

fn results(app: &App, verdict: &FixVerdict, seen: &Rechecked, width: usize) -> Vec<Line<'static>> {
    let theme = &app.theme;
    let mut rows = paragraph(&verdict.headline, style(app, verdict).bold(), width);
    rows.extend(paragraph(&verdict.scope, theme.muted, width));
    let is_only_failure = |item: &&Item| matches!(app.bug.failures(), [only] if only.test == item.name);
    let obstacle = verdict.obstacle().filter(|item| !is_only_failure(item));
    let when = |is_offered: bool, words: &str| is_offered.then(|| words.to_owned());
    let offers = [
        (
            Command::Back,
            when(seen.goes_on, "goes on with the tests that fail now, and the answers that still apply."),
        ),
        (
            Command::Confirm,
            verdict.to_confirm().map(|it| format!("confirms that {} is right now.", name(app, it))),
        ),
        (
            Command::SetAside,
            obstacle.map(|it| format!("sets {} aside, if it is not about this bug.", name(app, it))),
        ),
        (Command::WholeSuite, when(seen.scope != Scope::WholeSuite, "runs the whole suite.")),
        (Command::Export, when(verdict.holds() && app.bug.can_export(), "exports your answers as tests.")),
    ];
    for (key, words) in offers.into_iter().filter(|_| seen.running.is_none()) {
        rows.extend(words.iter().flat_map(|words| offer(app, key, words, width)));
    }

    for items in verdict.items.chunk_by(|one, next| one.finding == next.finding) {
        let finding = items[0].finding;
        let (mark, style) = match (finding, finding.against()) {
            (Finding::Fixed, _) => ("✓ ", theme.good),
            (Finding::SetAside | Finding::NotMade, _) => ("· ", theme.muted),
            (_, Some(Conclusion::StillFails | Conclusion::Breaks)) => ("✗ ", theme.bad),
            _ => ("? ", theme.caution),
        };
        rows.extend([
            Line::default(),
            span(format!("{}: {}", finding.title(), items.len()), style.bold()).into(),
        ]);
        for item in items {
            rows.extend(wrap(vec![span(mark, style)], entry(app, item), width));
            let gist = Failure { message: item.detail.clone(), ..Failure::default() }.gist();
            let mut message = wrap(vec![plain("    ")], vec![span(&gist, theme.muted)], width);
            shorten(&mut message, if gist.is_empty() { 0 } else { MESSAGE_ROWS }, width);
            rows.extend(message);
        }
    }
    rows
}

fn name<'a>(app: &'a App, item: &'a Item) -> &'a str {
    let checked = &app.bug.fixing().checked;
    let candidate = checked.spectrum.candidates.iter().position(|it| item.is_answer && it.name == item.name);
    candidate.and_then(|id| checked.call_heading(id)).unwrap_or(short_test_name(&item.name))
}

fn entry(app: &App, item: &Item) -> Vec<Span<'static>> {
    let label = if item.is_answer { " (Incorrect)" } else { "" };
    vec![bold(name(app, item)), plain(format!("{label} {}", item.words))]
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
