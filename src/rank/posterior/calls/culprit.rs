//! Where in each run the culprit lies, for each block that may be the faulty one.
//!
//! The answered calls of a run nest, so they cut it into *regions*: each call less the answered calls within it,
//! and what lies outside them all.

use std::array;
use std::cmp::Reverse;

use super::exposure::Exposure;
use super::{Exposures, Layout};
use crate::rank::Answer;
use crate::rank::posterior::LEVELS;
use crate::rank::posterior::model::judged_incorrect;
use crate::spectrum::{CandidateId, MethodId, Outcome, Place, Spectrum};

type Levels = [f64; LEVELS];

#[derive(Debug, Default)]
pub struct Culprits {
    /// By block: the logarithm of the chance of all the answers about calls.
    pub logs: Vec<Levels>,
    runs: Vec<Regions>,
}

#[derive(Debug)]
struct Regions {
    /// The answered calls, each before those within it. Region 0 is the outside, and theirs follow.
    calls: Vec<CandidateId>,
    /// By region: the one around it.
    parents: Vec<usize>,
    /// By block, then by region.
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    /// The weight of the block's executions in the region's call, and in the region itself.
    whole: f64,
    own: f64,
    /// The chance that the culprit is in the region itself, and that it is anywhere in its call.
    chance: Levels,
    chance_within: Levels,
}

/// What both methods read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub spectrum: &'a Spectrum,
    pub layout: &'a Layout,
    pub exposures: &'a Exposures,
}

impl<'a> Setting<'a> {
    fn call(&self, candidate: CandidateId) -> Option<(usize, &'a Place)> {
        Some((
            self.layout.calls.get(candidate)?.as_ref()?.run,
            self.spectrum.candidates[candidate].place.as_deref()?,
        ))
    }

    fn holds(&self, outer: CandidateId, inner: CandidateId) -> bool {
        let span = |id| self.call(id).map(|(_, place)| place.span);
        span(outer)
            .zip(span(inner))
            .is_some_and(|(outer, inner)| outer[0] <= inner[0] && inner[1] <= outer[1])
    }

    fn judged(&self, misbehaves: f64, answer: Outcome) -> f64 {
        let incorrect = judged_incorrect(misbehaves, self.exposures.error);
        if answer == Outcome::Fail { incorrect } else { 1.0 - incorrect }
    }

    /// For each suspect line, the logarithm of the chance of being told that this call's input is already wrong.
    pub fn wrong_input(&self, candidate: CandidateId) -> Vec<f64> {
        let Some((run, place)) = self.call(candidate) else { return Vec::new() };
        let mut inside = vec![0.0; self.layout.blocks.len()];
        for Exposure { block, weight, .. } in &self.exposures.calls[candidate] {
            inside[*block] = weight / self.exposures.totals[run][*block].max(*weight);
        }
        let lines = self.layout.blocks.iter().zip(inside).flat_map(|(block, inside)| {
            block.lines.clone().map(move |line| {
                let ran_before = self.layout.runs[run].first_ran[line] < place.lines_before.max(1);
                self.judged(if ran_before { 1.0 - inside } else { 0.0 }, Outcome::Fail).ln()
            })
        });
        lines.collect()
    }
}

impl Culprits {
    pub fn new(setting: Setting, answers: &[Answer]) -> Self {
        let mut logs = vec![[0.0; LEVELS]; setting.layout.blocks.len()];
        let runs = (0..setting.layout.runs.len()).map(|run| {
            let span =
                |&(id, _): &Answer| setting.call(id).filter(|it| it.0 == run).map(|(_, place)| place.span);
            let mut answers = Vec::from_iter(answers.iter().copied().filter(|answer| span(answer).is_some()));
            answers.sort_by_key(|answer| span(answer).map(|[start, end]| (start, Reverse(end))));
            Regions::new(setting, run, &answers, &mut logs)
        });
        Self { runs: runs.collect(), logs }
    }

