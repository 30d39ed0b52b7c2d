//! The nine metrics that the paper compares FDG with. Each gives a score for each of `rows`.

use rustc_hash::FxHashMap;

use super::cells::Cells;
use crate::rank::{Evidence, ratio, tarantula};
use crate::spectrum::{Counts, Coverage, Groups, Outcome, Word};

/// Lines covered.
pub fn total(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    cells_by_counts(groups, |_| Some(())).sum(rows, |_, covered| covered)
}

/// Lines covered that no test covers.
pub fn add(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    cells_by_counts(groups, |counts| (counts.total() == 0).then_some(())).sum(rows, |_, covered| covered)
}

/// The mean Jaccard similarity to the failing tests.
pub fn prox(evidence: Evidence, rows: &[&Coverage]) -> Vec<f64> {
    // The first cell, of all lines, gives the row's own size. Each failing test is a further one.
    let all = evidence.groups.lines().map(|(line, _)| (line, None));
    let failing = evidence.tests().filter(|&(_, outcome)| outcome == Outcome::Fail).enumerate();
    let cells = Cells::new(
        all.chain(failing.flat_map(|(id, (test, _))| test.lines().map(move |line| (line, Some(id))))),
    );
    let sums = cells.fold(rows, |[size, sum], cell, shared| match cell.key {
        None => [shared, sum],
        Some(_) => [size, sum + shared / (size + cell.size - shared)],
    });
    sums.into_iter().map(|[_, sum]| ratio(sum, evidence.groups.tests().failing)).collect()
}

/// How evenly it divides the lines that have the same counts, weighted by their share of the failing tests.
pub fn s3(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    let cells = cells_by_counts(groups, |counts| (counts.failing > 0).then_some(counts));
    let sums =
        cells.sum(rows, |cell, covered| f64::from(cell.key.failing) * covered.min(cell.size - covered));
    sums.into_iter().map(|sum| ratio(sum, groups.tests().failing)).collect()
}

/// The effort that would still be wasted within groups, negated.
pub fn rapter(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    let cells = divisible(groups);
    let pairs: f64 = cells.cells.iter().map(|cell| cell.size * (cell.size - 1.0) / 2.0).sum();
    let parted = cells.sum(rows, |cell, covered| covered * (cell.size - covered));
    let n = groups.line_count() as f64;
    parted.into_iter().map(|parted| ratio(parted - pairs, n)).collect()
}

/// The expected entropy of Tarantula's scores after the answer, in bits, negated.
pub fn flint(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    let tests = groups.tests();
    // A line's score and its share of the entropy: if the row misses it, then if the row covers it.
    let terms = |counts: Counts, outcome: Outcome| {
        [counts, counts + outcome.into()].map(|counts| {
            let score = tarantula(counts, tests + outcome.into());
            (score, if score > 0.0 { score * score.log2() } else { 0.0 })
        })
    };
    let cells = cells_by_counts(groups, Some)
        .map(|cell| [terms(cell.key, Outcome::Fail), terms(cell.key, Outcome::Pass)]);
    let sums = cells.fold(rows, |[fail, fail_logs, pass, pass_logs], cell, covered| {
        let missed = cell.size - covered;
        let [[fail_out, fail_in], [pass_out, pass_in]] = cell.key;
        [
            fail + (missed * fail_out.0 + covered * fail_in.0),
            fail_logs + (missed * fail_out.1 + covered * fail_in.1),
            pass + (missed * pass_out.0 + covered * pass_in.0),
            pass_logs + (missed * pass_out.1 + covered * pass_in.1),
        ]
    });
    let entropy = |sum: f64, logs: f64| if sum > 0.0 { sum.log2() - logs / sum } else { 0.0 };
    let failure_rate = ratio(tests.failing, tests.total());
    let expected = sums.into_iter().map(|[fail, fail_logs, pass, pass_logs]| {
        failure_rate * entropy(fail, fail_logs) + (1.0 - failure_rate) * entropy(pass, pass_logs)
    });
    expected.map(|entropy| 0.0 - entropy).collect()
}

/// Groups gained.
pub fn tfd(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    divisible(groups).sum(rows, |cell, covered| f64::from(covered * (cell.size - covered) > 0.0))
}

/// How much nearer to a half it brings the matrix's density.
pub fn entbug(groups: &Groups, rows: &[&Coverage]) -> Vec<f64> {
    let matrix = Matrix::of(groups);
    total(groups, rows).into_iter().map(|ones| matrix.with_row(ones).balance() - matrix.balance()).collect()
}

/// The gain in density × diversity × uniqueness.
pub fn ddu(evidence: Evidence, rows: &[&Coverage]) -> Vec<f64> {
    let groups = evidence.groups;
    let mut copies: FxHashMap<&[Word], f64> = FxHashMap::default();
    evidence.tests().for_each(|(test, _)| *copies.entry(test.words()).or_default() += 1.0);
    let equal_pairs: f64 = copies.values().map(|copies| copies * (copies - 1.0)).sum();

    let ddu = |matrix: Matrix, equal_pairs: f64, group_count: f64| {
        let diversity = 1.0 - ratio(equal_pairs, matrix.rows * (matrix.rows - 1.0));
        matrix.balance() * diversity * ratio(group_count, matrix.columns)
    };
    let (matrix, group_count) = (Matrix::of(groups), groups.all().len() as f64);
    let before = ddu(matrix, equal_pairs, group_count);
    let scores = rows.iter().zip(total(groups, rows)).zip(tfd(groups, rows)).map(|((row, ones), gained)| {
        // A row that splits a group is the copy of no test.
        let copies = if gained > 0.0 { 0.0 } else { copies.get(row.words()).copied().unwrap_or(0.0) };
        ddu(matrix.with_row(ones), equal_pairs + 2.0 * copies, group_count + gained) - before
    });
    scores.collect()
}

/// The shape of the tests' coverage matrix.
#[derive(Clone, Copy)]
struct Matrix {
    rows: f64,
    columns: f64,
    ones: f64,
}

impl Matrix {
    fn of(groups: &Groups) -> Self {
        let ones =
            groups.all().iter().map(|group| group.size as f64 * f64::from(group.covered_by.total())).sum();
        Self { rows: groups.tests().total().into(), columns: groups.line_count() as f64, ones }
    }

    fn with_row(self, ones: f64) -> Self {
        Self { rows: self.rows + 1.0, ones: self.ones + ones, ..self }
    }

    /// 1 where half of the bits are set, falling to 0 where none or all are.
    fn balance(self) -> f64 {
        1.0 - (1.0 - 2.0 * ratio(self.ones, self.rows * self.columns)).abs()
    }
}

/// Cells of lines by the tests that cover them. `key` gives `None` for lines that do not matter.
fn cells_by_counts<K: Copy + Ord>(groups: &Groups, key: impl Fn(Counts) -> Option<K>) -> Cells<K> {
    Cells::new(groups.lines().filter_map(|(line, group)| Some((line, key(groups.all()[group].covered_by)?))))
}

/// A cell for each group of several lines.
fn divisible(groups: &Groups) -> Cells<usize> {
    Cells::new(groups.lines().filter(|&(_, group)| groups.all()[group].size > 1))
}
