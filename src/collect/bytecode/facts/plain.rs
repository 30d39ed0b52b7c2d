//! Recognises methods that only move values into or out of fields.

use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::class::{Class, Member};
use crate::collect::bytecode::format::opcode::*;

pub fn is_plain(class: &Class, method: &Member) -> bool {
    let Some(code) = &method.code else { return false };
    let reference = |index: usize| code.instructions[index].reference(&class.pool).ok();
    let opcodes: Vec<u8> = code.instructions.iter().map(|instruction| instruction.opcode).collect();
    let is_constructor = method.name == "<init>";
    let body = match opcodes[..] {
        [ALOAD_0, GETFIELD, IRETURN..=ARETURN] => return !method.is(STATIC),
        [GETSTATIC, IRETURN..=ARETURN] => return reference(0).is_some_and(|field| field.owner == class.name),
        [ref body @ .., RETURN] if method.name != "<clinit>" => body,
        [ref body @ .., ALOAD_0, ARETURN] if !method.is(STATIC) => body,
        _ => return false,
    };
    let only_moves = body.iter().enumerate().all(|(index, opcode)| match *opcode {
        ACONST_NULL..=ALOAD_3 | PUTFIELD | PUTSTATIC | DUP | POP => true,
        INVOKESPECIAL => is_constructor && reference(index).is_some_and(|called| called.name == "<init>"),
        // Compilers check an inner class's outer object, and Kotlin's parameters, by themselves.
        INVOKESTATIC => reference(index).is_some_and(|called| {
            called.owner == "kotlin/jvm/internal/Intrinsics" && called.name.starts_with("check")
                || called.name == "requireNonNull" && body[..index].ends_with(&[DUP])
        }),
        _ => false,
    });
    only_moves && (is_constructor || body.contains(&PUTFIELD) || body.contains(&PUTSTATIC))
}
