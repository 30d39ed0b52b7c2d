//! The formulas of docs/research/method.md written down as they stand, with no thought for speed.

use std::collections::BTreeMap;

use crate::rank::Formula;
use crate::select::Metric;

/// Whether a test covers each of the n lines.
pub type Row = Vec<bool>;

#[derive(Clone)]
pub struct Suite {
    pub n: usize,
    /// Each row, and whether its test fails.
    pub tests: Vec<(Row, bool)>,
}

fn count<T>(items: impl IntoIterator<Item = T>, holds: impl FnMut(&T) -> bool) -> f64 {
    items.into_iter().filter(holds).count() as f64
}

/// Turns 0/0 into 0.
fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

fn ones(row: &Row) -> f64 {
    count(row, |covered| **covered)
}

impl Suite {
    fn with(&self, row: &Row, fails: bool) -> Self {
        Self { n: self.n, tests: [&self.tests[..], &[(row.clone(), fails)]].concat() }
    }

    /// ef, ep, nf, np.
    fn spectrum(&self, line: usize) -> [f64; 4] {
        [(true, true), (true, false), (false, true), (false, false)]
            .map(|kind| count(&self.tests, |(row, fails)| (row[line], *fails) == kind))
    }

    pub fn scores(&self, formula: Formula) -> Vec<f64> {
        let score = |[ef, ep, nf, np]: [f64; 4]| match formula {
            Formula::Ochiai => ef / ((ef + nf) * (ef + ep)).sqrt(),
            Formula::Tarantula => (ef / (ef + nf)) / (ef / (ef + nf) + or_zero(ep / (ep + np))),
            Formula::Op2 => ef - ep / (ep + np + 1.0),
            Formula::Dstar if ep + nf == 0.0 => 2.0 * ef * ef,
            Formula::Dstar => ef * ef / (ep + nf),
            Formula::Jaccard => ef / (ef + nf + ep),
            Formula::Barinel => 1.0 - ep / (ep + ef),
            Formula::Wong2 => ef - ep,
            Formula::Posterior => unreachable!("no function of the four counts"),
        };
        (0..self.n).map(|line| or_zero(score(self.spectrum(line)))).collect()
    }

    fn lines_by<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
        (0..self.n).for_each(|line| groups.entry(key(line)).or_default().push(line));
        groups.into_values().collect()
    }

    fn groups(&self) -> Vec<Vec<usize>> {
        self.lines_by(|line| Vec::from_iter(self.tests.iter().map(|(row, _)| row[line])))
    }

    fn entropy(&self) -> f64 {
        let scores = self.scores(Formula::Tarantula);
        let sum: f64 = scores.iter().sum();
        scores.iter().filter(|&&score| score > 0.0).map(|score| -(score / sum) * (score / sum).log2()).sum()
    }

    fn entbug(&self) -> f64 {
        let ones: f64 = self.tests.iter().map(|(row, _)| ones(row)).sum();
        1.0 - (1.0 - 2.0 * or_zero(ones / (self.n * self.tests.len()) as f64)).abs()
    }

    fn ddu(&self) -> f64 {
        let m = self.tests.len() as f64;
        let equal = self.tests.iter().map(|(row, _)| count(&self.tests, |(other, _)| other == row) - 1.0);
        let diversity = 1.0 - or_zero(equal.sum::<f64>() / (m * (m - 1.0)));
        self.entbug() * diversity * self.groups().len() as f64 / self.n as f64
    }

    /// `scores` are the lines', under any formula.
    pub fn metric(&self, metric: Metric, scores: &[f64], alpha: f64, t: &Row) -> f64 {
        let n = self.n as f64;
        let lowest = scores.iter().copied().fold(f64::INFINITY, f64::min);
        let range = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max) - lowest;
        let w = |line: usize| if range <= 1e-12 { 1.0 } else { (scores[line] - lowest) / range };
        let failing = count(&self.tests, |(_, fails)| *fails);
        let after = self.with(t, false);
        match metric {
            Metric::Fdg => {
                let [split, cover] =
                    [Metric::Split, Metric::Cover].map(|part| self.metric(part, scores, alpha, t));
                alpha * split + (1.0 - alpha) * cover
            }
            Metric::Split => {
                let all: f64 = (0..self.n).map(w).sum();
                let effort =
                    |g: &Vec<usize>| g.iter().map(|&line| w(line) / all).sum::<f64>() * (g.len() - 1) as f64;
                1.0 - after.groups().iter().map(effort).sum::<f64>() / (n - 1.0).max(1.0)
            }
            Metric::Cover => (0..self.n).filter(|&line| t[line]).map(w).sum::<f64>() / n,
            Metric::Total => ones(t),
            Metric::Add => count(0..self.n, |&line| t[line] && self.tests.iter().all(|(row, _)| !row[line])),
            Metric::Prox => {
                let jaccard = |(row, _): &(Row, bool)| {
                    count(0..self.n, |&j| row[j] && t[j]) / count(0..self.n, |&j| row[j] || t[j])
                };
                or_zero(self.tests.iter().filter(|(_, fails)| *fails).map(jaccard).sum::<f64>() / failing)
            }
            Metric::S3 => {
                let term = |g: &Vec<usize>| {
                    or_zero(self.spectrum(g[0])[0] / failing)
                        * count(g, |j| t[**j]).min(count(g, |j| !t[**j]))
                };
                self.lines_by(|line| self.spectrum(line).map(f64::to_bits)).iter().map(term).sum()
            }
            Metric::Rapter => {
                -after.groups().iter().map(|g| g.len() as f64 / n * (g.len() - 1) as f64 / 2.0).sum::<f64>()
            }
            Metric::Flint => {
                let rate = or_zero(failing / self.tests.len() as f64);
                -rate * self.with(t, true).entropy() - (1.0 - rate) * after.entropy()
            }
            Metric::Tfd => (after.groups().len() - self.groups().len()) as f64,
            Metric::Entbug => after.entbug() - self.entbug(),
            Metric::Ddu => after.ddu() - self.ddu(),
            Metric::Gain => unreachable!("no metric of the paper"),
        }
    }
}

/// A tie takes its worst rank.
pub fn rank(score: f64, among: &[f64]) -> usize {
    among.iter().filter(|&&other| other >= score - 1e-12).count()
}
