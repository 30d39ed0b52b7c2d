//! One instruction, with its jumps as indexes into the method's instructions, so that code can move.

use anyhow::{Context, Result, bail, ensure};

use super::bytes::Reader;
use super::descriptor::{Kind, Type};
use super::opcode::*;
use super::pool::{Pool, Reference};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction<'a> {
    pub opcode: u8,
    pub operand: Operand<'a>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand<'a> {
    /// Bytes that mean the same in any place and any class.
    Fixed(&'a [u8]),
    /// An index into the pool, and the bytes after it.
    Constant(u16, &'a [u8]),
    Jump(usize),
    Switch {
        default: usize,
        cases: Vec<(i32, usize)>,
    },
}

impl<'a> Instruction<'a> {
    pub const fn simple(opcode: u8) -> Self {
        Self { opcode, operand: Operand::Fixed(&[]) }
    }

    pub const fn naming(opcode: u8, constant: u16) -> Self {
        Self { opcode, operand: Operand::Constant(constant, &[]) }
    }

    pub const fn jump(opcode: u8, target: usize) -> Self {
        Self { opcode, operand: Operand::Jump(target) }
    }

    /// `reader` holds a method's code alone. Jumps come out as offsets into it.
    pub fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let offset = reader.position;
        let target =
            |jump: i32| offset.checked_add_signed(jump.try_into()?).context("a jump leaves its method");
        let opcode = reader.u8()?;
        let operand = match opcode {
            BIPUSH | ILOAD..=ALOAD | ISTORE..=ASTORE | RET | NEWARRAY => Operand::Fixed(reader.take(1)?),
            SIPUSH | IINC => Operand::Fixed(reader.take(2)?),
            WIDE => Operand::Fixed(reader.take(if reader.clone().u8()? == IINC { 5 } else { 3 })?),
            LDC => Operand::Constant(reader.u8()?.into(), &[]),
            LDC_W | LDC2_W | GETSTATIC..=INVOKESTATIC | NEW | ANEWARRAY | CHECKCAST | INSTANCEOF => {
                Operand::Constant(reader.u16()?, &[])
            }
            MULTIANEWARRAY => Operand::Constant(reader.u16()?, reader.take(1)?),
            INVOKEINTERFACE | INVOKEDYNAMIC => Operand::Constant(reader.u16()?, reader.take(2)?),
            IFEQ..=JSR | IFNULL | IFNONNULL => Operand::Jump(target(reader.u16()?.cast_signed().into())?),
            GOTO_W | JSR_W => Operand::Jump(target(reader.i32()?)?),
            TABLESWITCH | LOOKUPSWITCH => {
                reader.take(switch_padding(offset))?;
                let default = target(reader.i32()?)?;
                let cases: Result<Vec<_>> = if opcode == TABLESWITCH {
                    let (low, high) = (reader.i32()?, reader.i32()?);
                    ensure!(low <= high, "a switch has no cases");
                    (low..=high).map(|key| Ok((key, target(reader.i32()?)?))).collect()
                } else {
                    (0..reader.i32()?).map(|_| Ok((reader.i32()?, target(reader.i32()?)?))).collect()
                };
                Operand::Switch { default, cases: cases? }
            }
            0xca.. => bail!("opcode {opcode} is not known"),
            _ => Operand::Fixed(&[]),
        };
        Ok(Self { opcode, operand })
    }

    pub fn length_at(&self, offset: usize) -> usize {
        1 + match (&self.operand, self.opcode) {
            (Operand::Fixed(bytes), _) => bytes.len(),
            (Operand::Constant(..=0xff, _), LDC) => 1,
            (Operand::Constant(_, rest), _) => 2 + rest.len(),
            (Operand::Jump(_), GOTO_W | JSR_W) => 4,
            (Operand::Jump(_), _) => 2,
            (Operand::Switch { cases, .. }, TABLESWITCH) => switch_padding(offset) + 12 + 4 * cases.len(),
            (Operand::Switch { cases, .. }, _) => switch_padding(offset) + 8 + 8 * cases.len(),
        }
    }

    /// Appends it to a method's `code`. `landing` gives the offset of each instruction that it jumps to.
    pub fn write(&self, code: &mut Vec<u8>, landing: impl Fn(usize) -> usize) -> Result<()> {
        let offset = code.len();
        let jump = |target: usize| anyhow::Ok(i32::try_from(landing(target))? - i32::try_from(offset)?);
        let outgrown = matches!((self.opcode, &self.operand), (LDC, Operand::Constant(0x100.., _)));
        code.push(if outgrown { LDC_W } else { self.opcode });
        match (&self.operand, self.opcode) {
            (Operand::Fixed(bytes), _) => code.extend_from_slice(bytes),
            (Operand::Constant(index, _), LDC) if !outgrown => code.push(u8::try_from(*index)?),
            (Operand::Constant(index, rest), _) => code.extend(index.to_be_bytes().iter().chain(*rest)),
            (Operand::Jump(target), GOTO_W | JSR_W) => code.extend(jump(*target)?.to_be_bytes()),
            (Operand::Jump(target), _) => {
                code.extend(i16::try_from(jump(*target)?).context("a jump is too long")?.to_be_bytes());
            }
            (Operand::Switch { default, cases }, opcode) => {
                code.resize(code.len() + switch_padding(offset), 0);
                let mut words = vec![jump(*default)?];
                if opcode == TABLESWITCH {
                    words.extend(cases.first().into_iter().chain(cases.last()).map(|(key, _)| key));
                } else {
                    words.push(cases.len().try_into()?);
                }
                for &(key, target) in cases {
                    words.extend((opcode == LOOKUPSWITCH).then_some(key));
                    words.push(jump(target)?);
                }
                code.extend(words.into_iter().flat_map(i32::to_be_bytes));
            }
        }
        Ok(())
    }

    pub fn targets(&self) -> Vec<usize> {
        match &self.operand {
            Operand::Jump(target) => vec![*target],
            Operand::Switch { default, cases } => cases.iter().map(|case| case.1).chain([*default]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn retarget(&mut self, moved: impl Fn(usize) -> Result<usize>) -> Result<()> {
        match &mut self.operand {
            Operand::Jump(target) => *target = moved(*target)?,
            Operand::Switch { default, cases } => {
                for target in cases.iter_mut().map(|case| &mut case.1).chain([default]) {
                    *target = moved(*target)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn is_return(&self) -> bool {
        matches!(self.opcode, IRETURN..=RETURN)
    }

    /// Of a method by its name, which `invokedynamic` is not.
    pub fn is_call(&self) -> bool {
        matches!(self.opcode, INVOKEVIRTUAL..=INVOKEINTERFACE)
    }

    /// Whether the next instruction can run straight after it.
    pub fn falls_through(&self) -> bool {
        !matches!(self.opcode, GOTO | GOTO_W | RET..=RETURN | ATHROW)
    }

    pub fn constant(&self) -> Option<u16> {
        if let Operand::Constant(index, _) = self.operand { Some(index) } else { None }
    }

    /// The field that it uses, or the method that it calls.
    pub fn reference<'p>(&self, pool: &Pool<'p>) -> Result<Reference<'p>> {
        pool.reference(self.constant().context("an instruction names nothing")?)
    }

    /// The local that it loads or increments.
    pub fn local_read(&self) -> Option<usize> {
        match self.without_wide() {
            (ILOAD..=ALOAD | IINC | RET, slot) => slot,
            (opcode @ ILOAD_0..=ALOAD_3, _) => Some(usize::from(opcode - ILOAD_0) % 4),
            _ => None,
        }
    }

    pub fn local_stored(&self) -> Option<usize> {
        match self.without_wide() {
            (ISTORE..=ASTORE, slot) => slot,
            (opcode @ ISTORE_0..=ASTORE_3, _) => Some(usize::from(opcode - ISTORE_0) % 4),
            _ => None,
        }
    }

    /// The kind of value that it loads from a local or stores in one.
    pub fn local_kind(&self) -> Option<Kind> {
        let place = match self.without_wide().0 {
            opcode @ ILOAD..=ALOAD => opcode - ILOAD,
            opcode @ ILOAD_0..=ALOAD_3 => (opcode - ILOAD_0) / 4,
            opcode @ ISTORE..=ASTORE => opcode - ISTORE,
            opcode @ ISTORE_0..=ASTORE_3 => (opcode - ISTORE_0) / 4,
            _ => return None,
        };
        Some([Kind::Int, Kind::Long, Kind::Float, Kind::Double, Kind::Reference][usize::from(place)])
    }

    pub fn local_incremented(&self) -> Option<usize> {
        if let (IINC, slot) = self.without_wide() { slot } else { None }
    }

    /// The opcode that `wide` modifies, or else its own; and the first operand.
    fn without_wide(&self) -> (u8, Option<usize>) {
        match (self.opcode, &self.operand) {
            (WIDE, Operand::Fixed([opcode, high, low, ..])) => {
                (*opcode, Some(u16::from_be_bytes([*high, *low]).into()))
            }
            (opcode, Operand::Fixed([first, ..])) => (opcode, Some((*first).into())),
            (opcode, _) => (opcode, None),
        }
    }

    /// The slots that it adds to the stack.
    pub fn stack_growth(&self, pool: &Pool) -> Result<isize> {
        if let (MULTIANEWARRAY, Operand::Constant(_, [dimensions])) = (self.opcode, &self.operand) {
            return Ok(1 - isize::from(*dimensions));
        }
        if !matches!(self.opcode, GETSTATIC..=INVOKEDYNAMIC) {
            let growth = STACK_GROWTH.get(usize::from(self.without_wide().0));
            return Ok((*growth.context("an opcode is not known")?).into());
        }
        let descriptor = self.reference(pool)?.descriptor;
        let value = Type::of_value(&descriptor).map_or(0, Type::size).cast_signed();
        let receiver = isize::from(matches!(self.opcode, GETFIELD..=INVOKESPECIAL | INVOKEINTERFACE));
        Ok(match self.opcode {
            GETSTATIC | GETFIELD => value - receiver,
            PUTSTATIC | PUTFIELD => -value - receiver,
            _ => {
                let arguments: usize = Type::of_parameters(&descriptor)?.into_iter().map(Type::size).sum();
                value - receiver - arguments.cast_signed()
            }
        })
    }
}

/// A switch's operands start at a multiple of four.
fn switch_padding(offset: usize) -> usize {
    3 - offset % 4
}
