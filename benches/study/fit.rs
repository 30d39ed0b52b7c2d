//! Chooses the parameters that give the faulty methods the highest probability.

use std::sync::Arc;

use fdg::internals::rank::Answer;
use fdg::internals::rank::posterior::{Belief, Model, Parameters, Suspects};
use fdg::internals::simulate::Subject;
use fdg::internals::spectrum::{MethodId, Spectrum};
use rayon::prelude::*;

use super::HeldOut;
use super::corpus::Bug;
use super::play::{MODEL, Rules};

/// The range of a parameter, which decides the scale on which it is moved.
#[derive(Clone, Copy)]
enum Range {
    Any,
    Positive,
    Chance,
}

/// A parameter's name, its place, its range, and the round value from which every fit starts.
type Knob = (&'static str, fn(&mut Parameters) -> &mut f64, Range, f64);

macro_rules! knob {
    ($name:ident, $range:ident, $start:expr) => {
        (stringify!($name), |parameters| &mut parameters.$name, Range::$range, $start)
    };
}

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

const MOST_STEPS: usize = 12;

/// Added to each parameter's curvature, which holds back those that the bugs say little about.
const DAMPING: f64 = 1.0;

/// A fit ends when a step raises the sum of log-probabilities by less.
const LEAST_RISE: f64 = 0.03;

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

impl Example<'_> {
    /// The mean log-probability of the faulty methods that failing tests run, before and after the answers.
    fn score(&self, parameters: Parameters) -> f64 {
        let model = Arc::new(Model::new(&self.spectrum, Arc::clone(&self.suspects), parameters));
        let given = |answers| {
            let mut sums = vec![0.0; self.faulty.len()];
            for (line, probability) in
                Belief::new(&self.spectrum, Arc::clone(&model), answers).probabilities()
            {
                if let Ok(at) = self.faulty.binary_search(&self.spectrum.program.method_of(line)) {
                    sums[at] += probability;
                }
            }
            sums.retain(|&sum| sum > 0.0);
            sums.iter().map(|sum| f64::ln(*sum) / sums.len() as f64).sum::<f64>()
        };
        OPENING * given(&[]) + given(&self.answers)
    }
}

pub fn fit(examples: &[&Example]) -> Parameters {
    let (traced, plain): (Vec<&Example>, _) = examples.iter().partition(|example| example.is_traced);
    let parameters = climb(start(), &KNOBS, &plain);
    if traced.is_empty() {
        return Parameters { stack_trace: Parameters::default().stack_trace, ..parameters };
    }
    climb(parameters, &[TRACE_KNOB], &traced)
}

/// Newton's method, with the outer product of the examples' slopes for the curvature (BHHH).
fn climb(mut parameters: Parameters, knobs: &[Knob], examples: &[&Example]) -> Parameters {
    const NUDGE: f64 = 1e-3;
    let scores = |parameters| -> Vec<f64> { examples.par_iter().map(|it| it.score(parameters)).collect() };
    let total =
        |of: &dyn Fn(usize) -> f64| (0..examples.len()).map(|at| examples[at].weight * of(at)).sum::<f64>();
    let mut now = scores(parameters);
    for _ in 0..MOST_STEPS {
        let slopes = Vec::from_iter(knobs.iter().map(|knob| {
            let nudged = scores(moved(parameters, knob, NUDGE));
            Vec::from_iter(nudged.iter().zip(&now).map(|(nudged, now)| (nudged - now) / NUDGE))
        }));
        let equations = slopes.iter().enumerate().map(|(row, a)| {
            let mut equation = Vec::from_iter(slopes.iter().map(|b| total(&|at| a[at] * b[at])));
            equation[row] += DAMPING;
            equation.push(total(&|at| a[at]));
            equation
        });
        let step = solve(equations.collect());
        let better = [1.0, 0.3].into_iter().find_map(|length| {
            let next =
                knobs.iter().zip(&step).fold(parameters, |it, (knob, by)| moved(it, knob, length * by));
            let then = scores(next);
            let rise = total(&|at| then[at] - now[at]);
            (rise > LEAST_RISE).then_some((next, then))
        });
        let Some(better) = better else { break };
        (parameters, now) = better;
    }
    parameters
}

fn moved(mut parameters: Parameters, &(_, place, range, _): &Knob, by: f64) -> Parameters {
    let value = place(&mut parameters);
    *value = match range {
        Range::Any => *value + by,
        Range::Positive => *value * by.exp(),
        Range::Chance => 1.0 / (1.0 + (1.0 / *value - 1.0) * (-by).exp()),
    };
    parameters
}

/// Gauss-Jordan elimination, of a positive definite system whose rows end in their right-hand sides.
fn solve(mut equations: Vec<Vec<f64>>) -> Vec<f64> {
    for at in 0..equations.len() {
        let pivot = Vec::from_iter(equations[at].iter().map(|term| term / equations[at][at]));
        for equation in &mut equations {
            let factor = equation[at];
            equation.iter_mut().zip(&pivot).for_each(|(term, pivot)| *term -= factor * pivot);
        }
        equations[at] = pivot;
    }
    equations.iter().map(|equation| equation[equations.len()]).collect()
}

pub fn print(mut on_all: Parameters, held_out: &HeldOut) {
    println!(
        "| Parameter | Shipped | Fitted on all | Lowest and highest, one project left out |\n|---|---|---|---|"
    );
    for (name, place, ..) in KNOBS.iter().chain([&TRACE_KNOB]) {
        let values = held_out.values().copied().map(|mut parameters| *place(&mut parameters));
        let (lowest, highest) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let (shipped, fitted) = (*place(&mut Parameters::default()), *place(&mut on_all));
        println!("| `{name}` | {shipped:.2} | {fitted:.2} | {lowest:.2} to {highest:.2} |");
    }
}
