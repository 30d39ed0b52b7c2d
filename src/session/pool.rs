//! The candidates that can be asked.

use rustc_hash::FxHashMap;

use crate::spectrum::{Candidate, CandidateId, Coverage, Word};

/// The candidates that cover something, and which of them cover the same.
#[derive(Debug)]
pub struct Pool {
    /// In order of name, each with an index into `rows`.
    pub members: Vec<(CandidateId, usize)>,
    /// Each distinct coverage once, so that identical candidates score once.
    pub rows: Vec<Coverage>,
}

impl Pool {
    pub fn new(candidates: &[Candidate]) -> Self {
        let mut ids =
            Vec::from_iter((0..candidates.len()).filter(|&id| !candidates[id].coverage.covers_nothing()));
        ids.sort_by_key(|&id| &candidates[id].name);

        let mut rows = Vec::new();
        let mut row_of: FxHashMap<&[Word], usize> = FxHashMap::default();
        row_of.reserve(ids.len());
        let members = ids.into_iter().map(|id| {
            let coverage = &candidates[id].coverage;
            let row = row_of.entry(coverage.words()).or_insert_with(|| {
                rows.push(coverage.clone());
                rows.len() - 1
            });
            (id, *row)
        });
        Self { members: members.collect(), rows }
    }
}
