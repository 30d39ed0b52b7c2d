//! A class file's parts, and how to write it again with some of them changed.

use std::borrow::Cow;

use anyhow::{Result, ensure};

use super::bytes::{Reader, put_block, put_list, put_u16};
use super::code::Code;
use super::pool::{Additions, Pool};

pub mod access {
    pub const PUBLIC: u16 = 0x0001;
    pub const PRIVATE: u16 = 0x0002;
    pub const PROTECTED: u16 = 0x0004;
    pub const STATIC: u16 = 0x0008;
    pub const FINAL: u16 = 0x0010;
    pub const SYNCHRONIZED: u16 = 0x0020;
    pub const BRIDGE: u16 = 0x0040;
    pub const TRANSIENT: u16 = 0x0080;
    pub const INTERFACE: u16 = 0x0200;
    pub const SYNTHETIC: u16 = 0x1000;
}

const MAGIC: &[u8] = b"\xca\xfe\xba\xbe";

pub struct Class<'a> {
    pub header: Header,
    pub pool: Pool<'a>,
    /// With slashes.
    pub name: Cow<'a, str>,
    pub parent: Option<Cow<'a, str>>,
    pub fields: Vec<Member<'a>>,
    pub methods: Vec<Member<'a>>,
    pub attributes: Vec<Attribute<'a>>,
}

#[derive(Clone)]
pub struct Header {
    pub minor_version: u16,
    pub major_version: u16,
    pub access: u16,
    pub this: u16,
    pub parent: u16,
    pub interfaces: Vec<u16>,
}

/// A field or a method.
pub struct Member<'a> {
    pub access: u16,
    pub name: Cow<'a, str>,
    pub descriptor: Cow<'a, str>,
    pub code: Option<Code<'a>>,
    /// With `Code`, as it was read.
    pub attributes: Vec<Attribute<'a>>,
    name_index: u16,
    descriptor_index: u16,
}

pub struct Attribute<'a> {
    pub name: Cow<'a, str>,
    pub body: &'a [u8],
    name_index: u16,
}

impl<'a> Class<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        ensure!(reader.take(4)? == MAGIC, "it is not a class file");
        let [minor_version, major_version] = reader.words()?;
        let pool = Pool::read(bytes, &mut reader)?;
        let [access, this, parent] = reader.words()?;
        let interfaces = reader.list(Reader::u16)?;
        Ok(Self {
            header: Header { minor_version, major_version, access, this, parent, interfaces },
            name: pool.class(this)?,
            parent: pool.class(parent).ok(),
            fields: reader.list(|reader| Member::read(reader, &pool))?,
            methods: reader.list(|reader| Member::read(reader, &pool))?,
            attributes: read_attributes(&mut reader, &pool)?,
            pool,
        })
    }

    pub fn method(&self, name: &str, descriptor: &str) -> Option<&Member<'a>> {
        self.methods.iter().find(|method| method.name == name && method.descriptor == descriptor)
    }

    pub fn is(&self, flag: u16) -> bool {
        self.header.access & flag != 0
    }

    pub fn interfaces(&self) -> Result<Vec<Cow<'a, str>>> {
        self.header.interfaces.iter().map(|&interface| self.pool.class(interface)).collect()
    }

    pub fn field(&self, name: &str, descriptor: &str) -> Option<&Member<'a>> {
        self.fields.iter().find(|field| field.name == name && field.descriptor == descriptor)
    }

    /// The class as it is, ready to be changed and written.
    pub fn draft(&self) -> Draft<'_> {
        Draft {
            header: self.header.clone(),
            original_pool: &self.pool,
            pool: self.pool.additions(),
            fields: self.fields.iter().map(Member::draft).collect(),
            methods: self.methods.iter().map(Member::draft).collect(),
            attributes: self.attributes.iter().map(Attribute::draft).collect(),
        }
    }
}

