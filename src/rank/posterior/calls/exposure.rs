//! How each call would show a fault in each block that it runs.

use rayon::prelude::*;

use super::Layout;
use crate::rank::posterior::{LEVELS, Parameters};
use crate::spectrum::{Candidate, Observation, PHASES, Phase, Spectrum};

#[derive(Debug, Default)]
pub struct Exposures {
    /// By candidate, ascending by block. Empty for one that is no call.
    pub(super) calls: Vec<Vec<Exposure>>,
    /// By run, then by block: the weight of all its executions.
    pub(super) totals: Vec<Vec<f64>>,
    /// The chance that a call misbehaves although it does not run the faulty line.
    pub(super) stray: f64,
    /// The chance of a wrong answer.
    pub(super) error: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Exposure {
    pub block: usize,
    /// Of the call's executions of the block. Each is the culprit in proportion to its weight.
    pub weight: f64,
    /// The chance that the call shows the fault if it holds the culprit.
    pub with_culprit: f64,
    /// And if it does not, by level.
    pub without: [f64; LEVELS],
}

impl Exposures {
    pub fn new(spectrum: &Spectrum, layout: &Layout, parameters: &Parameters) -> Self {
        let by = &parameters.calls;
        let weights: [f64; PHASES] = Phase::ALL.map(|phase| by.culprit_in(phase).exp());
        let weigh = |counts: &[u64; PHASES]| {
            counts.iter().zip(weights).map(|(&count, weight)| count as f64 * weight).sum()
        };
        let totals: Vec<Vec<f64>> =
            layout.runs.iter().map(|run| run.totals.iter().map(weigh).collect()).collect();
        let levels: [f64; LEVELS] = std::array::from_fn(|level| (by.level_step * (1.0 - level as f64)).exp());

        let calls = spectrum.candidates.par_iter().zip(&layout.calls).map(
            |(Candidate { place, observes, .. }, call)| {
                let (Some(place), Some(call)) = (place, call) else { return Vec::new() };
                let flag = |is: bool| f64::from(is);
                let shows = by.shows
                    + by.shows_nothing * flag(*observes == Observation::Nothing)
                    + by.shows_changes * flag(*observes == Observation::State)
                    + by.shows_abridged * flag(place.is_abridged);
                let [beneath, own] = [shows, shows + by.shows_own].map(|logit| chance(logit.exp()));
                let also = by.also
                    + by.also_throws * flag(*observes == Observation::Exception)
                    + by.also_passed * flag(place.phase < Phase::Feeding);
                let exposures = call.counts.iter().map(|&(block, count)| {
                    let is_own = layout.blocks[block].method == place.method;
                    let with_culprit = if is_own { own } else { beneath };
                    let all = layout.runs[call.run].totals[block]
                        .iter()
                        .map(|&it| it as f64)
                        .sum::<f64>()
                        .max(count as f64);
                    let logit = also + by.also_own * flag(is_own) + by.also_count * (count as f64).ln()
                        - by.also_total * all.ln();
                    let odds = logit.exp();
                    Exposure {
                        block,
                        weight: count as f64 * weights[place.phase as usize],
                        with_culprit,
                        without: levels.map(|level| (with_culprit * chance(odds * level)).max(by.stray)),
                    }
                });
                exposures.collect()
            },
        );
        Self { calls: calls.collect(), totals, stray: by.stray, error: by.error }
    }
}

fn chance(odds: f64) -> f64 {
    odds / (1.0 + odds)
}
