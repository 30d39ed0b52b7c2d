//! GZoltar's three files: a matrix, the names of its columns (spectra) and the names of its rows (tests).

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Functions, Line, Listing};
use crate::case::formats::results::{Reported, Status, failure_from};
use crate::case::input::limits;
use crate::case::input::remarks::OddRecord;
use crate::case::input::text::Text;
use crate::spectrum::Outcome;

/// Fields may be parted by a spreadsheet's marks.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// Whether the start of a file, which may end within a long row, is a matrix's.
pub fn is_matrix(start: &str) -> bool {
    let row = start.lines().next().unwrap_or_default();
    let mut cells = row.split_whitespace().peekable();
    let mut bits = 0;
    while cells.next_if(|cell| matches!(*cell, "0" | "1")).is_some() {
        bits += 1;
    }
    match (cells.next(), cells.next()) {
        (Some("+" | "-"), None) => bits > 0,
        (None, _) => row.len() == start.len() && bits > 100,
        _ => false,
    }
}

pub fn is_spectra(start: &str) -> bool {
    let mut rows = start.lines().map(cell).filter(|row| !row.is_empty());
    match rows.next() {
        Some(header) if is_spectra_header(header) => rows.next().is_some_and(|row| row.contains('#')),
        Some(first) => column(first).is_some(),
        None => false,
    }
}

pub fn is_tests(start: &str) -> bool {
    let mut header = start.lines().next().unwrap_or_default().split(SEPARATORS).map(cell);
    ["name", "outcome"].iter().all(|name| header.next().is_some_and(|cell| cell.eq_ignore_ascii_case(name)))
}

fn is_spectra_header(row: &str) -> bool {
    ["name", "component"].iter().any(|header| row.eq_ignore_ascii_case(header))
}

fn cell(text: &str) -> &str {
    text.trim_end_matches(SEPARATORS).trim().trim_matches('"').trim()
}

pub struct Spectra {
    /// One unit of one line for each column that names a line, in order.
    pub listing: Listing,
    /// For each of the matrix's columns, whether it does.
    pub names_a_line: Vec<bool>,
}

pub fn read_spectra(text: &mut Text) -> Result<Spectra> {
    // A class's file depends on which other classes there are, so at first the class stands in for it.
    let mut by_class = Listing::default();
    let mut names_a_line = Vec::new();
    text.each_line(|row| {
        let row = cell(row);
        if row.is_empty() || is_spectra_header(row) || row.starts_with("sep=") {
            return Ok(());
        }
        let column = column(row);
        // A title is no column. Were it one, the matrix would be found too wide.
        names_a_line.extend(row.contains('#').then_some(column.is_some()));
        limits::check_count(names_a_line.len(), limits::LINES, "lines")?;
        let Some(Column { class, method, number }) = column else {
            bail!(OddRecord(format!("\"{}\" names no line", limits::excerpt(row))));
        };
        let line = [Line { number, covered: false }];
        let Some((name, parameters)) = method else {
            return by_class.add_file(&class, &line, Functions::default());
        };
        // A spreadsheet takes the commas between parameters for its own, and writes them back its own way.
        let parameters = &parameters.replace(['"', ' '], "").replace(SEPARATORS, ",");
        let constructs = class.rsplit('.').next().is_some_and(|simple| {
            simple == name || simple.strip_suffix(name).is_some_and(|outer| outer.ends_with('$'))
        });
        by_class.add_method(&class, [&class, if constructs { "<init>" } else { name }, parameters], &line)
    })?;
    if let Some(odd) = text.remarks.first_odd_record.as_ref().filter(|_| !names_a_line.contains(&true)) {
        bail!("{odd}. Run GZoltar with its granularity set to line");
    }
    let files = files_of_classes(&by_class);
    let mut listing = Listing::default();
    for unit in by_class.units() {
        let file = &files[unit.key.file()];
        match unit.key.method() {
            Some(method) => listing.add_method(file, method, unit.lines)?,
            None => listing.add_file(file, unit.lines, Functions::default())?,
        }
    }
    Ok(Spectra { listing, names_a_line })
}

