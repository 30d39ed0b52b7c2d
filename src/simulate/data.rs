//! The results as JSON and CSV.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::{Experiment, Results, Score, Setting, TOPS};

#[derive(Serialize)]
struct Document<'a> {
    runs: Vec<RunRecord<'a>>,
    summary: Vec<SummaryRecord>,
}

#[derive(Serialize)]
struct RunRecord<'a> {
    subject: &'a str,
    #[serde(flatten)]
    setting: Setting,
    repeat: usize,
    known: &'a [String],
    asked: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    skipped: &'a [String],
    /// Only where it is not one for each answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    read: Option<usize>,
    ranks: Vec<&'a [usize]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line_ranks: Option<Vec<&'a [usize]>>,
}

#[derive(Serialize)]
struct SummaryRecord {
    #[serde(flatten)]
    setting: Setting,
    queries: usize,
    acc: BTreeMap<usize, f64>,
    map: f64,
}

pub fn write_json(out: &mut dyn Write, experiment: &Experiment, results: &[Results]) -> io::Result<()> {
    let mut runs = Vec::new();
    for Results { subject, runs: by_setting } in results {
        for (&setting, of_setting) in experiment.settings.iter().zip(by_setting) {
            runs.extend(of_setting.iter().map(|run| RunRecord {
                subject,
                setting,
                repeat: run.repeat,
                known: &run.known,
                asked: &run.asked,
                ranks: (0..=experiment.queries).map(|queries| run.ranks_after(queries)).collect(),
                skipped: &run.skipped,
                read: Some(run.read).filter(|&read| read != run.asked.len()),
                line_ranks: (0..=experiment.queries).map(|queries| run.line_ranks_after(queries)).collect(),
            }));
        }
    }
    let summary = summary(experiment, results).map(|(setting, queries, score)| SummaryRecord {
        setting,
        queries,
        acc: TOPS.into_iter().zip(score.acc).collect(),
        map: score.precision,
    });
    serde_json::to_writer(&mut *out, &Document { runs, summary: summary.collect() })?;
    writeln!(out)
}

/// The summary alone. No field can need quoting.
pub fn write_csv(out: &mut dyn Write, experiment: &Experiment, results: &[Results]) -> io::Result<()> {
    writeln!(
        out,
        "metric,alpha,noise,formula,queries,{},map",
        TOPS.map(|top| format!("acc@{top}")).join(",")
    )?;
    for (Setting { metric, alpha, noise, formula }, queries, score) in summary(experiment, results) {
        let acc = score.acc.map(|acc| acc.to_string()).join(",");
        writeln!(out, "{metric},{alpha},{noise},{formula},{queries},{acc},{}", score.precision)?;
    }
    Ok(())
}

/// A row for each setting and each number of queries.
fn summary(experiment: &Experiment, results: &[Results]) -> impl Iterator<Item = (Setting, usize, Score)> {
    let curves = experiment.settings.iter().zip(experiment.summarise(results));
    curves.flat_map(|(&setting, curve)| {
        curve.into_iter().enumerate().map(move |(queries, it)| (setting, queries, it))
    })
}
