//! From lines' scores to ranks.

use std::sync::OnceLock;

use crate::spectrum::{LineId, MethodId, Program};

/// Scores no further apart than this are equal.
pub const TIE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RankedLine {
    pub line: LineId,
    pub rank: usize,
    pub score: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RankedMethod {
    pub method: MethodId,
    /// Its most suspicious line; the first, among equals.
    pub line: LineId,
    pub rank: usize,
    pub score: f64,
}

/// How a method's score follows from its lines'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MethodScore {
    Highest,
    Sum,
}

/// A tie takes its worst rank. Lines that nothing covers have no rank, nor have methods with only those.
#[derive(Clone, Debug, Default)]
pub struct Ranking {
    line_scores: Vec<Option<f64>>,
    methods: Vec<RankedMethod>,
    method_ranks: Vec<Option<usize>>,
    /// Sorted on first use, since most rankings are only ever read by method.
    lines: OnceLock<RankedLines>,
}

#[derive(Clone, Debug)]
struct RankedLines {
    best_first: Vec<RankedLine>,
    ranks: Vec<Option<usize>>,
}

impl Ranking {
    /// Takes the score of each line that takes part.
    pub fn new(program: &Program, lines: impl IntoIterator<Item = (LineId, f64)>, by: MethodScore) -> Self {
        let mut line_scores = vec![None; program.line_count()];
        lines.into_iter().for_each(|(line, score)| line_scores[line] = Some(score));

        let scored = (0..program.methods().len()).filter_map(|method| {
            let lines = program.lines_of(method);
            let scores = &line_scores[lines.clone()];
            let highest = scores.iter().flatten().copied().reduce(f64::max)?;
            let line = lines.start + scores.iter().position(|&score| score >= Some(highest - TIE))?;
            let score = match by {
                MethodScore::Highest => highest,
                MethodScore::Sum => scores.iter().flatten().sum(),
            };
            Some(((method, line), score))
        });
        let methods: Vec<_> = best_first(scored.collect())
            .map(|((method, line), rank, score)| RankedMethod { method, line, rank, score })
            .collect();

        let mut method_ranks = vec![None; program.methods().len()];
        methods.iter().for_each(|ranked| method_ranks[ranked.method] = Some(ranked.rank));
        Self { line_scores, methods, method_ranks, lines: OnceLock::new() }
    }

    /// Best first; ties in program order.
    pub fn methods(&self) -> &[RankedMethod] {
        &self.methods
    }

    /// Best first; ties in program order.
    pub fn lines(&self) -> &[RankedLine] {
        &self.ranked_lines().best_first
    }

    fn ranked_lines(&self) -> &RankedLines {
        self.lines.get_or_init(|| {
            let best_first: Vec<_> = best_first(self.line_scores().collect())
                .map(|(line, rank, score)| RankedLine { line, rank, score })
                .collect();
            let mut ranks = vec![None; self.line_scores.len()];
            best_first.iter().for_each(|ranked| ranks[ranked.line] = Some(ranked.rank));
            RankedLines { best_first, ranks }
        })
    }

    /// Each ranked line's score, in program order.
    pub fn line_scores(&self) -> impl Iterator<Item = (LineId, f64)> + '_ {
        self.line_scores.iter().enumerate().filter_map(|(line, &score)| Some((line, score?)))
    }

    pub fn line_score(&self, line: LineId) -> Option<f64> {
        *self.line_scores.get(line)?
    }

    pub fn line_rank(&self, line: LineId) -> Option<usize> {
        *self.ranked_lines().ranks.get(line)?
    }

    pub fn method_rank(&self, method: MethodId) -> Option<usize> {
        *self.method_ranks.get(method)?
    }
}

/// Gives each item with its rank and its score. The best item left ties with all that are within
/// [`TIE`] of it; they take the worst of their places, and come in their own order.
pub fn best_first<T: Copy + Ord>(mut scored: Vec<(T, f64)>) -> impl Iterator<Item = (T, usize, f64)> {
    scored.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let mut tie_end = 0;
    (0..scored.len()).map(move |place| {
        if place == tie_end {
            let lowest = scored[place].1 - TIE;
            tie_end += 1 + scored[place + 1..].iter().take_while(|&&(_, score)| score >= lowest).count();
            scored[place..tie_end].sort_unstable_by_key(|&(item, _)| item);
        }
        let (item, score) = scored[place];
        (item, tie_end, score)
    })
}
