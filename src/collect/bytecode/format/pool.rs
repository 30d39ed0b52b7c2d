//! The constant pool: what is there, and what is added to its end.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;

use super::bytes::{Reader, put_u16};
use super::text;

pub mod tag {
    pub const UTF8: u8 = 1;
    pub const INTEGER: u8 = 3;
    pub const FLOAT: u8 = 4;
    pub const LONG: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const CLASS: u8 = 7;
    pub const STRING: u8 = 8;
    pub const FIELD: u8 = 9;
    pub const METHOD: u8 = 10;
    pub const INTERFACE_METHOD: u8 = 11;
    pub const NAME_AND_TYPE: u8 = 12;
    pub const METHOD_HANDLE: u8 = 15;
    pub const METHOD_TYPE: u8 = 16;
    pub const DYNAMIC: u8 = 17;
    pub const INVOKE_DYNAMIC: u8 = 18;
    pub const MODULE: u8 = 19;
    pub const PACKAGE: u8 = 20;
}
use tag::*;

pub struct Pool<'a> {
    /// Each from its tag on. Index 0 and the upper half of a long or double are empty.
    entries: Vec<&'a [u8]>,
}

/// A field or a method that code names. A dynamic call has no owner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference<'a> {
    pub owner: Cow<'a, str>,
    pub name: Cow<'a, str>,
    pub descriptor: Cow<'a, str>,
}

impl<'a> Pool<'a> {
    pub fn read(bytes: &'a [u8], reader: &mut Reader<'a>) -> Result<Self> {
        let count = usize::from(reader.u16()?);
        let mut entries: Vec<&[u8]> = vec![&[]];
        while entries.len() < count {
            let start = reader.position;
            let length = match reader.u8()? {
                UTF8 => usize::from(reader.u16()?),
                CLASS | STRING | METHOD_TYPE | MODULE | PACKAGE => 2,
                METHOD_HANDLE => 3,
                INTEGER | FLOAT | FIELD..=NAME_AND_TYPE | DYNAMIC | INVOKE_DYNAMIC => 4,
                LONG | DOUBLE => 8,
                tag => bail!("constant tag {tag} is not known"),
            };
            reader.take(length)?;
            entries.push(&bytes[start..reader.position]);
            if matches!(bytes[start], LONG | DOUBLE) {
                entries.push(&[]);
            }
        }
        Ok(Self { entries })
    }

    /// A constant's tag, and what follows it.
    pub fn entry(&self, index: u16) -> Result<(u8, &'a [u8])> {
        let entry = self.entries.get(usize::from(index)).and_then(|entry| entry.split_first());
        entry.map(|(tag, rest)| (*tag, rest)).context("a constant is missing")
    }

    fn expect(&self, index: u16, tags: &[u8]) -> Result<Reader<'a>> {
        let (tag, rest) = self.entry(index)?;
        ensure!(tags.contains(&tag), "a constant is of the wrong kind");
        Ok(Reader::new(rest))
    }

    fn text_bytes(&self, index: u16) -> Result<&'a [u8]> {
        let mut entry = self.expect(index, &[UTF8])?;
        let length = entry.u16()?;
        entry.take(length.into())
    }

    pub fn text(&self, index: u16) -> Result<Cow<'a, str>> {
        self.text_bytes(index).map(text::decode)
    }

    pub fn class(&self, index: u16) -> Result<Cow<'a, str>> {
        self.text(self.expect(index, &[CLASS])?.u16()?)
    }

    pub fn reference(&self, index: u16) -> Result<Reference<'a>> {
        let [owner, member] =
            self.expect(index, &[FIELD, METHOD, INTERFACE_METHOD, INVOKE_DYNAMIC])?.words()?;
        let owner = if self.entry(index)?.0 == INVOKE_DYNAMIC { "".into() } else { self.class(owner)? };
        let [name, descriptor] = self.expect(member, &[NAME_AND_TYPE])?.words()?;
        Ok(Reference { owner, name: self.text(name)?, descriptor: self.text(descriptor)? })
    }

    pub fn additions(&self) -> Additions {
        Additions { count: self.entries.len(), ..Additions::default() }
    }

    /// The index of each constant with one of these tags.
    pub fn indexes_of(&self, tags: &[u8]) -> impl Iterator<Item = u16> {
        let has_tag = |entry: &[u8]| entry.first().is_some_and(|tag| tags.contains(tag));
        (0..=u16::MAX).zip(&self.entries).filter(move |(_, entry)| has_tag(entry)).map(|(index, _)| index)
    }

    pub fn write(&self, additions: &Additions, out: &mut Vec<u8>) -> Result<()> {
        put_u16(out, additions.count).context("its constant pool is full")?;
        for (index, &entry) in (0..=u16::MAX).zip(&self.entries) {
            out.extend_from_slice(additions.replaced.get(&index).map_or(entry, Vec::as_slice));
        }
        out.extend(&additions.bytes);
        Ok(())
    }
}

