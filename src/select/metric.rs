//! The metrics, by name.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{baselines, fdg_parts, gain};
use crate::rank::{Evidence, Ranking};
use crate::spectrum::{CandidateId, Coverage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Metric {
    #[default]
    Fdg,
    Split,
    Cover,
    Total,
    Add,
    Prox,
    S3,
    Rapter,
    Flint,
    Tfd,
    Entbug,
    Ddu,
    Gain,
}

impl Metric {
    /// A score for each of `candidates`, which come with the place of their coverage in `rows`. Higher is better.
    pub fn score(
        self,
        evidence: Evidence,
        ranking: &Ranking,
        alpha: f64,
        rows: &[&Coverage],
        candidates: &[(CandidateId, usize)],
    ) -> Vec<f64> {
        let groups = evidence.groups;
        let fdg = |alpha| fdg_parts(groups, ranking, rows).iter().map(|parts| parts.fdg(alpha)).collect();
        let row_scores: Vec<f64> = match self {
            Self::Gain => return gain::gain(evidence, rows, candidates),
            Self::Fdg => fdg(alpha),
            Self::Split => fdg(1.0),
            Self::Cover => fdg(0.0),
            Self::Total => baselines::total(groups, rows),
            Self::Add => baselines::add(groups, rows),
            Self::Prox => baselines::prox(evidence, rows),
            Self::S3 => baselines::s3(groups, rows),
            Self::Rapter => baselines::rapter(groups, rows),
            Self::Flint => baselines::flint(groups, rows),
            Self::Tfd => baselines::tfd(groups, rows),
            Self::Entbug => baselines::entbug(groups, rows),
            Self::Ddu => baselines::ddu(evidence, rows),
        };
        candidates.iter().map(|&(_, row)| row_scores[row]).collect()
    }

    pub fn uses_alpha(self) -> bool {
        self == Self::Fdg
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.pad(value.get_name()))
    }
}
