//! Why this test was chosen, and what each answer would do to the top suspects.

use ratatui::text::{Line, Span};

use super::chrome::{score_text, verdict_style};
use super::text::{bold, clip, fit, paragraph, plain, span, verdict_label, wrap};
use crate::debugging::Forecast;
use crate::rank::Ranking;
use crate::select::Metric;
use crate::session::Verdict;
use crate::tui::app::App;

const TOP: usize = 5;

/// For the edge of a frame.
pub fn caption(app: &App) -> Vec<Span<'static>> {
    let scored = app.bug.forecast().filter(|question| question.stands_out);
    scored.map_or_else(Vec::new, |question| {
        [vec![span("Chosen for ", app.theme.muted)], scores(app, question)].concat()
    })
}

pub fn brief(app: &App, width: usize) -> Vec<Line<'static>> {
    let Some(question) = app.bug.forecast() else { return Vec::new() };
    let mut rows = vec![vec![plain(reach(app, question))]];
    rows.extend(question.stands_out.then(|| scores(app, question)));
    for (verdict, ranking) in outcomes(question) {
        let leaders = leaders(ranking);
        let names: Vec<&str> = leaders.iter().take(TOP).map(|&method| app.suspects.name(method)).collect();
        let summary = match leaders.len() {
            1 => format!("{} leads", names.join("")),
            tied => format!("{tied} tie for first: {}", names.join(", ")),
        };
        rows.push([fit(vec![heading(app, verdict)], 16), vec![plain(summary)]].concat());
    }
    rows.into_iter().map(|spans| clip(spans, width)).collect()
}

pub fn in_full(app: &App, width: usize) -> Vec<Line<'static>> {
    let asked = app.bug.forecast().map_or_else(
        || vec![plain("Nothing is being asked.").into()],
        |question| chosen(app, question, width),
    );
    let suspected = suspected(app, width);
    if suspected.is_empty() { asked } else { [suspected, vec![Line::default()], asked].concat() }
}

fn chosen(app: &App, question: &Forecast, width: usize) -> Vec<Line<'static>> {
    let (gain, settings) = (question.gain, app.bug.session().settings());
    let mix = format!("{:.2} × Split + {:.2} × Cover", settings.alpha, 1.0 - settings.alpha);
    let mut measures = vec![
        ("FDG".to_owned(), gain.fdg, mix.as_str()),
        ("Split".to_owned(), gain.split, "how well it parts suspicious lines that no test has told apart"),
        ("Cover".to_owned(), gain.cover, "how much suspicious code it runs"),
    ];
    if settings.metric != Metric::Fdg {
        measures.insert(0, (settings.metric.to_string(), gain.score, "the metric that chose it"));
    }
    let mut rows = paragraph(&reach(app, question), Default::default(), width);
    rows.push(Line::default());
    for (name, value, meaning) in measures {
        rows.extend(wrap(
            vec![bold(format!("{name:<7}{value:.3}  "))],
            vec![span(meaning, app.theme.muted)],
            width,
        ));
    }
    for (verdict, ranking) in outcomes(question) {
        rows.extend([Line::default(), heading(app, verdict).into()]);
        rows.extend(ranking.methods().iter().take(TOP).map(|row| {
            let now = app.bug.session().ranking().method_rank(row.method).unwrap_or(row.rank);
            let figures = format!("{:>5} {:>5}  ", row.rank, score_text(app, row.score));
            let name = plain(app.suspects.name(row.method));
            clip(vec![plain(figures), name, span(format!("  now {now}"), app.theme.muted)], width)
        }));
    }
    rows
}

/// Why the chosen suspect stands where it does, where the formula can say.
fn suspected(app: &App, width: usize) -> Vec<Line<'static>> {
    let Some(code) = app.code.as_ref().filter(|code| !code.reasons.is_empty()) else { return Vec::new() };
    let lead = span(format!("Why {}: ", app.suspects.name(code.method)), app.theme.accent);
    wrap(Vec::new(), vec![lead, plain(code.reasons.join("; "))], width)
}

fn outcomes(question: &Forecast) -> [(Verdict, &Ranking); 2] {
    [(Verdict::Correct, &question.if_correct), (Verdict::Incorrect, &question.if_incorrect)]
}

fn heading(app: &App, verdict: Verdict) -> Span<'static> {
    span(format!("If {}", verdict_label(verdict)), verdict_style(&app.theme, verdict).bold())
}

fn scores(app: &App, question: &Forecast) -> Vec<Span<'static>> {
    let (gain, metric) = (question.gain, app.bug.session().settings().metric);
    let paper = format!("FDG {:.2} (Split {:.2}, Cover {:.2})", gain.fdg, gain.split, gain.cover);
    match metric {
        Metric::Fdg => vec![plain(paper)],
        _ => vec![plain(format!("{metric} {:.2}", gain.score))],
    }
}

fn leaders(ranking: &Ranking) -> Vec<usize> {
    let first = ranking.methods().first().map_or(0, |row| row.rank);
    ranking.methods().iter().take(first).map(|row| row.method).collect()
}

fn reach(app: &App, question: &Forecast) -> String {
    let methods = app.bug.session().ranking().methods();
    let top = &methods[..methods.iter().take(TOP).next_back().map_or(0, |row| row.rank).min(methods.len())];
    let coverage = &app.case.spectrum.candidates[question.candidate].coverage;
    let run = top.iter().filter(|row| coverage.covers_any(app.program().lines_of(row.method))).count();
    format!(
        "Runs {run} of the top {} suspects; the best of {} questions left.",
        top.len(),
        app.bug.session().remaining()
    )
}
