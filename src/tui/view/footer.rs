//! The bottom of the screen: what just happened, and the keys that matter now.

use ratatui::text::{Line, Span};

use super::text::{bold, clip, paragraph, plain, span};
use crate::tui::app::{App, Mode, Notice, Page, Prompt};
use crate::tui::keys::Command;

const MAX_PROBLEM_ROWS: usize = 4;

/// The rows, and the cursor's column in the first of them while something is being typed.
pub fn rows(app: &App, width: usize) -> (Vec<Line<'static>>, Option<u16>) {
    if let Some(prompt) = &app.prompt {
        return prompt_rows(app, prompt, width);
    }
    let room = width - 2;
    let mut rows = match &app.notice {
        None if app.is_reading() && (app.mode == Mode::Run || !app.bug.applied().is_empty()) => {
            vec![span(app.reader.doing().unwrap_or_default(), app.theme.accent).into()]
        }
        Some(Notice::Problem(text)) => paragraph(text, app.theme.bad.bold(), room),
        Some(Notice::Plain(text)) => vec![clip(vec![plain(text)], room)],
        // Before the first answer the failure needs the row. After it, nothing jumps when a notice goes.
        None => vec![Line::default(); usize::from(app.mode == Mode::Run || !app.bug.applied().is_empty())],
    };
    rows.truncate(MAX_PROBLEM_ROWS);
    rows.iter_mut().for_each(|row| row.spans.insert(0, plain(" ")));
    rows.push(hint_bar(app, width));
    (rows, None)
}

fn prompt_rows(app: &App, prompt: &Prompt, width: usize) -> (Vec<Line<'static>>, Option<u16>) {
    let (label, typed, problem, enter, escape) = match prompt {
        Prompt::Search => (" Search: ", &app.suspects.search, &None, "keep", "clear"),
        Prompt::ReportFile { typed, problem } => {
            (" Write it as Markdown to: ", typed, problem, "write", "cancel")
        }
        Prompt::FindCalls(typed) => (" Method or value: ", typed, &None, "find", "cancel"),
        Prompt::RightValue { typed, problem } => {
            (" It should be: ", typed, problem, "save as Incorrect", "cancel")
        }
        Prompt::ExportFolder { typed, problem } => {
            (" Write the tests beneath: ", typed, problem, "write", "cancel")
        }
    };
    // The end stays in view, as that is where one types.
    let mut shown = plain(typed).content.into_owned();
    while Span::raw(&shown).width() + label.len() >= width {
        shown.remove(0);
    }
    let entry = Line::from(vec![span(label, app.theme.accent.bold()), bold(shown)]);
    let cursor = u16::try_from(entry.width()).ok();
    let below = match problem {
        Some(problem) => clip(vec![span(format!(" {problem}"), app.theme.bad)], width),
        None => Line::from([hint(app, "Enter".into(), enter), hint(app, "Esc".into(), escape)].concat()),
    };
    (vec![entry, below], cursor)
}

fn hint(app: &App, key: String, label: &str) -> Vec<Span<'static>> {
    vec![span(format!(" {key} "), app.theme.accent.bold()), plain(format!("{label} "))]
}

/// As many of the offers as fit, and always the way to help and the way out.
fn hint_bar(app: &App, width: usize) -> Line<'static> {
    let drawn = |(command, label): (Command, &str)| {
        app.preferences
            .keys
            .keys(command)
            .first()
            .map(|key| hint(app, key.to_string(), label))
            .unwrap_or_default()
    };
    let last = Line::from([(Command::Help, "help"), (Command::Quit, "quit")].map(drawn).concat());
    let mut bar = Line::default();
    for offer in offers(app).into_iter().map(drawn) {
        if bar.width() + offer.iter().map(Span::width).sum::<usize>() + last.width() <= width {
            bar.extend(offer);
        }
    }
    bar.extend(last);
    bar
}

