//! Class files from text and back, so that tests need no compiler.
//!
//! Statements are parted by `; `. They are instructions, with jumps to an instruction's index; `line N`; `frame`; and
//! `catch FROM TO HANDLER`.

use crate::collect::bytecode::Literal;
use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::access::{STATIC, SYNTHETIC};
use crate::collect::bytecode::format::class::{self, Class, DraftMember};
use crate::collect::bytecode::format::code::{Code, Handler};
use crate::collect::bytecode::format::frames::{Frame, Locals};
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::layout::{self, Insertions};
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::{Additions, Pool};
use crate::collect::bytecode::switch::Classes;

#[rustfmt::skip]
const NAMES: &[(u8, &str)] = &[
    (NOP, "nop"), (ACONST_NULL, "null"), (ICONST_1, "1"), (LDC, "ldc"), (ILOAD, "iload"), (ILOAD + 1, "lload"),
    (ALOAD, "aload"), (ILOAD_0, "iload_0"), (ALOAD_0, "this"), (ISTORE, "istore"), (ISTORE + 1, "lstore"),
    (ASTORE, "astore"), (ASTORE_3, "astore_3"), (BASTORE, "bastore"), (POP, "pop"), (DUP, "dup"), (DUP2, "dup2"),
    (IFEQ, "ifeq"), (GOTO, "goto"), (GOTO_W, "goto_w"), (TABLESWITCH, "tableswitch"), (IRETURN, "ireturn"),
    (IRETURN + 1, "lreturn"), (RETURN, "return"), (GETSTATIC, "getstatic"), (PUTSTATIC, "putstatic"),
    (GETFIELD, "getfield"), (PUTFIELD, "putfield"), (INVOKEVIRTUAL, "virtual"), (INVOKESPECIAL, "special"),
    (INVOKESTATIC, "static"), (NEW, "new"), (ATHROW, "athrow"),
];

/// Class `A`, for Java 8, with no members.
const EMPTY: &[u8] =
    b"\xca\xfe\xba\xbe\0\0\0\x34\0\x05\x01\0\x01A\x07\0\x01\x01\0\x10java/lang/Object\x07\0\x03\
                       \0\x21\0\x02\0\x04\0\0\0\0\0\0\0\0";

/// Class `A`. Each member is `[static] name descriptor`, and its code unless it is a field.
pub fn assemble(members: &[(&str, &str)]) -> Vec<u8> {
    let empty = Class::parse(EMPTY).unwrap();
    let mut draft = empty.draft();
    for (declaration, text) in members {
        let access = if declaration.starts_with("static ") { STATIC } else { 0 };
        let access = if declaration.contains('$') { access | SYNTHETIC } else { access };
        let (name, descriptor) = declaration.trim_start_matches("static ").split_once(' ').unwrap();
        let pool = &mut draft.pool;
        let mut member = DraftMember {
            access,
            name: pool.text(name),
            descriptor: pool.text(descriptor),
            attributes: Vec::new(),
        };
        if text.is_empty() {
            draft.fields.push(member);
        } else {
            let body = layout::write(&code(text, pool), &Insertions::default(), pool).unwrap();
            class::set(&mut member.attributes, "Code", body, pool);
            draft.methods.push(member);
        }
    }
    draft.write().unwrap()
}

pub fn program(bytes: &[u8]) -> Classes {
    Classes::from([("A".to_owned(), bytes.to_vec())])
}

fn code(text: &str, pool: &mut Additions) -> Code<'static> {
    let mut code = Code { max_stack: 4, max_locals: 4, ..Code::default() };
    for statement in text.split("; ") {
        let (at, words) = (code.instructions.len(), Vec::from_iter(statement.split(' ')));
        let number = |word: usize| words[word].parse::<usize>().unwrap();
        match words[0] {
            "line" => code.lines.push((at, words[1].parse().unwrap())),
            "frame" => code.frames.push(Frame { at, locals: Locals::Same, stack: Vec::new() }),
            "catch" => {
                code.handlers.push(Handler { covers: number(1)..number(2), start: number(3), caught: 0 })
            }
            name => {
                let opcode = NAMES.iter().find(|entry| entry.1 == name).unwrap().0;
                let operand = match (opcode, &words[1..]) {
                    (_, []) => Operand::Fixed(&[]),
                    (LDC, [text]) => Operand::Constant(pool.string(text), &[]),
                    (NEW, [class]) => Operand::Constant(pool.class(class), &[]),
                    (TABLESWITCH, _) => Operand::Switch { default: number(1), cases: vec![(0, number(2))] },
                    (_, [owner, name, descriptor]) => {
                        Operand::Constant(pool.member(owner, name, descriptor), &[])
                    }
                    _ => Operand::Jump(number(1)),
                };
                code.instructions.push(Instruction { opcode, operand });
            }
        }
    }
    code
}

/// A method's code without its lines. Members are shown by their names alone, and constants by their values.
pub fn listing(bytes: &[u8], method: &str) -> String {
    let class = Class::parse(bytes).unwrap();
    let code = class.methods.iter().find(|found| found.name == method).unwrap().code.as_ref().unwrap();
    let mut statements = Vec::new();
    for (index, instruction) in code.instructions.iter().enumerate() {
        statements.extend(code.frames.iter().filter(|frame| frame.at == index).map(|_| "frame".to_owned()));
        statements.push(statement(instruction, &class.pool));
    }
    let handler =
        |Handler { covers, start, .. }: &Handler| format!("catch {} {} {start}", covers.start, covers.end);
    statements.extend(code.handlers.iter().map(handler));
    statements.join("; ")
}

fn statement(instruction: &Instruction, pool: &Pool) -> String {
    let name = NAMES.iter().find(|entry| entry.0 == instruction.opcode).map_or("?", |entry| entry.1);
    match (Literal::pushed_by(instruction, pool), instruction.reference(pool), &instruction.operand) {
        (Some(Literal::Int(number)), ..) => format!("#{number}"),
        (Some(Literal::Text(text)), ..) => format!("'{text}'"),
        (_, Ok(member), _) if instruction.is_call() => format!("{}()", member.name),
        (_, Ok(member), _) => format!("{name} {}", member.name),
        (.., Operand::Fixed(bytes @ [_])) => format!("{name} {}", Reader::new(bytes).u8().unwrap()),
        _ => instruction.targets().iter().fold(name.to_owned(), |text, target| format!("{text} {target}")),
    }
}
