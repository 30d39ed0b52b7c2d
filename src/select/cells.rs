//! Sets of lines that a metric cannot tell apart, laid out for counting.
//!
//! Every metric is a function of how many lines of each cell a candidate covers.

use std::ops::Range;

use crate::spectrum::{LineId, Word};

/// The lines that share a key.
#[derive(Clone, Debug)]
pub struct Cell<K> {
    pub key: K,
    /// How many lines it has.
    pub size: f64,
    /// Its part of [`Cells::segments`].
    pub segments: Range<usize>,
}

/// The lines of one cell that lie in one byte.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// Counted through the bytes of [`Cells::words`].
    pub byte: u32,
    pub mask: u8,
}

pub const WORD_BYTES: usize = size_of::<Word>();

#[derive(Clone, Debug)]
pub struct Cells<K> {
    pub cells: Vec<Cell<K>>,
    pub segments: Vec<Segment>,
    /// The words of a coverage that hold any cell's lines, ascending. No other is read.
    pub words: Vec<usize>,
}

impl<K: Copy + Ord> Cells<K> {
    /// A cell for each key, in the keys' order. A line may come with several keys, or with none.
    pub fn new(lines: impl IntoIterator<Item = (LineId, K)>) -> Self {
        let mut runs: Vec<(K, u32, u8)> = Vec::new();
        lines.into_iter().for_each(|(line, key)| {
            let (byte, bit) = ((line / 8) as u32, 1 << (line % 8));
            match runs.last_mut() {
                Some(run) if (run.0, run.1) == (key, byte) => run.2 |= bit,
                _ => runs.push((key, byte, bit)),
            }
        });
        let mut words: Vec<usize> = runs.iter().map(|&(_, byte, _)| byte as usize / WORD_BYTES).collect();
        words.sort_unstable();
        words.dedup();
        let mut slots = vec![0; words.last().map_or(0, |last| last + 1)];
        words.iter().enumerate().for_each(|(slot, &word)| slots[word] = slot);
        let renumber = |byte: usize| (slots[byte / WORD_BYTES] * WORD_BYTES + byte % WORD_BYTES) as u32;
        runs.sort_by_key(|&(key, ..)| key);

        let mut segments = Vec::new();
        let cells = runs.chunk_by(|a, b| a.0 == b.0).map(|runs| {
            let first = segments.len();
            segments.extend(runs.chunk_by(|a, b| a.1 == b.1).map(|runs| Segment {
                byte: renumber(runs[0].1 as usize),
                mask: runs.iter().fold(0, |mask, run| mask | run.2),
            }));
            let size = segments[first..].iter().map(|segment| f64::from(segment.mask.count_ones())).sum();
            Cell { key: runs[0].0, size, segments: first..segments.len() }
        });
        Self { cells: cells.collect(), segments, words }
    }
}

impl<K> Cells<K> {
    /// Gives each cell, in order, a new key: what a metric needs to know of it, worked out once.
    pub fn map<L>(self, mut key: impl FnMut(&Cell<K>) -> L) -> Cells<L> {
        let cells = self.cells.into_iter().map(|cell| Cell {
            key: key(&cell),
            size: cell.size,
            segments: cell.segments,
        });
        Cells { cells: cells.collect(), segments: self.segments, words: self.words }
    }
}
