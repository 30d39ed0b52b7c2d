//! Cobertura XML, as its many writers have it.

use anyhow::Result;

use super::languages::{is_anonymous, is_compiled};
use super::listing::{Function, Functions, Line, Listing, plain_path, push_line};
use crate::case::formats::xml::{self, Tag, Visitor};
use crate::case::input::limits;
use crate::case::input::text::{Text, digits};
use crate::case::sources::is_anchored;

/// More folders or a longer path than this are no help in finding sources.
const MOST_SOURCES: usize = 1000;
const LONGEST_SOURCE: usize = 4096;

pub fn read(text: &mut Text) -> Result<Listing> {
    Ok(xml::visit(text, Reader::default())?.listing)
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

    /// Nine tenths of a report are `lines` elements of one shape, and indents.
    fn shortcut(&mut self, bytes: &[u8]) -> usize {
        let mut rest = bytes;
        if self.place != Place::Outside {
            let lines = self.lines();
            let known = lines.len();
            rest = whole_list(bytes, lines).unwrap_or_else(|| {
                lines.truncate(known);
                plain_lines(bytes, lines)
            });
        }
        bytes.len() - rest.len() + xml::indent(rest)
    }
}

/// What follows a `lines` element, if it is all here and all plain.
fn whole_list<'a>(bytes: &'a [u8], lines: &mut Vec<Line>) -> Option<&'a [u8]> {
    let inside = bytes.trim_ascii_start().strip_prefix(b"<lines>")?;
    plain_lines(inside, lines).trim_ascii_start().strip_prefix(b"</lines>")
}

fn plain_lines<'a>(mut bytes: &'a [u8], lines: &mut Vec<Line>) -> &'a [u8] {
    while let Some((line, rest)) = plain_line(bytes).filter(|_| lines.len() < limits::LINES) {
        lines.push(line);
        bytes = rest;
    }
    bytes
}

/// `<line number="7" hits="0" ...>`, with nothing but conditions inside. Any other shape is left to the parser.
fn plain_line(bytes: &[u8]) -> Option<(Line, &[u8])> {
    let (number, rest) = digits(bytes.trim_ascii_start().strip_prefix(b"<line number=\"")?)?;
    let (hits, rest) = digits(rest.strip_prefix(b"\" hits=\"")?)?;
    let line = Line { number, covered: hits > 0 };
    if let Some(rest) = rest.strip_prefix(b"\" branch=\"false\"/>") {
        return Some((line, rest));
    }
    let (is_empty, mut rest) = rest_of_tag(rest.strip_prefix(b"\"")?)?;
    if is_empty {
        return Some((line, rest));
    }
    if let Some(inside) = rest.trim_ascii_start().strip_prefix(b"<conditions>") {
        rest = inside;
        while let Some(condition) = rest.trim_ascii_start().strip_prefix(b"<condition ") {
            rest = rest_of_tag(condition).filter(|&(is_empty, _)| is_empty)?.1;
        }
        rest = rest.trim_ascii_start().strip_prefix(b"</conditions>")?;
    }
    Some((line, rest.trim_ascii_start().strip_prefix(b"</line>")?))
}

/// Whether the tag closes itself, and what follows it. `bytes` start outside any quotes.
fn rest_of_tag(bytes: &[u8]) -> Option<(bool, &[u8])> {
    let (attributes, rest) = bytes.split_at(memchr::memchr3(b'>', b'<', b'\'', bytes)?);
    let is_quoted = attributes.iter().fold(false, |quoted, &byte| quoted != (byte == b'"'));
    Some((attributes.ends_with(b"/"), rest.strip_prefix(b">").filter(|_| !is_quoted)?))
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
            let all = self.each_method().filter_map(start).collect();
            let entries = self.method_lines.iter().map(|line| (line.number, line.covered));
            listing.add_file(&self.file, &self.class_lines, Functions::new(all, entries))?;
        } else if is_compiled(&self.file) && self.each_method().any(|(name, ..)| is_anonymous(name)) {
            // gcovr gives a lambda the lines that follow it too, so only the methods' starts can be trusted.
            let start = |(name, signature, lines): (&str, &str, &[Line])| {
                let (class, start) = (self.class.clone(), lines.iter().map(|line| line.number).min()?);
                Some(Function {
                    class,
                    name: name.into(),
                    descriptor: signature.into(),
                    start,
                    ..Function::default()
                })
            };
            let functions =
                Functions { all: self.each_method().filter_map(start).collect(), ..Functions::default() };
            listing.add_file(&self.file, &[&self.method_lines[..], &unclaimed].concat(), functions)?;
        } else {
            for (name, signature, lines) in self.each_method() {
                listing.add_method(&self.file, [&self.class, name, signature], lines)?;
            }
            listing.add_file(&self.file, &unclaimed, Functions::default())?;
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The same reader with no shortcut.
    struct Slow(Reader);

    impl Visitor for Slow {
        fn open(&mut self, tag: &Tag) -> Result<()> {
            self.0.open(tag)
        }

        fn close(&mut self, name: &str) -> Result<()> {
            self.0.close(name)
        }
    }

    #[test]
    fn the_shortcut_reads_what_the_parser_does() {
        let endings = [
            r#" branch="false"/>"#,
            r#" branch="False" />"#,
            r#"></line>"#,
            r#" note="/>"/>"#,
            r#" note='"'/><!-- <line number="1" hits="1"/> -->"#,
            r#" branch="true"> <conditions> <condition number="0"/> </conditions> </line>"#,
            r#"><conditions><condition number="0"></condition></conditions></line>"#,
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut report = String::from("<coverage><class name='a.B' filename='a/B.java'>");
        for method in 0..3_000 {
            report += &format!("<method name='m{method}'>\n<lines>");
            for _ in 0..random.usize(..6) {
                let (number, hits) =
                    (random.u32(..) >> random.u8(..32), random.u64(..3).pow(random.u32(1..40)));
                let ending = random.choice(endings).unwrap();
                report += &format!("\n\t<line number=\"{number}\" hits=\"{hits}\"{ending}");
            }
            report += "</lines></method>";
        }
        report += "</class></coverage>";
        let slow = xml::visit(&mut Text::of(&report), Slow(Reader::default())).unwrap();
        let fast = read(&mut Text::of(&report)).unwrap();
        assert!(fast.units().count() > 2_000);
        assert_eq!(format!("{fast:?}"), format!("{:?}", slow.0.listing));
    }
}