/// Adding cannot fail, which keeps probes short. A pool that has overflowed fails `attempt` and `Pool::write`.
#[derive(Default)]
pub struct Additions {
    /// The pool's count, with these.
    count: usize,
    bytes: Vec<u8>,
    known: FxHashMap<Vec<u8>, u16>,
    replaced: FxHashMap<u16, Vec<u8>>,
}

impl Additions {
    /// Takes back what `work` added if it fails, or overflows the pool.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (count, length) = (self.count, self.bytes.len());
        let result = work(self).and_then(|done| {
            ensure!(self.count <= usize::from(u16::MAX), "its constant pool is full");
            Ok(done)
        });
        if result.is_err() {
            self.count = count;
            self.bytes.truncate(length);
            self.known.retain(|_, index| usize::from(*index) < count);
        }
        result
    }

    /// `entry` starts with its tag.
    pub fn add(&mut self, entry: Vec<u8>) -> u16 {
        if let Some(&index) = self.known.get(&entry) {
            return index;
        }
        let index = u16::try_from(self.count).unwrap_or(u16::MAX);
        self.count += if matches!(entry.first(), Some(&(LONG | DOUBLE))) { 2 } else { 1 };
        self.bytes.extend(&entry);
        self.known.insert(entry, index);
        index
    }

    pub fn add_indexes(&mut self, tag: u8, indexes: &[u16]) -> u16 {
        self.add(entry_of_indexes(tag, indexes))
    }

    pub fn text(&mut self, text: &str) -> u16 {
        let entry = self.entry_of_text(text);
        self.add(entry)
    }

    fn entry_of_text(&mut self, text: &str) -> Vec<u8> {
        let (mut entry, bytes) = (vec![UTF8], text::encode(text));
        if put_u16(&mut entry, bytes.len()).is_err() {
            // No pool has room for so long a text.
            self.count += usize::from(u16::MAX);
        }
        entry.extend_from_slice(&bytes);
        entry
    }

    /// Changes one of the pool's own texts, for everything that names it.
    pub fn replace_text(&mut self, index: u16, text: &str) {
        let entry = self.entry_of_text(text);
        self.replaced.insert(index, entry);
    }

    pub fn replace_indexes(&mut self, index: u16, tag: u8, indexes: &[u16]) {
        self.replaced.insert(index, entry_of_indexes(tag, indexes));
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    pub fn integer(&mut self, value: i32) -> u16 {
        self.add([INTEGER].into_iter().chain(value.to_be_bytes()).collect())
    }

    pub fn string(&mut self, text: &str) -> u16 {
        let text = self.text(text);
        self.add_indexes(STRING, &[text])
    }

    pub fn class(&mut self, name: &str) -> u16 {
        let name = self.text(name);
        self.add_indexes(CLASS, &[name])
    }

    pub fn name_and_type(&mut self, name: &str, descriptor: &str) -> u16 {
        let parts = [self.text(name), self.text(descriptor)];
        self.add_indexes(NAME_AND_TYPE, &parts)
    }

    /// A class's method where the descriptor is a method's, and otherwise a field.
    pub fn member(&mut self, class: &str, name: &str, descriptor: &str) -> u16 {
        let parts = [self.class(class), self.name_and_type(name, descriptor)];
        self.add_indexes(if descriptor.starts_with('(') { METHOD } else { FIELD }, &parts)
    }
}

fn entry_of_indexes(tag: u8, indexes: &[u16]) -> Vec<u8> {
    [tag].into_iter().chain(indexes.iter().flat_map(|index| index.to_be_bytes())).collect()
}
