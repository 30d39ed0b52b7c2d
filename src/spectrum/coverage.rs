//! The lines that one test runs.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::LineId;

pub type Word = fixedbitset::Block;
pub const WORD_BITS: usize = Word::BITS as usize;

/// One bit for each line of the program. Immutable, so clones share their bits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Coverage(Arc<FixedBitSet>);

impl Coverage {
    /// Lines at or past `line_count` are left out.
    pub fn from_lines(line_count: usize, lines: impl IntoIterator<Item = LineId>) -> Self {
        let mut bits = FixedBitSet::with_capacity(line_count);
        bits.extend(lines.into_iter().filter(|&line| line < line_count));
        bits.into()
    }

    /// Lines at or past `line_count` are left out.
    pub fn from_ranges(line_count: usize, ranges: impl IntoIterator<Item = Range<LineId>>) -> Self {
        let mut bits = FixedBitSet::with_capacity(line_count);
        for range in ranges {
            let end = range.end.min(line_count);
            bits.insert_range(range.start.min(end)..end);
        }
        bits.into()
    }

    pub fn bits(&self) -> &FixedBitSet {
        &self.0
    }

    /// The bits in words of [`WORD_BITS`], lowest line first.
    pub fn words(&self) -> &[Word] {
        self.0.as_slice()
    }

    pub fn covers(&self, line: LineId) -> bool {
        self.0.contains(line)
    }

    pub fn covers_any(&self, lines: Range<LineId>) -> bool {
        self.0.contains_any_in_range(lines)
    }

    pub fn covers_nothing(&self) -> bool {
        self.0.is_clear()
    }

    /// The covered lines, ascending.
    pub fn lines(&self) -> impl Iterator<Item = LineId> + '_ {
        self.0.ones()
    }

    /// The covered lines as the fewest half-open ranges, ascending.
    pub fn ranges(&self) -> Vec<Range<LineId>> {
        let mut ranges: Vec<Range<LineId>> = Vec::new();
        for line in self.lines() {
            match ranges.last_mut() {
                Some(last) if last.end == line => last.end += 1,
                _ => ranges.push(line..line + 1),
            }
        }
        ranges
    }
}

impl From<FixedBitSet> for Coverage {
    fn from(bits: FixedBitSet) -> Self {
        Self(Arc::new(bits))
    }
}
