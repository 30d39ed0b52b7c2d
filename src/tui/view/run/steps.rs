//! A call's source, with what happened on each line.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{call_spans, first_entry, first_fitting, selected};
use crate::debugging::reading::Glance;
use crate::run::steps::{Shown, ShownKind};
use crate::tui::app::App;
use crate::tui::reading::StepsLens;
use crate::tui::view::chrome::{self, Captions, heat, hidden_rows, indent_of, score_text, source_line};
use crate::tui::view::text::{bold, clip, file_name, paragraph, plain, short_test_name, shorten, span, wrap};
use crate::tui::view::{Canvas, Panel};

/// Of a line's values, unless it is the chosen one.
const MOST_VALUE_ROWS: usize = 2;
/// A longer expression stands in the source just above.
const WIDEST_NAME: usize = 32;
/// A field's initialiser may lie far from its constructor.
const LONGEST_GAP: u32 = 40;

pub fn draw(canvas: &mut Canvas, area: Rect, lens: &StepsLens) {
    let (app, width) = (canvas.app, chrome::inner_width(area));
    let mut notes = paragraph(&lens.rounds.notes().join("\n"), app.theme.caution, width);
    if let Some(passing) = &lens.passing {
        let call = format!("✓ {}{} in {}", lens.method.name, passing.call, short_test_name(&passing.test));
        notes.push(clip(vec![span(call, app.theme.good)], width));
        notes.extend(paragraph(&passing.sentence, app.theme.accent.bold(), width));
    }
    let room = usize::from(chrome::inner(area).height).saturating_sub(notes.len()).max(1);
    let numbers = numbers(lens);
    let text = |number: u32| lens.source.as_ref()?.lines.get((number as usize).checked_sub(1)?);
    let written = numbers.iter().filter_map(|&number| text(number)).filter(|line| !line.trim().is_empty());
    let indent = written.map(|line| indent_of(line)).min().unwrap_or(0);
    let rows_of =
        |at: usize| numbers.get(at).map_or_else(Vec::new, |&number| rows(app, lens, number, indent, width));

    // A few lines show beyond the cursor, or those after the last that ran never would.
    let cursor = numbers.partition_point(|&number| number < lens.line);
    let ahead = (cursor + 1..cursor + 4).map(|at| rows_of(at).len()).sum::<usize>().min(room / 3);
    let first = first_entry(canvas, room - ahead, cursor, |at| rows_of(at).len());
    let first = if lens.rounds.lines().first() == Some(&lens.line) {
        first.min(cursor.saturating_sub(2))
    } else {
        first
    };
    // No row stays empty while earlier lines are out of sight.
    let first = first.min(first_fitting(room, numbers.len(), |at| rows_of(at).len()));
    let (mut lines, mut end) = (Vec::new(), first);
    while lines.len() < room && end < numbers.len() {
        lines.extend(rows_of(end));
        end += 1;
    }
    canvas.scrolled(Panel::Run, area, end - first, numbers.len(), first);

    let recorded = app.test.as_ref().and_then(|test| test.call()).map(Glance::of);
    let glance = recorded.or_else(|| Some(app.reader.run.as_ref()?.reading.glance(lens.node?)));
    let file = file_name(&lens.method.file);
    let name = bold(&lens.name);
    let captions = Captions {
        title: match glance {
            Some(glance) => call_spans(app, name, &glance, width.saturating_sub(file.len() + 3)),
            None => vec![name],
        },
        top_right: vec![span(file, app.theme.muted)],
        bottom_left: vec![span(
            match lens.source {
                Some(_) if lens.passing.is_some() => "● ran   ✓ ran in the passing call",
                Some(_) if lens.rounds.has_loops() => "● ran   ○ ran in another round",
                Some(_) => "● ran",
                None => "No source found; give its folder with --sources",
            },
            app.theme.muted,
        )],
        bottom_right: hidden_rows(&app.theme, first, numbers.len().saturating_sub(end)),
    };
    chrome::panel(canvas, area, captions, [notes, lines].concat());
}

/// The method's own lines, and any others that ran.
fn numbers(lens: &StepsLens) -> Vec<u32> {
    let mut numbers = lens.rounds.lines().clone();
    numbers.extend(lens.passing.iter().flat_map(|it| it.rounds.lines()));
    let Some(source) = &lens.source else { return numbers.into_iter().collect() };
    numbers.extend(&lens.method.lines);
    let known = Vec::from_iter(numbers.iter().copied());
    let declared =
        source.declaration_at(&lens.method.name, &known).filter(|_| !lens.method.name.starts_with("lambda$"));
    let is_comment = |number: &u32| {
        let line = source.lines.get(*number as usize - 1).map_or("", |line| line.trim_start());
        line.starts_with(['/', '*'])
    };
    match declared {
        Some(declared) => {
            numbers.extend((declared.first_line.max(1)..=declared.last_line).skip_while(is_comment))
        }
        None => {
            let near = known.windows(2).filter(|pair| pair[1] - pair[0] <= LONGEST_GAP);
            numbers.extend(
                near.flat_map(|pair| pair[0]..pair[1])
                    .chain(known.first().map(|it| it.saturating_sub(1).max(1))),
            );
        }
    }
    numbers.into_iter().collect()
}

