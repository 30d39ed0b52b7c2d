//! One test's coverage while the number of lines is still unknown.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::spectrum::Coverage;

/// Never much larger than the input that it came from, so a matrix past the limit is refused before it is built.
#[derive(Clone, Debug)]
pub enum Row {
    Ranges(Box<[Range<u32>]>),
    Bits(FixedBitSet),
}

impl Row {
    pub fn new(ranges: &[Range<u32>]) -> Self {
        Self::among(ranges, 0)
    }

    /// Where the number of lines is known, most rows are made at full length, and need no copying later.
    pub fn among(ranges: &[Range<u32>], line_count: usize) -> Self {
        let end = end_of(ranges);
        if size_of_val(ranges) * 4 < end / 8 {
            Self::Ranges(ranges.into())
        } else {
            Self::Bits(bits_of(ranges, if end * 2 < line_count { end } else { end.max(line_count) }))
        }
    }

    /// How many lines the program must have.
    pub fn end(&self) -> usize {
        match self {
            Self::Ranges(ranges) => end_of(ranges),
            Self::Bits(bits) => bits.len(),
        }
    }

    pub fn lines(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::Ranges(ranges) => Box::new(ranges.iter().cloned().flatten().map(|line| line as usize)),
            Self::Bits(bits) => Box::new(bits.ones()),
        }
    }

    /// `line_count` is at least [`Self::end`].
    pub fn into_coverage(self, line_count: usize) -> Coverage {
        match self {
            Self::Ranges(ranges) => bits_of(&ranges, line_count).into(),
            Self::Bits(bits) if bits.len() == line_count => bits.into(),
            Self::Bits(short) => {
                // Growing in place could double the allocation.
                let mut bits = FixedBitSet::with_capacity(line_count);
                bits.union_with(&short);
                bits.into()
            }
        }
    }
}

fn end_of(ranges: &[Range<u32>]) -> usize {
    ranges.iter().map(|range| range.end as usize).max().unwrap_or(0)
}

fn bits_of(ranges: &[Range<u32>], length: usize) -> FixedBitSet {
    let mut bits = FixedBitSet::with_capacity(length);
    for range in ranges {
        bits.insert_range(range.start as usize..range.end as usize);
    }
    bits
}