/// The commands worth showing now, the most needed first.
fn offers(app: &App) -> Vec<(Command, &'static str)> {
    let asks = app.test.is_some();
    let has_answers = !app.bug.applied().is_empty();
    let has_source = app.code.as_ref().is_some_and(|code| code.source.is_some());
    let correctable = app.test.as_ref().is_some_and(|test| test.correctable.is_some());
    let is_call = app.test.as_ref().is_some_and(|test| test.call().is_some());
    let has_inputs = app.test.as_ref().is_some_and(|test| app.case.call(test.candidate).is_some());
    let has_run = app.case.run_store().is_some();
    let verdicts = [
        (asks, Command::Correct, "Correct"),
        (asks, Command::Incorrect, "Incorrect"),
        (has_inputs, Command::WrongInput, "wrong input"),
        (asks, Command::Skip, "skip"),
        (is_call && !has_run, Command::SkipMethod, if has_answers { "all" } else { "skip all" }),
    ];
    let value = (correctable, Command::RightValue, "right value");
    let back = (true, Command::Back, "back");
    let edit = (has_source, Command::Edit, "edit");
    let recheck = (app.bug.can_recheck(), Command::Recheck, "rerun");
    let export = (app.bug.fix_that_holds().is_some() && app.bug.can_export(), Command::Export, "export");
    let offers = match app.mode {
        _ if app.is_opened => [&verdicts[..], &[back, (true, Command::Down, "scroll"), value]].concat(),
        Mode::Page(Page::Recheck) => {
            let error = (app.compile_error().is_some(), Command::Edit, "open the error");
            let suspect = (has_source && !error.0 && !export.0, Command::Edit, "edit");
            vec![back, error, export, recheck, (true, Command::WholeSuite, "whole suite"), suspect]
        }
        Mode::Page(Page::Failing) if app.has_tests_to_choose() => {
            let is_aside = app.chosen_test().is_some_and(|test| app.bug.aside().contains(test));
            vec![
                back,
                (true, Command::Down, "choose"),
                (true, Command::SetAside, if is_aside { "bring back" } else { "set aside" }),
                (app.bug.groups().len() > 1, Command::NextGroup, "next group"),
                (true, Command::ScrollDown, "scroll"),
            ]
        }
        Mode::Page(_) => vec![back],
        _ if !app.bug.has_case() => Vec::new(),
        Mode::Run => super::run::offers(app),
        Mode::Code => vec![
            back,
            (has_run, Command::Calls, "its calls"),
            (true, Command::Down, "next suspect"),
            (true, Command::ScrollDown, "scroll"),
            edit,
            recheck,
        ],
        Mode::Called(_) => {
            vec![
                back,
                (true, Command::Down, "scroll"),
                (app.test.as_ref().is_some_and(|test| test.called.len() > 1), Command::Called, "next call"),
                edit,
            ]
        }
        Mode::History(_) => [&[back, (true, Command::Up, "choose")], &verdicts[..], &[value]].concat(),
        Mode::Question => {
            let is_done = !asks || app.bug.advice().stop.is_some() && !app.bug.is_collecting();
            let first = [
                export,
                (app.autoplay.is_some() && asks, Command::Pause, "pause"),
                (!app.suspects.search.is_empty(), Command::Back, "clear search"),
            ];
            let rest = [
                (!asks && app.bug.session().remaining() > 0, Command::More, "more questions"),
                (app.bug.session().found().is_some(), Command::Finding, "found"),
                (has_run, Command::Tree, "tree"),
                (has_answers && asks, Command::Undo, "undo"),
                (true, Command::Code, "code"),
                (is_done && has_source, Command::Edit, "edit"),
                (is_done && app.bug.can_recheck(), Command::Recheck, "rerun"),
                (has_run && is_call, Command::Steps, "body"),
                (has_run && is_call, Command::Values, "point"),
                (has_run, Command::Origin, "origin"),
                (has_run && is_call, Command::SkipMethod, "skip all"),
                (has_answers, Command::History, "history"),
                value,
                (is_call, Command::Open, "in full"),
                (app.test.as_ref().is_some_and(|test| !test.called.is_empty()), Command::Called, "docs"),
                (asks, Command::Why, "why"),
                (true, Command::Failing, "failure"),
                (true, Command::Search, "search"),
                (true, Command::Level, "lines"),
                (!export.0 && app.bug.can_export(), Command::Export, "export"),
                (!is_done && has_source, Command::Edit, "edit"),
                (!is_done && app.bug.can_recheck(), Command::Recheck, "rerun"),
            ];
            [&verdicts[..], &first, &rest].concat()
        }
    };
    offers.into_iter().filter(|offer| offer.0).map(|(_, command, label)| (command, label)).collect()
}
