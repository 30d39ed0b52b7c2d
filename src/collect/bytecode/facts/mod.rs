//! What a class file tells of its methods, and how they and their lines are numbered.

mod generated;
mod parameters;
mod plain;

use std::borrow::Cow;

use anyhow::Result;

use super::format::bytes::Reader;
use super::format::class::access::{BRIDGE, PRIVATE, STATIC, SYNTHETIC};
use super::format::class::{Class, Member, find};
use crate::spectrum::{LineId, MethodId, Nature};

pub struct ClassFile<'a> {
    pub(super) parts: Class<'a>,
    /// The compiler made the whole class.
    pub is_synthetic: bool,
    /// The Java release that it was compiled for.
    pub release: u32,
    /// With slashes.
    pub name: Cow<'a, str>,
    pub parent: Option<Cow<'a, str>>,
    pub source_file: Option<Cow<'a, str>>,
    /// Those with code, but for bridges and accessors. Each that has lines is a method of the program.
    pub methods: Vec<MethodInfo<'a>>,
}

pub struct MethodInfo<'a> {
    pub name: Cow<'a, str>,
    pub descriptor: Cow<'a, str>,
    /// Ascending, each once. Empty where it was compiled without line numbers.
    pub lines: Vec<u32>,
    pub is_static: bool,
    pub is_private: bool,
    /// One for each parameter of the descriptor; `None` where the class file does not name it.
    pub parameter_names: Vec<Option<Cow<'a, str>>>,
    pub nature: Nature,
    /// Among all the class's methods.
    pub(super) index: usize,
    /// Instructions, ascending, and the lines that start at them.
    line_starts: Vec<(usize, u32)>,
}

/// The numbers in the spectrum of a class's first method and first line. The others count on, in order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Numbering {
    pub first_method: MethodId,
    pub first_line: LineId,
}

#[derive(Clone, Copy)]
pub(super) struct Numbered<'a> {
    pub info: &'a MethodInfo<'a>,
    /// `None` where it has no lines.
    pub id: Option<MethodId>,
    pub first_line: LineId,
}

impl<'a> ClassFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let parts = Class::parse(bytes)?;
        let is_synthetic = parts.is(SYNTHETIC);
        let signs = generated::Signs::of(&parts);
        let mut methods = Vec::new();
        for (index, method) in parts.methods.iter().enumerate().filter(|(_, method)| !is_glue(method)) {
            let Some(code) = &method.code else { continue };
            // The compiler's table for a switch on an enum is nobody's code, though what it calls must be credited.
            let is_table = is_synthetic && method.name == "<clinit>";
            let line_starts: Vec<_> =
                code.lines.iter().copied().filter(|&(_, line)| line > 0 && !is_table).collect();
            let mut lines: Vec<u32> = line_starts.iter().map(|&(_, line)| line).collect();
            lines.sort_unstable();
            lines.dedup();
            let nature = match plain::is_plain(&parts, method) {
                is_plain if signs.show_generated(method, is_plain) => Nature::Generated,
                true => Nature::Plain,
                false => Nature::Ordinary,
            };
            methods.push(MethodInfo {
                name: method.name.clone(),
                descriptor: method.descriptor.clone(),
                lines,
                is_static: method.is(STATIC),
                is_private: method.is(PRIVATE),
                parameter_names: parameters::names(&parts.pool, method)?,
                nature,
                index,
                line_starts,
            });
        }
        let source = find(&parts.attributes, "SourceFile");
        Ok(Self {
            is_synthetic,
            release: u32::from(parts.header.major_version).saturating_sub(44),
            name: parts.name.clone(),
            parent: parts.parent.clone(),
            source_file: source.map(|body| parts.pool.text(Reader::new(body).u16()?)).transpose()?,
            methods,
            parts,
        })
    }

    pub(super) fn numbered(&self, numbering: Numbering) -> impl Iterator<Item = Numbered<'_>> {
        self.methods.iter().scan(numbering, |next, info| {
            let id = (!info.lines.is_empty()).then_some(next.first_method);
            let numbered = Numbered { info, id, first_line: next.first_line };
            next.first_method += usize::from(id.is_some());
            next.first_line += info.lines.len();
            Some(numbered)
        })
    }
}

impl MethodInfo<'_> {
    /// Then its only probes are for the classes that it uses.
    pub fn forget_lines(&mut self) {
        self.lines.clear();
        self.line_starts.clear();
    }

    pub fn is_initialiser(&self) -> bool {
        self.name == "<clinit>"
    }
}

impl Numbered<'_> {
    /// Instructions, and the numbers in the spectrum of the lines that start at them.
    pub fn line_starts(&self) -> impl Iterator<Item = (usize, LineId)> {
        let MethodInfo { lines, line_starts, .. } = self.info;
        let number = |line: u32| self.first_line + lines.partition_point(|&other| other < line);
        line_starts.iter().map(move |&(index, line)| (index, number(line)))
    }
}

fn is_glue(method: &Member) -> bool {
    let name = &method.name;
    method.is(BRIDGE)
        || method.is(SYNTHETIC) && (name.starts_with("access$") || name == "$values" || name == "<init>")
}
