//! The inner loop of every metric: counts each candidate's lines in each cell.
//!
//! Candidates go through in tiles, one to a vector lane. A lane's sums always run over the cells in
//! order, so no score depends on the instructions, on the threads or on the other candidates.

use std::array;

use rayon::prelude::*;

use super::cells::{Cell, Cells, Segment};
use super::tile::{LANES, Tile};
use crate::spectrum::Coverage;

/// About how many segments a thread should count before it is worth waking.
const SEGMENTS_PER_TASK: usize = 1 << 21;

impl<K: Sync> Cells<K> {
    /// For each row, folds over the cells in order. `step` takes the sums so far, a cell, and how
    /// many of its lines the row covers. Keep it to arithmetic, which can be done for all lanes at once.
    pub fn fold<const N: usize>(
        &self,
        rows: &[&Coverage],
        step: impl Fn([f64; N], &Cell<K>, f64) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        self.fold_with(Instructions::fastest(), rows, step)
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
        let scan = |tile: &mut Tile, (rows, sums): (&[&Coverage], &mut [[f64; N]])| match instructions {
            // SAFETY: only `Instructions::fastest` names AVX2, where the CPU has it.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { self.scan_avx2(tile, rows, &step, sums) },
            Instructions::Portable => self.scan(tile, rows, Tile::count, &step, sums),
        };
        let mut sums = vec![[0.0; N]; rows.len()];
        let rows_per_task = (SEGMENTS_PER_TASK / (self.segments.len() + 1) + 1).next_multiple_of(LANES);
        if rows.len() <= 2 * rows_per_task {
            scan(&mut Tile::default(), (rows, &mut sums));
        } else {
            let tasks = rows.par_chunks(rows_per_task).zip(sums.par_chunks_mut(rows_per_task));
            tasks.for_each_init(Tile::default, scan);
        }
        sums
    }

    /// Has the whole loop, with `step` inlined, compiled for AVX2.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn scan_avx2<const N: usize>(
        &self,
        tile: &mut Tile,
        rows: &[&Coverage],
        step: &impl Fn([f64; N], &Cell<K>, f64) -> [f64; N],
        sums: &mut [[f64; N]],
    ) {
        self.scan(tile, rows, |tile, segments| tile.count_avx2(segments), step, sums);
    }

    #[inline(always)]
    fn scan<const N: usize>(
        &self,
        tile: &mut Tile,
        rows: &[&Coverage],
        count: impl Fn(&Tile, &[Segment]) -> [i32; LANES],
        step: &impl Fn([f64; N], &Cell<K>, f64) -> [f64; N],
        sums: &mut [[f64; N]],
    ) {
        for (rows, sums) in rows.chunks(LANES).zip(sums.chunks_mut(LANES)) {
            tile.fill(rows, &self.words);
            let mut lanes = [[0.0; LANES]; N];
            for cell in &self.cells {
                for (lane, &covered) in count(tile, &self.segments[cell.segments.clone()]).iter().enumerate()
                {
                    let next = step(array::from_fn(|sum| lanes[sum][lane]), cell, f64::from(covered));
                    lanes.iter_mut().zip(next).for_each(|(sum, next)| sum[lane] = next);
                }
            }
            for (lane, sums) in sums.iter_mut().enumerate() {
                *sums = array::from_fn(|sum| lanes[sum][lane]);
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Instructions {
    fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return Self::Avx2;
        }
        Self::Portable
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_of_instructions_gives_the_same_bits_as_a_loop_over_lines() {
        const LINES: usize = 1500;
        let mut random = fastrand::Rng::with_seed(1);
        let keys: Vec<u32> =
            (0..LINES).map(|_| random.u32(1..200)).map(|key| if key > 120 { 1 } else { key }).collect();
        let cells = Cells::new(keys.iter().copied().enumerate());
        // Enough for threads, and odd, so that the last tile is not full.
        let count = (3 * SEGMENTS_PER_TASK / cells.segments.len()) | 1;
        let rows: Vec<Coverage> =
            (0..count).map(|_| Coverage::from_lines(LINES, (0..LINES).filter(|_| random.bool()))).collect();

        let expected = rows.iter().map(|row| {
            let mut covered = [0.0; 200];
            row.lines().for_each(|line| covered[keys[line] as usize] += 1.0);
            [(1..200).fold(0.0, |sum, key| sum + covered[key] / key as f64)]
        });
        let (expected, rows) = (Vec::from_iter(expected), Vec::from_iter(&rows));
        for instructions in [Instructions::fastest(), Instructions::Portable] {
            let sums = cells
                .fold_with(instructions, &rows, |[sum], cell, covered| [sum + covered / f64::from(cell.key)]);
            assert_eq!(sums, expected, "{instructions:?}");
        }
    }
}
