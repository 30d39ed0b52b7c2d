//! The worked example of An and Yoo's Figure 1.

use super::*;
use crate::rank::Formula;
use crate::select::Metric;

#[track_caller]
fn assert_near(actual: impl IntoIterator<Item = f64>, expected: &[f64], what: impl std::fmt::Display) {
    let actual = Vec::from_iter(actual);
    let near =
        actual.len() == expected.len() && actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(near, "{what}: {actual:?} is not {expected:?}");
}

#[test]
fn every_metric_scores_the_four_candidates() {
    // EntBug and DDU are gains over the three tests alone, of density 7/15 and with three groups.
    let (entbug, ddu) = (14.0 / 15.0, 14.0 / 15.0 * 0.6);
    let table = [
        (Metric::Split, [0.75, 0.853553, 0.75, 0.896447]),
        (Metric::Cover, [0.0, 0.141421, 0.682843, 0.2]),
        (Metric::Fdg, [0.375, 0.497487, 0.716421, 0.548223]),
        (Metric::Total, [1.0, 2.0, 4.0, 1.0]),
        (Metric::Add, [0.0; 4]),
        (Metric::Prox, [0.0, 0.1, 0.75, 0.375]),
        (Metric::S3, [0.0, 0.5, 0.0, 1.0]),
        (Metric::Rapter, [-0.4, -0.2, -0.4, -0.2]),
        (Metric::Flint, [-2.136740, -2.120144, -1.995076, -1.993609]),
        (Metric::Tfd, [0.0, 1.0, 0.0, 1.0]),
        (Metric::Entbug, [0.8, 0.9, 0.9, 0.8].map(|after| after - entbug)),
        (Metric::Ddu, [0.4, 0.72, 0.45, 0.64].map(|after| after - ddu)),
    ];
    for (metric, expected) in table {
        let session = figure_one(Settings { metric, ..Settings::default() });
        assert_near((0..4).map(|candidate| session.gain_of(candidate).score), &expected, metric);
    }
}

#[test]
fn every_formula_scores_the_five_lines() {
    // What one failing test covers, what both do, and what only the passing test does.
    let table = [
        (Formula::Ochiai, [0.5_f64.sqrt(), 1.0, 0.0]),
        (Formula::Tarantula, [1.0, 1.0, 0.0]),
        (Formula::Op2, [1.0, 2.0, -0.5]),
        (Formula::Dstar, [1.0, 8.0, 0.0]),
        (Formula::Jaccard, [0.5, 1.0, 0.0]),
        (Formula::Barinel, [1.0, 1.0, 0.0]),
        (Formula::Wong2, [1.0, 2.0, -1.0]),
    ];
    for (formula, [one, both, neither]) in table {
        let session = figure_one(Settings { formula, ..Settings::default() });
        let scores = session.ranking().line_scores().map(|(_, score)| score);
        assert_near(scores, &[one, one, both, both, neither], formula);
    }
}

#[test]
fn a_tie_takes_its_worst_rank() {
    let session = figure_one(Settings::default());
    let ranked = session.ranking().lines().iter().map(|ranked| (ranked.line, ranked.rank));
    assert_eq!(Vec::from_iter(ranked), [(2, 2), (3, 2), (0, 4), (1, 4), (4, 5)]);
}

#[test]
fn fdg_asks_the_third_candidate_and_split_the_fourth() {
    assert_eq!(asked(&figure_one(Settings::default())), Some(2));
    assert_eq!(asked(&figure_one(Settings { metric: Metric::Split, ..Settings::default() })), Some(3));
}

#[test]
fn a_failing_fourth_candidate_singles_out_the_third_line() {
    let ranking = figure_one(Settings::default()).ranking_if(3, Outcome::Fail);
    assert_near(
        ranking.line_scores().map(|(_, score)| score),
        &[0.57735, 0.57735, 1.0, 0.816497, 0.0],
        "Ochiai",
    );
    assert_eq!(ranking.method_rank(2), Some(1));
}
