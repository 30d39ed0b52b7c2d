//! LCOV tracefiles, of one test or of many.

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashMap;

use super::listing::{Extent, Function, Line, Listing, line_number, plain_path, push_line};
use crate::case::input::limits;
use crate::case::input::text::Text;

/// Gives each source file's record with the name of its test, which is empty where the file names none.
pub fn read(text: &mut Text, mut visit: impl FnMut(&str, &Listing) -> Result<()>) -> Result<()> {
    let mut test = String::new();
    let mut open: Option<Record> = None;
    text.each_line(|line| {
        let line = line.trim();
        let (kind, value) = line.split_once(':').unwrap_or((line, ""));
        match (kind, &mut open) {
            ("TN", _) => test_name(value).clone_into(&mut test),
            ("SF" | "KF", None) => open = Some(Record { file: plain_path(value), ..Record::default() }),
            ("SF" | "KF", Some(record)) => bail!(record.unfinished()),
            ("end_of_record", _) => open.take().map_or(Ok(()), |record| visit(&test, &record.listing()?))?,
            ("DA", None) => {
                bail!("a DA line comes before any SF line has named its file. Make the report again")
            }
            (_, Some(record)) => record.add(kind, value)?,
            (_, None) => {}
        }
        Ok(())
    })?;
    open.map_or(Ok(()), |record| bail!(record.unfinished()))
}

/// Whether the file names more than one test, and else the one that it does name.
pub fn naming(text: &mut Text) -> Result<Naming> {
    let mut naming = Naming::None;
    text.each_line(|line| {
        let name = line.trim().strip_prefix("TN:").map(test_name).filter(|name| !name.is_empty());
        match (&naming, name) {
            (Naming::None, Some(name)) => naming = Naming::One(name.to_owned()),
            (Naming::One(first), Some(name)) if first != name => naming = Naming::Many,
            _ => {}
        }
        Ok(())
    })?;
    Ok(naming)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    #[default]
    None,
    One(String),
    Many,
}

fn test_name(value: &str) -> &str {
    value.trim().trim_end_matches(",diff")
}

#[derive(Default)]
struct Record {
    file: String,
    lines: Vec<Line>,
    functions: Vec<Function>,
    name_bytes: usize,
    /// Since LCOV 2.2 a function's place and its names come on separate lines, joined by an index.
    places: FxHashMap<u32, Function>,
}

impl Record {
    fn add(&mut self, kind: &str, value: &str) -> Result<()> {
        let (first, rest) = value.split_once(',').unwrap_or((value, ""));
        match kind {
            "DA" => return push_line(&mut self.lines, first, rest.split(',').next().unwrap_or_default()),
            "FN" => {
                let last = rest.split_once(',').and_then(|(last, name)| Some((last.parse().ok()?, name)));
                let (extent, name) =
                    last.map_or((Extent::Unknown, rest), |(last, name)| (Extent::LastLine(last), name));
                let start = line_number(first)?;
                self.functions.push(Function { name: name.into(), start, extent, ..Function::default() });
            }
            "FNL" => {
                let (start, last) = rest.split_once(',').unwrap_or((rest, ""));
                let extent = last.parse().map_or(Extent::Unknown, Extent::LastLine);
                let function = Function { start: line_number(start)?, extent, ..Function::default() };
                self.places.insert(line_number(first)?, function);
            }
            "FNA" => {
                let name = rest.split_once(',').map_or("", |(_, name)| name);
                let place = self.places.remove(&line_number(first)?);
                self.functions.extend(place.map(|place| Function { name: name.into(), ..place }));
            }
            _ => {
                let is_a_kind = kind.bytes().all(|byte| byte.is_ascii_uppercase()) || kind.starts_with('#');
                ensure!(is_a_kind, "\"{}\" is no LCOV line. Make the report again", limits::excerpt(kind));
                return Ok(());
            }
        }
        self.name_bytes += value.len();
        limits::check_names(self.name_bytes)?;
        limits::check_count(self.functions.len() + self.places.len(), limits::METHODS, "methods")
    }

    fn listing(self) -> Result<Listing> {
        let mut listing = Listing::default();
        listing.add_file(&self.file, &self.lines, self.functions)?;
        Ok(listing)
    }

    fn unfinished(&self) -> String {
        let file = limits::excerpt(&self.file);
        format!("the record of {file} is cut off before its end_of_record. Make the report again")
    }
}
