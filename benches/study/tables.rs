//! The ablation, and how far the percentages and the advice can be trusted.

use std::ops::Range;

use fdg::internals::rank::Formula;
use fdg::internals::rank::posterior::Parameters;
use fdg::internals::select::Metric;
use fdg::internals::spectrum::Outcome;
use rayon::prelude::*;

use super::HeldOut;
use super::corpus::{Bug, SCENARIO_NAMES, SCENARIOS};
use super::play::{Game, MODEL, Moment, Player, Rules};

pub const REPEATS: u64 = 10;

/// The bands of the percentage shown.
pub const FIFTHS: Range<usize> = 0..5;

/// For each scenario, for each of its bugs, the games.
type Games<'a> = Vec<Vec<Vec<Game<'a>>>>;

/// A row of the ablation: who plays, and what is done to the held-out parameters.
type Variant = (&'static str, Player, fn(Parameters) -> Parameters);

const VARIANTS: [Variant; 11] = [
    ("Ochiai, FDG", Player::Session(Formula::Ochiai, Metric::Fdg), |same| same),
    ("prior x Ochiai, FDG", Player::OchiaiWithPrior(1), |same| same),
    ("prior x Ochiai cubed, FDG", Player::OchiaiWithPrior(3), |same| same),
    ("no prior", MODEL, without_prior),
    ("selection by FDG", Player::Session(Formula::Posterior, Metric::Fdg), |same| same),
    ("selection at random", Player::Random, |same| same),
    ("no likeness", MODEL, |rest| Parameters { likeness: 0.0, ..rest }),
    ("all oracles alike", MODEL, |rest| Parameters { vacuous: 1.0, ..rest }),
    ("nobody unsure", MODEL, |rest| Parameters { guess: rest.slip, ..rest }),
    ("every answer Correct", Player::AlwaysCorrect, |same| same),
    ("shipped values, not held out", MODEL, |_| Parameters::default()),
];

fn without_prior(rest: Parameters) -> Parameters {
    Parameters {
        named_class: 0.0,
        named_method: 0.0,
        namesakes: 0.0,
        initialiser: 0.0,
        passed_over: 0.0,
        ..rest
    }
}

pub fn print(bugs: &[Bug], held_out: &HeldOut) {
    let play = |player, change: fn(Parameters) -> Parameters, with_traces: bool| -> Games {
        let games = SCENARIOS.iter().map(|scenario| {
            let games = bugs.par_iter().filter(|bug| bug.scenario == *scenario).map(|bug| {
                let parameters = change(held_out[&bug.project]);
                let subject = bug.traced.as_ref().filter(|_| with_traces).unwrap_or(&bug.subject);
                Rules { player, parameters, noise: scenario.noise, repeats: REPEATS }.play(subject)
            });
            games.collect()
        });
        games.collect()
    };
    heading("mAP after 10 (before any)");
    let games = play(MODEL, |same| same, false);
    row("the model", &games, precision);
    row("standard error of the answers' gain", &games, |bugs| format!("{:.3}", standard_error(bugs)));
    for (name, player, change) in VARIANTS {
        row(name, &play(player, change, false), precision);
    }
    let traced = bugs.iter().all(|bug| bug.traced.is_some()).then(|| play(MODEL, |same| same, true));
    if let Some(traced) = &traced {
        row("with stack traces", traced, precision);
    }
    calibration("The leader is faulty (share of moments)", &games);
    if let Some(traced) = &traced {
        calibration("The same, with stack traces", traced);
    }
    stopping(&games);
    doubts(&games);
}

fn heading(title: &str) {
    println!("\n| {title} | {} |\n|---|---|---|---|---|", SCENARIO_NAMES.join(" | "));
}

fn row(name: &str, games: &Games, cell: impl Fn(&[Vec<Game>]) -> String) {
    println!("| {name} | {} |", Vec::from_iter(games.iter().map(|bugs| cell(bugs))).join(" | "));
}

/// The weighted mean of what `values` gives for each game; NaN if it gives nothing.
fn mean<'a, I: IntoIterator<Item = f64>>(bugs: &'a [Vec<Game>], values: impl Fn(&'a Game) -> I) -> f64 {
    let weighted =
        bugs.iter().flatten().flat_map(|game| values(game).into_iter().map(|it| (game.weight, it)));
    let (weights, sum) =
        weighted.fold((0.0, 0.0), |(weights, sum), (weight, it)| (weights + weight, sum + weight * it));
    sum / weights
}

fn percent(share: f64) -> String {
    if share.is_nan() { "-".into() } else { format!("{:.0}%", 100.0 * share) }
}

pub fn precision(bugs: &[Vec<Game>]) -> String {
    let (before, after) =
        (mean(bugs, |it| [it.moments[0].precision]), mean(bugs, |it| [it.last().precision]));
    format!("{after:.3} ({before:.3})")
}

fn standard_error(bugs: &[Vec<Game>]) -> f64 {
    let gain = |bugs: &[Vec<Game>]| mean(bugs, |game| [game.last().precision - game.moments[0].precision]);
    let (overall, count) = (gain(bugs), bugs.len() as f64);
    (bugs.chunks(1).map(|bug| (gain(bug) - overall).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt()
}

fn calibration(title: &str, games: &Games) {
    heading(title);
    for fifth in FIFTHS {
        row(&format!("shown {} to {}%", fifth * 20, fifth * 20 + 20), games, |bugs| {
            leader_is_faulty(bugs, fifth)
        });
    }
}

pub fn leader_is_faulty(bugs: &[Vec<Game>], fifth: usize) -> String {
    let is_shown = |moment: &Moment| ((moment.leader_score * 5.0) as usize).min(4) == fifth;
    let faulty = mean(bugs, |game| {
        game.moments.iter().filter(|it| is_shown(it)).map(|it| f64::from(it.leader_is_faulty))
    });
    let share = mean(bugs, |game| game.moments.iter().map(|it| f64::from(is_shown(it))));
    format!("{} ({})", percent(faulty), percent(share))
}

fn stopping(games: &Games) {
    // Advice to stop counts only while there is still a question to be spared.
    let stop =
        |game: &Game| game.moments[..game.answers.len()].iter().position(|it| it.worth_asking == Some(false));
    let changes = |game: &Game, at: usize| f64::from(game.moments[at].leader != game.last().leader);
    heading("Advice to stop");
    row("sessions that get it early", games, |bugs| {
        percent(mean(bugs, |it| [f64::from(stop(it).is_some())]))
    });
    row("questions spared in those", games, |bugs| {
        format!("{:.1}", mean(bugs, |it| stop(it).map(|at| (it.answers.len() - at) as f64)))
    });
    row("the leader changes after it", games, |bugs| {
        percent(mean(bugs, |it| stop(it).map(|at| changes(it, at))))
    });
    row("the leader changes after no such advice", games, |bugs| {
        percent(mean(bugs, |it| (0..stop(it).unwrap_or(it.answers.len())).map(move |at| changes(it, at))))
    });
    row("mAP if always taken", games, |bugs| {
        format!("{:.3}", mean(bugs, |it| [stop(it).map_or(it.last(), |at| &it.moments[at]).precision]))
    });
}

fn doubts(games: &Games) {
    /// One answer, once the session is over.
    struct Review {
        incorrect: bool,
        wrong: bool,
        doubted: bool,
    }
    let print = |name, of: fn(Review) -> Option<bool>| {
        row(name, games, |bugs| {
            percent(mean(bugs, |game| {
                let reviews = game.answers.iter().map(|&(id, answer)| Review {
                    incorrect: answer == Outcome::Fail,
                    wrong: Some(answer) != game.trial.truth[id],
                    doubted: game.doubted.contains(&id),
                });
                reviews.filter_map(of).map(f64::from)
            }))
        });
    };
    heading("Doubts after the last answer");
    print("of right Corrects, doubted", |it| (!it.wrong && !it.incorrect).then_some(it.doubted));
    print("of right Incorrects, doubted", |it| (!it.wrong && it.incorrect).then_some(it.doubted));
    print("of wrong answers, doubted", |it| it.wrong.then_some(it.doubted));
    print("of doubted answers, wrong", |it| it.doubted.then_some(it.wrong));
}
