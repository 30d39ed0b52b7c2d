//! The probability of each suspect line, given the answers.

use std::array;
use std::sync::Arc;

use super::calls::{AnsweredSlices, Culprits, Found, Judged, Logic};
use super::model::{JUDGES, LEVELS, Model, Response, States, judged_incorrect};
use super::suspects::set_bits;
use crate::rank::{Answer, Remarks};
use crate::spectrum::{CandidateId, LineId, Spectrum};

/// The share of probability that is spread almost evenly, for the times when the model is plain wrong.
/// It also keeps unlikely suspects in order, where they would otherwise all tie at 0.
const RESERVE: f64 = 1e-3;

/// The reserve goes as a line's weight to this power.
const RESERVE_POWER: f64 = 0.1;

/// No logarithm of a weight falls further than this below the highest, so that none becomes 0.
const DEEPEST: f64 = 600.0;

/// A method that is found has at least this probability, which puts it first whatever the clues say.
const FOUND: f64 = 0.55;

#[derive(Debug)]
pub struct Belief {
    pub(super) model: Arc<Model>,
    /// One for each suspect line.
    pub(super) lines: Vec<LineBelief>,
    /// The chance of each judge.
    judges: [f64; JUDGES],
    pub(super) remarks: Remarks,
    judged: Judged,
    culprits: Culprits,
    /// Each suspect line's probability, by level.
    levels: Vec<[f64; LEVELS]>,
    /// The probability of each of the program's methods.
    methods: Vec<f64>,
    found: Option<Found>,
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
        Self::with_remarks(spectrum, model, answers, &Remarks::default())
    }

    pub fn with_remarks(
        spectrum: &Spectrum,
        model: Arc<Model>,
        answers: &[Answer],
        remarks: &Remarks,
    ) -> Self {
        let (suspects, layout) = (&model.suspects, &model.suspects.layout);
        let judged = Judged::new(layout, answers, &remarks.wrong_inputs);
        let culprits = Culprits::new(model.exposures(spectrum), &model.shares, &judged);
        let mut lines = take_in(spectrum, &model, answers, &culprits);
        let logs = model.weights.iter().zip(&lines).map(|(weight, line)| weight.total() + line.answers);
        let mut probabilities = share_out(&model, &Vec::from_iter(logs));
        order_lines(&model, &AnsweredSlices::new(spectrum, answers, remarks), &mut probabilities);
        let by_method = |probabilities: &[f64]| {
            let mut methods = vec![0.0; spectrum.program.methods().len()];
            suspects
                .methods
                .iter()
                .for_each(|it| methods[it.id] = probabilities[it.lines.clone()].iter().sum());
            methods
        };
        let methods = by_method(&probabilities);
        let found = Logic { spectrum, layout, judged: &judged, methods: &methods }.found();
        let found = found.filter(|found| methods[found.method] > 0.0);
        if let Some(found) = found.as_ref().filter(|it| methods[it.method] < FOUND) {
            let own = methods[found.method];
            for (line, probability) in suspects.lines.iter().zip(&mut probabilities) {
                let is_own = spectrum.program.method_of(line.id) == found.method;
                *probability *= if is_own { FOUND / own } else { (1.0 - FOUND) / (1.0 - own) };
            }
        }
        let found = found.map(|found| {
            let host = suspects.hosts.get(&spectrum.program.lines_of(found.method).start);
            Found { method: host.map_or(found.method, |&line| spectrum.program.method_of(line)), ..found }
        });
        let methods = by_method(&probabilities);
        let mut judges = [0.0; JUDGES];
        for (line, probability) in lines.iter_mut().zip(probabilities) {
            line.probability = probability;
            judges =
                array::from_fn(|judge| judges[judge] + probability * line.states[judge].iter().sum::<f64>());
        }
        let (levels, remarks) = (lines.iter().map(LineBelief::by_level).collect(), remarks.clone());
        Self { model, lines, judges, remarks, judged, culprits, levels, methods, found }
    }

    /// The call that the answers leave to blame. Its method is first.
    pub fn found(&self) -> Option<&Found> {
        self.found.as_ref()
    }

    pub fn logic<'a>(&'a self, spectrum: &'a Spectrum) -> Logic<'a> {
        Logic { spectrum, layout: &self.model.suspects.layout, judged: &self.judged, methods: &self.methods }
    }

    /// Each line that a failing test runs, ascending, with the chance that it is the faulty one.
    pub fn probabilities(&self) -> impl Iterator<Item = (LineId, f64)> + '_ {
        self.model.suspects.lines.iter().zip(&self.lines).map(|(line, belief)| (line.id, belief.probability))
    }

    /// As [`Self::probabilities`], but a lambda on a line of its host has given its share to that line.
    pub fn scores(&self) -> Vec<(LineId, f64)> {
        let (mut scores, hosts) = (Vec::from_iter(self.probabilities()), &self.model.suspects.hosts);
        for at in 0..scores.len() {
            let host =
                hosts.get(&scores[at].0).and_then(|host| scores.binary_search_by_key(host, |it| it.0).ok());
            host.into_iter().for_each(|host| scores[host].1 += std::mem::take(&mut scores[at].1));
        }
        scores
    }

    /// As [`Self::probabilities`], split by how readily the fault would show.
    pub fn by_level(&self) -> impl Iterator<Item = (LineId, [f64; LEVELS])> + '_ {
        self.model.suspects.lines.iter().map(|line| line.id).zip(self.levels.iter().copied())
    }

    /// The chance that a candidate is judged Incorrect if it does not run the faulty line, and if it does, by level.
    pub fn incorrect(&self, candidate: CandidateId) -> (f64, [f64; LEVELS]) {
        let Response { on_fault, off_fault, error } = self.model.responses[candidate];
        let error = error.iter().zip(self.judges).map(|(error, judge)| error * judge).sum();
        (judged_incorrect(off_fault, error), on_fault.map(|chance| judged_incorrect(chance, error)))
    }

    /// The share of all probability that a candidate's answer is expected to move between methods.
    pub fn expected_shift(&self, spectrum: &Spectrum, candidate: CandidateId) -> f64 {
        let outlook = self.call_outlook(spectrum, candidate);
        let methods = outlook.map_or_else(|| self.test_outlook(spectrum, candidate), |[methods, _]| methods);
        let incorrect: f64 = methods.iter().map(|(_, both)| both).sum();
        methods.iter().map(|(faulty, both)| (both - faulty * incorrect).abs()).sum()
    }

    /// Whether a candidate is a call of a recorded run.
    pub fn is_call(&self, candidate: CandidateId) -> bool {
        self.model.suspects.layout.has_call(candidate)
    }

    /// For each method that a call runs, and then for all others together: the chance that it is faulty, and that
    /// besides the call is judged Incorrect. Then the same by line. `None` unless it is a call of a recorded run.
    pub fn call_outlook(&self, spectrum: &Spectrum, candidate: CandidateId) -> Option<[Vec<(f64, f64)>; 2]> {
        if !self.is_call(candidate) {
            return None;
        }
        let by = &self.model.parameters.calls;
        let off_fault = by.stray * (1.0 - by.miss) + (1.0 - by.stray) * by.slip;
        let lines = self.culprits.outlook(self.model.exposures(spectrum), candidate, &self.levels);
        let methods = lines.chunk_by(|a, b| a.0 == b.0).map(|lines| {
            let (run, both) = lines.iter().fold((0.0, 0.0), |sums, it| (sums.0 + it.1, sums.1 + it.2));
            let faulty = self.methods[lines[0].0];
            (faulty, both + (faulty - run) * off_fault)
        });
        let outlooks = [methods.collect(), Vec::from_iter(lines.iter().map(|it| (it.1, it.2)))];
        Some(outlooks.map(|mut outlook| {
            let others = (1.0 - outlook.iter().map(|(faulty, _)| faulty).sum::<f64>()).max(0.0);
            outlook.push((others, others * off_fault));
            outlook
        }))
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
    let by_calls = culprits.logs.iter().copied();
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

/// Moves probability between the lines of each method, where runs were recorded.
fn order_lines(model: &Model, answered: &AnsweredSlices, probabilities: &mut [f64]) {
    let suspects = &model.suspects;
    for method in &suspects.methods {
        let Some(clues) = suspects.line_clues.get(method.lines.clone()) else { return };
        let (lines, probabilities) =
            (&suspects.lines[method.lines.clone()], &mut probabilities[method.lines.clone()]);
        let before: f64 = probabilities.iter().sum();
        for ((probability, &clues), line) in probabilities.iter_mut().zip(clues).zip(lines) {
            *probability *= answered.add_to(clues, line.id).weigh(&model.parameters.calls.lines).exp();
        }
        let after = probabilities.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        probabilities.iter_mut().for_each(|probability| *probability *= before / after);
    }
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
