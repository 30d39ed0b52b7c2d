//! How long each instruction is, and where it jumps.

use anyhow::{Context, Result, bail};

use super::reader::Reader;

const IINC: u8 = 0x84;
const TABLESWITCH: u8 = 0xaa;
const LOOKUPSWITCH: u8 = 0xab;
const WIDE: u8 = 0xc4;

pub struct Instruction<'a> {
    pub offset: usize,
    pub opcode: u8,
    /// Without a switch's padding.
    pub operands: &'a [u8],
}

pub fn decode(code: &[u8]) -> Result<Vec<Instruction<'_>>> {
    let mut reader = Reader::new(code);
    let mut instructions = Vec::new();
    while reader.position < code.len() {
        let offset = reader.position;
        let opcode = reader.u8()?;
        reader.take(padding(opcode, offset))?;
        let length = operand_length(opcode, Reader::at(code, reader.position))?;
        instructions.push(Instruction { offset, opcode, operands: reader.take(length)? });
    }
    Ok(instructions)
}

/// A switch's operands start at a multiple of four.
fn padding(opcode: u8, offset: usize) -> usize {
    if matches!(opcode, TABLESWITCH | LOOKUPSWITCH) { 3 - offset % 4 } else { 0 }
}

fn operand_length(opcode: u8, mut operands: Reader) -> Result<usize> {
    Ok(match opcode {
        0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => 1,
        0x11 | 0x13 | 0x14 | IINC | 0x99..=0xa8 | 0xb2..=0xb8 | 0xbb | 0xbd | 0xc0 | 0xc1 | 0xc6 | 0xc7 => 2,
        0xc5 => 3,
        0xb9 | 0xba | 0xc8 | 0xc9 => 4,
        WIDE if operands.u8()? == IINC => 5,
        WIDE => 3,
        TABLESWITCH => {
            let [_default, low, high] = [operands.i32()?, operands.i32()?, operands.i32()?].map(i64::from);
            usize::try_from(12 + 4 * (high - low + 1))?
        }
        LOOKUPSWITCH => {
            let [_default, pairs] = [operands.i32()?, operands.i32()?].map(i64::from);
            usize::try_from(8 + 8 * pairs)?
        }
        0xca.. => bail!("opcode {opcode} is not known"),
        _ => 0,
    })
}

impl Instruction<'_> {
    pub fn is_return(&self) -> bool {
        matches!(self.opcode, 0xac..=0xb1)
    }

    /// The constant that names the static field which it reads or writes.
    pub fn static_field(&self) -> Option<u16> {
        matches!(self.opcode, 0xb2 | 0xb3).then(|| u16::from_be_bytes([self.operands[0], self.operands[1]]))
    }

    pub fn length_at(&self, offset: usize) -> usize {
        1 + padding(self.opcode, offset) + self.operands.len()
    }

    /// Appends it to `code`, with each jump going to where its target has `moved`.
    pub fn write(&self, code: &mut Vec<u8>, moved: impl Fn(usize) -> Result<usize>) -> Result<()> {
        let offset = code.len();
        code.push(self.opcode);
        code.resize(code.len() + padding(self.opcode, offset), 0);
        let retarget = |jump: i32| -> Result<i32> {
            let target =
                self.offset.checked_add_signed(jump.try_into()?).context("a jump leaves its method")?;
            Ok(i32::try_from(moved(target)?)? - i32::try_from(offset)?)
        };
        let is_jump: fn(usize) -> bool = match self.opcode {
            0x99..=0xa8 | 0xc6 | 0xc7 => {
                let jump = retarget(i16::from_be_bytes(self.operands.try_into()?).into())?;
                code.extend(i16::try_from(jump).context("a jump is too long")?.to_be_bytes());
                return Ok(());
            }
            0xc8 | 0xc9 => |_| true,
            TABLESWITCH => |word| word == 0 || word >= 3,
            LOOKUPSWITCH => |word| word == 0 || word >= 3 && word % 2 == 1,
            _ => {
                code.extend(self.operands);
                return Ok(());
            }
        };
        for (word, bytes) in self.operands.chunks(4).enumerate() {
            let value = i32::from_be_bytes(bytes.try_into()?);
            code.extend(if is_jump(word) { retarget(value)? } else { value }.to_be_bytes());
        }
        Ok(())
    }
}
