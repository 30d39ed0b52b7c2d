//! Carries code from one class's constant pool to another's.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::{Class, find};
use crate::collect::bytecode::format::code::{Code, Handler};
use crate::collect::bytecode::format::frames::Value;
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::{LDC, LDC_W};
use crate::collect::bytecode::format::pool::Additions;
use crate::collect::bytecode::format::pool::tag::*;

/// A method handle's constant, and those of its arguments.
pub type Bootstrap = (u16, Vec<u16>);

pub fn bootstraps(class: &Class) -> Result<Vec<Bootstrap>> {
    let table = find(&class.attributes, "BootstrapMethods").unwrap_or(&[0, 0]);
    Reader::new(table).list(|entry| Ok((entry.u16()?, entry.list(Reader::u16)?)))
}

pub struct Importer<'a> {
    from: &'a Class<'a>,
    their_bootstraps: Vec<Bootstrap>,
    /// Those of the class that is imported into.
    pub bootstraps: Vec<Bootstrap>,
    imported: FxHashMap<u16, u16>,
    numbers: Numbers,
}

/// What becomes of the numbers in names such as `lambda$run$3` and `Outer$2`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Kept,
    Dropped,
}

impl<'a> Importer<'a> {
    pub fn new(from: &'a Class<'a>, own_bootstraps: Vec<Bootstrap>) -> Result<Self> {
        let (their_bootstraps, imported) = (bootstraps(from)?, FxHashMap::default());
        Ok(Self { from, their_bootstraps, bootstraps: own_bootstraps, imported, numbers: Numbers::Kept })
    }

    /// It comes without its lines and its variables' names.
    pub fn code<'c>(&mut self, code: &Code<'c>, pool: &mut Additions) -> Result<Code<'c>> {
        let mut code =
            Code { lines: Vec::new(), variables: Vec::new(), variable_types: Vec::new(), ..code.clone() };
        for instruction in &mut code.instructions {
            if let Operand::Constant(index, _) = &mut instruction.operand {
                *index = self.constant(*index, pool)?;
            }
            // The writer widens it again where the index needs that.
            if instruction.opcode == LDC_W {
                instruction.opcode = LDC;
            }
        }
        for handler in &mut code.handlers {
            handler.caught = self.constant(handler.caught, pool)?;
        }
        for frame in &mut code.frames {
            for value in frame.locals.values_mut().iter_mut().chain(&mut frame.stack) {
                if let Value::Object(class) = value {
                    *class = self.constant(*class, pool)?;
                }
            }
        }
        Ok(code)
    }

    /// 0 stands for none in any pool.
    pub fn constant(&mut self, index: u16, pool: &mut Additions) -> Result<u16> {
        if index == 0 { Ok(0) } else { self.nested(index, pool, 0) }
    }

    fn nested(&mut self, index: u16, pool: &mut Additions, depth: usize) -> Result<u16> {
        if let Some(&known) = self.imported.get(&index) {
            return Ok(known);
        }
        ensure!(depth < 64, "a constant refers to itself");
        let (tag, body) = self.from.pool.entry(index)?;
        let mut reader = Reader::new(body);
        let mut entry = vec![tag];
        match tag {
            UTF8 if self.numbers == Numbers::Dropped => {
                entry.extend(without_numbers(&self.from.pool.text(index)?).bytes());
            }
            UTF8 | INTEGER | FLOAT | LONG | DOUBLE => entry.extend(body),
            METHOD_HANDLE => {
                entry.push(reader.u8()?);
                entry.extend(self.nested(reader.u16()?, pool, depth + 1)?.to_be_bytes());
            }
            DYNAMIC | INVOKE_DYNAMIC => {
                entry.extend(self.bootstrap(reader.u16()?, pool, depth + 1)?.to_be_bytes());
                entry.extend(self.nested(reader.u16()?, pool, depth + 1)?.to_be_bytes());
            }
            _ => {
                while let Ok(part) = reader.u16() {
                    entry.extend(self.nested(part, pool, depth + 1)?.to_be_bytes());
                }
            }
        }
        let imported = pool.add(entry);
        self.imported.insert(index, imported);
        Ok(imported)
    }

    fn bootstrap(&mut self, index: u16, pool: &mut Additions, depth: usize) -> Result<u16> {
        let (method, arguments) =
            self.their_bootstraps.get(usize::from(index)).context("a bootstrap method is missing")?.clone();
        let method = self.nested(method, pool, depth)?;
        let arguments = arguments.into_iter().map(|argument| self.nested(argument, pool, depth));
        let arguments = arguments.collect::<Result<_>>()?;
        self.bootstraps.push((method, arguments));
        Ok(u16::try_from(self.bootstraps.len() - 1)?)
    }
}

/// Code with a pool of its own, so that it is equal to the same code from any other class file.
#[derive(PartialEq, Eq)]
pub struct Resolved<'a> {
    instructions: Vec<Instruction<'a>>,
    handlers: Vec<Handler>,
    bootstraps: Vec<Bootstrap>,
    constants: Vec<u8>,
}

impl<'a> Resolved<'a> {
    pub fn new(class: &Class, code: &Code<'a>, numbers: Numbers) -> Result<Self> {
        let mut pool = Additions::default();
        // Index 0 stands for none.
        pool.add(Vec::new());
        let mut importer = Importer { numbers, ..Importer::new(class, Vec::new())? };
        let Code { instructions, handlers, .. } =
            importer.code(&Code { frames: Vec::new(), ..code.clone() }, &mut pool)?;
        Ok(Self { instructions, handlers, bootstraps: importer.bootstraps, constants: pool.into_bytes() })
    }

    /// By itself, or in a descriptor.
    pub fn names_class(&self, name: &str) -> bool {
        let length = u16::try_from(name.len()).unwrap_or_default().to_be_bytes();
        let forms = [[&length, name.as_bytes()].concat(), format!("L{name};").into_bytes()];
        forms.iter().any(|form| memchr::memmem::find(&self.constants, form).is_some())
    }
}

/// `lambda$run$3` and `Outer$2Local` become `lambda$run$` and `Outer$Local`.
pub fn without_numbers(name: &str) -> String {
    let mut parts = name.split('$');
    let first = parts.next();
    let rest = parts.map(|part| part.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    first.into_iter().chain(rest).collect::<Vec<_>>().join("$")
}
