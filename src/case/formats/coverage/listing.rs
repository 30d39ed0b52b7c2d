//! What one coverage report says, in the same terms for every format.

use std::ops::Range;

use anyhow::{Result, anyhow, ensure};

use crate::case::input::limits;
use crate::case::input::remarks::OddRecord;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    pub number: u32,
    pub covered: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Function {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub start: u32,
    pub extent: Extent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Extent {
    #[default]
    Unknown,
    LastLine(u32),
    /// How many of the file's lines are its own.
    Lines(u32),
}

impl Function {
    pub fn name_bytes(&self) -> usize {
        self.class.len() + self.name.len() + self.descriptor.len()
    }

    /// A short lambda, an accessor or an anonymous class's constructor, whose line is its parent's too.
    pub fn shares_its_line(&self) -> bool {
        let anonymous = self.class.ends_with(|c: char| c.is_ascii_digit()) && self.class.contains('$');
        self.extent == Extent::Lines(1) && (self.name.contains('$') || anonymous && self.name == "<init>")
    }
}

/// A file's functions, where a report does not list their lines.
#[derive(Debug, Default)]
pub struct Functions {
    pub all: Vec<Function>,
    /// The lines on which functions start that the report says were never entered.
    pub idle_starts: Vec<u32>,
}

impl Functions {
    /// `entries` say, for the line that a function starts on, whether it was entered.
    pub fn new(all: Vec<Function>, entries: impl Iterator<Item = (u32, bool)>) -> Self {
        let mut entries: Vec<_> = entries.map(|(start, entered)| (start, !entered)).collect();
        // A template's instances start together, and one that was entered stands for all.
        entries.sort_unstable();
        entries.dedup_by_key(|&mut (start, _)| start);
        Self {
            all,
            idle_starts: entries.into_iter().filter(|&(_, idle)| idle).map(|(start, _)| start).collect(),
        }
    }
}

/// Names and lines share two buffers, since a case has thousands of reports with thousands of methods each.
#[derive(Debug, Default)]
pub struct Listing {
    /// Where the sources were on the machine that made the report.
    pub source_roots: Vec<String>,
    entries: Vec<Entry>,
    keys: String,
    lines: Vec<Line>,
    function_count: usize,
    function_bytes: usize,
}

#[derive(Debug)]
struct Entry {
    key: Range<usize>,
    lines: Range<usize>,
    functions: Functions,
}

/// A method, or the lines of a file that the report gives to none.
pub struct Unit<'a> {
    pub key: Key<'a>,
    pub lines: &'a [Line],
    pub functions: &'a Functions,
}

/// File, class, name and descriptor, joined by NULs. A file's own key is the file alone.
#[derive(Clone, Copy)]
pub struct Key<'a>(pub &'a str);

impl<'a> Key<'a> {
    pub fn file(self) -> &'a str {
        self.0.split('\0').next().unwrap_or_default()
    }

    /// Class, name and descriptor.
    pub fn method(self) -> Option<[&'a str; 3]> {
        let mut parts = self.0.splitn(4, '\0').skip(1);
        Some([parts.next()?, parts.next()?, parts.next()?])
    }
}

impl Listing {
    pub fn add_method(&mut self, file: &str, method: [&str; 3], lines: &[Line]) -> Result<()> {
        self.add(file, &method, lines, Functions::default())
    }

    pub fn add_file(&mut self, file: &str, lines: &[Line], functions: Functions) -> Result<()> {
        self.add(file, &[], lines, functions)
    }

    fn add(&mut self, file: &str, method: &[&str], lines: &[Line], functions: Functions) -> Result<()> {
        if lines.is_empty() {
            return Ok(());
        }
        self.function_count += functions.all.len();
        self.function_bytes += functions.all.iter().map(Function::name_bytes).sum::<usize>();
        limits::check_count(self.entries.len() + self.function_count, limits::METHODS, "methods")?;
        limits::check_count(self.lines.len() + lines.len(), limits::LINES, "lines")?;
        limits::check_names(self.keys.len() + self.function_bytes)?;
        let (key, first) = (self.keys.len(), self.lines.len());
        self.keys.push_str(file);
        for part in method {
            self.keys.push('\0');
            self.keys.push_str(part);
        }
        self.lines.extend_from_slice(lines);
        self.entries.push(Entry { key: key..self.keys.len(), lines: first..self.lines.len(), functions });
        Ok(())
    }

    pub fn units(&self) -> impl Iterator<Item = Unit<'_>> {
        self.entries.iter().map(|entry| Unit {
            key: Key(&self.keys[entry.key.clone()]),
            lines: &self.lines[entry.lines.clone()],
            functions: &entry.functions,
        })
    }

    /// Some tools list only what was run, so that a line's absence means nothing.
    pub fn lists_uncovered_lines(&self) -> bool {
        self.lines.iter().any(|line| !line.covered)
    }
}

/// Adds to a list that is still being read, within the limit.
pub fn push_line(lines: &mut Vec<Line>, number: &str, hits: &str) -> Result<()> {
    // Compilers give code of their own making the line -1.
    if number.trim() == "-1" {
        return Ok(());
    }
    let covered = is_hit(hits);
    // A line with an odd count stays listed, or its report would seem to be of another build.
    lines.push(Line { number: line_number(number)?, covered: covered == Some(true) });
    limits::check_count(lines.len(), limits::LINES, "lines")?;
    ensure!(covered.is_some(), OddRecord(format!("\"{}\" is no count of hits", limits::excerpt(hits))));
    Ok(())
}

pub fn line_number(text: &str) -> Result<u32> {
    let odd = || anyhow!(OddRecord(format!("\"{}\" is no line number", limits::excerpt(text))));
    // Tools that pass a report through JSON or a spreadsheet may quote a number, or give it a point.
    let bare = text.trim().trim_matches('"');
    bare.strip_suffix(".0").unwrap_or(bare).parse().map_err(|_| odd())
}

/// Counters overflow into negative numbers, and some tools write them as `1.2e+10`.
pub fn is_hit(count: &str) -> Option<bool> {
    count.trim().parse::<f64>().ok().filter(|value| !value.is_nan()).map(|value| value != 0.0)
}

/// One spelling for a file, on whichever system the report was made.
pub fn plain_path(path: &str) -> String {
    let path = path.trim().replace('\\', "/");
    path.trim_start_matches("./").to_owned()
}
