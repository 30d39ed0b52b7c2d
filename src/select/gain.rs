//! The metric `gain`: what an answer is expected to say about the faulty line, in bits.

use std::array;

use rayon::prelude::*;

use super::cells::Cells;
use crate::rank::Evidence;
use crate::rank::posterior::{Belief, LEVELS};
use crate::spectrum::{CandidateId, Coverage};

/// Each statement to be read takes about this share off a score, which decides only among near-equals.
const COST_PER_STATEMENT: f64 = 0.001;

/// Likewise for each row of a call. A call of a dozen rows has to teach a fifth more than one of two.
const COST_PER_ROW: f64 = 0.02;

/// The chance that a call can be judged although a part of a value is cut off, as against one that is shown whole.
const JUDGED_IF_CUT: f64 = 0.85;

/// What a call teaches about the line counts for this share, and what it teaches about the method for the rest.
const FOR_LINES: f64 = 0.2;

/// A score for each of `candidates`, which come with their places in `rows`.
pub fn gain(evidence: Evidence, rows: &[&Coverage], candidates: &[(CandidateId, usize)]) -> Vec<f64> {
    let belief = evidence.belief();
    let runs_fault = chances_of_running_the_fault(belief, rows, candidates);
    let scores = candidates.par_iter().with_min_len(64).map(|&(candidate, row)| {
        let statements = evidence.spectrum.candidates[candidate].statements as f64;
        match belief.call_outlook(evidence.spectrum, candidate) {
            Some([methods, lines]) => {
                let taught =
                    (1.0 - FOR_LINES) * information_on(&methods) + FOR_LINES * information_on(&lines);
                let judged =
                    if evidence.spectrum.candidates[candidate].shown.is_cut { JUDGED_IF_CUT } else { 1.0 };
                judged * taught / (1.0 + COST_PER_ROW * statements)
            }
            None => information(belief, candidate, runs_fault[row]) / (1.0 + COST_PER_STATEMENT * statements),
        }
    });
    scores.collect()
}

/// By row and level. Calls are weighed in another way, so the rows that only they have are left at 0.
fn chances_of_running_the_fault(
    belief: &Belief,
    rows: &[&Coverage],
    candidates: &[(CandidateId, usize)],
) -> Vec<[f64; LEVELS]> {
    let mut wanted = Vec::from_iter(candidates.iter().filter(|it| !belief.is_call(it.0)).map(|it| it.1));
    wanted.sort_unstable();
    wanted.dedup();
    let mut chances = vec![[0.0; LEVELS]; rows.len()];
    if !wanted.is_empty() {
        let cells = Cells::new(belief.by_level().map(|(line, levels)| (line, levels.map(f64::to_bits))));
        let cells = cells.map(|cell| cell.key.map(f64::from_bits));
        let sums = cells.fold(&Vec::from_iter(wanted.iter().map(|&row| rows[row])), |sums, cell, covered| {
            array::from_fn(|level| sums[level] + cell.key[level] * covered)
        });
        wanted.into_iter().zip(sums).for_each(|(row, sums)| chances[row] = sums);
    }
    chances
}

/// The mutual information between the answer and whether the candidate runs the faulty line, which it does
/// with the given chance at each level.
fn information(belief: &Belief, candidate: CandidateId, runs_fault: [f64; LEVELS]) -> f64 {
    let runs: f64 = runs_fault.iter().sum();
    if runs <= 0.0 {
        return 0.0;
    }
    let (off_fault, on_fault) = belief.incorrect(candidate);
    let on_fault = runs_fault.iter().zip(on_fault).map(|(level, chance)| level * chance).sum::<f64>() / runs;
    let misses = (1.0 - runs).max(0.0);
    let left = runs * entropy(on_fault) + misses * entropy(off_fault);
    (entropy(runs * on_fault + misses * off_fault) - left).max(0.0)
}

/// The mutual information between the answer and which suspect is faulty. Each has its probability, and the chance
/// that besides the answer is Incorrect.
fn information_on(suspects: &[(f64, f64)]) -> f64 {
    let likely = suspects.iter().filter(|(faulty, _)| *faulty > 0.0);
    let left: f64 = likely.map(|(faulty, both)| faulty * entropy(both / faulty)).sum();
    (entropy(suspects.iter().map(|(_, both)| both).sum()) - left).max(0.0)
}

/// Of a coin, in bits.
fn entropy(heads: f64) -> f64 {
    [heads, 1.0 - heads].iter().filter(|&&chance| chance > 0.0).map(|chance| -chance * chance.log2()).sum()
}
