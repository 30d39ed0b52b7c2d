//! Cobertura XML, as its many writers have it.

use anyhow::Result;

use super::xml::{self, Tag, Visitor};
use crate::case::functions::Function;
use crate::case::limits;
use crate::case::listing::{Line, Listing, plain_path, push_line};
use crate::case::sources::is_anchored;
use crate::case::text::{Text, digits};

/// More folders or a longer path than this are no help in finding sources.
const MOST_SOURCES: usize = 1000;
const LONGEST_SOURCE: usize = 4096;

pub fn read(text: &mut Text) -> Result<Listing> {
    let mut reader = Reader::default();
    xml::visit(text, &mut reader)?;
    Ok(reader.listing)
}

#[derive(Default)]
struct Reader {
    listing: Listing,
    source: Option<String>,
    place: Place,
    file: String,
    class: String,
    class_lines: Vec<Line>,
    /// The class's methods: where each one's name, its signature and its lines end in the two buffers below.
    methods: Vec<[usize; 3]>,
    method_names: String,
    method_lines: Vec<Line>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Outside,
    Class,
    Method,
}

impl Visitor for Reader {
    fn open(&mut self, tag: &Tag) -> Result<()> {
        match (tag.name(), self.place) {
            ("line", Place::Class | Place::Method) => {
                let [number, hits] = tag.values(["number", "hits"])?;
                push_line(self.lines(), &number, &hits)?;
            }
            ("method", Place::Class) => {
                let [name, signature] = tag.values(["name", "signature"])?;
                self.method_names.push_str(&name);
                let name_end = self.method_names.len();
                self.method_names.push_str(&signature);
                self.methods.push([name_end, self.method_names.len(), self.method_lines.len()]);
                limits::check_count(self.methods.len(), limits::METHODS, "methods")?;
                limits::check_names(self.method_names.len())?;
                self.place = Place::Method;
            }
            ("class", _) => {
                self.finish_class()?;
                let [name, file] = tag.values(["name", "filename"])?;
                self.file = self.beneath_source(plain_path(if file.is_empty() { &name } else { &file }));
                self.class = name.into_owned();
                self.place = Place::Class;
            }
            ("source", Place::Outside) => self.source = Some(String::new()),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match (name, self.place) {
            ("method", Place::Method) => {
                self.methods.last_mut().into_iter().for_each(|[.., lines]| *lines = self.method_lines.len());
                self.place = Place::Class;
            }
            ("class", _) => self.finish_class()?,
            ("source", _) if self.listing.source_roots.len() < MOST_SOURCES => {
                let source = self.source.take().map(|source| plain_path(&source));
                self.listing.source_roots.extend(source.filter(|source| !source.is_empty()));
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(source) = self.source.as_mut().filter(|source| source.len() + text.len() < LONGEST_SOURCE)
        {
            source.push_str(text);
        }
    }

    /// Most of a report is `line` elements of one shape, and indents.
    fn shortcut(&mut self, bytes: &[u8]) -> usize {
        if self.place == Place::Outside {
            return 0;
        }
        let lines = self.lines();
        let mut rest = bytes;
        while let Some((line, after)) = plain_line(rest).filter(|_| lines.len() < limits::LINES) {
            lines.push(line);
            rest = after;
        }
        bytes.len() - rest.len() + xml::indent(rest)
    }
}

/// `<line number="7" hits="0" branch="false"/>`. Any other shape is left to the parser.
fn plain_line(bytes: &[u8]) -> Option<(Line, &[u8])> {
    let (number, rest) = digits(bytes.trim_ascii_start().strip_prefix(b"<line number=\"")?)?;
    let (hits, rest) = digits(rest.strip_prefix(b"\" hits=\"")?)?;
    let rest = rest.strip_prefix(b"\" branch=\"false").unwrap_or(rest).strip_prefix(b"\"")?;
    Some((Line { number, covered: hits > 0 }, rest.trim_ascii_start().strip_prefix(b"/>")?))
}

impl Reader {
    fn lines(&mut self) -> &mut Vec<Line> {
        if self.place == Place::Method { &mut self.method_lines } else { &mut self.class_lines }
    }

    /// Without the machine's own part of the path, so that reports from two machines agree.
    fn beneath_source(&self, file: String) -> String {
        let roots = self.listing.source_roots.iter().filter(|_| is_anchored(&file));
        let mut endings = roots.filter(|root| root.len() > "C:/".len()).filter_map(|root| {
            file.strip_prefix(root.trim_end_matches('/'))?.strip_prefix('/').map(str::to_owned)
        });
        endings.next().unwrap_or(file)
    }

    /// Each method's name, signature and lines.
    fn each_method(&self) -> impl Iterator<Item = (&str, &str, &[Line])> {
        let starts = [[0; 3]].into_iter().chain(self.methods.iter().copied());
        starts.zip(&self.methods).map(|([_, start, first], &[name_end, end, last])| {
            let names = &self.method_names;
            (&names[start..name_end], &names[name_end..end], &self.method_lines[first..last.max(first)])
        })
    }

    fn finish_class(&mut self) -> Result<()> {
        let mut listing = std::mem::take(&mut self.listing);
        let mut claimed: Vec<u32> = self.method_lines.iter().map(|line| line.number).collect();
        claimed.sort_unstable();
        let unclaimed = |line: &&Line| claimed.binary_search(&line.number).is_err();
        let unclaimed: Vec<Line> = self.class_lines.iter().filter(unclaimed).copied().collect();
        if !unclaimed.is_empty() && self.each_method().all(|(.., lines)| lines.len() <= 1) {
            // Istanbul gives a method only the line that it is declared on.
            let start = |(name, _, lines): (&str, &str, &[Line])| {
                Some(Function { name: name.into(), start: lines.first()?.number, ..Function::default() })
            };
            listing.add_file(
                &self.file,
                &self.class_lines,
                self.each_method().filter_map(start).collect(),
            )?;
        } else {
            for (name, signature, lines) in self.each_method() {
                listing.add_method(&self.file, [&self.class, name, signature], lines)?;
            }
            listing.add_file(&self.file, &unclaimed, Vec::new())?;
        }
        self.listing = listing;
        self.class_lines.clear();
        self.methods.clear();
        self.method_names.clear();
        self.method_lines.clear();
        self.place = Place::Outside;
        Ok(())
    }
}
