//! What a session is given beside its spectrum.

use std::fmt;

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
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Correct,
    Incorrect,
    Skip,
    // Only a call can be answered so: the fault lies before it. A doc comment would become help text.
    WrongInput,
}

impl Verdict {
    /// How the candidate would do on a right program, where the answer says.
    pub fn outcome(self) -> Option<Outcome> {
        match self {
            Self::Correct => Some(Outcome::Pass),
            Self::Incorrect => Some(Outcome::Fail),
            Self::Skip | Self::WrongInput => None,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Correct => "Correct",
            Self::Incorrect => "Incorrect",
            Self::Skip => "Skip",
            Self::WrongInput => "Wrong input",
        })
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
    /// Which of an Incorrect call's outputs was pointed at.
    pub output: Option<usize>,
}

impl Label {
    pub fn new(candidate: CandidateId, verdict: Verdict) -> Self {
        Self { candidate, verdict, output: None }
    }
}
