//! How the suspect lines lie in the recorded runs and their calls. It needs no parameter.

use std::ops::Range;

use rayon::prelude::*;

use crate::rank::posterior::suspects::SuspectLine;
use crate::spectrum::{Candidate, LineId, MethodId, PHASES, Phase, Spectrum};

#[derive(Debug, Default)]
pub struct Layout {
    /// Empty where no run was recorded.
    pub blocks: Vec<Block>,
    pub(super) runs: Vec<RunLayout>,
    /// One for each candidate; `None` unless it is a call of a recorded run.
    pub(super) calls: Vec<Option<CallLayout>>,
}

/// Neighbouring suspect lines of one method, which every run and call ran equally often.
#[derive(Debug)]
pub struct Block {
    pub lines: Range<usize>,
    pub method: MethodId,
    pub clues: RunClues,
}

/// What the recorded runs say of a line before any answer. Each is a mean over the runs that hold it.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunClues {
    /// The phase nearest to the failure in which it ran.
    pub nearest: [f64; PHASES],
    /// The share of its executions that an assertion passed after.
    pub passed: f64,
    /// The logarithm of how often it ran.
    pub repeated: f64,
    /// 1 where no run holds it.
    pub unseen: f64,
    /// The logarithm of one more than the fewest calls between its method and the test.
    pub depth: f64,
    /// Whether it ran in the call where the trail of what the failure reports starts.
    pub in_origin: f64,
}

#[derive(Debug)]
pub(super) struct RunLayout {
    /// By block.
    pub totals: Vec<[u64; PHASES]>,
    /// By suspect line: how many lines first ran before it. 0 for one that the run lacks.
    pub first_ran: Vec<usize>,
    /// By block: the first call of the run's trail that ran it, and how often.
    pub on_trail: Vec<Option<(usize, u64)>>,
}

#[derive(Debug)]
pub(super) struct CallLayout {
    pub run: usize,
    /// The blocks that it ran, ascending, and how often.
    pub counts: Vec<(usize, u64)>,
}

impl Layout {
    pub fn new(spectrum: &Spectrum, lines: &[SuspectLine]) -> Self {
        if spectrum.runs.is_empty() {
            return Self::default();
        }
        let program = &spectrum.program;
        let mut places = vec![None; program.line_count()];
        lines.iter().enumerate().for_each(|(at, line)| places[line.id] = Some(at));
        let place_of = |line: LineId| places.get(line).copied().flatten();

        let mut runs = Vec::from_iter(spectrum.runs.iter().map(|run| {
            let (mut totals, mut first_ran) = (vec![[0; PHASES]; lines.len()], vec![0; lines.len()]);
            for (order, &(line, counts)) in run.lines.iter().enumerate() {
                place_of(line).into_iter().for_each(|at| (totals[at], first_ran[at]) = (counts, order));
            }
            let mut on_trail = vec![None; lines.len()];
            for (order, call) in run.trail.iter().enumerate() {
                let counts =
                    call.lines.iter().filter_map(|&(line, count)| Some((place_of(line)?, count.max(1))));
                counts.for_each(|(at, count)| on_trail[at] = Some((order, count)));
            }
            RunLayout { totals, first_ran, on_trail }
        }));
        let by_line = |Candidate { place, coverage, .. }: &Candidate| {
            let place = place.as_ref()?;
            let counts = place.counts.iter().copied().chain(std::iter::repeat(1));
            let counts = coverage
                .lines()
                .zip(counts)
                .filter_map(|(line, count)| Some((place_of(line)?, count.max(1))));
            Some(CallLayout {
                run: spectrum.runs.iter().position(|run| run.test == place.test)?,
                counts: counts.collect(),
            })
        };
        let mut calls: Vec<_> = spectrum.candidates.par_iter().map(by_line).collect();

        let method_of = |at: usize| program.method_of(lines[at].id);
        let differs = |at: usize| {
            method_of(at - 1) != method_of(at)
                || runs.iter().any(|run| {
                    (run.totals[at - 1], run.on_trail[at - 1]) != (run.totals[at], run.on_trail[at])
                })
        };
        let mut starts =
            Vec::from_iter((0..=lines.len()).map(|at| at == 0 || at == lines.len() || differs(at)));
        for call in calls.iter().flatten() {
            for stretch in call.counts.chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
                (starts[stretch[0].0], starts[stretch[0].0 + stretch.len()]) = (true, true);
            }
        }
        let edges = Vec::from_iter((0..=lines.len()).filter(|&at| starts[at]));
        let mut block_at = vec![None; lines.len() + 1];
        edges.iter().enumerate().for_each(|(block, &at)| block_at[at] = Some(block));
        for call in calls.iter_mut().flatten() {
            call.counts =
                call.counts.iter().filter_map(|&(at, count)| Some((block_at[at]?, count))).collect();
        }
        for run in &mut runs {
            run.totals = edges.windows(2).map(|edge| run.totals[edge[0]]).collect();
            run.on_trail = edges.windows(2).map(|edge| run.on_trail[edge[0]]).collect();
        }
        let blocks = edges.windows(2).enumerate().map(|(block, edge)| Block {
            lines: edge[0]..edge[1],
            method: method_of(edge[0]),
            clues: RunClues::new(runs.iter().map(|run| run.totals[block])),
        });
        let mut layout = Self { blocks: blocks.collect(), runs, calls };
        layout.add_clues(spectrum);
        layout
    }

    fn add_clues(&mut self, spectrum: &Spectrum) {
        for block in &mut self.blocks {
            let depths = spectrum.runs.iter().filter_map(|run| {
                Some(run.depths[run.depths.binary_search_by_key(&block.method, |it| it.0).ok()?].1)
            });
            block.clues.depth = f64::from(depths.min().unwrap_or(1)).ln_1p();
        }
        let share = 1.0 / self.runs.len() as f64;
        for layout in &self.runs {
            for (block, on_trail) in self.blocks.iter_mut().zip(&layout.on_trail) {
                block.clues.in_origin += share * f64::from(on_trail.is_some_and(|(call, _)| call == 0));
            }
        }
    }

    pub fn has_call(&self, candidate: usize) -> bool {
        self.calls.get(candidate).is_some_and(Option::is_some)
    }
}

impl RunClues {
    fn new(totals: impl Iterator<Item = [u64; PHASES]>) -> Self {
        let seen = Vec::from_iter(
            totals.filter_map(|counts| Some((counts.iter().rposition(|&it| it > 0)?, counts))),
        );
        let mut clues = Self { unseen: f64::from(seen.is_empty()), ..Self::default() };
        let share = 1.0 / seen.len() as f64;
        for (nearest, counts) in seen {
            let counts = counts.map(|count| count as f64);
            let all: f64 = counts.iter().sum();
            clues.nearest[nearest] += share;
            clues.passed += share * (counts[Phase::Apart as usize] + counts[Phase::Sharing as usize]) / all;
            clues.repeated += share * all.ln();
        }
        clues
    }
}
