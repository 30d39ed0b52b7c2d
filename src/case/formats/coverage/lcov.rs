//! LCOV tracefiles, of one test or of many.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashMap;

use super::Naming;
use super::listing::{
    Extent, Function, Functions, Line, Listing, is_hit, line_number, plain_path, push_line,
};
use crate::case::input::limits;
use crate::case::input::remarks::OddRecord;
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
    /// Each is here with whether it was entered.
    places: BTreeMap<u32, (Function, bool)>,
    /// Whether each was entered, by name.
    entered: FxHashMap<String, bool>,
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
            "FNDA" => *self.entered.entry(rest.into()).or_default() |= is_hit(first) != Some(false),
            "FNL" => {
                let (start, last) = rest.split_once(',').unwrap_or((rest, ""));
                let extent = last.parse().map_or(Extent::Unknown, Extent::LastLine);
                let function = Function { start: line_number(start)?, extent, ..Function::default() };
                self.places.insert(line_number(first)?, (function, false));
            }
            "FNA" => {
                let (count, name) = rest.split_once(',').unwrap_or((rest, ""));
                if let Some((function, entered)) = self.places.get_mut(&line_number(first)?) {
                    *entered |= is_hit(count) != Some(false);
                    if function.name.is_empty() {
                        function.name = name.into();
                    }
                }
            }
            _ => {
                let is_a_kind = kind.bytes().all(|byte| byte.is_ascii_uppercase()) || kind.starts_with('#');
                ensure!(is_a_kind, OddRecord(format!("\"{}\" is no LCOV line", limits::excerpt(kind))));
                return Ok(());
            }
        }
        self.name_bytes += value.len();
        limits::check_names(self.name_bytes)?;
        limits::check_count(
            self.functions.len().max(self.entered.len()) + self.places.len(),
            limits::METHODS,
            "methods",
        )
    }

    fn listing(self) -> Result<Listing> {
        let mut listing = Listing::default();
        let was_entered = |function: &Function| self.entered.get(&function.name) != Some(&false);
        let mut entries: Vec<_> = self.functions.iter().map(|it| (it.start, was_entered(it))).collect();
        let mut all = self.functions;
        for (function, entered) in self.places.into_values().filter(|(function, _)| !function.name.is_empty())
        {
            entries.push((function.start, entered));
            all.push(function);
        }
        listing.add_file(&self.file, &self.lines, Functions::new(all, entries.into_iter()))?;
        Ok(listing)
    }

    fn unfinished(&self) -> String {
        let file = limits::excerpt(&self.file);
        format!("the record of {file} is cut off before its end_of_record. Make the report again")
    }
}
