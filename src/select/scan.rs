//! The inner loop of every metric: counts each candidate's lines in each cell.
//!
//! Candidates go through in tiles, one to a vector lane. The loop is compiled once for each set of
//! instructions, and chosen at run time. A lane's sums always run over the cells in order, so no
//! score depends on the instructions, on the threads or on the other candidates.

use std::array;

use rayon::prelude::*;

use super::cells::{Cell, Cells};
use crate::spectrum::{Coverage, Word};

/// Candidates in a tile.
const LANES: usize = 16;

/// About how many segments a thread should count before it is worth waking.
const SEGMENTS_PER_TASK: usize = 1 << 19;

impl<K: Sync> Cells<K> {
    /// For each row, folds over the cells in order. `step` takes the sums so far, a cell, and how
    /// many of its lines the row covers. Keep it to arithmetic, which can be done for all lanes at once.
    pub fn fold<const N: usize>(
        &self,
        rows: &[&Coverage],
        step: impl Fn([f64; N], &Cell<K>, f64) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        self.fold_with(Instructions::available().next().unwrap_or(Instructions::Portable), rows, step)
    }

    /// For each row, the sum over the cells of `term`, which takes a cell and how many of its lines the row covers.
    pub fn sum(&self, rows: &[&Coverage], term: impl Fn(&Cell<K>, f64) -> f64 + Sync) -> Vec<f64> {
        self.fold(rows, |[sum], cell, covered| [sum + term(cell, covered)]).into_flattened()
    }

    fn fold_with<const N: usize>(
        &self,
        instructions: Instructions,
        rows: &[&Coverage],
        step: impl Fn([f64; N], &Cell<K>, f64) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        let mut sums = vec![[0.0; N]; rows.len()];
        let scan = |(rows, sums): (&[&Coverage], &mut [[f64; N]])| instructions.scan(self, rows, &step, sums);
        let rows_per_task = (SEGMENTS_PER_TASK / (self.segments.len() + 1) + 1).next_multiple_of(LANES);
        if rows.len() <= 2 * rows_per_task {
            scan((rows, &mut sums));
        } else {
            rows.par_chunks(rows_per_task).zip(sums.par_chunks_mut(rows_per_task)).for_each(scan);
        }
        sums
    }
}

/// Only [`Instructions::available`] names any but `Portable`, so a value proves that the CPU has them.
#[derive(Clone, Copy, Debug)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// Whatever the target always has, which on AArch64 includes vectors and popcount.
    Portable,
}

impl Instructions {
    /// Fastest first.
    fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            (
                Self::Avx512,
                is_x86_feature_detected!("avx512vpopcntdq") && is_x86_feature_detected!("avx512vl"),
            ),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")),
            (Self::Portable, true),
        ]
        .into_iter()
        .filter_map(|(instructions, present)| present.then_some(instructions))
    }

    fn scan<K, const N: usize>(
        self,
        cells: &Cells<K>,
        rows: &[&Coverage],
        step: &impl Fn([f64; N], &Cell<K>, f64) -> [f64; N],
        sums: &mut [[f64; N]],
    ) {
        #[cfg(target_arch = "x86_64")]
        macro_rules! scan_with {
            ($features:literal) => {{
                #[target_feature(enable = $features)]
                fn compiled<K, const N: usize>(
                    cells: &Cells<K>,
                    rows: &[&Coverage],
                    step: &impl Fn([f64; N], &Cell<K>, f64) -> [f64; N],
                    sums: &mut [[f64; N]],
                ) {
                    scan(cells, rows, step, sums);
                }
                // SAFETY: `available` found these features on this CPU.
                unsafe { compiled(cells, rows, step, sums) }
            }};
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => scan_with!("avx512vpopcntdq,avx512vl"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => scan_with!("avx2,popcnt"),
            Self::Portable => scan(cells, rows, step, sums),
        }
    }
}

#[inline(always)]
fn scan<K, const N: usize>(
    cells: &Cells<K>,
    rows: &[&Coverage],
    step: &impl Fn([f64; N], &Cell<K>, f64) -> [f64; N],
    sums: &mut [[f64; N]],
) {
    let mut tile: Vec<[Word; LANES]> = vec![[0; LANES]; cells.words.len()];
    for (rows, sums) in rows.chunks(LANES).zip(sums.chunks_mut(LANES)) {
        for (lane, row) in rows.iter().enumerate() {
            let row = row.words();
            for (slot, &word) in tile.iter_mut().zip(&cells.words) {
                slot[lane] = row.get(word).copied().unwrap_or(0);
            }
        }
        let mut lanes = [[0.0; LANES]; N];
        for cell in &cells.cells {
            let mut covered = [0_u64; LANES];
            for segment in &cells.segments[cell.segments.clone()] {
                for (covered, word) in covered.iter_mut().zip(&tile[segment.slot]) {
                    *covered += u64::from((word & segment.mask).count_ones());
                }
            }
            for (lane, &covered) in covered.iter().enumerate() {
                let next = step(array::from_fn(|sum| lanes[sum][lane]), cell, to_float(covered));
                lanes.iter_mut().zip(next).for_each(|(sum, next)| sum[lane] = next);
            }
        }
        for (lane, sums) in sums.iter_mut().enumerate() {
            *sums = array::from_fn(|sum| lanes[sum][lane]);
        }
    }
}

/// Exact below 2⁵². Unlike a cast, it has a vector form in AVX2.
#[inline(always)]
fn to_float(count: u64) -> f64 {
    const SHIFT: f64 = (1_u64 << 52) as f64;
    f64::from_bits(SHIFT.to_bits() | count) - SHIFT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_of_instructions_gives_the_same_bits_as_a_loop_over_lines() {
        const LINES: usize = 1500;
        let mut random = fastrand::Rng::with_seed(1);
        let keys: Vec<u32> = (0..LINES).map(|_| random.u32(1..200)).collect();
        let cells = Cells::new(keys.iter().copied().enumerate());
        let rows: Vec<Coverage> =
            (0..1001).map(|_| Coverage::from_lines(LINES, (0..LINES).filter(|_| random.bool()))).collect();
        assert!(cells.segments.len() * rows.len() > 2 * SEGMENTS_PER_TASK, "large enough for threads");

        let expected = rows.iter().map(|row| {
            let mut covered = [0.0; 200];
            row.lines().for_each(|line| covered[keys[line] as usize] += 1.0);
            [(1..200).fold(0.0, |sum, key| sum + covered[key] / key as f64)]
        });
        let (expected, rows) = (Vec::from_iter(expected), Vec::from_iter(&rows));
        for instructions in Instructions::available() {
            let sums = cells
                .fold_with(instructions, &rows, |[sum], cell, covered| [sum + covered / f64::from(cell.key)]);
            assert_eq!(sums, expected, "{instructions:?}");
        }
    }
}