    /// For each method that a call runs: its probability, and the chance that besides the call misbehaves.
    /// `blocks` has each block's probability by level.
    pub fn misbehaviour(
        &self,
        setting: Setting,
        candidate: CandidateId,
        blocks: &[Levels],
    ) -> Vec<(MethodId, f64, f64)> {
        let Some((run, _)) = setting.call(candidate) else { return Vec::new() };
        let Regions { calls, parents, cells } = &self.runs[run];
        let is_within = |region: usize| region > 0 && setting.holds(candidate, calls[region - 1]);
        let around =
            calls.iter().rposition(|&call| !setting.holds(candidate, call) && setting.holds(call, candidate));
        let around = around.map_or(0, |at| at + 1);
        let within =
            Vec::from_iter((1..parents.len()).filter(|&it| is_within(it) && !is_within(parents[it])));

        let mut methods: Vec<(MethodId, f64, f64)> = Vec::new();
        for exposure in &setting.exposures.calls[candidate] {
            let cells = &cells[exposure.block * parents.len()..];
            let unanswered = exposure.weight - within.iter().map(|&it| cells[it].whole).sum::<f64>();
            let share = if unanswered > 0.0 { unanswered / cells[around].own.max(unanswered) } else { 0.0 };
            let (mut probability, mut both) = (0.0, 0.0);
            for (level, faulty) in blocks[exposure.block].iter().enumerate() {
                let answered: f64 = within.iter().map(|&it| cells[it].chance_within[level]).sum();
                let holds = (answered + share * cells[around].chance[level]).min(1.0);
                probability += faulty;
                both += faulty * (holds * exposure.with_culprit + (1.0 - holds) * exposure.without[level]);
            }
            let method = setting.layout.blocks[exposure.block].method;
            match methods.last_mut() {
                Some(last) if last.0 == method => *last = (method, last.1 + probability, last.2 + both),
                _ => methods.push((method, probability, both)),
            }
        }
        methods
    }
}

impl Regions {
    fn new(setting: Setting, run: usize, answers: &[Answer], logs: &mut [Levels]) -> Self {
        let calls = Vec::from_iter(answers.iter().map(|answer| answer.0));
        let parent = |at: usize| {
            calls[..at].iter().rposition(|&it| setting.holds(it, calls[at])).map_or(0, |it| it + 1)
        };
        let parents = Vec::from_iter([0].into_iter().chain((0..calls.len()).map(parent)));
        let mut cells = vec![Cell::default(); logs.len() * parents.len()];
        let mut exposures =
            Vec::from_iter(calls.iter().map(|&call| setting.exposures.calls[call].iter().peekable()));
        let strays =
            Vec::from_iter(answers.iter().map(|answer| setting.judged(setting.exposures.stray, answer.1)));

        for (block, (cells, logs)) in cells.chunks_mut(parents.len()).zip(logs).enumerate() {
            let total = setting.exposures.totals[run][block];
            // `chance` is at first the factor by which the answers are likelier if the culprit is in the region.
            cells[0] = Cell { whole: total, own: total, chance: [1.0; LEVELS], ..Cell::default() };
            let mut without_culprit = [1.0; LEVELS];
            for (at, &(_, answer)) in answers.iter().enumerate() {
                let (region, parent) = (at + 1, parents[at + 1]);
                let (weight, with, without) = match exposures[at].next_if(|it| it.block == block) {
                    Some(it) => {
                        let without = it.without.map(|chance| setting.judged(chance, answer));
                        (it.weight, setting.judged(it.with_culprit, answer), without)
                    }
                    None => (0.0, strays[at], [strays[at]; LEVELS]),
                };
                let chance = array::from_fn(|level| cells[parent].chance[level] * with / without[level]);
                cells[region] = Cell { whole: weight, own: weight, chance, ..Cell::default() };
                cells[parent].own = (cells[parent].own - weight).max(0.0);
                without_culprit =
                    array::from_fn(|level| (without_culprit[level] * without[level]).max(f64::MIN_POSITIVE));
            }
            let mut weights: f64 = cells.iter().map(|cell| cell.own).sum();
            if weights == 0.0 {
                (cells[0].own, weights) = (1.0, 1.0);
            }
            let sums: Levels = array::from_fn(|level| cells.iter().map(|it| it.own * it.chance[level]).sum());
            for level in 0..LEVELS {
                logs[level] += (without_culprit[level] * sums[level] / weights).max(f64::MIN_POSITIVE).ln();
                for region in (0..cells.len()).rev() {
                    let cell = &mut cells[region];
                    cell.chance[level] *= cell.own / sums[level].max(f64::MIN_POSITIVE);
                    cell.chance_within[level] += cell.chance[level];
                    let within = if region > 0 { cell.chance_within[level] } else { 0.0 };
                    cells[parents[region]].chance_within[level] += within;
                }
            }
        }
        Self { calls, parents, cells }
    }
}
