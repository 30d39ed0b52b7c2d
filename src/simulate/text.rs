//! The results as tables and a chart.

use std::io::{self, Write};

use super::calibration::{Band, calibration};
use super::chart::{Curve, curves, write_chart};
use super::{Answers, Experiment, Results, Run, Score, TOPS};
use crate::plural::counted;
use crate::rank::Formula;

/// After how many queries the comparison gives mAP, beside the last.
const MILESTONES: [usize; 5] = [0, 1, 3, 5, 10];

pub fn write_text(out: &mut dyn Write, experiment: &Experiment, results: &[Results]) -> io::Result<()> {
    let runs: usize = results.iter().filter_map(|subject| subject.runs.first()).map(Vec::len).sum();
    let each = if experiment.settings.len() > 1 { " for each setting" } else { "" };
    writeln!(out, "{}, {}{each}", counted(results.len(), "subject"), counted(runs, "run"))?;
    writeln!(out, "acc@k counts the subjects with a faulty method ranked k or better.")?;

    let curves = curves(experiment, results);
    for Curve { setting, name, scores } in &curves {
        // With a single run, the ranks themselves say more than any score.
        let only_run =
            results.first().and_then(|subject| subject.runs[*setting].first()).filter(|_| runs == 1);
        writeln!(out, "\n{name}\nqueries{}     mAP{}", acc_headings(), only_run.map_or("", |_| "  ranks"))?;
        for (queries, score) in scores.iter().enumerate() {
            let ranks =
                only_run.iter().flat_map(|run| run.ranks_after(queries)).map(|rank| format!("  {rank}"));
            writeln!(
                out,
                "{queries:7}{}{:8.3}{}",
                acc_cells(score),
                score.precision,
                String::from_iter(ranks)
            )?;
        }
        write_remarks(out, experiment, results, *setting)?;
    }
    if curves.len() > 1 {
        write_comparison(out, &curves, experiment.queries)?;
    }
    write_chart(out, &curves, experiment.queries)
}

/// On lines, on what was read beside the answers, and on whether a person could trust the percentages.
fn write_remarks(
    out: &mut dyn Write,
    experiment: &Experiment,
    results: &[Results],
    setting: usize,
) -> io::Result<()> {
    let runs = || results.iter().flat_map(|subject| &subject.runs[setting]);
    let last = experiment.queries;
    if runs().any(|run| run.line_ranks_after(0).is_some()) {
        let [before, after] = [0, last].map(|queries| {
            let score = |run: &Run| Score::of(run.line_ranks_after(queries).unwrap_or_default());
            Score::over(results.iter().map(|subject| subject.runs[setting].iter().map(score))).acc
        });
        let ([first, ..], [then, within_three, ..]) = (before, after);
        writeln!(
            out,
            "Lines: acc@1 {first:.1} at first; acc@1 {then:.1} and acc@3 {within_three:.1} after {last}."
        )?;
    }
    let sum = |of: fn(&Run) -> usize| runs().map(of).sum::<usize>();
    let (answers, skipped, read) =
        (sum(|run| run.asked.len()), sum(|run| run.skipped.len()), sum(|run| run.read));
    if read != answers {
        writeln!(out, "In all: {}, {read} read, {skipped} skipped.", counted(answers, "answer"))?;
    }
    if experiment.answers == Answers::Person && experiment.settings[setting].formula == Formula::Posterior {
        writeln!(out, "leader shown at   times  faulty")?;
        for Band { from, to, times, right } in calibration(runs()).into_iter().filter(|band| band.times > 0) {
            writeln!(out, "{from:7} to {to:3}%{times:8}{:7.0}%", 100.0 * right as f64 / times as f64)?;
        }
    }
    Ok(())
}

/// A row for each setting.
fn write_comparison(out: &mut dyn Write, curves: &[Curve], last: usize) -> io::Result<()> {
    let milestones = || MILESTONES.into_iter().filter(|&queries| queries < last).chain([last]);
    let width = curves.iter().map(|curve| curve.name.len()).max().unwrap_or(0);
    let acc_width = acc_headings().len();
    writeln!(out, "\n{:width$}{:>acc_width$}   mAP after", "", format!("after {last}"))?;
    let headings = String::from_iter(milestones().map(|queries| format!("{queries:7}")));
    writeln!(out, "{:width$}{} {headings}", "", acc_headings())?;
    for Curve { name, scores, .. } in curves {
        let precisions =
            String::from_iter(milestones().map(|queries| format!("{:7.3}", scores[queries].precision)));
        writeln!(out, "{name:width$}{} {precisions}", acc_cells(&scores[last]))?;
    }
    Ok(())
}

fn acc_headings() -> String {
    TOPS.map(|top| format!("{:>8}", format!("acc@{top}"))).concat()
}

fn acc_cells(score: &Score) -> String {
    score.acc.map(|acc| format!("{acc:8.1}")).concat()
}
