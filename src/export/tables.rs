//! The ranking as a table. Names come from outside, so each format keeps them from being obeyed.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Report;
use crate::printable::printable;

const HEADINGS: [&str; 4] = ["Rank", "Score", "Method", "Where"];

/// A longer name does not push every other row's last column away.
const WIDEST_COLUMN: usize = 60;

fn cells(report: &Report) -> Vec<[String; 4]> {
    let rows = report.rows.iter().zip(report.paths());
    rows.map(|(row, path)| {
        let name = row.name() + if row.changed == Some(true) { " [changed]" } else { "" };
        [row.shown_rank(), row.shown_score(report.formula), name, format!("{path}:{}", row.line)]
    })
    .map(|cells| cells.map(|cell| printable(&cell).into_owned()))
    .collect()
}

/// If the table is wider than `columns`, each place goes beneath its name.
pub fn text(report: &Report, columns: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut table = cells(report);
    table.insert(0, HEADINGS.map(str::to_owned));
    let widest =
        |column: usize| table.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST_COLUMN);
    let [ranks, scores, names] = [0, 1, 2].map(widest);
    let indent = ranks + scores + 4;
    let fits =
        table.iter().all(|[.., name, place]| indent + names.max(name.width()) + 2 + place.width() <= columns);
    for (row, [rank, score, name, place]) in table.iter().enumerate() {
        write!(out, "{rank:>ranks$}  {score:>scores$}  {name}")?;
        let padding = names.saturating_sub(name.width());
        match (fits, row) {
            (true, _) => writeln!(out, "{:padding$}  {place}", "")?,
            (false, 0) => writeln!(out)?,
            (false, _) => writeln!(out, "\n{:indent$}  {place}", "")?,
        }
    }
    Ok(())
}

pub fn markdown(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "| {} |\n|---:|---:|---|---|", HEADINGS.join(" | "))?;
    for [rank, score, name, place] in cells(report) {
        writeln!(out, "| {rank} | {score} | {} | {} |", markdown_text(&name), markdown_text(&place))?;
    }
    Ok(())
}

/// A code span where nothing could end it or its cell, and otherwise text with each mark escaped.
pub fn markdown_text(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._$/:-(), []".contains(c)) {
        return format!("`{text}`");
    }
    markdown_escaped(text)
}

pub fn markdown_escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            _ if c.is_ascii_punctuation() => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn csv(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // Built in memory, as the CSV writer would hide that a failure is only a closed pipe.
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["rank", "score", "class", "method", "descriptor", "file", "line"])?;
    for row in &report.rows {
        let [class, method, descriptor, file] =
            [row.class, row.method, row.descriptor, row.file].map(csv_text);
        table.serialize((row.rank, row.score, class, method, descriptor, file, row.line))?;
    }
    table.flush()?;
    out.write_all(table.get_ref())
}

/// A spreadsheet takes a cell that starts with an apostrophe as text.
fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, printable(text))
}
