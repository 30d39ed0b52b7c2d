//! How suspicious a line is.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{Evidence, MethodScore, Ranking};
use crate::spectrum::Counts;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Formula {
    #[default]
    Ochiai,
    Tarantula,
    Op2,
    Dstar,
    Jaccard,
    Barinel,
    Wong2,
    Posterior,
}

impl Formula {
    pub fn rank(self, evidence: Evidence) -> Ranking {
        let score = match self {
            Self::Posterior => return posterior(evidence),
            Self::Ochiai => ochiai,
            Self::Tarantula => tarantula,
            Self::Op2 => op2,
            Self::Dstar => dstar,
            Self::Jaccard => jaccard,
            Self::Barinel => barinel,
            Self::Wong2 => wong2,
        };
        let Evidence { spectrum, groups, .. } = evidence;
        let scores: Vec<f64> =
            groups.all().iter().map(|group| score(group.covered_by, groups.tests())).collect();
        let lines = groups.lines().map(|(line, group)| (line, scores[group]));
        Ranking::new(&spectrum.program, lines, MethodScore::Highest)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.pad(value.get_name()))
    }
}

/// A line that no failing test runs has probability 0, and a method has the sum of its lines'.
fn posterior(evidence: Evidence) -> Ranking {
    let cleared = evidence.groups.lines().map(|(line, _)| (line, 0.0));
    let lines = cleared.chain(evidence.belief().scores());
    Ranking::new(&evidence.spectrum.program, lines, MethodScore::Sum)
}

// Each other formula takes the tests that cover a line, and all the tests.

/// 0 where no failing test covers the line.
fn ochiai(line: Counts, all: Counts) -> f64 {
    ratio(line.failing, (f64::from(all.failing) * f64::from(line.total())).sqrt())
}

/// The share of the passing tests is 0 while none passes, and likewise that of the failing ones.
pub fn tarantula(line: Counts, all: Counts) -> f64 {
    let failing = ratio(line.failing, all.failing);
    ratio(failing, failing + ratio(line.passing, all.passing))
}

/// Its denominator is at least 1.
fn op2(line: Counts, all: Counts) -> f64 {
    f64::from(line.failing) - ratio(line.passing, all.passing + 1)
}

/// A denominator of 0 counts as a half, which puts the line above every other and keeps it finite.
fn dstar(line: Counts, all: Counts) -> f64 {
    let against = f64::from(line.passing + all.failing - line.failing);
    f64::from(line.failing).powi(2) / against.max(0.5)
}

/// 0 where no failing test covers the line.
fn jaccard(line: Counts, all: Counts) -> f64 {
    ratio(line.failing, all.failing + line.passing)
}

/// 0 where no test covers the line.
fn barinel(line: Counts, _all: Counts) -> f64 {
    ratio(line.failing, line.total())
}

fn wong2(line: Counts, _all: Counts) -> f64 {
    f64::from(line.failing) - f64::from(line.passing)
}

/// A quotient that is 0 where its denominator is.
pub fn ratio(numerator: impl Into<f64>, denominator: impl Into<f64>) -> f64 {
    let denominator = denominator.into();
    if denominator == 0.0 { 0.0 } else { numerator.into() / denominator }
}
