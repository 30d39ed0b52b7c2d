//! The constants that code pushes.

use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::{BIPUSH, LDC, LDC2_W, SIPUSH};
use crate::collect::bytecode::format::pool::{Pool, tag};

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    Text(String),
}

impl Literal {
    /// `None` too for the smallest numbers, which have opcodes of their own.
    pub fn pushed_by(instruction: &Instruction, pool: &Pool) -> Option<Self> {
        Some(match (instruction.opcode, &instruction.operand) {
            (BIPUSH, Operand::Fixed([byte])) => Self::Int(byte.cast_signed().into()),
            (SIPUSH, Operand::Fixed([high, low])) => Self::Int(i16::from_be_bytes([*high, *low]).into()),
            (LDC..=LDC2_W, Operand::Constant(index, _)) => match pool.entry(*index).ok()? {
                (tag::INTEGER, bytes) => Self::Int(i32::from_be_bytes(bytes.try_into().ok()?)),
                (tag::LONG, bytes) => Self::Long(i64::from_be_bytes(bytes.try_into().ok()?)),
                (tag::FLOAT, bytes) => Self::Float(f32::from_be_bytes(bytes.try_into().ok()?)),
                (tag::DOUBLE, bytes) => Self::Double(f64::from_be_bytes(bytes.try_into().ok()?)),
                (tag::STRING, bytes) => {
                    Self::Text(pool.text(u16::from_be_bytes(bytes.try_into().ok()?)).ok()?.into())
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}
