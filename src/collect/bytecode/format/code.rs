//! A method's `Code` attribute, read so that every place in it is the index of an instruction.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::bytes::Reader;
use super::class::read_attributes;
use super::frames::{self, Frame, Value};
use super::instruction::Instruction;
use super::pool::Pool;

/// Type annotations on instructions, and compilers' own attributes, are left out. They hold offsets that would go
/// stale, and neither the JVM nor reflection reads them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code<'a> {
    pub max_stack: usize,
    pub max_locals: usize,
    pub instructions: Vec<Instruction<'a>>,
    pub handlers: Vec<Handler>,
    /// Instructions, ascending, and the source lines that start at them.
    pub lines: Vec<(usize, u32)>,
    pub frames: Vec<Frame>,
    pub variables: Vec<Variable>,
    /// The generic signatures of some of `variables`.
    pub variable_types: Vec<Variable>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Handler {
    pub covers: Range<usize>,
    pub start: usize,
    /// The constant of the class that it catches, or 0 for any.
    pub caught: u16,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub scope: Range<usize>,
    pub name: u16,
    pub descriptor: u16,
    pub slot: u16,
}

impl<'a> Code<'a> {
    pub fn parse(body: &'a [u8], pool: &Pool<'a>) -> Result<Self> {
        let mut reader = Reader::new(body);
        let [max_stack, max_locals] = reader.words()?.map(usize::from);
        let bytes = reader.block()?;
        ensure!((1..=usize::from(u16::MAX)).contains(&bytes.len()), "a method is empty or too large");
        let mut code = Self { max_stack, max_locals, ..Self::default() };

        let (mut stream, mut offsets) = (Reader::new(bytes), Vec::new());
        while stream.position < bytes.len() {
            offsets.push(stream.position);
            code.instructions.push(Instruction::read(&mut stream)?);
        }
        let index_at =
            |offset: usize| offsets.binary_search(&offset).ok().context("an offset is not at an instruction");
        let range = |start: usize, end: usize| {
            anyhow::Ok(index_at(start)?..if end == bytes.len() { offsets.len() } else { index_at(end)? })
        };
        code.instructions.iter_mut().try_for_each(|instruction| instruction.retarget(index_at))?;
        code.handlers = reader.list(|entry| {
            let [from, to, start] = entry.words()?.map(usize::from);
            ensure!(from < to, "an exception handler covers nothing");
            Ok(Handler { covers: range(from, to)?, start: index_at(start)?, caught: entry.u16()? })
        })?;

        // Some compilers leave the tables for debuggers inexact, and the JVM lets them.
        let variables = |table: &mut Reader| {
            let entries = table.list(Reader::words)?.into_iter();
            anyhow::Ok(entries.filter_map(|[start, length, name, descriptor, slot]| {
                let scope = range(start.into(), usize::from(start) + usize::from(length)).ok()?;
                Some(Variable { scope, name, descriptor, slot })
            }))
        };
        for attribute in read_attributes(&mut reader, pool)? {
            let table = &mut Reader::new(attribute.body);
            match &*attribute.name {
                "LineNumberTable" => {
                    for [start, line] in table.list(Reader::words)? {
                        let index = offsets.partition_point(|&offset| offset < start.into());
                        code.lines.extend((index < offsets.len()).then_some((index, line.into())));
                    }
                }
                "StackMapTable" => code.frames = frames::read(attribute.body, &index_at)?,
                "LocalVariableTable" => code.variables.extend(variables(table)?),
                "LocalVariableTypeTable" => code.variable_types.extend(variables(table)?),
                _ => {}
            }
        }
        code.lines.sort_by_key(|&(index, _)| index);
        Ok(code)
    }

    /// Adds `more` at the end. Its first frame must not depend on the frames here.
    pub fn append(&mut self, mut more: Self) -> Result<()> {
        let first = self.instructions.len();
        more.renumber(|index| Ok(first + index))?;
        self.max_stack = self.max_stack.max(more.max_stack);
        self.max_locals = self.max_locals.max(more.max_locals);
        self.instructions.extend(more.instructions);
        self.handlers.extend(more.handlers);
        self.lines.extend(more.lines);
        self.frames.extend(more.frames);
        self.variables.extend(more.variables);
        self.variable_types.extend(more.variable_types);
        Ok(())
    }

    /// Changes every index of an instruction that it holds.
    pub fn renumber(&mut self, moved: impl Fn(usize) -> Result<usize>) -> Result<()> {
        self.instructions.iter_mut().try_for_each(|instruction| instruction.retarget(&moved))?;
        let mut indexes: Vec<&mut usize> = self.lines.iter_mut().map(|(index, _)| index).collect();
        for Handler { covers, start, .. } in &mut self.handlers {
            indexes.extend([&mut covers.start, &mut covers.end, start]);
        }
        for Variable { scope, .. } in self.variables.iter_mut().chain(&mut self.variable_types) {
            indexes.extend([&mut scope.start, &mut scope.end]);
        }
        for Frame { at, locals, stack } in &mut self.frames {
            indexes.push(at);
            for value in locals.values_mut().iter_mut().chain(stack) {
                if let Value::Uninitialised(new) = value {
                    indexes.push(new);
                }
            }
        }
        indexes.into_iter().try_for_each(|index| moved(*index).map(|new| *index = new))
    }

    /// Then only the verifier for class files from before Java 7 can check it.
    pub fn lacks_frames(&self) -> bool {
        let jumps = self.instructions.iter().any(|instruction| !instruction.targets().is_empty());
        self.frames.is_empty() && (jumps || !self.handlers.is_empty())
    }
}
