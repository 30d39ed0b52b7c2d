//! mAP by queries, as an SVG picture.

use anyhow::Result;
use plotters::prelude::*;

use super::chart::{bounds, curves};
use super::{Experiment, Results};

const CHART_WIDTH: u32 = 640;
const LEGEND_ROW: i32 = 22;
const FONT: (&str, i32) = ("sans-serif", 16);

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub fn plot(experiment: &Experiment, results: &[Results]) -> Result<String> {
    let curves = curves(experiment, results);
    let (lowest, highest) = bounds(&curves);
    let legend_width = 70 + 8 * curves.iter().map(|curve| curve.name.len() as u32).max().unwrap_or(0);
    let height = (LEGEND_ROW as u32 * (curves.len() as u32 + 2)).max(440);

    let mut svg = String::new();
    {
        let page =
            SVGBackend::with_string(&mut svg, (CHART_WIDTH + legend_width, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let (area, legend) = page.split_horizontally(CHART_WIDTH);
        let mut chart = ChartBuilder::on(&area)
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(0..experiment.queries.max(1), lowest..highest)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(FONT)
            .x_desc("queries")
            .y_desc("mAP")
            .draw()?;

        for (index, curve) in curves.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            // Once the colours are used up, hollow points tell the curves apart.
            let point =
                if (index / COLOURS.len()).is_multiple_of(2) { colour.filled() } else { colour.into() };
            let points = || curve.scores.iter().map(|score| score.precision).enumerate();
            chart.draw_series(LineSeries::new(points(), colour.stroke_width(2)))?;
            chart.draw_series(points().map(|at| Circle::new(at, 4, point)))?;

            let y = LEGEND_ROW * (index as i32 + 1);
            legend.draw(&PathElement::new([(4, y), (36, y)], colour.stroke_width(2)))?;
            legend.draw(&Circle::new((20, y), 4, point))?;
            legend.draw(&Text::new(curve.name.as_str(), (44, y - 6), FONT))?;
        }
        page.present()?;
    }
    Ok(svg)
}
