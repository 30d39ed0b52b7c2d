//! Split and Cover, the two parts of FDG.

use std::ops::Range;

use super::cells::Cells;
use crate::rank::{Ranking, TIE, ratio};
use crate::spectrum::{Coverage, Groups, LineId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parts {
    pub split: f64,
    pub cover: f64,
}

impl Parts {
    pub fn fdg(self, alpha: f64) -> f64 {
        alpha * self.split + (1.0 - alpha) * self.cover
    }
}

/// Split and Cover for each of `rows`. Groups without weight add nothing to either, and are never read.
pub fn fdg_parts(groups: &Groups, ranking: &Ranking, rows: &[&Coverage]) -> Vec<Parts> {
    let stretches = weigh(groups, ranking);
    let mut masses = vec![0.0; groups.all().len()];
    stretches.iter().for_each(|it| masses[it.group] += it.weight * it.lines.len() as f64);

    // A cell is the lines of one weight in one group. Most formulas weigh a whole group alike.
    let weighty = stretches.into_iter().filter(|it| masses[it.group] > 0.0);
    let cells =
        Cells::new(weighty.flat_map(|it| it.lines.map(move |line| (line, (it.group, it.weight.to_bits())))));
    let sums = if cells.cells.iter().all(|cell| cell.size == groups.all()[cell.key.0].size as f64) {
        even_sums(cells, rows)
    } else {
        uneven_sums(cells, groups, &masses, rows)
    };

    let n = groups.line_count() as f64;
    let mass: f64 = masses.iter().sum();
    let effort: f64 =
        groups.all().iter().zip(&masses).map(|(group, mass)| mass * (group.size - 1) as f64).sum();
    let parts = sums.into_iter().map(|[saved, covered]| Parts {
        split: 1.0 - ratio(effort - saved, mass * (n - 1.0).max(1.0)),
        cover: ratio(covered, n),
    });
    parts.collect()
}

/// Neighbouring lines of one group and one weight. There are far fewer of these than of lines.
struct Stretch {
    lines: Range<LineId>,
    group: usize,
    weight: f64,
}

/// A line's weight is its score, min-max scaled; 1 where all scores are equal.
fn weigh(groups: &Groups, ranking: &Ranking) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (line, group) in groups.lines() {
        let score = ranking.line_score(line).unwrap_or_default();
        match stretches.last_mut() {
            Some(last) if (last.lines.end, last.group, last.weight) == (line, group, score) => {
                last.lines.end += 1
            }
            _ => stretches.push(Stretch { lines: line..line + 1, group, weight: score }),
        }
    }
    let lowest = stretches.iter().map(|it| it.weight).fold(f64::MAX, f64::min);
    let range = stretches.iter().map(|it| it.weight - lowest).fold(0.0, f64::max);
    stretches
        .iter_mut()
        .for_each(|it| it.weight = if range > TIE { (it.weight - lowest) / range } else { 1.0 });
    stretches
}

/// For each row, the weighted effort that it saves, and the weight that it covers. Each line is
/// spared the lines of its group from which the row parts it.
fn even_sums(cells: Cells<(usize, u64)>, rows: &[&Coverage]) -> Vec<[f64; 2]> {
    let cells = cells.map(|cell| f64::from_bits(cell.key.1));
    let sums = cells.fold(rows, |[saved, covered], cell, inside| {
        let weight = cell.key * inside;
        [saved + weight * (cell.size - inside), covered + weight]
    });
    sums.into_iter().map(|[saved, covered]| [2.0 * saved, covered]).collect()
}

/// A cell among the others of its group.
struct Share {
    weight: f64,
    group_size: f64,
    group_mass: f64,
    ends_group: bool,
}

/// As [`even_sums`], where a group may have several cells.
fn uneven_sums(
    cells: Cells<(usize, u64)>,
    groups: &Groups,
    masses: &[f64],
    rows: &[&Coverage],
) -> Vec<[f64; 2]> {
    let mut seen = 0.0;
    let cells = cells.map(|cell| {
        let (group, weight) = cell.key;
        let group_size = groups.all()[group].size as f64;
        seen = (seen + cell.size) % group_size;
        Share {
            weight: f64::from_bits(weight),
            group_size,
            group_mass: masses[group],
            ends_group: seen == 0.0,
        }
    });
    let sums = cells.fold(rows, |[saved, covered, lines, mass], cell, inside| {
        let Share { weight, group_size, group_mass, ends_group } = cell.key;
        let (lines, mass) = (lines + inside, mass + weight * inside);
        if ends_group {
            [saved + mass * (group_size - lines) + (group_mass - mass) * lines, covered + mass, 0.0, 0.0]
        } else {
            [saved, covered, lines, mass]
        }
    });
    sums.into_iter().map(|[saved, covered, ..]| [saved, covered]).collect()
}
