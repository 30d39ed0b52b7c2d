//! Stack map frames: the types of the locals and the stack wherever a jump lands.

use anyhow::{Result, bail, ensure};

use super::bytes::{Reader, put_list, put_u16};

/// The type of a local, or of a value on the stack. One long or double is one of these, in two slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Unusable,
    Int,
    Float,
    Double,
    Long,
    Null,
    /// `this`, before the constructor has called `super(...)` or `this(...)`.
    UninitialisedThis,
    /// By its class's constant.
    Object(u16),
    /// By the index of the `new` that made it.
    Uninitialised(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The index of its instruction.
    pub at: usize,
    pub locals: Locals,
    pub stack: Vec<Value>,
}

/// As a change from the frame before, or from the method's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Locals {
    Same,
    Fewer(u8),
    More(Vec<Value>),
    All(Vec<Value>),
}

const ONE_ON_STACK: u8 = 247;
const SAME: u8 = 251;
const FULL: u8 = 255;

impl Locals {
    pub fn values_mut(&mut self) -> &mut [Value] {
        match self {
            Self::Same | Self::Fewer(_) => &mut [],
            Self::More(values) | Self::All(values) => values,
        }
    }

    pub fn apply_to(&self, locals: &mut Vec<Value>) {
        match self {
            Self::Same => {}
            Self::Fewer(count) => locals.truncate(locals.len().saturating_sub((*count).into())),
            Self::More(values) => locals.extend(values),
            Self::All(values) => locals.clone_from(values),
        }
    }
}

/// Reads a `StackMapTable`. `index_at` gives the index of the instruction at an offset.
pub fn read(table: &[u8], index_at: &impl Fn(usize) -> Result<usize>) -> Result<Vec<Frame>> {
    let value = |reader: &mut Reader| read_value(reader, index_at);
    // Each distance counts from one past the frame before.
    let mut base = 0;
    Reader::new(table).list(|reader| {
        let (kind, distance) = match reader.u8()? {
            short @ 0..=63 => (SAME, short.into()),
            short @ 64..=127 => (ONE_ON_STACK, (short - 64).into()),
            kind @ ONE_ON_STACK.. => (kind, reader.u16()?),
            kind => bail!("frame type {kind} is not known"),
        };
        let at = index_at(base + usize::from(distance))?;
        base += usize::from(distance) + 1;
        let (locals, stack) = match kind {
            ONE_ON_STACK => (Locals::Same, vec![value(reader)?]),
            SAME => (Locals::Same, Vec::new()),
            FULL => (Locals::All(reader.list(value)?), reader.list(value)?),
            ..SAME => (Locals::Fewer(SAME - kind), Vec::new()),
            _ => (Locals::More((SAME..kind).map(|_| value(reader)).collect::<Result<_>>()?), Vec::new()),
        };
        Ok(Frame { at, locals, stack })
    })
}

fn read_value(reader: &mut Reader, index_at: &impl Fn(usize) -> Result<usize>) -> Result<Value> {
    Ok(match reader.u8()? {
        0 => Value::Unusable,
        1 => Value::Int,
        2 => Value::Float,
        3 => Value::Double,
        4 => Value::Long,
        5 => Value::Null,
        6 => Value::UninitialisedThis,
        7 => Value::Object(reader.u16()?),
        8 => Value::Uninitialised(index_at(reader.u16()?.into())?),
        tag => bail!("verification type {tag} is not known"),
    })
}

/// Writes a `StackMapTable` of frames at ascending offsets. `offset_of` gives the offset of a `new`.
pub fn write(frames: &[(usize, &Frame)], offset_of: impl Fn(usize) -> usize) -> Result<Vec<u8>> {
    let value = |out: &mut Vec<u8>, value: &Value| write_value(out, *value, &offset_of);
    let (mut out, mut base) = (Vec::new(), 0);
    put_list(&mut out, frames, |out, &(offset, Frame { locals, stack, .. })| {
        ensure!(offset >= base, "two frames are at one instruction");
        let distance = u16::try_from(offset - base)?;
        base = offset + 1;
        let kind = match (locals, stack.len()) {
            (Locals::Same, 0) => SAME,
            (Locals::Same, 1) => ONE_ON_STACK,
            (Locals::Fewer(count @ 1..=3), 0) => SAME - count,
            (Locals::More(values), 0) if values.len() <= 3 => SAME + u8::try_from(values.len())?,
            (Locals::All(_), _) => FULL,
            _ => bail!("a frame has no form in a class file"),
        };
        match (kind, u8::try_from(distance)) {
            (SAME, Ok(short @ ..64)) => out.push(short),
            (ONE_ON_STACK, Ok(short @ ..64)) => out.push(64 + short),
            _ => out.extend([kind].into_iter().chain(distance.to_be_bytes())),
        }
        match locals {
            Locals::All(values) => put_list(out, values, value).and_then(|()| put_list(out, stack, value)),
            Locals::More(values) => values.iter().try_for_each(|each| value(out, each)),
            _ => stack.iter().try_for_each(|each| value(out, each)),
        }
    })?;
    Ok(out)
}

fn write_value(out: &mut Vec<u8>, value: Value, offset_of: impl Fn(usize) -> usize) -> Result<()> {
    let (tag, operand) = match value {
        Value::Unusable => (0, None),
        Value::Int => (1, None),
        Value::Float => (2, None),
        Value::Double => (3, None),
        Value::Long => (4, None),
        Value::Null => (5, None),
        Value::UninitialisedThis => (6, None),
        Value::Object(class) => (7, Some(class.into())),
        Value::Uninitialised(index) => (8, Some(offset_of(index))),
    };
    out.push(tag);
    operand.map_or(Ok(()), |operand| put_u16(out, operand))
}
