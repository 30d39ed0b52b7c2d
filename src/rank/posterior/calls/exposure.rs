//! How each call would show a fault in each block that it runs.

use rayon::prelude::*;

use super::layout::CallLayout;
use super::{CallParameters, Layout};
use crate::rank::posterior::LEVELS;
use crate::rank::posterior::changes::ChangeClues;
use crate::spectrum::{Observation, PHASES, Phase, Place, Spectrum};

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

/// How the weight of a block lies among its executions in one run.
struct Weights {
    /// Of one execution in each phase.
    each: [f64; PHASES],
    total: f64,
    /// The logarithm of their number.
    crowd: f64,
}

impl Exposures {
    pub fn new(spectrum: &Spectrum, layout: &Layout, by: &CallParameters) -> Self {
        let (by_phase, on_trail) =
            (Phase::ALL.map(|phase| by.culprit_in(phase).exp()), by.culprit_on_trail.exp());
        let weigh = |(counts, trail): (&[u64; PHASES], &Option<_>)| {
            let counts = counts.map(|count| count as f64);
            // A thousand executions in a phase are not a thousand times as likely to hold the culprit as one.
            let each: [f64; PHASES] = std::array::from_fn(|phase| match counts[phase] {
                ..=1.0 => by_phase[phase],
                count => by_phase[phase] * count.powf(-by.crowding),
            });
            let total = counts.iter().zip(each).map(|(count, each)| count * each).sum::<f64>();
            let crowd = counts.iter().sum::<f64>().max(1.0).ln();
            Weights { each, total: total + trail.map_or(0.0, |_| on_trail), crowd }
        };
        let runs = layout.runs.iter().map(|run| run.totals.iter().zip(&run.on_trail).map(weigh).collect());
        let weights: Vec<Vec<Weights>> = runs.collect();
        let levels: [f64; LEVELS] = std::array::from_fn(|level| (by.level_step * (1.0 - level as f64)).exp());

        let calls = spectrum.candidates.par_iter().zip(&layout.calls).map(|(candidate, call)| {
            let (Some(place), Some(call)) = (&candidate.place, call) else { return Vec::new() };
            let shows = by.shows
                + by.shows_nothing * f64::from(candidate.observes == Observation::Nothing)
                + by.shows_abridged * f64::from(place.is_abridged);
            let [beneath, own] = [shows, shows + by.shows_own].map(|logit| chance(logit.exp()));
            let also = by.also
                + by.also_throws * f64::from(candidate.observes == Observation::Exception)
                + by.also_passed * f64::from(place.phase < Phase::Feeding);
            let exposures = call.counts.iter().map(|&(block, count)| {
                let with_culprit = if layout.blocks[block].method == place.method { own } else { beneath };
                let Weights { each, crowd, .. } = &weights[call.run][block];
                let odds = (also + by.also_crowd * crowd).exp();
                Exposure {
                    block,
                    weight: count as f64 * each[place.phase as usize]
                        + on_trail * share_of_trail(spectrum, layout, place, call, (block, count)),
                    with_culprit,
                    without: levels.map(|level| (with_culprit * chance(odds * level)).max(by.stray)),
                }
            });
            exposures.collect()
        });
        let totals = weights.iter().map(|run| run.iter().map(|block| block.total).collect());
        Self { calls: calls.collect(), totals: totals.collect(), stray: by.stray, error: by.error }
    }

    /// If the fault is in a method's change, the calls that show it are known: those that the old code ends otherwise.
    pub fn heed(&mut self, changes: &ChangeClues, spectrum: &Spectrum, layout: &Layout) {
        for (call, exposures) in spectrum.candidates.iter().zip(&mut self.calls) {
            for exposure in exposures {
                if let Some(has_changed) = changes.has_changed(call, layout.blocks[exposure.block].method) {
                    exposure.with_culprit = if has_changed { 1.0 - self.stray } else { self.stray };
                    exposure.without = [exposure.with_culprit; LEVELS];
                }
            }
        }
    }
}

/// Of a block's executions on the run's trail, the share that a call holds.
fn share_of_trail(
    spectrum: &Spectrum,
    layout: &Layout,
    place: &Place,
    call: &CallLayout,
    (block, count): (usize, u64),
) -> f64 {
    let Some((order, all)) = layout.runs[call.run].on_trail[block] else { return 0.0 };
    let [start, end] = spectrum.runs[call.run].trail[order].span;
    let overlaps = place.span[0] < end && start < place.span[1];
    f64::from(overlaps) * (count as f64 / all as f64).min(1.0)
}

fn chance(odds: f64) -> f64 {
    odds / (1.0 + odds)
}
