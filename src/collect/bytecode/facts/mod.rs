//! What a class file tells of its methods, and how they and their lines are numbered.

mod generated;
mod inlining;
mod line_code;
mod literals;
mod numbering;
mod parameters;
mod plain;

use std::borrow::Cow;

use anyhow::Result;

use self::inlining::{SourceLine, SourceMap};
pub use self::literals::Literal;
pub use self::numbering::{Numbered, Numbering};
use super::format::bytes::Reader;
use super::format::class::access::{BRIDGE, PRIVATE, STATIC, SYNTHETIC};
use super::format::class::{Class, Member, find};
use crate::spectrum::{Method, Nature};

pub struct ClassFile<'a> {
    pub(super) parts: Class<'a>,
    /// The Java release that it was compiled for.
    pub release: u32,
    /// With slashes.
    pub name: Cow<'a, str>,
    pub parent: Option<Cow<'a, str>>,
    /// From the source root, such as `a/b/C.java`.
    pub(super) file: String,
    /// Those with code, but for bridges and accessors. Each that has lines is a method of the program.
    pub methods: Vec<MethodInfo<'a>>,
}

pub struct MethodInfo<'a> {
    pub name: Cow<'a, str>,
    pub descriptor: Cow<'a, str>,
    /// Ascending, each once. Empty where it was compiled without line numbers. Inlined lines are not its own.
    pub lines: Vec<u32>,
    pub is_static: bool,
    pub is_private: bool,
    /// One for each parameter of the descriptor; `None` where the class file does not name it.
    pub parameter_names: Vec<Option<Cow<'a, str>>>,
    pub nature: Nature,
    /// Among all the class's methods.
    pub(super) index: usize,
    /// Instructions, ascending, and the lines that start at them.
    line_starts: Vec<(usize, SourceLine)>,
}

impl<'a> ClassFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let parts = Class::parse(bytes)?;
        let is_synthetic = parts.is(SYNTHETIC);
        let signs = generated::Signs::of(&parts);
        let source_map = find(&parts.attributes, "SourceDebugExtension")
            .and_then(|text| SourceMap::parse(&String::from_utf8_lossy(text), &parts.name))
            .unwrap_or_default();
        let mut methods = Vec::new();
        for (index, method) in parts.methods.iter().enumerate().filter(|(_, method)| !is_glue(method)) {
            let Some(code) = &method.code else { continue };
            // The compiler's table for a switch on an enum is nobody's code, though what it calls must be credited.
            let is_table = is_synthetic && method.name == "<clinit>";
            let numbered = code.lines.iter().filter(|&&(_, number)| number > 0 && !is_table);
            let line_starts: Vec<_> =
                numbered.map(|&(index, number)| (index, source_map.source_of(number))).collect();
            let mut lines: Vec<u32> = own(&line_starts).map(|(_, line)| line).collect();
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
        Ok(Self {
            release: u32::from(parts.header.major_version).saturating_sub(44),
            name: parts.name.clone(),
            parent: parts.parent.clone(),
            file: source_file(&parts, &source_map)?,
            methods,
            parts,
        })
    }

    /// The numbers and strings in the code of one of its methods, in order.
    pub fn literals(&self, method: &MethodInfo) -> Vec<Literal> {
        let instructions = self.parts.methods[method.index].code.iter().flat_map(|code| &code.instructions);
        instructions.filter_map(|instruction| Literal::pushed_by(instruction, &self.parts.pool)).collect()
    }

    /// Somebody wrote code in it, and it was compiled without them.
    pub fn lacks_line_numbers(&self) -> bool {
        let has_none = |method: &MethodInfo| method.line_starts.is_empty();
        !self.parts.is(SYNTHETIC) && !self.methods.is_empty() && self.methods.iter().all(has_none)
    }

    /// Those that have lines, as the spectrum holds them.
    pub fn program_methods(&self) -> Vec<Method> {
        let describe = |method: &MethodInfo| Method {
            class: self.name.replace('/', "."),
            name: method.name.to_string(),
            descriptor: method.descriptor.to_string(),
            file: self.file.clone(),
            lines: method.lines.clone(),
            nature: method.nature,
        };
        self.methods.iter().filter(|method| !method.lines.is_empty()).map(describe).collect()
    }
}

impl MethodInfo<'_> {
    pub fn is_initialiser(&self) -> bool {
        self.name == "<clinit>"
    }

    /// Instructions, and the numbers in its own source file of the lines that start at them.
    pub(super) fn own_line_starts(&self) -> impl Iterator<Item = (usize, u32)> {
        own(&self.line_starts)
    }
}

fn own(line_starts: &[(usize, SourceLine)]) -> impl Iterator<Item = (usize, u32)> {
    line_starts.iter().filter_map(|(index, line)| match line {
        SourceLine::Own(number) => Some((*index, *number)),
        SourceLine::Inlined(_) => None,
    })
}

fn source_file(class: &Class, source_map: &SourceMap) -> Result<String> {
    let declared =
        find(&class.attributes, "SourceFile").map(|body| class.pool.text(Reader::new(body).u16()?));
    let declared = declared.transpose()?;
    let package = &class.name[..class.name.rfind('/').map_or(0, |slash| slash + 1)];
    Ok(match source_map.own_file().or(declared.as_deref()) {
        Some(name) => format!("{package}{name}"),
        None => format!("{}.java", class.name.split('$').next().unwrap_or_default()),
    })
}

fn is_glue(method: &Member) -> bool {
    let name = &method.name;
    method.is(BRIDGE)
        || method.is(SYNTHETIC) && (name.starts_with("access$") || name == "$values" || name == "<init>")
}
