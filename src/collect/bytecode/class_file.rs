//! A class file, parsed only as far as probes need.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::code::Code;
use super::pool::Pool;
use super::reader::Reader;

const BRIDGE: u16 = 0x0040;
const SYNTHETIC: u16 = 0x1000;

pub struct ClassFile<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) pool: Pool<'a>,
    pub(super) pool_end: usize,
    /// The compiler made the whole class.
    pub is_synthetic: bool,
    /// The Java release that it was compiled for.
    pub release: u32,
    /// With slashes.
    pub name: Cow<'a, str>,
    pub parent: Option<Cow<'a, str>>,
    pub source_file: Option<Cow<'a, str>>,
    /// Those with code that a person wrote: no bridges or accessors.
    pub methods: Vec<MethodInfo<'a>>,
}

pub struct MethodInfo<'a> {
    pub name: Cow<'a, str>,
    pub descriptor: Cow<'a, str>,
    /// Ascending, each once. Empty where it was compiled without line numbers.
    pub lines: Vec<u32>,
    pub(super) code: Code<'a>,
    /// Where its `Code` attribute stands in the file, from the length on.
    pub(super) code_place: Range<usize>,
}

pub struct Attribute<'a> {
    pub name_index: u16,
    pub name: Cow<'a, str>,
    pub body: &'a [u8],
    end: usize,
}

pub fn read_attributes<'a>(reader: &mut Reader<'a>, pool: &Pool<'a>) -> Result<Vec<Attribute<'a>>> {
    reader.list(|reader| {
        let name_index = reader.u16()?;
        Ok(Attribute {
            name_index,
            name: pool.text(name_index)?,
            body: reader.block()?,
            end: reader.position,
        })
    })
}

impl<'a> ClassFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        ensure!(reader.take(6)?.starts_with(b"\xca\xfe\xba\xbe"), "it is not a class file");
        let release = u32::from(reader.u16()?).saturating_sub(44);
        let pool = Pool::read(bytes, &mut reader)?;
        let pool_end = reader.position;
        let is_synthetic = reader.u16()? & SYNTHETIC != 0;
        let name = pool.class(reader.u16()?)?;
        let parent = pool.class(reader.u16()?).ok();
        let _interfaces = reader.list(Reader::u16)?;
        let _fields = reader.list(|field| field.take(6).and_then(|_| read_attributes(field, &pool)))?;
        let methods = reader.list(|method| read_method(method, &pool))?;
        let source =
            read_attributes(&mut reader, &pool)?.into_iter().find(|found| found.name == "SourceFile");
        let source_file = source.map(|source| pool.text(Reader::new(source.body).u16()?)).transpose()?;
        let mut methods: Vec<_> = methods.into_iter().flatten().collect();
        // The compiler's table for a switch on an enum is nobody's code, though what it calls must be credited.
        let tables = methods.iter_mut().filter(|method| is_synthetic && method.is_initialiser());
        tables.for_each(MethodInfo::forget_lines);
        Ok(Self { bytes, pool, pool_end, is_synthetic, release, name, parent, source_file, methods })
    }
}

impl MethodInfo<'_> {
    /// Then its only probes are for the classes that it uses.
    pub fn forget_lines(&mut self) {
        self.lines.clear();
        self.code.line_starts.clear();
    }

    pub fn is_initialiser(&self) -> bool {
        self.name == "<clinit>"
    }
}

fn read_method<'a>(reader: &mut Reader<'a>, pool: &Pool<'a>) -> Result<Option<MethodInfo<'a>>> {
    let access = reader.u16()?;
    let (name, descriptor) = (pool.text(reader.u16()?)?, pool.text(reader.u16()?)?);
    let attribute = read_attributes(reader, pool)?.into_iter().find(|attribute| attribute.name == "Code");
    let is_glue = access & BRIDGE != 0
        || access & SYNTHETIC != 0 && (name.starts_with("access$") || name == "$values" || name == "<init>");
    let Some(attribute) = attribute.filter(|_| !is_glue) else { return Ok(None) };
    let code = Code::parse(attribute.body, pool)?;
    let mut lines: Vec<u32> = code.line_starts.iter().map(|&(_, line)| line).collect();
    lines.sort_unstable();
    lines.dedup();
    let code_place = attribute.end - attribute.body.len() - 4..attribute.end;
    Ok(Some(MethodInfo { name, descriptor, lines, code, code_place }))
}
