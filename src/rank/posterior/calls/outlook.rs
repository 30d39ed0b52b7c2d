//! How a call would be answered, for each line that may be the faulty one.

use std::iter::Sum;
use std::ops::AddAssign;

use super::culprit::states;
use super::{Culprits, Exposures};
use crate::rank::posterior::model::{JUDGES, States};
use crate::spectrum::CandidateId;

/// The chance that a suspect is faulty, and then that besides each of these holds of a call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outlook {
    pub faulty: f64,
    pub goes_wrong: f64,
    pub incorrect: f64,
    pub wrong_input: f64,
}

/// What is believed, in the form that an outlook needs.
#[derive(Debug, Default)]
pub struct Prospects {
    /// By line: its probability in each state.
    pub lines: Vec<States>,
    pub judges: [f64; JUDGES],
}

impl Outlook {
    fn of(exposures: Exposures, faulty: f64, judge: usize, goes_wrong: f64) -> Self {
        let [_, incorrect, wrong_input] = exposures.chances(judge, goes_wrong, 0.0);
        Self { faulty: 1.0, goes_wrong, incorrect, wrong_input }.times(faulty)
    }

    pub fn times(self, factor: f64) -> Self {
        let [faulty, goes_wrong, incorrect, wrong_input] =
            [self.faulty, self.goes_wrong, self.incorrect, self.wrong_input].map(|it| it * factor);
        Self { faulty, goes_wrong, incorrect, wrong_input }
    }
}

impl AddAssign for Outlook {
    fn add_assign(&mut self, other: Self) {
        self.faulty += other.faulty;
        self.goes_wrong += other.goes_wrong;
        self.incorrect += other.incorrect;
        self.wrong_input += other.wrong_input;
    }
}

impl Sum for Outlook {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        let mut sum = Self::default();
        all.for_each(|it| sum += it);
        sum
    }
}

impl Prospects {
    /// For a suspect of probability 1 that has nothing to do with the call.
    pub fn apart(&self, exposures: Exposures) -> Outlook {
        (0..JUDGES).map(|it| Outlook::of(exposures, self.judges[it], it, exposures.by.stray)).sum()
    }

    /// Ascending, for each line that the call runs. Blame for a bad input is left out: to count on it chooses no better.
    pub fn outlook(
        &self,
        exposures: Exposures,
        culprits: &Culprits,
        candidate: CandidateId,
    ) -> Vec<(usize, Outlook)> {
        let layout = exposures.layout;
        let Some(id) = layout.call_of(candidate) else { return Vec::new() };
        let call = &layout.calls[id];
        let mut held = vec![States::default(); call.lines.len()];
        for (site, chances) in
            layout.sites[call.sites.clone()].iter().zip(&culprits.sites[call.sites.clone()])
        {
            if let Ok(at) = call.lines.binary_search(&site.line) {
                states().for_each(|(judge, level)| held[at][judge][level] += chances[judge][level]);
            }
        }
        Vec::from_iter(call.lines.iter().zip(held).map(|(&line, held)| {
            let (with_culprit, without) = exposures.goes_wrong(id, line);
            let in_states = states().map(|(judge, level)| {
                let goes_wrong =
                    held[judge][level] * with_culprit + (1.0 - held[judge][level]) * without[level];
                Outlook::of(exposures, self.lines[line][judge][level], judge, goes_wrong)
            });
            (line, in_states.sum::<Outlook>())
        }))
    }
}
