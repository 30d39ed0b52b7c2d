//! Streams XML to a visitor. No DTD is fetched, and no entity but XML's own is expanded.

use std::borrow::Cow;
use std::io::BufRead;

use anyhow::{Context, Result, anyhow, bail, ensure};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Error, Reader};

use crate::case::input::limits;
use crate::case::input::text::Text;

pub trait Visitor {
    fn open(&mut self, tag: &Tag) -> Result<()>;

    fn close(&mut self, name: &str) -> Result<()>;

    fn text(&mut self, _text: &str) {}

    /// May read whole elements from the start of `bytes`, which follow a tag. Says how many bytes it took.
    fn shortcut(&mut self, _bytes: &[u8]) -> usize {
        0
    }
}

pub struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The values of these attributes; empty for one that is missing.
    pub fn values<const N: usize>(&self, names: [&str; N]) -> Result<[Cow<'_, str>; N]> {
        let mut values = [const { Cow::Borrowed("") }; N];
        let mut missing = N;
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| broken(error.into()))?;
            if let Some(at) = names.iter().position(|&name| name == attribute.key.0) {
                values[at] = unescaped(attribute.value);
                missing -= 1;
                if missing == 0 {
                    break;
                }
            }
        }
        Ok(values)
    }
}

/// Test runners put stray ampersands and forbidden characters in messages. Such text is kept as written.
fn unescaped(raw: Cow<'_, str>) -> Cow<'_, str> {
    match unescape(&raw) {
        Ok(Cow::Owned(plain)) => plain.into(),
        _ => raw,
    }
}

fn broken(error: Error) -> anyhow::Error {
    match error {
        Error::Io(error) => error.into(),
        _ => anyhow!(
            "the XML is broken or cut off ({}). Make the file again",
            limits::excerpt(&error.to_string())
        ),
    }
}

fn reader<'t, 'a>(text: &'t mut Text<'a>) -> Reader<&'t mut Text<'a>> {
    let mut reader = Reader::from_reader(text);
    reader.config_mut().allow_dangling_amp = true;
    reader
}

/// The names of the root element and of its first child, which is empty where there is none.
pub fn opening(text: &mut Text) -> Result<[String; 2]> {
    let mut reader = reader(text);
    let mut buffer = Vec::new();
    let mut root = None;
    loop {
        buffer.clear();
        match (reader.read_event_into(&mut buffer), root.take()) {
            (Ok(Event::Start(tag) | Event::Empty(tag)), None) => root = Some(Tag(&tag).name().to_owned()),
            (Ok(Event::Start(tag) | Event::Empty(tag)), Some(root)) => {
                return Ok([root, Tag(&tag).name().into()]);
            }
            (Ok(Event::End(_) | Event::Eof) | Err(_), Some(root)) => return Ok([root, String::new()]),
            (Ok(Event::Eof), None) => {
                bail!("the XML is cut off before its first element. Make the file again")
            }
            (Err(error), None) => return Err(broken(error)),
            (Ok(_), unchanged) => root = unchanged,
        }
    }
}

pub fn visit<V: Visitor>(text: &mut Text, mut visitor: V) -> Result<V> {
    let visited = visit_events(&mut reader(text), &mut visitor);
    visited.map(|()| visitor).with_context(|| format!("line {}", text.line()))
}

fn visit_events(reader: &mut Reader<&mut Text>, visitor: &mut impl Visitor) -> Result<()> {
    let mut buffer = Vec::new();
    let (mut depth, mut rooted) = (0, false);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(broken)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                ensure!(depth > 0 || !rooted, "a second document follows the first. Keep one in a file");
                ensure!(
                    depth < limits::XML_DEPTH,
                    limits::PastLimit(format!(
                        "elements nest past the limit of {depth}. Check what wrote it"
                    ))
                );
                rooted = true;
                let tag = Tag(tag);
                reader.get_mut().pass_over(visitor.open(&tag), Text::line)?;
                match event {
                    Event::Start(_) => depth += 1,
                    _ => reader.get_mut().pass_over(visitor.close(tag.name()), Text::line)?,
                }
            }
            Event::End(tag) => {
                depth -= 1;
                reader.get_mut().pass_over(visitor.close(tag.local_name().into_inner()), Text::line)?;
            }
            Event::Eof if depth == 0 && rooted => return Ok(()),
            Event::Eof => bail!("the XML is cut off. Make the file again"),
            _ => {
                visit_content(&event, visitor)?;
                continue;
            }
        }
        let text = reader.get_mut();
        text.start_piece();
        let taken = visitor.shortcut(text.fill_buf()?);
        text.consume(taken);
    }
}

fn visit_content(event: &Event, visitor: &mut impl Visitor) -> Result<()> {
    match event {
        Event::Text(text) => visitor.text(text),
        Event::CData(text) => visitor.text(text),
        Event::GeneralRef(name) => visitor.text(&unescaped(format!("&{};", &**name).into())),
        Event::DocType(declarations) => ensure!(
            !declarations.contains("<!ENTITY"),
            "its DOCTYPE declares entities, which fdg never expands. Write their values in their place"
        ),
        _ => {}
    }
    Ok(())
}

/// The length of the white space at the start of `bytes`, if a tag follows it.
pub fn indent(bytes: &[u8]) -> usize {
    let rest = bytes.trim_ascii_start();
    if rest.starts_with(b"<") { bytes.len() - rest.len() } else { 0 }
}