/// GZoltar names no files, and a `$` may part an inner class from its outer, or belong to the outer's name.
fn files_of_classes(by_class: &Listing) -> FxHashMap<&str, String> {
    let classes: FxHashSet<&str> = by_class.units().map(|unit| unit.key.file()).collect();
    // For each class: the outermost class around it that is listed, and the one that its name suggests.
    let outers: FxHashMap<&str, (&str, &str)> = (classes.iter())
        .map(|&class| {
            let simple = class.rfind('.').map_or(0, |dot| dot + 1);
            let parts_two = |&dollar: &usize| dollar > simple && !class[..dollar].ends_with('$');
            let prefixes: Vec<&str> = class
                .match_indices('$')
                .map(|(at, _)| at)
                .filter(parts_two)
                .take(32)
                .map(|at| &class[..at])
                .collect();
            let listed = prefixes.iter().copied().find(|outer| classes.contains(outer)).unwrap_or(class);
            // A name that starts with `$` has another by custom, as `$Gson$Types` has. None goes on with a digit.
            let has_own_dollar = |outer: &&str| {
                class[simple..].starts_with('$') && class[outer.len() + 1..].starts_with(char::is_alphabetic)
            };
            let own = usize::from(prefixes.first().is_some_and(has_own_dollar));
            let suggested = prefixes.get(own).copied().filter(|outer| outer.len() < listed.len());
            (class, (listed, suggested.unwrap_or(listed)))
        })
        .collect();
    // Two classes, neither within the other, that have the same line are not in one file.
    let mut holders = FxHashMap::default();
    let mut refuted = FxHashSet::default();
    for unit in by_class.units() {
        let (listed, suggested) = outers[unit.key.file()];
        if listed != suggested
            && *holders.entry((suggested, unit.lines[0].number)).or_insert(listed) != listed
        {
            refuted.insert(suggested);
        }
    }
    let file = |(class, (listed, suggested))| {
        let outermost: &str = if refuted.contains(suggested) { listed } else { suggested };
        (class, format!("{}.java", outermost.replace('.', "/")))
    };
    outers.into_iter().map(file).collect()
}

struct Column<'a> {
    class: String,
    /// Its name, and its parameters in their brackets.
    method: Option<(&'a str, &'a str)>,
    number: u32,
}

/// `pkg$Class#method(int,int):12`, or the older `pkg.Class#12`.
fn column(row: &str) -> Option<Column<'_>> {
    let (class, rest) = row.split_once('#')?;
    if class.is_empty() || row.contains('\0') || class.contains(char::is_whitespace) {
        return None;
    }
    if let Ok(number) = rest.parse() {
        return Some(Column { class: class.to_owned(), method: None, number });
    }
    let (method, number) = rest.rsplit_once(':')?;
    let number = cell(number.split(SEPARATORS).next()?);
    let class = class.replacen('$', ".", 1).trim_start_matches('.').to_owned();
    Some(Column { class, method: Some(method.split_at(method.find('(')?)), number: number.parse().ok()? })
}

/// GZoltar quotes nothing, and both names and traces hold commas, so a row is parted at its outcome.
pub fn read_tests(text: &mut Text) -> Result<Vec<Reported>> {
    let mut tests = Vec::new();
    let mut name_bytes = 0;
    text.each_line(|row| {
        let parted = row.match_indices(SEPARATORS).find_map(|(at, _)| {
            let mut fields = row[at + 1..].splitn(3, SEPARATORS);
            let outcome = cell(fields.next()?);
            let fails = ["PASS", "FAIL"].iter().position(|word| outcome.eq_ignore_ascii_case(word))? == 1;
            Some((cell(&row[..at]), fails, cell(fields.nth(1).unwrap_or_default())))
        });
        // Any other row is the header, or more of a trace. The count is checked against the matrix.
        if let Some((name, fails, trace)) = parted {
            let status = if fails { Status::Failed(failure_from(&unfolded(trace))) } else { Status::Passed };
            Reported { name: name.replace("\"\"", "\""), status }.add_to(&mut tests, &mut name_bytes)?;
        }
        Ok(())
    })?;
    Ok(tests)
}

/// Puts a trace that was joined into one line back on many.
fn unfolded(trace: &str) -> String {
    let mut parts = trace.split(" at ");
    let mut lines = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_frame = part.split(' ').next().is_some_and(|word| word.contains('(') && word.contains('.'));
        lines.push_str(if is_frame { "\n\tat " } else { " at " });
        lines.push_str(part);
    }
    lines.replace(") Caused by: ", ")\nCaused by: ")
}

/// Gives each row's outcome, and its covered columns or why they cannot be read.
pub fn read_matrix(
    text: &mut Text,
    columns: usize,
    mut visit: impl FnMut(Result<&[usize]>, Outcome) -> Result<()>,
) -> Result<()> {
    let mut covered = Vec::new();
    text.each_line(|row| {
        let row = row.trim();
        if row.is_empty() {
            return Ok(());
        }
        let passing = row.strip_suffix('+').map(|cells| (cells, Outcome::Pass));
        let (cells, outcome) = (passing
            .or_else(|| row.strip_suffix('-').map(|cells| (cells, Outcome::Fail))))
        .context("the row is cut off before its + or -. Make the report again")?;
        visit(covered_columns(cells, columns, &mut covered), outcome)
    })
}

fn covered_columns<'a>(cells: &str, columns: usize, covered: &'a mut Vec<usize>) -> Result<&'a [usize]> {
    covered.clear();
    let mut count = 0;
    for cell in cells.split_ascii_whitespace() {
        match cell {
            "0" => {}
            "1" if count < columns => covered.push(count),
            "1" => {}
            _ => bail!("\"{}\" is neither 0 nor 1. Make the report again", limits::excerpt(cell)),
        }
        count += 1;
    }
    ensure!(
        count == columns,
        "the row has {count} columns, and the spectra name {columns}. Take both from one run"
    );
    Ok(covered)
}
