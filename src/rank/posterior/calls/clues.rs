//! What the recorded runs say of a line before any answer.

use rustc_hash::FxHashMap;

use crate::rank::posterior::suspects::SuspectLine;
use crate::spectrum::{PHASES, Phase, Spectrum};

/// Each is a mean over the runs that hold the line.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunClues {
    /// The phase nearest to the failure in which it ran.
    pub nearest: [f64; PHASES],
    /// The logarithm of how often it ran.
    pub repeated: f64,
    /// 1 where no run holds it.
    pub unseen: f64,
    /// The logarithm of one more than the fewest calls between its method and the test.
    pub depth: f64,
    /// Whether it ran in the call where the trail of what the failure reports starts.
    pub in_origin: f64,
}

impl RunClues {
    /// One for each of `lines`; none where no run was recorded.
    pub fn of(spectrum: &Spectrum, lines: &[SuspectLine]) -> Vec<Self> {
        let runs = Vec::from_iter(spectrum.runs.iter().map(|run| {
            let origin = run.trail.first().into_iter().flat_map(|call| call.lines.iter().copied());
            (FxHashMap::from_iter(run.lines.iter().copied()), FxHashMap::from_iter(origin))
        }));
        let clues = lines.iter().take_while(|_| !runs.is_empty()).map(|line| {
            let mut clues = Self::from_counts(runs.iter().filter_map(|run| run.0.get(&line.id)));
            let method = spectrum.program.method_of(line.id);
            let depths = spectrum.runs.iter().filter_map(|run| {
                Some(run.depths[run.depths.binary_search_by_key(&method, |it| it.0).ok()?].1)
            });
            clues.depth = f64::from(depths.min().unwrap_or(1)).ln_1p();
            let origins = runs.iter().filter(|run| run.1.contains_key(&line.id));
            clues.in_origin = origins.count() as f64 / runs.len() as f64;
            clues
        });
        clues.collect()
    }

    fn from_counts<'a>(runs: impl Iterator<Item = &'a [u64; PHASES]>) -> Self {
        let nearest = |counts: &[u64; PHASES]| Phase::ALL.into_iter().rfind(|&it| counts[it as usize] > 0);
        let seen = Vec::from_iter(runs.filter_map(|counts| Some((nearest(counts)?, counts))));
        let mut clues = Self { unseen: f64::from(seen.is_empty()), ..Self::default() };
        let share = 1.0 / seen.len() as f64;
        for (nearest, counts) in seen {
            clues.nearest[nearest as usize] += share;
            clues.repeated += share * counts.iter().map(|&count| count as f64).sum::<f64>().ln();
        }
        clues
    }
}
