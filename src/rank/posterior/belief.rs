//! The probability of each suspect line, given the answers.

use std::array;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Culprits;
use super::model::{JUDGES, LEVELS, Model, Response, States, judged_incorrect};
use super::suspects::set_bits;
use crate::rank::Answer;
use crate::spectrum::{CandidateId, LineId, MethodId, Spectrum};

/// The share of probability that is spread almost evenly, for the times when the model is plain wrong.
/// It also keeps unlikely suspects in order, where they would otherwise all tie at 0.
const RESERVE: f64 = 1e-3;

/// The reserve goes as a line's weight to this power.
const RESERVE_POWER: f64 = 0.1;

/// No logarithm of a weight falls further than this below the highest, so that none becomes 0.
const DEEPEST: f64 = 600.0;

#[derive(Debug)]
pub struct Belief {
    pub(super) model: Arc<Model>,
    /// One for each suspect line.
    pub(super) lines: Vec<LineBelief>,
    /// The chance of each judge.
    judges: [f64; JUDGES],
    pub(super) wrong_inputs: Vec<CandidateId>,
    culprits: Culprits,
    /// The probability of each block of the recorded runs, by level.
    blocks: Vec<[f64; LEVELS]>,
    /// The probability of each suspect method.
    methods: FxHashMap<MethodId, f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LineBelief {
    pub probability: f64,
    /// The logarithm of the factor that the answers put on its weight.
    pub answers: f64,
    /// The chance of each state, if this is the faulty line.
    pub states: States,
}

impl Belief {
    pub fn new(spectrum: &Spectrum, model: Arc<Model>, answers: &[Answer]) -> Self {
        Self::with_wrong_inputs(spectrum, model, answers, &[])
    }

    /// `wrong_inputs` are the calls whose input was said to be wrong already.
    pub fn with_wrong_inputs(
        spectrum: &Spectrum,
        model: Arc<Model>,
        answers: &[Answer],
        wrong_inputs: &[CandidateId],
    ) -> Self {
        let (setting, suspects) = (model.setting(spectrum), &model.suspects);
        let culprits = Culprits::new(setting, answers);
        let mut lines = take_in(spectrum, &model, answers, &culprits);
        for &call in wrong_inputs {
            lines.iter_mut().zip(setting.wrong_input(call)).for_each(|(line, log)| line.answers += log);
        }
        let logs = model
            .weights
            .iter()
            .zip(&lines)
            .map(|(it, line)| it.prior + it.runs + it.failing + it.passing + line.answers);
        let probabilities = share_out(&model, &Vec::from_iter(logs));
        let mut judges = [0.0; JUDGES];
        for (line, probability) in lines.iter_mut().zip(probabilities) {
            line.probability = probability;
            judges =
                array::from_fn(|judge| judges[judge] + probability * line.states[judge].iter().sum::<f64>());
        }
        let blocks = suspects.layout.blocks.iter().map(|block| {
            let lines = lines[block.lines.clone()].iter().map(LineBelief::by_level);
            lines.fold([0.0; LEVELS], |sums, levels| array::from_fn(|level| sums[level] + levels[level]))
        });
        let sum = |range: &Range<usize>| lines[range.clone()].iter().map(|line| line.probability).sum();
        let (blocks, methods) =
            (blocks.collect(), suspects.methods.iter().map(|it| (it.id, sum(&it.lines))).collect());
        Self { wrong_inputs: wrong_inputs.to_vec(), culprits, blocks, methods, model, lines, judges }
    }

    /// Each line that a failing test runs, ascending, with the chance that it is the faulty one.
    pub fn probabilities(&self) -> impl Iterator<Item = (LineId, f64)> + '_ {
        self.model.suspects.lines.iter().zip(&self.lines).map(|(line, belief)| (line.id, belief.probability))
    }

    /// As [`Self::probabilities`], split by how readily the fault would show.
    pub fn by_level(&self) -> impl Iterator<Item = (LineId, [f64; LEVELS])> + '_ {
        self.model.suspects.lines.iter().zip(&self.lines).map(|(line, belief)| (line.id, belief.by_level()))
    }

    /// The chance that a candidate is judged Incorrect if it does not run the faulty line, and if it does, by level.
    pub fn incorrect(&self, candidate: CandidateId) -> (f64, [f64; LEVELS]) {
        let Response { on_fault, off_fault, error } = self.model.responses[candidate];
        let error = error.iter().zip(self.judges).map(|(error, judge)| error * judge).sum();
        (judged_incorrect(off_fault, error), on_fault.map(|chance| judged_incorrect(chance, error)))
    }

    /// The share of all probability that a candidate's answer is expected to move between methods.
    pub fn expected_shift(&self, spectrum: &Spectrum, candidate: CandidateId) -> f64 {
        let methods =
            self.call_outlook(spectrum, candidate).unwrap_or_else(|| self.test_outlook(spectrum, candidate));
        let incorrect: f64 = methods.iter().map(|(_, both)| both).sum();
        methods.iter().map(|(faulty, both)| (both - faulty * incorrect).abs()).sum()
    }

    /// Whether a candidate is a call of a recorded run.
    pub fn is_call(&self, candidate: CandidateId) -> bool {
        self.model.suspects.layout.has_call(candidate)
    }

    /// For each method that a call runs, and then for all others together: the chance that it is faulty, and that
    /// besides the call is judged Incorrect. `None` for a candidate that is no call of a recorded run.
    pub fn call_outlook(&self, spectrum: &Spectrum, candidate: CandidateId) -> Option<Vec<(f64, f64)>> {
        if !self.is_call(candidate) {
            return None;
        }
        let by = &self.model.parameters.calls;
        let judged = |faulty: f64, both: f64| (faulty, both * (1.0 - by.error) + (faulty - both) * by.error);
        let run = self.culprits.misbehaviour(self.model.setting(spectrum), candidate, &self.blocks);
        let mut methods = Vec::from_iter(run.into_iter().map(|(method, run, both)| {
            let faulty = self.methods[&method];
            judged(faulty, both + (faulty - run) * by.stray)
        }));
        let others = (1.0 - methods.iter().map(|(faulty, _)| faulty).sum::<f64>()).max(0.0);
        methods.push(judged(others, others * by.stray));
        Some(methods)
    }

    /// The same for a test, with an entry for every suspect method.
    fn test_outlook(&self, spectrum: &Spectrum, candidate: CandidateId) -> Vec<(f64, f64)> {
        let (off_fault, on_fault) = self.incorrect(candidate);
        let (suspects, coverage) = (&self.model.suspects, &spectrum.candidates[candidate].coverage);
        Vec::from_iter(suspects.methods.iter().map(|method| {
            method.lines.clone().fold((0.0, 0.0), |(faulty, both), at| {
                let line = &self.lines[at];
                let incorrect = if coverage.covers(suspects.lines[at].id) {
                    line.by_level().iter().zip(on_fault).map(|(level, chance)| level * chance).sum()
                } else {
                    line.probability * off_fault
                };
                (faulty + line.probability, both + incorrect)
            })
        }))
    }
}

