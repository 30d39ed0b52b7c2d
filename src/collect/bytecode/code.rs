//! A method's code, and how to insert more: every offset in it has to move.

use anyhow::{Context, Result, bail, ensure};

use super::class_file::{Attribute, read_attributes};
use super::instructions::{Instruction, decode};
use super::pool::Pool;
use super::reader::{Reader, put_block, put_u16};

pub struct Code<'a> {
    max_stack: u16,
    max_locals: u16,
    bytes: &'a [u8],
    /// Start, end, handler and caught type.
    handlers: Vec<[u16; 4]>,
    attributes: Vec<Attribute<'a>>,
    /// Offsets and their lines, ascending.
    pub line_starts: Vec<(usize, u32)>,
}

/// Where each old offset went. `None` in the middle of an instruction.
struct Moves(Vec<Option<Move>>);

#[derive(Clone, Copy)]
struct Move {
    /// The start of what was inserted before the instruction, which is where jumps must land.
    label: usize,
    instruction: usize,
}

impl Moves {
    fn of(&self, offset: impl Into<usize>) -> Result<Move> {
        self.0.get(offset.into()).copied().flatten().context("an offset is not at an instruction")
    }

    fn label(&self, offset: impl Into<usize>) -> Result<usize> {
        Ok(self.of(offset)?.label)
    }

    /// Like `label`, but what held from the method's start holds for the prologue too.
    fn start(&self, offset: usize) -> Result<usize> {
        if offset == 0 { Ok(0) } else { self.label(offset) }
    }
}

impl<'a> Code<'a> {
    pub fn parse(body: &'a [u8], pool: &Pool<'a>) -> Result<Self> {
        let mut reader = Reader::new(body);
        let (max_stack, max_locals, bytes) = (reader.u16()?, reader.u16()?, reader.block()?);
        let handlers = reader.list(|entry| Ok([entry.u16()?, entry.u16()?, entry.u16()?, entry.u16()?]))?;
        let attributes = read_attributes(&mut reader, pool)?;
        let mut line_starts = Vec::new();
        for table in attributes.iter().filter(|attribute| attribute.name == "LineNumberTable") {
            line_starts.extend(read_lines(table.body)?.into_iter().filter(|&(_, line)| line > 0));
        }
        line_starts.sort_unstable();
        Ok(Self { max_stack, max_locals, bytes, handlers, attributes, line_starts })
    }

    /// A `Code` attribute's body. `prologue` runs once on entry, and what `insert` writes runs before its
    /// instruction however that is reached. Both may use `extra_stack`, and must leave the stack as it was.
    pub fn with_insertions(
        &self,
        prologue: &[u8],
        extra_stack: usize,
        mut insert: impl FnMut(&Instruction, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let instructions = decode(self.bytes)?;
        let mut moves = Moves(vec![None; self.bytes.len() + 1]);
        let mut insertions = Vec::with_capacity(instructions.len());
        let mut end = prologue.len();
        for instruction in &instructions {
            let mut inserted = Vec::new();
            insert(instruction, &mut inserted)?;
            let moved = Move { label: end, instruction: end + inserted.len() };
            end = moved.instruction + instruction.length_at(moved.instruction);
            moves.0[instruction.offset] = Some(moved);
            insertions.push(inserted);
        }
        moves.0[self.bytes.len()] = Some(Move { label: end, instruction: end });
        ensure!(end <= usize::from(u16::MAX), "it is too large");

        let mut code = prologue.to_vec();
        for (instruction, inserted) in instructions.iter().zip(insertions) {
            code.extend(inserted);
            instruction.write(&mut code, |target| moves.label(target))?;
        }

        let mut out = Vec::new();
        put_u16(&mut out, usize::from(self.max_stack) + extra_stack)?;
        put_u16(&mut out, self.max_locals)?;
        put_block(&mut out, &code)?;
        put_u16(&mut out, self.handlers.len())?;
        for &[start, end, handler, caught] in &self.handlers {
            for offset in [start, end, handler] {
                put_u16(&mut out, moves.label(offset)?)?;
            }
            put_u16(&mut out, caught)?;
        }
        self.write_attributes(&mut out, &moves)?;
        Ok(out)
    }

    fn write_attributes(&self, out: &mut Vec<u8>, moves: &Moves) -> Result<()> {
        let mut kept = Vec::new();
        for attribute in &self.attributes {
            let body = match &*attribute.name {
                "LineNumberTable" => move_lines(attribute.body, moves)?,
                "StackMapTable" => move_frames(attribute.body, moves)?,
                // Only messages use it, and some compilers leave it inexact.
                "LocalVariableTable" => match move_variables(attribute.body, moves) {
                    Ok(body) => body,
                    Err(_) => continue,
                },
                // The JVM reads no other.
                _ => continue,
            };
            kept.push((attribute.name_index, body));
        }
        put_u16(out, kept.len())?;
        kept.iter().try_for_each(|(name, body)| put_u16(out, *name).and_then(|()| put_block(out, body)))
    }
}

fn read_lines(table: &[u8]) -> Result<Vec<(usize, u32)>> {
    Reader::new(table).list(|entry| Ok((entry.u16()?.into(), entry.u16()?.into())))
}

fn move_lines(table: &[u8], moves: &Moves) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let lines = read_lines(table)?;
    put_u16(&mut out, lines.len())?;
    for (offset, line) in lines {
        put_u16(&mut out, moves.start(offset)?)?;
        put_u16(&mut out, line)?;
    }
    Ok(out)
}

