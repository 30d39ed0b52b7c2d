//! Writes a `Code` attribute with more code inserted, which moves every offset in it.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::bytes::{put_block, put_list, put_u16};
use super::code::{Code, Variable};
use super::frames::{self, Frame, Locals, Value};
use super::pool::Additions;

/// Straight-line code to insert. It leaves the stack and the method's own locals as the frames say that they are.
#[derive(Default)]
pub struct Insertions {
    /// Runs once on entry, even where a loop jumps back to the first instruction.
    pub prologue: Vec<u8>,
    /// By instruction. Those past its end have none.
    pub around: Vec<Around>,
    /// They follow the method's own handlers, in the code and in the table.
    pub catch_alls: Vec<CatchAll>,
    pub extra_stack: usize,
    pub extra_locals: usize,
}

#[derive(Clone, Default)]
pub struct Around {
    /// Jumps to the instruction land on this, and its handlers cover it.
    pub before: Vec<u8>,
    pub instead: Option<Vec<u8>>,
    /// A handler whose range ends with the instruction does not cover this.
    pub after: Vec<u8>,
}

pub struct CatchAll {
    pub covers: Vec<Range<Point>>,
    pub locals: Vec<Value>,
    /// It starts with the exception on the stack, and must not run off its end.
    pub code: Vec<u8>,
}

/// A place among an instruction and what is inserted around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// Ahead of `before`. With the number of instructions, it is the end of them all.
    Landing(usize),
    /// Between `before` and the instruction.
    Start(usize),
    /// Between the instruction and `after`.
    End(usize),
}
use Point::{End, Landing, Start};

/// The offsets of each instruction's three points.
struct Offsets(Vec<[usize; 3]>);

impl Offsets {
    fn new(code: &Code, insertions: &Insertions) -> Self {
        let mut offsets = Vec::with_capacity(code.instructions.len() + 1);
        let mut landing = insertions.prologue.len();
        for (index, instruction) in code.instructions.iter().enumerate() {
            let Around { before, instead, after } = insertions.at(index);
            let start = landing + before.len();
            let end = start + instead.as_ref().map_or_else(|| instruction.length_at(start), Vec::len);
            offsets.push([landing, start, end]);
            landing = end + after.len();
        }
        offsets.push([landing; 3]);
        Self(offsets)
    }

    fn of(&self, point: Point) -> usize {
        match point {
            Landing(index) => self.0[index][0],
            Start(index) => self.0[index][1],
            End(index) => self.0[index][2],
        }
    }

    /// The line and the variables of the first instruction are the prologue's too.
    fn for_debugger(&self, index: usize) -> usize {
        if index == 0 { 0 } else { self.of(Landing(index)) }
    }
}

impl Insertions {
    fn at(&self, index: usize) -> &Around {
        static NOTHING: Around = Around { before: Vec::new(), instead: None, after: Vec::new() };
        self.around.get(index).unwrap_or(&NOTHING)
    }
}

/// A `Code` attribute's body. It fails where the method, or a jump in it, outgrows the format.
pub fn write(code: &Code, insertions: &Insertions, pool: &mut Additions) -> Result<Vec<u8>> {
    let offsets = Offsets::new(code, insertions);
    let mut bytes = insertions.prologue.clone();
    for (index, instruction) in code.instructions.iter().enumerate() {
        let Around { before, instead, after } = insertions.at(index);
        bytes.extend_from_slice(before);
        match instead {
            Some(instead) => bytes.extend_from_slice(instead),
            None => instruction.write(&mut bytes, |target| offsets.of(Landing(target)))?,
        }
        bytes.extend_from_slice(after);
    }

    let mut handlers = Vec::new();
    for handler in &code.handlers {
        let points = [Landing(handler.covers.start), End(handler.covers.end - 1), Landing(handler.start)];
        let [from, to, start] = points.map(|point| offsets.of(point));
        handlers.push([from, to, start, handler.caught.into()]);
    }
    let mut added_frames = Vec::new();
    for CatchAll { covers, locals, code } in &insertions.catch_alls {
        let ranges = covers.iter().map(|range| [offsets.of(range.start), offsets.of(range.end)]);
        let count = handlers.len();
        for [from, to] in ranges.filter(|[from, to]| from < to) {
            match handlers[count..].last_mut() {
                Some([_, end, ..]) if *end == from => *end = to,
                _ => handlers.push([from, to, bytes.len(), 0]),
            }
        }
        if handlers.len() > count {
            let stack = vec![Value::Object(pool.class("java/lang/Throwable"))];
            added_frames.push((bytes.len(), Frame { at: 0, locals: Locals::All(locals.clone()), stack }));
            bytes.extend(code);
        }
    }
    ensure!(bytes.len() <= usize::from(u16::MAX), "it is too large");

    let mut out = Vec::with_capacity(bytes.len() * 2);
    put_u16(&mut out, code.max_stack + insertions.extra_stack)?;
    put_u16(&mut out, code.max_locals + insertions.extra_locals)?;
    put_block(&mut out, &bytes)?;
    put_list(&mut out, &handlers, |out, words| words.iter().try_for_each(|&word| put_u16(out, word)))?;

    let own_frames = code.frames.iter().map(|frame| (offsets.of(Landing(frame.at)), frame));
    let frames: Vec<_> = own_frames.chain(added_frames.iter().map(|(at, frame)| (*at, frame))).collect();
    let mut tables = vec![
        ("LineNumberTable", line_table(&code.lines, &offsets)?),
        ("LocalVariableTable", variable_table(&code.variables, &offsets)?),
        ("LocalVariableTypeTable", variable_table(&code.variable_types, &offsets)?),
        // In a class file from before Java 6, the JVM skips it.
        ("StackMapTable", frames::write(&frames, |new| offsets.of(Start(new)))?),
    ];
    tables.retain(|(_, table)| table != &[0, 0]);
    put_list(&mut out, &tables, |out, (name, table)| {
        put_u16(out, pool.text(name)).and_then(|()| put_block(out, table))
    })?;
    Ok(out)
}

fn line_table(lines: &[(usize, u32)], offsets: &Offsets) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    put_list(&mut out, lines, |out, &(index, line)| {
        put_u16(out, offsets.for_debugger(index)).and_then(|()| put_u16(out, line))
    })?;
    Ok(out)
}

fn variable_table(variables: &[Variable], offsets: &Offsets) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    put_list(&mut out, variables, |out, Variable { scope, name, descriptor, slot }| {
        let start = offsets.for_debugger(scope.start);
        put_u16(out, start)?;
        put_u16(out, offsets.for_debugger(scope.end) - start)?;
        [name, descriptor, slot].into_iter().try_for_each(|&word| put_u16(out, word))
    })?;
    Ok(out)
}