impl LineBelief {
    fn by_level(&self) -> [f64; LEVELS] {
        array::from_fn(|level| self.probability * self.states.iter().map(|judge| judge[level]).sum::<f64>())
    }

    /// From the logarithms of the states' weights.
    fn new(logs: States) -> Self {
        let highest = logs.as_flattened().iter().copied().fold(f64::MIN, f64::max);
        let weights = logs.map(|logs| logs.map(|log| (log - highest).exp()));
        let total: f64 = weights.as_flattened().iter().sum();
        let states = weights.map(|weights| weights.map(|weight| weight / total));
        Self { probability: 0.0, answers: highest + total.ln(), states }
    }
}

/// What the answers say of each suspect line. Leaves the probabilities 0.
fn take_in(spectrum: &Spectrum, model: &Model, answers: &[Answer], culprits: &Culprits) -> Vec<LineBelief> {
    let layout = &model.suspects.layout;
    let about_tests = answers.iter().filter(|answer| !layout.has_call(answer.0));
    let answers = Vec::from_iter(about_tests.map(|&(id, answer)| {
        let logs = model.chances(id, answer).map(|states| states.map(|chances| chances.map(f64::ln)));
        (&spectrum.candidates[id].coverage, logs)
    }));
    let by_calls = layout
        .blocks
        .iter()
        .zip(&culprits.logs)
        .flat_map(|(block, &logs)| block.lines.clone().map(move |_| logs));
    let first_states = model.first_states();
    let mut previous: Option<(LineId, [f64; LEVELS], LineBelief)> = None;
    let lines = model.suspects.lines.iter().zip(by_calls.chain(std::iter::repeat([0.0; LEVELS])));
    let lines = lines.map(|(line, by_calls)| {
        // Neighbouring lines are mostly run by the same tests.
        let same_tests =
            |other| answers.iter().all(|(coverage, _)| coverage.covers(other) == coverage.covers(line.id));
        if let Some((.., belief)) = previous.filter(|&(other, logs, _)| logs == by_calls && same_tests(other))
        {
            return belief;
        }
        let mut sums = first_states.map(|logs| array::from_fn(|level| logs[level] + by_calls[level]));
        for (coverage, logs) in &answers {
            let logs = logs[usize::from(coverage.covers(line.id))].as_flattened();
            sums.as_flattened_mut().iter_mut().zip(logs).for_each(|(sum, log)| *sum += log);
        }
        previous.insert((line.id, by_calls, LineBelief::new(sums))).2
    });
    lines.collect()
}

/// Turns logarithms of weights into probabilities. Failing tests may fail for different reasons, so each
/// has an equal part to share among the lines that it runs: a second fault is not hidden by the first.
fn share_out(model: &Model, logs: &[f64]) -> Vec<f64> {
    let highest = logs.iter().copied().fold(f64::MIN, f64::max);
    let powers =
        |power: f64| Vec::from_iter(logs.iter().map(|log| (power * (log - highest).max(-DEEPEST)).exp()));
    let (weights, reserves) = (powers(1.0), powers(RESERVE_POWER));
    let lines = &model.suspects.lines;

    let mut totals = vec![0.0; model.suspects.witnesses.len()];
    for (line, weight) in lines.iter().zip(&weights) {
        set_bits(line.witnesses).for_each(|witness| totals[witness] += weight);
    }
    let parts = totals.iter().filter(|&&total| total > 0.0).count() as f64;
    let reserve = if parts > 0.0 { RESERVE } else { 1.0 };
    let all_reserves: f64 = reserves.iter().sum();
    let probabilities = lines.iter().enumerate().map(|(at, line)| {
        let shares = set_bits(line.witnesses).map(|witness| weights[at] / totals[witness] / parts);
        (1.0 - reserve) * shares.sum::<f64>() + reserve * reserves[at] / all_reserves
    });
    probabilities.collect()
}
