//! mAP, drawn in characters.

use std::io::{self, Write};

use super::{Experiment, Results, Score};
use crate::rank::ratio;

const WIDTH: usize = 60;
const HEIGHT: usize = 16;

/// More curves than this hide each other.
const MOST_CURVES: usize = 4;

/// One setting's scores after 0, 1, ... queries.
pub struct Curve {
    /// An index into [`Experiment::settings`].
    pub setting: usize,
    pub name: String,
    pub scores: Vec<Score>,
}

impl Curve {
    /// mAP on the straight line between the two nearest numbers of queries.
    fn at(&self, queries: f64) -> f64 {
        let [before, after] =
            [queries.floor(), queries.ceil()].map(|queries| self.scores[queries as usize].precision);
        before + (after - before) * queries.fract()
    }
}

/// A curve for each setting that differs from those before it.
pub fn curves(experiment: &Experiment, results: &[Results]) -> Vec<Curve> {
    let summary = experiment.summarise(results);
    let curve = |(setting, name): (usize, String)| Curve { setting, name, scores: summary[setting].clone() };
    experiment.named_settings().into_iter().map(curve).collect()
}

/// The lowest and the highest mAP, widened until each quarter of the way is a round number.
pub fn bounds(curves: &[Curve]) -> (f64, f64) {
    const STEPS: f64 = 40.0;
    let steps = || curves.iter().flat_map(|curve| &curve.scores).map(|score| score.precision * STEPS);
    let lowest = steps().fold(STEPS, f64::min).floor();
    let range = 4.0 * ((steps().fold(0.0, f64::max) - lowest) / 4.0).ceil().max(1.0);
    let lowest = lowest.min(STEPS - range);
    (lowest / STEPS, (lowest + range) / STEPS)
}

pub fn write_chart(out: &mut dyn Write, curves: &[Curve], last: usize) -> io::Result<()> {
    if curves.len() > MOST_CURVES || last == 0 {
        write_bars(out, curves, last)
    } else {
        write_lines(out, curves, last)
    }
}

/// A bar for where each curve ends, best first.
fn write_bars(out: &mut dyn Write, curves: &[Curve], last: usize) -> io::Result<()> {
    let mut bars = Vec::from_iter(curves.iter().map(|curve| (&curve.name, curve.scores[last].precision)));
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let width = bars.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let room = WIDTH.saturating_sub(width).max(WIDTH / 3) as f64;
    writeln!(out, "\nmAP after {last}")?;
    bars.iter().try_for_each(|&(name, precision)| {
        let length = (room * ratio(precision, bars[0].1)).round() as usize;
        writeln!(out, "{name:width$}  {precision:.3} {}", "■".repeat(length))
    })
}

/// Letters mark the curves, so the chart needs no colour.
fn write_lines(out: &mut dyn Write, curves: &[Curve], last: usize) -> io::Result<()> {
    let (lowest, highest) = bounds(curves);
    let row_of =
        |precision: f64| ((highest - precision) / (highest - lowest) * HEIGHT as f64).round() as usize;
    let ticks = || (0..=last).step_by(last.div_ceil(10)).map(|queries| (queries, queries * WIDTH / last));
    let letters = || curves.iter().zip('a'..);

    let mut grid = [[' '; WIDTH + 1]; HEIGHT + 1];
    for curve in curves {
        (0..=WIDTH).for_each(|x| grid[row_of(curve.at((x * last) as f64 / WIDTH as f64))][x] = '·');
    }
    for (curve, letter) in letters() {
        for (queries, x) in ticks() {
            let cell = &mut grid[row_of(curve.scores[queries].precision)][x];
            *cell = if matches!(cell, ' ' | '·') { letter } else { '*' };
        }
    }

    writeln!(out, "\n  mAP")?;
    for (y, row) in grid.iter().enumerate() {
        let precision = highest - (highest - lowest) * y as f64 / HEIGHT as f64;
        let axis = if y % 4 == 0 { format!("{precision:.3} ┤") } else { "      │".to_owned() };
        writeln!(out, "{axis}{}", String::from_iter(row).trim_end())?;
    }
    let numbers = ticks().fold(String::new(), |numbers, (queries, x)| format!("{numbers:x$}{queries}"));
    writeln!(out, "      └{}\n       {numbers} queries\n", "─".repeat(WIDTH + 1))?;
    letters().try_for_each(|(curve, letter)| writeln!(out, "       {letter} {}", curve.name))?;
    if grid.as_flattened().contains(&'*') {
        writeln!(out, "       * several")?;
    }
    Ok(())
}
