//! The values that are logged around each instruction. The probes and the replay both go by this.

use anyhow::Result;

use crate::collect::bytecode::format::code::Code;
use crate::collect::bytecode::format::descriptor::{Kind, Type};
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Pool;

/// Stands for no value: it only shows that the instruction was reached, or has ended.
pub const MARK: Type = Type("V");
pub const INT: Type = Type("I");
const OBJECT: Type = Type::OBJECT;

/// By [`Kind`], and then in the order of the other opcodes for arrays.
const TYPES: [Type; 8] = [INT, Type("J"), Type("F"), Type("D"), OBJECT, INT, Type("C"), INT];

#[derive(Default)]
pub struct Logged {
    /// The last of its operands. An object that is not yet constructed is logged as `null`.
    pub before: Vec<Type<'static>>,
    /// What it made.
    pub after: Option<Type<'static>>,
}

pub fn logged(code: &Code, index: usize, pool: &Pool, method_descriptor: &str) -> Result<Logged> {
    let instruction = &code.instructions[index];
    let nth = |first: u8| TYPES[usize::from(instruction.opcode - first)];
    let (before, after) = match instruction.opcode {
        IALOAD..=SALOAD => (vec![OBJECT, INT], Some(nth(IALOAD))),
        IASTORE..=SASTORE => (vec![OBJECT, INT, nth(IASTORE)], None),
        IDIV | IREM | IFEQ..=IFLE | TABLESWITCH | LOOKUPSWITCH => (vec![INT], None),
        LDIV | LREM => (vec![Type("J")], None),
        LCMP..=DCMPG => (vec![TYPES[1 + usize::from(instruction.opcode - LCMP).div_ceil(2)]; 2], None),
        IF_ICMPEQ..=IF_ICMPLE => (vec![INT; 2], None),
        IF_ACMPEQ | IF_ACMPNE => (vec![OBJECT; 2], None),
        IFNULL | IFNONNULL | ATHROW | CHECKCAST | ARRAYLENGTH => (vec![OBJECT], None),
        NEWARRAY | ANEWARRAY | MULTIANEWARRAY => (vec![INT], Some(OBJECT)),
        IRETURN..=ARETURN => (vec![value_of(method_descriptor)], None),
        GETSTATIC..=INVOKEDYNAMIC => {
            let member = instruction.reference(pool)?;
            let value = value_of(&member.descriptor);
            match instruction.opcode {
                GETSTATIC => (vec![], Some(value)),
                PUTSTATIC => (vec![value], None),
                GETFIELD => (vec![OBJECT], Some(value)),
                PUTFIELD => (vec![OBJECT, value], None),
                opcode => {
                    let has_receiver = !matches!(opcode, INVOKESTATIC | INVOKEDYNAMIC);
                    let operands = parameters(has_receiver, &member.descriptor)?;
                    let made = if member.name == "<init>" { OBJECT } else { value };
                    (if operands.is_empty() { vec![MARK] } else { operands }, Some(made))
                }
            }
        }
        _ if instruction.local_incremented().is_some() => (vec![], Some(INT)),
        // What a handler catches is logged as that.
        _ if instruction.local_stored().is_some() && code.handlers.iter().all(|it| it.start != index) => {
            (Vec::from_iter(instruction.local_kind().map(type_of)), None)
        }
        _ => return Ok(Logged::default()),
    };
    Ok(Logged { before, after })
}

/// With the receiver first.
pub fn parameters(has_receiver: bool, descriptor: &str) -> Result<Vec<Type<'static>>> {
    let declared = Type::of_parameters(descriptor)?.into_iter().map(plain);
    Ok(has_receiver.then_some(OBJECT).into_iter().chain(declared).collect())
}

pub fn type_of(kind: Kind) -> Type<'static> {
    TYPES[kind as usize]
}

fn value_of(descriptor: &str) -> Type<'static> {
    Type::of_value(descriptor).map_or(MARK, plain)
}

/// It keeps apart only the types whose values are worded apart.
pub fn plain(value: Type) -> Type<'static> {
    match value.0 {
        "Z" => Type("Z"),
        "C" => Type("C"),
        _ => type_of(value.kind()),
    }
}
