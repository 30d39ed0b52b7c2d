//! The constant pool: what is there, and what probes add to its end.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;

use super::reader::{Reader, put_u16};

const UTF8: u8 = 1;
const INTEGER: u8 = 3;
const CLASS: u8 = 7;
const FIELD: u8 = 9;
const METHOD: u8 = 10;
const NAME_AND_TYPE: u8 = 12;

pub struct Pool<'a> {
    /// Each from its tag on. Index 0 and the upper half of a long or double are empty.
    entries: Vec<&'a [u8]>,
}

impl<'a> Pool<'a> {
    pub fn read(bytes: &'a [u8], reader: &mut Reader<'a>) -> Result<Self> {
        let count = usize::from(reader.u16()?);
        let mut entries: Vec<&[u8]> = vec![&[]];
        while entries.len() < count {
            let start = reader.position;
            let length = match reader.u8()? {
                UTF8 => usize::from(reader.u16()?),
                7 | 8 | 16 | 19 | 20 => 2,
                15 => 3,
                3 | 4 | 9..=12 | 17 | 18 => 4,
                5 | 6 => 8,
                tag => bail!("constant tag {tag} is not known"),
            };
            reader.take(length)?;
            entries.push(&bytes[start..reader.position]);
            if matches!(bytes[start], 5 | 6) {
                entries.push(&[]);
            }
        }
        Ok(Self { entries })
    }

    fn entry(&self, index: u16, tag: u8) -> Result<Reader<'a>> {
        let entry = self.entries.get(usize::from(index)).filter(|entry| entry.first() == Some(&tag));
        Ok(Reader::at(entry.context("a constant is of the wrong kind")?, 1))
    }

    pub fn text(&self, index: u16) -> Result<Cow<'a, str>> {
        let mut entry = self.entry(index, UTF8)?;
        let length = entry.u16()?;
        Ok(String::from_utf8_lossy(entry.take(length.into())?))
    }

    pub fn class(&self, index: u16) -> Result<Cow<'a, str>> {
        self.text(self.entry(index, CLASS)?.u16()?)
    }

    pub fn field_owner(&self, index: u16) -> Result<Cow<'a, str>> {
        self.class(self.entry(index, FIELD)?.u16()?)
    }

    pub fn additions(&self) -> Additions {
        Additions { count: self.entries.len(), bytes: Vec::new(), known: FxHashMap::default() }
    }
}

pub struct Additions {
    /// The pool's count, with these.
    pub count: usize,
    pub bytes: Vec<u8>,
    known: FxHashMap<Vec<u8>, u16>,
}

impl Additions {
    fn add(&mut self, entry: Vec<u8>) -> Result<u16> {
        if let Some(&index) = self.known.get(&entry) {
            return Ok(index);
        }
        ensure!(self.count < usize::from(u16::MAX), "its constant pool is full");
        let index = u16::try_from(self.count)?;
        self.count += 1;
        self.bytes.extend(&entry);
        self.known.insert(entry, index);
        Ok(index)
    }

    fn add_indexes(&mut self, tag: u8, indexes: &[u16]) -> Result<u16> {
        self.add([tag].into_iter().chain(indexes.iter().flat_map(|index| index.to_be_bytes())).collect())
    }

    fn text(&mut self, ascii: &str) -> Result<u16> {
        let mut entry = vec![UTF8];
        put_u16(&mut entry, ascii.len())?;
        entry.extend(ascii.bytes());
        self.add(entry)
    }

    pub fn integer(&mut self, value: i32) -> Result<u16> {
        self.add([INTEGER].into_iter().chain(value.to_be_bytes()).collect())
    }

    fn class(&mut self, name: &str) -> Result<u16> {
        let name = self.text(name)?;
        self.add_indexes(CLASS, &[name])
    }

    /// A method where the descriptor is a method's, and otherwise a field.
    pub fn member(&mut self, class: &str, name: &str, descriptor: &str) -> Result<u16> {
        let parts = [self.text(name)?, self.text(descriptor)?];
        let parts = [self.class(class)?, self.add_indexes(NAME_AND_TYPE, &parts)?];
        self.add_indexes(if descriptor.starts_with('(') { METHOD } else { FIELD }, &parts)
    }
}
