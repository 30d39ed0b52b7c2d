//! The top of a ranking, as rows that each format writes in its own way.

use std::collections::HashMap;
use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;

use crate::case::Case;
use crate::java::readable_names;
use crate::rank::Formula;
use crate::session::Session;
use crate::spectrum::{LineId, Method};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Level {
    #[default]
    Method,
    Line,
}

/// Its serialised form is the JSON output, on which scripts rely.
#[derive(Serialize)]
pub struct Report<'a> {
    #[serde(rename = "ranking")]
    pub(super) rows: Vec<Row<'a>>,
    #[serde(skip)]
    pub(super) case: &'a Case,
    #[serde(skip)]
    pub(super) formula: Formula,
    /// The ranks of the rows that were cut off.
    #[serde(skip)]
    left_out: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    pub rank: usize,
    pub score: f64,
    pub class: &'a str,
    pub method: &'a str,
    pub descriptor: &'a str,
    pub file: &'a str,
    pub line: u32,
    /// As a programmer writes it, with the parameters that tell overloads apart.
    name: String,
    /// Only in a case that was collected with `--since`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changed: Option<bool>,
    /// How many share its rank, itself included.
    #[serde(skip)]
    pub tied: usize,
    #[serde(skip)]
    pub owner: &'a Method,
}

impl<'a> Report<'a> {
    pub fn new(case: &'a Case, session: &Session, level: Level, top: Option<usize>) -> Self {
        let (program, ranking) = (&case.spectrum.program, session.ranking());
        let ranked: Vec<(LineId, usize, f64)> = match level {
            Level::Method => ranking.methods().iter().map(|it| (it.line, it.rank, it.score)).collect(),
            Level::Line => ranking.lines().iter().map(|it| (it.line, it.rank, it.score)).collect(),
        };
        let names = readable_names(program.methods());
        let row = |(line, rank, score), tied| {
            let owner = program.method(program.method_of(line));
            let Method { class, name, descriptor, file, .. } = owner;
            Row {
                rank,
                score,
                class,
                method: name,
                descriptor,
                file,
                line: program.line_number(line),
                name: names[program.method_of(line)].clone(),
                changed: case.spectrum.changes.as_ref().map(|changes| match level {
                    Level::Method => changes.has_method(program, program.method_of(line)),
                    Level::Line => changes.has_line(line),
                }),
                tied,
                owner,
            }
        };
        let ties = ranked.chunk_by(|a, b| a.1 == b.1);
        let mut rows: Vec<_> = ties.flat_map(|tie| tie.iter().map(|&it| row(it, tie.len()))).collect();
        let left_out = rows.drain(top.unwrap_or(usize::MAX).min(rows.len())..).map(|row| row.rank).collect();
        Self { rows, case, formula: session.settings().formula, left_out }
    }

    /// Says what was cut off, if anything was.
    pub fn remainder(&self) -> Option<String> {
        let last = self.rows.last().map(|row| row.rank);
        match (self.left_out.len(), self.left_out.iter().take_while(|&&rank| Some(rank) == last).count()) {
            (0, _) => None,
            (more, 0) => Some(format!("{more} more")),
            (more, tied) => Some(format!("{more} more, {tied} of them tied with the last")),
        }
    }

    /// Each row's file as an editor started in the current folder would find it, or else as the case names it.
    pub(super) fn paths(&self) -> Vec<String> {
        let here = std::env::current_dir().unwrap_or_default();
        let nearest = |path: &Path| path.strip_prefix(&here).unwrap_or(path).display().to_string();
        let find =
            |row: &Row| self.case.source_path(row.owner).map_or(row.file.to_owned(), |path| nearest(&path));
        let mut found = HashMap::new();
        self.rows.iter().map(|row| found.entry(row.file).or_insert_with(|| find(row)).clone()).collect()
    }
}

impl Row<'_> {
    pub fn name(&self) -> String {
        self.name.clone()
    }

    /// `=4` where it ties.
    pub fn shown_rank(&self) -> String {
        format!("{}{}", if self.tied > 1 { "=" } else { "" }, self.rank)
    }

    pub fn shown_score(&self, formula: Formula) -> String {
        match formula {
            Formula::Posterior => format!("{:.1}%", 100.0 * self.score),
            _ => format!("{:.3}", self.score),
        }
    }
}
