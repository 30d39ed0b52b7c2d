//! A method's `Code` attribute, read so that every place in it is the index of an instruction.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::bytes::Reader;
use super::class::read_attributes;
use super::frames::{self, Frame};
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
}