fn move_variables(table: &[u8], moves: &Moves) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let variables = Reader::new(table).list(|entry| Ok(([entry.u16()?, entry.u16()?], entry.take(6)?)))?;
    put_u16(&mut out, variables.len())?;
    for (span, rest) in variables {
        let [start, length] = span.map(usize::from);
        let (start, end) = (moves.start(start)?, moves.label(start + length)?);
        put_u16(&mut out, start)?;
        put_u16(&mut out, end - start)?;
        out.extend(rest);
    }
    Ok(out)
}

/// Writes every frame in its extended form, as the short ones have no room for a larger distance.
fn move_frames(table: &[u8], moves: &Moves) -> Result<Vec<u8>> {
    const ONE_ON_STACK: u8 = 247;
    const SAME: u8 = 251;
    const FULL: u8 = 255;

    let mut reader = Reader::new(table);
    let mut out = Vec::new();
    let count = reader.u16()?;
    put_u16(&mut out, count)?;
    // Each distance counts from one past the frame before.
    let (mut old_base, mut new_base) = (0, 0);
    for _ in 0..count {
        let (kind, distance) = match reader.u8()? {
            short @ 0..=63 => (SAME, short.into()),
            short @ 64..=127 => (ONE_ON_STACK, (short - 64).into()),
            kind @ ONE_ON_STACK.. => (kind, reader.u16()?),
            kind => bail!("frame type {kind} is not known"),
        };
        let old = old_base + usize::from(distance);
        let new = moves.label(old)?;
        out.push(kind);
        put_u16(&mut out, new - new_base)?;
        (old_base, new_base) = (old + 1, new + 1);
        match kind {
            ONE_ON_STACK => move_types(1, &mut reader, &mut out, moves)?,
            FULL => {
                for _locals_then_stack in 0..2 {
                    let types = reader.u16()?;
                    put_u16(&mut out, types)?;
                    move_types(types, &mut reader, &mut out, moves)?;
                }
            }
            _ => move_types(kind.saturating_sub(SAME).into(), &mut reader, &mut out, moves)?,
        }
    }
    Ok(out)
}

fn move_types(count: u16, reader: &mut Reader, out: &mut Vec<u8>, moves: &Moves) -> Result<()> {
    const OBJECT: u8 = 7;
    const UNINITIALISED: u8 = 8;

    for _ in 0..count {
        let tag = reader.u8()?;
        out.push(tag);
        match tag {
            OBJECT => out.extend(reader.take(2)?),
            // It names the `new` itself, not the probe before it.
            UNINITIALISED => put_u16(out, moves.of(reader.u16()?)?.instruction)?,
            _ => {}
        }
    }
    Ok(())
}
