//! Chooses the parameters that give the faulty methods the highest probability.

use std::sync::Arc;

use fdg::internals::rank::Answer;
use fdg::internals::rank::posterior::{Belief, Model, Parameters, Suspects};
use fdg::internals::simulate::Subject;
use fdg::internals::spectrum::{MethodId, Spectrum};
use rayon::prelude::*;

use super::climb::{self, HeldOut, Knob, Range, Scored, climb, knob, log_probability};
use super::corpus::Bug;
use super::play::{MODEL, Rules};

const KNOBS: [Knob; 12] = [
    knob!(named_class, Any, 0.5),
    knob!(named_method, Any, 1.0),
    knob!(namesakes, Any, 0.0),
    knob!(initialiser, Any, 0.0),
    knob!(passed_over, Any, 0.0),
    knob!(failing_tests, Positive, 1.0),
    knob!(passing_tests, Positive, 1.0),
    knob!(likeness, Any, 0.5),
    knob!(written, Positive, 2.0),
    knob!(generated, Positive, 2.0),
    knob!(guess, Chance, 0.25),
    knob!(unsure, Chance, 0.5),
];

/// Fitted after the others, on the examples that have traces.
const TRACE_KNOB: Knob = knob!(stack_trace, Any, 0.5);

const NOISY_REPEATS: u64 = 4;

/// The weight of the ranking before any answer, beside that after ten.
const OPENING: f64 = 0.25;

/// A bug with candidates stands in three more scenarios, which together count as much as its first.
const GENERATED_WEIGHT: f64 = 1.0 / 3.0;

/// One session, reduced to the candidates that it asked about.
pub struct Example<'a> {
    pub project: &'a String,
    is_traced: bool,
    weight: f64,
    faulty: &'a [MethodId],
    spectrum: Spectrum,
    suspects: Arc<Suspects>,
    answers: Vec<Answer>,
}

fn start() -> Parameters {
    let mut parameters = Parameters::default();
    KNOBS.iter().chain([&TRACE_KNOB]).for_each(|(_, place, _, start)| *place(&mut parameters) = *start);
    parameters
}

/// The questions are chosen under the starting values, so that no fit carries over into another.
pub fn examples(bugs: &[Bug]) -> Vec<Example<'_>> {
    let examples = bugs.par_iter().flat_map_iter(|bug| {
        let traced = bug.traced.iter().filter(|_| bug.scenario.noise == 0.0);
        examples_of(bug, &bug.subject, false)
            .chain(traced.flat_map(move |traced| examples_of(bug, traced, true)))
    });
    examples.collect()
}

fn examples_of<'a>(bug: &'a Bug, subject: &'a Subject, is_traced: bool) -> impl Iterator<Item = Example<'a>> {
    let rules =
        Rules { player: MODEL, parameters: start(), noise: bug.scenario.noise, repeats: NOISY_REPEATS };
    rules.play(subject).into_iter().map(move |game| {
        let whole = &*game.trial.spectrum;
        let candidates = game.answers.iter().map(|&(id, _)| whole.candidates[id].clone()).collect();
        let spectrum = Spectrum { candidates, ..whole.clone() };
        Example {
            project: &bug.project,
            is_traced,
            weight: game.weight * if bug.scenario.folder == "generated" { GENERATED_WEIGHT } else { 1.0 },
            faulty: &subject.faulty,
            suspects: Arc::new(Suspects::new(&spectrum)),
            spectrum,
            answers: game.answers.iter().map(|&(_, answer)| answer).enumerate().collect(),
        }
    })
}

impl Scored for Example<'_> {
    fn score(&self, parameters: Parameters) -> f64 {
        let model = Arc::new(Model::new(&self.spectrum, Arc::clone(&self.suspects), parameters));
        let given = |answers| {
            let belief = Belief::new(&self.spectrum, Arc::clone(&model), answers);
            log_probability(&belief, &self.spectrum.program, self.faulty)
        };
        OPENING * given(&[]) + given(&self.answers)
    }

    fn weight(&self) -> f64 {
        self.weight
    }
}

pub fn fit(examples: &[&Example]) -> Parameters {
    let (traced, plain): (Vec<&Example>, _) = examples.iter().partition(|example| example.is_traced);
    let parameters = climb(start(), &KNOBS, &plain, 0.0);
    if traced.is_empty() {
        return Parameters { stack_trace: Parameters::default().stack_trace, ..parameters };
    }
    climb(parameters, &[TRACE_KNOB], &traced, 0.0)
}

pub fn print(on_all: Parameters, held_out: &HeldOut) {
    climb::print(KNOBS.iter().chain([&TRACE_KNOB]), on_all, held_out);
}
