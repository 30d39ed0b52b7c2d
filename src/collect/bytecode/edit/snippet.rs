//! Assembles inserted code. It cannot branch, so a method's frames stay true without any knowledge of other classes.

use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Additions;

pub struct Snippet<'a> {
    pool: &'a mut Additions,
    code: &'a mut Vec<u8>,
}

impl<'a> Snippet<'a> {
    /// The most slots that any probe adds to the stack.
    pub const STACK: usize = 6;

    pub(super) fn new(pool: &'a mut Additions, code: &'a mut Vec<u8>) -> Self {
        Self { pool, code }
    }

    pub fn op(&mut self, opcode: u8) -> &mut Self {
        self.code.push(opcode);
        self
    }

    fn op_with(&mut self, opcode: u8, operand: u16) -> &mut Self {
        self.op(opcode).code.extend(operand.to_be_bytes());
        self
    }

    /// Pushes an `int`. No count of lines or methods that fits in memory is too large for one.
    pub fn number(&mut self, value: usize) -> &mut Self {
        if let Ok(small) = i16::try_from(value) {
            return self.op_with(SIPUSH, small.cast_unsigned());
        }
        let constant = self.pool.integer(value.try_into().unwrap_or(i32::MAX));
        self.op_with(LDC_W, constant)
    }

    pub fn string(&mut self, text: &str) -> &mut Self {
        let constant = self.pool.string(text);
        self.op_with(LDC_W, constant)
    }

    /// An instruction that names a field, or a method of a class.
    pub fn member(&mut self, opcode: u8, owner: &str, name: &str, descriptor: &str) -> &mut Self {
        let constant = self.pool.member(owner, name, descriptor);
        self.op_with(opcode, constant)
    }

    pub fn call(&mut self, owner: &str, name: &str, descriptor: &str) -> &mut Self {
        self.member(INVOKESTATIC, owner, name, descriptor)
    }

    /// Pushes the top of the stack again.
    pub fn copy(&mut self, value: Type) -> &mut Self {
        self.op(if value.size() == 2 { DUP2 } else { DUP })
    }

    /// Turns a primitive on top of the stack into its wrapper.
    pub fn boxed(&mut self, value: Type) -> &mut Self {
        let wrapper = match value.0 {
            "Z" => "java/lang/Boolean",
            "B" => "java/lang/Byte",
            "C" => "java/lang/Character",
            "S" => "java/lang/Short",
            "I" => "java/lang/Integer",
            "J" => "java/lang/Long",
            "F" => "java/lang/Float",
            "D" => "java/lang/Double",
            _ => return self,
        };
        self.call(wrapper, "valueOf", &format!("({})L{wrapper};", value.0))
    }

    /// Pushes an `Object[]` of `values`, from the locals from `first` on.
    pub fn array_of(&mut self, values: &[Type], first: usize) -> &mut Self {
        let object = self.pool.class("java/lang/Object");
        self.number(values.len()).op_with(ANEWARRAY, object);
        for (index, (value, slot)) in slots(values, first).into_iter().enumerate() {
            self.op(DUP).number(index).load(value, slot).boxed(value).op(AASTORE);
        }
        self
    }

    pub fn load(&mut self, value: Type, slot: usize) -> &mut Self {
        self.local(ILOAD + value.kind() as u8, slot)
    }

    /// Moves `values` from the top of the stack to the locals from `first` on.
    pub fn spill(&mut self, values: &[Type], first: usize) -> &mut Self {
        for (value, slot) in slots(values, first).into_iter().rev() {
            self.local(ISTORE + value.kind() as u8, slot);
        }
        self
    }

    /// Loads each of `values` from the locals from `first` on, and lets `then` go on from each.
    pub fn load_each(
        &mut self,
        values: &[Type],
        first: usize,
        mut then: impl FnMut(&mut Self, Type),
    ) -> &mut Self {
        for (value, slot) in slots(values, first) {
            then(self.load(value, slot), value);
        }
        self
    }

    /// Undoes `spill`.
    pub fn restore(&mut self, values: &[Type], first: usize) -> &mut Self {
        self.load_each(values, first, |_, _| {})
    }

    /// A slot beyond the format's limit is refused when the method's count of locals is written.
    fn local(&mut self, opcode: u8, slot: usize) -> &mut Self {
        match u8::try_from(slot) {
            Ok(slot) => self.op(opcode).op(slot),
            Err(_) => self.op(WIDE).op_with(opcode, slot.try_into().unwrap_or(u16::MAX)),
        }
    }
}

fn slots<'t>(values: &[Type<'t>], first: usize) -> Vec<(Type<'t>, usize)> {
    let place =
        |next: &mut usize, &value: &Type<'t>| Some((value, std::mem::replace(next, *next + value.size())));
    values.iter().scan(first, place).collect()
}
