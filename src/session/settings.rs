//! What a session is given beside its spectrum.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::rank::Formula;
use crate::select::Metric;
use crate::spectrum::{CandidateId, Outcome};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub formula: Formula,
    pub metric: Metric,
    pub alpha: f64,
    /// How many Correct or Incorrect answers to ask for.
    pub budget: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { formula: Formula::default(), metric: Metric::default(), alpha: 0.5, budget: 10 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Correct,
    Incorrect,
    Skip,
}

impl Verdict {
    /// The evidence that it gives; a skip gives none.
    pub fn outcome(self) -> Option<Outcome> {
        match self {
            Self::Correct => Some(Outcome::Pass),
            Self::Incorrect => Some(Outcome::Fail),
            Self::Skip => None,
        }
    }
}

impl From<Outcome> for Verdict {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Pass => Self::Correct,
            Outcome::Fail => Self::Incorrect,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub candidate: CandidateId,
    pub verdict: Verdict,
}
