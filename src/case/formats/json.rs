//! Steps through a JSON stream. Serde reads the small values; the ranges, which are nearly all of a
//! spectrum file, are read straight from the buffer.

use std::io::BufRead;
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::case::input::text::{Text, digits};

const CUT_OFF: &str = "the file is cut off. Copy or write it again";

pub struct Json<'t, 'a>(pub &'t mut Text<'a>);

impl Json<'_, '_> {
    /// The next byte that is not white space.
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.0.fill_buf()?.first().copied() {
                Some(byte) if byte.is_ascii_whitespace() => self.0.consume(1),
                other => return Ok(other),
            }
        }
    }

    fn accept(&mut self, wanted: u8) -> Result<bool> {
        let found = self.peek()?.context(CUT_OFF)? == wanted;
        self.0.consume(usize::from(found));
        Ok(found)
    }

    fn expect(&mut self, wanted: u8) -> Result<()> {
        ensure!(self.accept(wanted)?, "expected `{}` here. Mend the JSON, or write it again", wanted as char);
        Ok(())
    }

    fn list(&mut self, [open, close]: [u8; 2], mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.expect(open)?;
        if self.accept(close)? {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.accept(b',')? {
                return self.expect(close);
            }
        }
    }

    /// `null` counts as an empty array.
    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.peek()? == Some(b'n') { self.value() } else { self.list(*b"[]", item) }
    }

    /// `field` reads the value of each key that it knows, and says whether it did.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &str) -> Result<bool>) -> Result<()> {
        let mut seen = Vec::new();
        self.list(*b"{}", |json| {
            let key: String = json.value()?;
            json.expect(b':')?;
            ensure!(!seen.contains(&key), "\"{key}\" is given twice. Keep one");
            if field(json, &key).with_context(|| format!("in \"{key}\""))? {
                seen.push(key);
                Ok(())
            } else {
                json.value::<IgnoredAny>().map(drop)
            }
        })
    }

    /// An object whose keys are data. `entry` reads each one's value.
    pub fn entries(&mut self, mut entry: impl FnMut(&mut Self, String) -> Result<()>) -> Result<()> {
        self.list(*b"{}", |json| {
            json.0.start_piece();
            let key = json.string(str::to_owned)?;
            json.expect(b':')?;
            entry(json, key)
        })
    }

    /// Lends a string to `take`, from the buffer itself where it has no escapes.
    pub fn string<T>(&mut self, take: impl FnOnce(&str) -> T) -> Result<T> {
        self.peek()?;
        let inside = self.0.fill_buf()?.strip_prefix(b"\"").unwrap_or_default();
        let end = memchr::memchr2(b'"', b'\\', inside).filter(|&end| inside[end] == b'"');
        let Some(plain) = end.and_then(|end| str::from_utf8(&inside[..end]).ok()) else {
            return Ok(take(&self.value::<String>()?));
        };
        let (length, taken) = (plain.len() + 2, take(plain));
        self.0.consume(length);
        Ok(taken)
    }

    pub fn value<T: DeserializeOwned>(&mut self) -> Result<T> {
        let value = if matches!(self.peek()?, Some(b'-' | b'0'..=b'9')) {
            // Serde would swallow the byte that ends a number.
            let mut number = Vec::new();
            while let Some(&byte @ (b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E')) =
                self.0.fill_buf()?.first()
            {
                number.push(byte);
                self.0.consume(1);
            }
            serde_json::from_slice(&number)
        } else if let Some(value) = self.buffered_value() {
            Ok(value)
        } else {
            T::deserialize(&mut serde_json::Deserializer::from_reader(&mut *self.0))
        };
        value.map_err(|error| {
            // Its position counts from the start of this value, so it would mislead.
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            match error.classify() {
                serde_json::error::Category::Eof => anyhow!(CUT_OFF),
                serde_json::error::Category::Io => anyhow!("{cause}"),
                _ => anyhow!("{cause}. Mend the JSON, or write it again"),
            }
        })
    }

    /// Serde is several times quicker on a slice. `None` where the buffer ends first, or the value is faulty.
    fn buffered_value<T: DeserializeOwned>(&mut self) -> Option<T> {
        let mut values = serde_json::Deserializer::from_slice(self.0.fill_buf().ok()?).into_iter();
        let (value, length) = (values.next()?.ok()?, values.byte_offset());
        self.0.consume(length);
        Some(value)
    }

    /// Appends an array of `[start, end]` pairs.
    pub fn ranges(&mut self, ranges: &mut Vec<Range<u32>>) -> Result<()> {
        self.array(|json| {
            let buffer = json.0.fill_buf()?;
            let mut rest = buffer;
            while let Some((range, after)) = range_and_comma(rest) {
                ranges.push(range);
                rest = after;
            }
            let taken = buffer.len() - rest.len();
            json.0.consume(taken);
            // The last pair, one that crosses the buffer's end, or a faulty one.
            match json.value::<Vec<u32>>()?[..] {
                [start, end] => ranges.push(start..end),
                _ => bail!("a range is not a pair of numbers. Write it as [start, end]"),
            }
            Ok(())
        })
    }

    pub fn end(&mut self) -> Result<()> {
        ensure!(
            matches!(self.peek()?, None | Some(0x1a)),
            "more text follows the JSON. Keep one document in a file"
        );
        Ok(())
    }
}

fn range_and_comma(bytes: &[u8]) -> Option<(Range<u32>, &[u8])> {
    let (start, bytes) = digits(after(b'[', bytes)?.trim_ascii_start())?;
    let (end, bytes) = digits(after(b',', bytes)?.trim_ascii_start())?;
    Some((start..end, after(b',', after(b']', bytes)?)?))
}

fn after(wanted: u8, bytes: &[u8]) -> Option<&[u8]> {
    bytes.strip_prefix(&[wanted]).or_else(|| bytes.trim_ascii_start().strip_prefix(&[wanted]))
}
