//! The top of the screen: the case, the counter, and any advice.

use ratatui::text::{Line, Span};

use super::chrome::verdict_style;
use super::text::{bold, clip, fit, plain, span, verdict_label, verdict_mark, wrap};
use super::{progress, recheck};
use crate::plural::counted;
use crate::session::Verdict;
use crate::tui::app::{App, Mode};
use crate::tui::keys::Command;

/// A longer row of marks says nothing at a glance.
const MAX_MARKS: usize = 20;
const MIN_STATE_WIDTH: usize = 10;

pub fn rows(app: &App, width: usize) -> Vec<Line<'static>> {
    let mut left = vec![span(" fdg ", app.theme.accent.bold())];
    left.extend(clip(vec![plain(&app.case.name)], width / 5).spans);
    left.extend(counter(app));
    let room = width.saturating_sub(left.iter().map(Span::width).sum::<usize>() + 3);
    let right = if room < MIN_STATE_WIDTH { Line::default() } else { clip(state(app, room), room) };
    let first = [fit(left, width.saturating_sub(right.width() + 1)), right.spans].concat();

    let mut rows = vec![Line::from(first)];
    if app.mode == Mode::Question {
        rows.extend(banners(app).into_iter().flat_map(|banner| wrap(vec![plain(" ")], banner, width)));
    }
    rows
}

fn counter(app: &App) -> Vec<Span<'static>> {
    if !app.bug.has_case() {
        return Vec::new();
    }
    let answered = app.bug.session().answered();
    let budget = app.bug.session().settings().budget.max(answered);
    let words = match app.bug.forecast() {
        Some(_) => format!("  Question {} of {budget}  ", answered + 1),
        None => format!("  Answered {answered} of {budget}  "),
    };
    let mut spans = vec![bold(words)];
    if budget <= MAX_MARKS {
        let given =
            app.bug.applied().iter().map(|answer| answer.verdict).filter(|&verdict| verdict != Verdict::Skip);
        spans.extend(given.map(|verdict| span(verdict_mark(verdict), verdict_style(&app.theme, verdict))));
        spans.push(span("·".repeat(budget.saturating_sub(answered)), app.theme.muted));
    }
    spans
}

fn state(app: &App, room: usize) -> Vec<Span<'static>> {
    let mut spans = Vec::new();
    if !app.bug.warnings().is_empty() {
        let key = app.preferences.keys.name(Command::Warnings);
        spans.push(span(
            format!("{key} {}  ", counted(app.bug.warnings().len(), "warning")),
            app.theme.caution,
        ));
    }
    let settings = app.bug.session().settings();
    let count = app.bug.fixing().seen().and_then(|seen| seen.running).map(|(done, total)| {
        format!("Rechecking {done}{}", total.map(|total| format!(" of {total}")).unwrap_or_default())
    });
    if let Some(stage) = count.or_else(|| progress::in_brief(app)) {
        spans.push(span(stage, app.theme.accent));
        return spans;
    }
    spans.push(span(app.preferences.keys.name(Command::Model), app.theme.accent.bold()));
    spans.push(span(format!(" {}", settings.formula), app.theme.muted));
    let metric = span(format!(" · {}", settings.metric), app.theme.muted);
    let fits = spans.iter().chain([&metric]).map(Span::width).sum::<usize>() <= room;
    spans.extend(fits.then_some(metric));
    spans
}

fn banners(app: &App) -> Vec<Vec<Span<'static>>> {
    let key = |command| span(app.preferences.keys.name(command), app.theme.accent.bold());
    let mut banners = Vec::new();
    if let Some(verdict) = &app.bug.fixing().verdict {
        let (headline, style) = (&verdict.headline, recheck::style(app, verdict));
        if verdict.holds() {
            return vec![vec![span(
                format!("{headline} What follows is about the program as it was."),
                style,
            )]];
        }
        banners.push(vec![span("Last rerun: ", app.theme.muted), span(headline, style)]);
    }
    if let Some(aside) = app.bug.about_aside() {
        banners.push(vec![span(format!("{aside}: "), app.theme.muted), key(Command::Failing)]);
    }
    if let Some(finding) = app.bug.finding() {
        let (name, line) = (app.suspects.name(finding.call.method), app.program().line_number(finding.line));
        banners.push(vec![
            span(format!("Found: {name}"), app.theme.bad.bold()),
            plain(format!(", as {}. Most likely line {line}; ", finding.reason)),
            key(Command::Finding),
            plain(" tells more."),
        ]);
    } else if app.bug.forecast().is_none() {
        // Only advice about past answers still applies.
    } else if let Some(autoplay) = &app.autoplay {
        let state = if autoplay.paused { "Autoplay is paused. " } else { "Autoplay. " };
        let answer = match app.recorded_answer() {
            Some(verdict) => span(verdict_label(verdict), verdict_style(&app.theme, verdict).bold()),
            None => plain("nothing, so answer this one yourself"),
        };
        banners.push(vec![span(state, app.theme.accent), plain("The recorded truth says "), answer]);
    } else if app.tour.is_some() && app.bug.applied().is_empty() {
        banners.push(vec![plain("A car park overcharges. Below is a call that its failing test made.")]);
        let (correct, incorrect) = (key(Command::Correct), key(Command::Incorrect));
        let rest = plain(" if it is wrong, and watch the suspects move.");
        banners.push(vec![plain("Press "), correct, plain(" if that is right, "), incorrect, rest]);
    } else if let Some(reason) = app.bug.advice().stop.filter(|_| !app.bug.is_collecting()) {
        let advice = span(format!("Stop here: {reason}. Read the code: "), app.theme.caution);
        banners.push(vec![advice, key(Command::Code)]);
    }
    let doubted =
        app.bug.applied().iter().position(|answer| app.bug.advice().doubted.contains(&answer.candidate));
    if let Some(position) = doubted {
        let advice = format!("Answer {} is at odds with the rest, and worth a second look: ", position + 1);
        banners.push(vec![span(advice, app.theme.caution), key(Command::History)]);
    }
    banners
}
