//! JaCoCo XML. Lines are listed by file, and a method says only where it starts and how many lines it has.

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::listing::{Extent, Function, Functions, Line, Listing, line_number, push_line};
use crate::case::formats::xml::{self, Tag, Visitor};
use crate::case::input::limits;
use crate::case::input::text::Text;

pub fn read(text: &mut Text) -> Result<Listing> {
    Ok(xml::visit(text, Reader::default())?.listing)
}

#[derive(Default)]
struct Reader {
    listing: Listing,
    package: String,
    class: String,
    /// The name of the class's file. JaCoCo gives it since 0.8.2; before that, the class's own name stands in.
    class_file: String,
    method: Option<Function>,
    method_count: usize,
    name_bytes: usize,
    /// The package's methods, each with its `class_file`.
    methods: Vec<(String, Function)>,
    /// The package's files, and where each one's lines start in `lines`.
    files: Vec<(String, usize)>,
    lines: Vec<Line>,
}

impl Visitor for Reader {
    fn open(&mut self, tag: &Tag) -> Result<()> {
        match tag.name() {
            "package" => [self.package] = tag.values(["name"])?.map(String::from),
            "class" => {
                let [name, file] = tag.values(["name", "sourcefilename"])?;
                let simple = name.rsplit('/').next().unwrap_or_default();
                self.class_file = if file.is_empty() { simple } else { &file }.to_owned();
                self.class = name.replace('/', ".");
            }
            "method" => {
                let [name, descriptor, line] = tag.values(["name", "desc", "line"])?.map(String::from);
                if !line.is_empty() {
                    let (class, start) = (self.class.clone(), line_number(&line)?);
                    self.method = Some(Function { class, name, descriptor, start, extent: Extent::Unknown });
                }
            }
            "counter" => {
                if let Some(method) = &mut self.method
                    && let [kind, missed, covered] = tag.values(["type", "missed", "covered"])?
                    && let ("LINE", Ok(missed), Ok(covered)) =
                        (&*kind, missed.parse::<u32>(), covered.parse())
                {
                    method.extent = Extent::Lines(missed.saturating_add(covered));
                }
            }
            "sourcefile" => {
                let [name] = tag.values(["name"])?;
                self.name_bytes += name.len();
                self.files.push((name.into_owned(), self.lines.len()));
                limits::check_names(self.name_bytes)?;
                limits::check_count(self.files.len(), limits::METHODS, "files")?;
            }
            "line" => {
                let [number, instructions] = tag.values(["nr", "ci"])?;
                push_line(
                    &mut self.lines,
                    &number,
                    if instructions.is_empty() { "0" } else { &instructions },
                )?;
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match name {
            "method" => {
                if let Some(method) = self.method.take() {
                    self.method_count += 1;
                    self.name_bytes += method.name_bytes() + self.class_file.len();
                    limits::check_count(self.method_count, limits::METHODS, "methods")?;
                    limits::check_names(self.name_bytes)?;
                    self.methods.push((self.class_file.clone(), method));
                }
            }
            "package" | "report" => self.finish_package()?,
            _ => {}
        }
        Ok(())
    }

    fn shortcut(&mut self, bytes: &[u8]) -> usize {
        xml::indent(bytes)
    }
}

impl Reader {
    fn finish_package(&mut self) -> Result<()> {
        let mut places = FxHashMap::default();
        for (place, (name, _)) in self.files.iter().enumerate() {
            places.insert(name.as_str(), place);
            places.entry(name.split('.').next().unwrap_or_default()).or_insert(place);
        }
        let mut functions: Vec<_> = self.files.iter().map(|_| Functions::default()).collect();
        for (name, method) in self.methods.drain(..) {
            // A `$` may part an inner class from its outer, or belong to the outer's name.
            let outer_classes = name.rmatch_indices('$').map(|(dollar, _)| &name[..dollar]).take(32);
            if let Some(&place) = [&*name].into_iter().chain(outer_classes).find_map(|name| places.get(name))
            {
                functions[place].all.push(method);
            }
        }
        let ends = self.files.iter().skip(1).map(|&(_, start)| start).chain([self.lines.len()]);
        for (((name, start), end), functions) in self.files.iter().zip(ends).zip(functions) {
            let path = format!("{}/{name}", self.package);
            self.listing.add_file(path.trim_start_matches('/'), &self.lines[*start..end], functions)?;
        }
        self.files.clear();
        self.lines.clear();
        Ok(())
    }
}
