//! The lines that failing tests run, and all that can be said of them without a parameter.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::calls::{Layout, LineClues, RunClues};
use super::clues::{self, Clues, Seen};
use super::lambdas;
use crate::spectrum::{Coverage, LineId, MethodId, Outcome, Spectrum};

/// Of more failing tests than this, an even sample is read for clues.
const MOST_WITNESSES: usize = u64::BITS as usize;

/// So that no test counts for nothing.
const LEAST_LIKENESS: f64 = 0.02;

#[derive(Debug)]
pub struct Suspects {
    /// In program order, as are the methods.
    pub(super) lines: Vec<SuspectLine>,
    pub(super) methods: Vec<SuspectMethod>,
    pub(super) coverage: Coverage,
    /// The failing tests that were read for clues, as indexes into the spectrum's tests.
    pub(super) witnesses: Vec<usize>,
    /// For each test and each candidate, the Jaccard index of its lines and the suspects.
    pub(super) test_likeness: Vec<f64>,
    pub(super) candidate_likeness: Vec<f64>,
    pub(super) layout: Layout,
    /// One for each line; none where no run was recorded.
    pub(super) run_clues: Vec<RunClues>,
    pub(super) line_clues: Vec<LineClues>,
    /// For the line of a lambda, the line of its host that it is ranked as.
    pub(super) hosts: FxHashMap<LineId, LineId>,
}

#[derive(Debug)]
pub struct SuspectLine {
    pub id: LineId,
    /// The share of the failing tests that run it.
    pub failing: f64,
    /// A bit for each witness that runs it.
    pub witnesses: u64,
}

#[derive(Debug)]
pub(super) struct SuspectMethod {
    pub id: MethodId,
    /// Its part of [`Suspects::lines`].
    pub lines: Range<usize>,
    pub clues: Clues,
}

impl Suspects {
    pub fn new(spectrum: &Spectrum) -> Self {
        let Spectrum { program, tests, candidates, .. } = spectrum;
        let mut failing =
            Vec::from_iter((0..tests.len()).filter(|&test| tests[test].outcome == Outcome::Fail));
        failing.sort_by_key(|&test| &tests[test].name);
        let stride = failing.len().div_ceil(MOST_WITNESSES).max(1);
        let witnesses = Vec::from_iter(failing.iter().copied().step_by(stride));
        let witness_tests = Vec::from_iter(witnesses.iter().map(|&test| &tests[test]));

        let mut failures = vec![0_u32; program.line_count()];
        spectrum.failing_tests().flat_map(|test| test.coverage.lines()).for_each(|line| failures[line] += 1);
        let coverage =
            Coverage::from_lines(failures.len(), (0..failures.len()).filter(|&id| failures[id] > 0));
        let lines = Vec::from_iter(coverage.lines().map(|id| {
            let bits =
                witness_tests.iter().enumerate().map(|(bit, it)| u64::from(it.coverage.covers(id)) << bit);
            SuspectLine { id, failing: f64::from(failures[id]) / failing.len() as f64, witnesses: bits.sum() }
        }));

        let by_method = || lines.chunk_by(|a, b| program.method_of(a.id) == program.method_of(b.id));
        let seen = Vec::from_iter(by_method().map(|lines| Seen {
            method: program.method(program.method_of(lines[0].id)),
            lines: lines.len(),
            witnesses: lines.iter().fold(0, |all, line| all | line.witnesses),
        }));
        let mut end = 0;
        let methods = by_method().zip(clues::read(&seen, &witness_tests)).map(|(lines, clues)| {
            end += lines.len();
            SuspectMethod { id: program.method_of(lines[0].id), lines: end - lines.len()..end, clues }
        });

        let likeness = |other: &Coverage| jaccard(coverage.bits(), other.bits()).max(LEAST_LIKENESS);
        Self {
            methods: methods.collect(),
            test_likeness: tests.par_iter().map(|test| likeness(&test.coverage)).collect(),
            candidate_likeness: candidates.par_iter().map(|it| likeness(&it.coverage)).collect(),
            layout: Layout::new(spectrum, &lines),
            line_clues: LineClues::of(spectrum, &lines),
            hosts: lambdas::hosts(spectrum, &lines),
            run_clues: RunClues::of(spectrum, &lines),
            lines,
            coverage,
            witnesses,
        }
    }
}

fn jaccard(a: &FixedBitSet, b: &FixedBitSet) -> f64 {
    a.intersection_count(b) as f64 / a.union_count(b).max(1) as f64
}

/// The places of a word's set bits, ascending.
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}
