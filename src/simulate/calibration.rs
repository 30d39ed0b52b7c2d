//! How often the leading method is the faulty one, by the probability that it is shown with.

use super::Run;

/// In percent.
const EDGES: [usize; 6] = [0, 30, 50, 70, 90, 100];

#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub from: usize,
    pub to: usize,
    pub times: usize,
    pub right: usize,
}

/// Counts every ranking that an answer led to.
pub fn calibration<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Vec<Band> {
    let mut bands =
        Vec::from_iter(EDGES.windows(2).map(|it| Band { from: it[0], to: it[1], times: 0, right: 0 }));
    for run in runs {
        for (queries, score) in run.leading_scores.iter().enumerate().skip(1) {
            if let Some(band) = bands.iter_mut().rfind(|band| 100.0 * score >= band.from as f64) {
                band.times += 1;
                band.right += usize::from(run.ranks_after(queries).first() == Some(&1));
            }
        }
    }
    bands
}
