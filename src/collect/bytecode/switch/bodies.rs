//! Puts two bodies in one method, and makes the body that a version lacks.

use anyhow::{Context, Result};

use crate::collect::bytecode::format::class::access::{INTERFACE, STATIC};
use crate::collect::bytecode::format::class::{Class, Member};
use crate::collect::bytecode::format::code::{Code, Handler};
use crate::collect::bytecode::format::descriptor::{Kind, Type};
use crate::collect::bytecode::format::frames::{Frame, Locals, Value};
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Additions;
use crate::collect::bytecode::format::pool::tag::{INTERFACE_METHOD, METHOD};
use crate::collect::bytecode::probes::calls::TAP;

/// Java 8's, the first in which an interface has code that a class can inherit.
pub const DEFAULT_METHODS: u16 = 52;

/// `if (Tap.switched()) other else today`. Both are in the merged class's pool.
pub fn either<'a>(
    class: &Class,
    method: &Member,
    [today, other]: [Code<'a>; 2],
    pool: &mut Additions,
) -> Result<Code<'a>> {
    // Each body follows a `nop` that bears its first frame, as its own first instruction may have one too.
    let instructions = vec![
        Instruction::naming(INVOKESTATIC, pool.member(TAP, "switched", "()Z")),
        Instruction::jump(IFEQ, 3),
        Instruction::jump(GOTO_W, 4 + today.instructions.len()),
        Instruction::simple(NOP),
    ];
    let frames = vec![Frame { at: 3, locals: Locals::Same, stack: Vec::new() }];
    let mut code = Code { max_stack: 1, instructions, frames, ..Code::default() };
    code.append(today)?;
    code.append(landing(NOP, locals_on_entry(class, method, pool)?, Vec::new()))?;
    code.append(other)?;
    Ok(code)
}

/// One instruction that can be jumped to.
pub fn landing<'a>(opcode: u8, locals: Vec<Value>, stack: Vec<Value>) -> Code<'a> {
    Code {
        max_stack: stack.len(),
        instructions: vec![Instruction::simple(opcode)],
        frames: vec![Frame { at: 0, locals: Locals::All(locals), stack }],
        ..Code::default()
    }
}

/// What a call does in the version where `class` does not declare `method`: it runs the inherited one.
///
/// That may be a library's, which is not at hand. So each supertype is tried in turn, and `own` runs if none has it.
pub fn inherited<'a>(
    class: &Class,
    method: &Member,
    own: Code<'a>,
    version: u16,
    pool: &mut Additions,
) -> Result<Code<'a>> {
    let parent = class.parent.iter().filter(|_| !class.is(INTERFACE)).map(|parent| (METHOD, parent.clone()));
    let interfaces = if version >= DEFAULT_METHODS { class.interfaces()? } else { Vec::new() };
    let mut instructions = vec![Instruction::simple(ALOAD_0)];
    let mut slots = 1;
    for parameter in Type::of_parameters(&method.descriptor)? {
        static SLOTS: [u8; 256] = ascending();
        let slot = SLOTS.get(slots..=slots).context("a method has too many parameters")?;
        instructions
            .push(Instruction { opcode: ILOAD + parameter.kind() as u8, operand: Operand::Fixed(slot) });
        slots += parameter.size();
    }
    let result = Type::of_value(&method.descriptor).map_or(RETURN, |value| IRETURN + value.kind() as u8);
    let missing = pool.class("java/lang/IncompatibleClassChangeError");
    let locals = locals_on_entry(class, method, pool)?;

    let mut code = Code::default();
    for (tag, supertype) in
        parent.chain(interfaces.into_iter().map(|interface| (INTERFACE_METHOD, interface)))
    {
        let parts = [pool.class(&supertype), pool.name_and_type(&method.name, &method.descriptor)];
        let call =
            [Instruction::naming(INVOKESPECIAL, pool.add_indexes(tag, &parts)), Instruction::simple(result)];
        let at = instructions.len();
        code.append(Code {
            max_stack: slots + 1,
            max_locals: slots,
            instructions: [&instructions[..], &call].concat(),
            handlers: vec![Handler { covers: at..at + 1, start: at + 2, caught: missing }],
            ..Code::default()
        })?;
        code.append(landing(POP, locals.clone(), vec![Value::Object(missing)]))?;
    }
    code.append(Code { lines: Vec::new(), variables: Vec::new(), variable_types: Vec::new(), ..own })?;
    Ok(code)
}

const fn ascending() -> [u8; 256] {
    let (mut bytes, mut index) = ([0; 256], 0);
    while index < bytes.len() {
        bytes[index] = index as u8;
        index += 1;
    }
    bytes
}

fn locals_on_entry(class: &Class, method: &Member, pool: &mut Additions) -> Result<Vec<Value>> {
    let mut locals = match &*method.name {
        "<clinit>" => Vec::new(),
        "<init>" => vec![Value::UninitialisedThis],
        _ if method.is(STATIC) => Vec::new(),
        _ => vec![Value::Object(pool.class(&class.name))],
    };
    for parameter in Type::of_parameters(&method.descriptor)? {
        locals.push(match parameter.kind() {
            Kind::Int => Value::Int,
            Kind::Long => Value::Long,
            Kind::Float => Value::Float,
            Kind::Double => Value::Double,
            Kind::Reference => {
                let class = parameter.0.strip_prefix('L').and_then(|rest| rest.strip_suffix(';'));
                Value::Object(pool.class(class.unwrap_or(parameter.0)))
            }
        });
    }
    Ok(locals)
}
