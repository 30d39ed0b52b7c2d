//! Finds the parameters that give some examples the highest score.

use std::collections::BTreeMap;

use fdg::internals::rank::posterior::{Belief, Parameters};
use fdg::internals::spectrum::{MethodId, Program};
use rayon::prelude::*;

/// For each project, the parameters that the other projects' bugs gave.
pub type HeldOut = BTreeMap<String, Parameters>;

pub trait Scored: Sync {
    /// A log-probability.
    fn score(&self, parameters: Parameters) -> f64;

    fn weight(&self) -> f64 {
        1.0
    }
}

/// The mean log-probability of those faulty methods that failing tests run.
pub fn log_probability(belief: &Belief, program: &Program, faulty: &[MethodId]) -> f64 {
    let mut sums = vec![0.0; faulty.len()];
    for (line, probability) in belief.probabilities() {
        if let Ok(at) = faulty.binary_search(&program.method_of(line)) {
            sums[at] += probability;
        }
    }
    sums.retain(|&sum| sum > 0.0);
    sums.iter().map(|sum| f64::ln(*sum) / sums.len() as f64).sum()
}

/// The range of a parameter, which decides the scale on which it is moved.
#[derive(Clone, Copy)]
pub enum Range {
    Any,
    Positive,
    Chance,
}

/// A parameter's name, its place, its range, and the round value from which every fit starts.
pub type Knob = (&'static str, fn(&mut Parameters) -> &mut f64, Range, f64);

macro_rules! knob {
    ($($name:ident).+, $range:ident, $start:expr) => {
        (stringify!($($name).+), |parameters| &mut parameters.$($name).+, Range::$range, $start)
    };
}

pub(super) use knob;

const MOST_STEPS: usize = 12;

/// Added to each parameter's curvature, which holds back those that the bugs say little about.
const DAMPING: f64 = 1.0;

/// A fit ends when a step raises the sum of log-probabilities by less.
const LEAST_RISE: f64 = 0.03;

/// Newton's method, with the outer product of the examples' slopes for the curvature (BHHH).
/// `pull` draws each parameter back to its start, as a normal prior of that precision would.
pub fn climb(mut parameters: Parameters, knobs: &[Knob], examples: &[&impl Scored], pull: f64) -> Parameters {
    const NUDGE: f64 = 1e-3;
    let scores = |parameters| -> Vec<f64> { examples.par_iter().map(|it| it.score(parameters)).collect() };
    let total =
        |of: &dyn Fn(usize) -> f64| (0..examples.len()).map(|at| examples[at].weight() * of(at)).sum::<f64>();
    let mut now = scores(parameters);
    let mut strayed = vec![0.0; knobs.len()];
    let cost = |strayed: &[f64]| pull / 2.0 * strayed.iter().map(|by| by * by).sum::<f64>();
    for _ in 0..MOST_STEPS {
        let slopes = Vec::from_iter(knobs.iter().map(|knob| {
            let nudged = scores(moved(parameters, knob, NUDGE));
            Vec::from_iter(nudged.iter().zip(&now).map(|(nudged, now)| (nudged - now) / NUDGE))
        }));
        let equations = slopes.iter().enumerate().map(|(row, a)| {
            let mut equation = Vec::from_iter(slopes.iter().map(|b| total(&|at| a[at] * b[at])));
            equation[row] += DAMPING + pull;
            equation.push(total(&|at| a[at]) - pull * strayed[row]);
            equation
        });
        let step = solve(equations.collect());
        let better = [1.0, 0.3].into_iter().find_map(|length| {
            let next =
                knobs.iter().zip(&step).fold(parameters, |it, (knob, by)| moved(it, knob, length * by));
            let then = scores(next);
            let further = Vec::from_iter(strayed.iter().zip(&step).map(|(so_far, by)| so_far + length * by));
            let rise = total(&|at| then[at] - now[at]) - cost(&further) + cost(&strayed);
            (rise > LEAST_RISE).then_some((next, then, further))
        });
        let Some(better) = better else { break };
        (parameters, now, strayed) = better;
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

pub fn print<'a>(knobs: impl IntoIterator<Item = &'a Knob>, mut on_all: Parameters, held_out: &HeldOut) {
    println!(
        "| Parameter | Shipped | Fitted on all | Lowest and highest, one project left out |\n|---|---|---|---|"
    );
    for (name, place, ..) in knobs {
        let values = held_out.values().copied().map(|mut parameters| *place(&mut parameters));
        let (lowest, highest) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let (shipped, fitted) = (*place(&mut Parameters::default()), *place(&mut on_all));
        println!("| `{name}` | {shipped:.2} | {fitted:.2} | {lowest:.2} to {highest:.2} |");
    }
}