fn rows(app: &App, lens: &StepsLens, number: u32, indent: usize, width: usize) -> Vec<Line<'static>> {
    let (theme, ranking, is_chosen) = (&app.theme, app.bug.session().ranking(), number == lens.line);
    let score = lens
        .line_id(app.program(), number)
        .and_then(|line| ranking.line_score(line))
        .filter(|&it| it >= 0.005);
    let top = ranking.lines().first().map_or(0.0, |line| line.score).max(f64::MIN_POSITIVE);
    let mark = match lens.rounds.lines().contains(&number) {
        true if lens.rounds.shows(number) => "●",
        true => "○",
        false => " ",
    };
    let passing = lens.passing.as_ref().map(|it| &it.rounds);
    let digits = lens.rounds.lines().last().map_or(0, |last| (last + 9).to_string().len());
    let mut lead = vec![
        span(format!("{number:>digits$}"), selected(app, is_chosen, theme.muted)),
        span(
            format!("{:>5} ", score.map(|it| score_text(app, it)).unwrap_or_default()),
            heat(theme, score.unwrap_or(0.0) / top),
        ),
        span(mark, theme.accent),
        span(passing.map_or("", |it| if it.shows(number) { "✓" } else { " " }), theme.good),
        span(if is_chosen { "▶" } else { " " }, theme.bad),
    ];
    let index = (number as usize).wrapping_sub(1);
    let code = lens.source.as_ref().filter(|source| index < source.lines.len()).map(|source| {
        lead.push(plain(" ".repeat(indent_of(&source.lines[index]).saturating_sub(indent).min(width / 4))));
        source_line(theme, source, index)
    });
    let margin: usize = lead.iter().map(Span::width).sum();
    let mut rows = wrap(lead, code.unwrap_or_default(), width);

    let rounds = lens.rounds.headed_by(number).into_iter();
    let rounds =
        rounds.map(|(round, last)| vec![span(format!("round {round} of {last}"), theme.accent.bold())]);
    let is_picked = |value: &Shown| is_chosen && lens.chosen().is_some_and(|it| it.path == value.path);
    let (rounds, mut shown) = (Vec::from_iter(rounds), Vec::from_iter(lens.rounds.values(number)));
    let joined = |shown: &[&Shown], is_abridged: bool| {
        let values = shown.iter().map(|value| value_spans(app, value, is_picked(value)));
        let all =
            rounds.iter().cloned().chain(is_abridged.then(|| vec![span("…", theme.muted)])).chain(values);
        Vec::from_iter(all).join(&span(" · ", theme.muted))
    };
    let beneath = |values| wrap(vec![span(format!("{:margin$}┆ ", ""), theme.muted)], values, width);
    let mut values = joined(&shown, false);
    // A line's last value is what came of it, so the calls on the way there go first.
    while !is_chosen
        && let Some(at) =
            shown.iter().take(shown.len().saturating_sub(1)).position(|it| it.kind == ShownKind::Call)
        && beneath(values.clone()).len() > MOST_VALUE_ROWS
    {
        shown.remove(at);
        values = joined(&shown, true);
    }
    let values_width: usize = values.iter().map(Span::width).sum();
    match rows.last_mut() {
        _ if values.is_empty() => {}
        Some(last) if last.width() + 4 + values_width <= width => {
            last.extend([span("  ┆ ", theme.muted)].into_iter().chain(values));
        }
        _ => {
            let mut beneath = beneath(values);
            shorten(&mut beneath, if is_chosen { usize::MAX } else { MOST_VALUE_ROWS }, width);
            rows.extend(beneath);
        }
    }
    let beside = passing.into_iter().flat_map(|it| it.values(number)).map(|it| value_spans(app, it, false));
    let beside = Vec::from_iter(beside).join(&span(" · ", theme.muted));
    if !beside.is_empty() {
        let mut beneath = wrap(vec![span(format!("{:margin$}✓ ", ""), theme.good)], beside, width);
        shorten(&mut beneath, if is_chosen { usize::MAX } else { MOST_VALUE_ROWS }, width);
        rows.extend(beneath);
    }
    rows
}

fn value_spans(app: &App, value: &Shown, is_chosen: bool) -> Vec<Span<'static>> {
    let name = clip(vec![plain(&value.name)], WIDEST_NAME).to_string();
    let (words, style) = match value.kind {
        ShownKind::Given => (format!("given {name} = "), app.theme.type_name),
        ShownKind::Assigned => (format!("{name} = "), app.theme.type_name),
        ShownKind::Condition => {
            let style = if value.short == "false" { app.theme.caution } else { app.theme.good };
            (format!("{} is ", value.operands.as_ref().unwrap_or(&name)), style)
        }
        ShownKind::Call if value.short.is_empty() => (name, Style::new()),
        ShownKind::Call => (format!("{name} → "), app.theme.type_name),
        ShownKind::Returned => ("returned ".to_owned(), app.theme.type_name),
        ShownKind::Threw => ("threw ".to_owned(), app.theme.bad),
    };
    vec![
        span(words, selected(app, is_chosen, app.theme.muted)),
        span(&value.short, selected(app, is_chosen, style.bold())),
    ]
}
