//! JaCoCo XML. Lines are listed by file, and a method says only where it starts and how many lines it has.

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::listing::{Extent, Function, Line, Listing, line_number, push_line};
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
    /// The name of the class's file; without its extension before JaCoCo 0.8.2, which does not give it.
    class_file: String,
    method: Option<Function>,
    method_count: usize,
    name_bytes: usize,
    /// The package's methods, by `class_file`.
    methods: FxHashMap<String, Vec<Function>>,
    file: String,
    lines: Vec<Line>,
}

impl Visitor for Reader {
    fn open(&mut self, tag: &Tag) -> Result<()> {
        match tag.name() {
            "package" => [self.package] = tag.values(["name"])?.map(String::from),
            "class" => {
                let [name, file] = tag.values(["name", "sourcefilename"])?;
                let outermost = name.rsplit('/').next().and_then(|simple| simple.split('$').next());
                self.class_file =
                    if file.is_empty() { outermost.unwrap_or_default() } else { &file }.to_owned();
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
            "sourcefile" => [self.file] = tag.values(["name"])?.map(String::from),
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
                    self.methods.entry(self.class_file.clone()).or_default().push(method);
                }
            }
            "sourcefile" => {
                let stem = self.file.split('.').next().unwrap_or_default();
                let methods = self.methods.remove(&self.file).or_else(|| self.methods.remove(stem));
                let path = format!("{}/{}", self.package, self.file);
                self.listing.add_file(
                    path.trim_start_matches('/'),
                    &self.lines,
                    methods.unwrap_or_default(),
                )?;
                self.lines.clear();
            }
            "package" => self.methods.clear(),
            _ => {}
        }
        Ok(())
    }

    fn shortcut(&mut self, bytes: &[u8]) -> usize {
        xml::indent(bytes)
    }
}