impl<'a> Member<'a> {
    fn read(reader: &mut Reader<'a>, pool: &Pool<'a>) -> Result<Self> {
        let [access, name_index, descriptor_index] = reader.words()?;
        let (name, descriptor) = (pool.text(name_index)?, pool.text(descriptor_index)?);
        let attributes = read_attributes(reader, pool)?;
        let code = find(&attributes, "Code").map(|body| Code::parse(body, pool)).transpose()?;
        Ok(Self { access, name, descriptor, code, attributes, name_index, descriptor_index })
    }

    pub fn is(&self, flag: u16) -> bool {
        self.access & flag != 0
    }

    fn draft(&self) -> DraftMember<'_> {
        let attributes = self.attributes.iter().map(Attribute::draft).collect();
        DraftMember {
            access: self.access,
            name: self.name_index,
            descriptor: self.descriptor_index,
            attributes,
        }
    }
}

impl Attribute<'_> {
    fn draft(&self) -> DraftAttribute<'_> {
        DraftAttribute { name: &self.name, name_index: self.name_index, body: self.body.into() }
    }
}

pub fn read_attributes<'a>(reader: &mut Reader<'a>, pool: &Pool<'a>) -> Result<Vec<Attribute<'a>>> {
    reader.list(|reader| {
        let name_index = reader.u16()?;
        Ok(Attribute { name_index, name: pool.text(name_index)?, body: reader.block()? })
    })
}

/// The body of the attribute with this name.
pub fn find<'a>(attributes: &[Attribute<'a>], name: &str) -> Option<&'a [u8]> {
    attributes.iter().find(|attribute| attribute.name == name).map(|attribute| attribute.body)
}

/// A class to be written. Its members are in the order of the class that it was made from.
pub struct Draft<'a> {
    pub header: Header,
    original_pool: &'a Pool<'a>,
    pub pool: Additions,
    pub fields: Vec<DraftMember<'a>>,
    pub methods: Vec<DraftMember<'a>>,
    pub attributes: Vec<DraftAttribute<'a>>,
}

pub struct DraftMember<'a> {
    pub access: u16,
    pub name: u16,
    pub descriptor: u16,
    pub attributes: Vec<DraftAttribute<'a>>,
}

pub struct DraftAttribute<'a> {
    name: &'a str,
    name_index: u16,
    body: Cow<'a, [u8]>,
}

/// Replaces the attribute with this name, or adds one.
pub fn set<'a>(attributes: &mut Vec<DraftAttribute<'a>>, name: &'a str, body: Vec<u8>, pool: &mut Additions) {
    match attributes.iter_mut().find(|attribute| attribute.name == name) {
        Some(attribute) => attribute.body = body.into(),
        None => attributes.push(DraftAttribute { name, name_index: pool.text(name), body: body.into() }),
    }
}

impl Draft<'_> {
    pub fn write(&self) -> Result<Vec<u8>> {
        let words =
            |out: &mut Vec<u8>, words: &[u16]| out.extend(words.iter().flat_map(|word| word.to_be_bytes()));
        let attributes = |out: &mut Vec<u8>, attributes: &[DraftAttribute]| {
            put_list(out, attributes, |out, attribute| {
                put_u16(out, attribute.name_index).and_then(|()| put_block(out, &attribute.body))
            })
        };
        let Header { minor_version, major_version, access, this, parent, ref interfaces } = self.header;
        let mut out = MAGIC.to_vec();
        words(&mut out, &[minor_version, major_version]);
        self.original_pool.write(&self.pool, &mut out)?;
        words(&mut out, &[access, this, parent]);
        put_list(&mut out, interfaces, |out, &interface| put_u16(out, interface))?;
        for members in [&self.fields, &self.methods] {
            put_list(&mut out, members, |out, member| {
                words(out, &[member.access, member.name, member.descriptor]);
                attributes(out, &member.attributes)
            })?;
        }
        attributes(&mut out, &self.attributes)?;
        Ok(out)
    }
}
