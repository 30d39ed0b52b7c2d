//! The coverage of a few candidates, turned so that one vector holds the same byte of each.

use std::array;

use super::cells::{Segment, WORD_BYTES};
use crate::spectrum::{Coverage, Word};

/// Candidates in a tile.
pub const LANES: usize = 32;

/// How many segments a byte can count before it overflows.
const SEGMENTS_PER_BYTE: usize = u8::MAX as usize / 8;

/// A byte for each lane, packed in words, lowest first.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Vector([Word; LANES / WORD_BYTES]);

/// For each word that was asked for, a vector for each of its bytes.
#[derive(Default)]
pub struct Tile(Vec<[Vector; WORD_BYTES]>);

impl Tile {
    /// Takes the given words of up to [`LANES`] rows. Spare lanes cover nothing.
    #[inline(always)]
    pub fn fill(&mut self, rows: &[&Coverage], words: &[usize]) {
        self.0.resize(words.len(), [Vector::default(); WORD_BYTES]);
        // Only a few rows are read at a time, as the CPU can fetch only so many ahead.
        for first in 0..WORD_BYTES {
            let rows: [&[Word]; LANES / WORD_BYTES] =
                array::from_fn(|at| rows.get(first + at * WORD_BYTES).map_or(&[][..], |row| row.words()));
            for (square, &word) in self.0.iter_mut().zip(words) {
                square[first] = Vector(array::from_fn(|at| rows[at].get(word).copied().unwrap_or(0)));
            }
        }
        for square in &mut self.0 {
            transpose(square);
        }
    }

    /// For each lane, how many of the segments' lines it covers.
    #[inline(always)]
    pub fn count(&self, segments: &[Segment]) -> [i32; LANES] {
        const EACH_BYTE: Word = Word::MAX / 0xff;
        let mut covered = [0; LANES];
        for segments in segments.chunks(SEGMENTS_PER_BYTE) {
            let mut counts = Vector::default().0;
            for segment in segments {
                for (counts, word) in counts.iter_mut().zip(self.vector(segment).0) {
                    // The ones of every byte at once: in pairs, in nibbles, in all.
                    let bits = word & (EACH_BYTE * Word::from(segment.mask));
                    let pairs = bits - ((bits >> 1) & (EACH_BYTE * 0x55));
                    let nibbles = (pairs & (EACH_BYTE * 0x33)) + ((pairs >> 2) & (EACH_BYTE * 0x33));
                    *counts += (nibbles + (nibbles >> 4)) & (EACH_BYTE * 0x0f);
                }
            }
            let counts = counts.map(Word::to_le_bytes);
            covered
                .iter_mut()
                .zip(counts.as_flattened())
                .for_each(|(covered, &count)| *covered += i32::from(count));
        }
        covered
    }

    /// As [`Tile::count`]. AVX2 has no popcount, but can look up the ones of 32 nibbles at once.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn count_avx2(&self, segments: &[Segment]) -> [i32; LANES] {
        use std::arch::x86_64::*;
        use std::mem::transmute;

        let ones = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
        let ones_of = |nibbles| _mm256_shuffle_epi8(ones, _mm256_and_si256(nibbles, _mm256_set1_epi8(0x0f)));
        let mut covered = [_mm256_setzero_si256(); 4];
        for segments in segments.chunks(SEGMENTS_PER_BYTE) {
            let mut counts = _mm256_setzero_si256();
            for segment in segments {
                // SAFETY: both are 32 bytes of plain integers.
                let bytes = unsafe { transmute::<Vector, __m256i>(self.vector(segment)) };
                let bits = _mm256_and_si256(bytes, _mm256_set1_epi8(segment.mask.cast_signed()));
                counts = _mm256_add_epi8(
                    counts,
                    _mm256_add_epi8(ones_of(bits), ones_of(_mm256_srli_epi16::<4>(bits))),
                );
            }
            let (low, high) = (_mm256_castsi256_si128(counts), _mm256_extracti128_si256::<1>(counts));
            let quarters = [low, _mm_srli_si128::<8>(low), high, _mm_srli_si128::<8>(high)];
            for (covered, quarter) in covered.iter_mut().zip(quarters) {
                *covered = _mm256_add_epi32(*covered, _mm256_cvtepu8_epi32(quarter));
            }
        }
        // SAFETY: both are 128 bytes of plain integers.
        unsafe { transmute::<[__m256i; 4], [i32; LANES]>(covered) }
    }

    #[inline(always)]
    fn vector(&self, segment: &Segment) -> Vector {
        self.0.as_flattened()[segment.byte as usize]
    }
}

/// Mirrors squares of bytes, side by side, by swapping ever smaller blocks across the diagonal.
#[inline(always)]
fn transpose(square: &mut [Vector; WORD_BYTES]) {
    let mut mask = Word::MAX;
    for level in (0..WORD_BYTES.ilog2()).rev() {
        let (width, shift) = (1 << level, 8 << level);
        mask ^= mask << shift;
        for pair in 0..WORD_BYTES / 2 {
            let upper = pair / width * 2 * width + pair % width;
            let (Vector(above), Vector(below)) = (square[upper], square[upper + width]);
            let swapped: [Word; LANES / WORD_BYTES] =
                array::from_fn(|at| ((above[at] >> shift) ^ below[at]) & mask);
            square[upper] = Vector(array::from_fn(|at| above[at] ^ (swapped[at] << shift)));
            square[upper + width] = Vector(array::from_fn(|at| below[at] ^ swapped[at]));
        }
    }
}
