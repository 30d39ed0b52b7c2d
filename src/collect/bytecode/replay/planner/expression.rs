//! What the source would call a value on the stack.

use crate::collect::bytecode::facts::Literal;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Pool;
use crate::collect::bytecode::replay::plan::Variable;
use crate::run::steps::simple_name;
use crate::run::{quoted_char, quoted_string};

/// A longer part of an expression is left out.
const LONGEST_PART: usize = 60;

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    pub descriptor: String,
    /// It needs brackets to be an operand.
    pub is_compound: bool,
    /// The variable that it was read from.
    pub source: Option<Variable>,
    /// The operands of `lcmp` or its kin.
    pub compared: Option<[String; 2]>,
}

impl Default for Expression {
    fn default() -> Self {
        Self::new("…", "I")
    }
}

impl Expression {
    pub fn new(text: impl Into<String>, descriptor: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            descriptor: descriptor.into(),
            is_compound: false,
            source: None,
            compared: None,
        }
    }

    pub fn compound(text: String, descriptor: &str) -> Self {
        Self { is_compound: true, ..Self::new(text, descriptor) }
    }

    pub fn kind(&self) -> Type<'_> {
        Type(&self.descriptor)
    }

    pub fn part(&self) -> &str {
        if self.text.len() > LONGEST_PART { "…" } else { &self.text }
    }

    pub fn operand(&self) -> String {
        if self.is_compound { format!("({})", self.part()) } else { self.part().to_owned() }
    }

    /// The class file has only numbers for the constants of these types.
    pub fn as_type(&self, wanted: Type) -> String {
        match (wanted.0, self.text.parse::<u16>()) {
            ("Z", Ok(number)) => (number != 0).to_string(),
            ("C", Ok(unit)) => quoted_char(&String::from_utf16_lossy(&[unit])),
            _ => self.part().to_owned(),
        }
    }

    /// What a constant or an operator makes of its operands, which it takes from `stack`.
    pub fn computed(instruction: &Instruction, pool: &Pool, stack: &mut Vec<Self>) -> Self {
        let opcode = instruction.opcode;
        let mut pop = || stack.pop().unwrap_or_default();
        let letter = |letters: &'static str, place: u8| &letters[usize::from(place)..][..1];
        let class = || instruction.constant().and_then(|it| pool.class(it).ok()).unwrap_or_default();
        match opcode {
            ACONST_NULL => Self::new("null", Type::OBJECT.0),
            ICONST_M1..=ICONST_5 => Self::new((i32::from(opcode - ICONST_M1) - 1).to_string(), "I"),
            ..=DCONST_1 => Self::new(letter("0101201", opcode - 9), letter("JJFFFDD", opcode - 9)),
            BIPUSH..=LDC2_W => match Literal::pushed_by(instruction, pool) {
                Some(Literal::Int(number)) => Self::new(number.to_string(), "I"),
                Some(Literal::Long(number)) => Self::new(number.to_string(), "J"),
                Some(Literal::Float(number)) => Self::new(format!("{number:?}"), "F"),
                Some(Literal::Double(number)) => Self::new(format!("{number:?}"), "D"),
                Some(Literal::Text(text)) => Self::new(quoted_string(&text), Type::OBJECT.0),
                None if opcode == LDC2_W => Self::new("…", "J"),
                None => Self::new(format!("{}.class", simple_name(&class())), Type::OBJECT.0),
            },
            IADD..=DREM | ISHL..=LXOR => {
                let (right, left) = (pop(), pop());
                let (operator, made) = match opcode.checked_sub(ISHL) {
                    None => (letter("+-*/%", (opcode - IADD) / 4), letter("IJFD", (opcode - IADD) % 4)),
                    Some(place) => {
                        (["<<", ">>", ">>>", "&", "|", "^"][usize::from(place / 2)], letter("IJ", place % 2))
                    }
                };
                let made = if left.descriptor == "Z" { "Z" } else { made };
                Self::compound(format!("{} {operator} {}", left.operand(), right.operand()), made)
            }
            INEG..=DNEG => Self::new(format!("-{}", pop().operand()), letter("IJFD", opcode - INEG)),
            I2L..=I2S => {
                let (made, value) = (letter("JFDIFDIJDIJFBCS", opcode - I2L), pop());
                // Those that widen are seldom written.
                match [
                    "", "", "", "int", "", "", "int", "long", "", "int", "long", "float", "byte", "char",
                    "short",
                ][usize::from(opcode - I2L)]
                {
                    "" => Self { descriptor: made.to_owned(), source: None, ..value },
                    name => Self::compound(format!("({name}) {}", value.operand()), made),
                }
            }
            LCMP..=DCMPG => {
                let (right, left) = (pop(), pop());
                Self { compared: Some([left.part().to_owned(), right.part().to_owned()]), ..Self::default() }
            }
            ARRAYLENGTH => Self::new(format!("{}.length", pop().operand()), "I"),
            INSTANCEOF => {
                Self::compound(format!("{} instanceof {}", pop().operand(), simple_name(&class())), "Z")
            }
            NEW => Self::new(format!("new {}", simple_name(&class())), Type::OBJECT.0),
            _ => Self::new_array(instruction, &class(), stack),
        }
    }

    fn new_array(instruction: &Instruction, class: &str, stack: &mut Vec<Self>) -> Self {
        let (descriptor, dimensions) = match instruction.operand {
            Operand::Fixed(&[element @ 4..=11]) => {
                (format!("[{}", &"ZCFDBSIJ"[usize::from(element - 4)..][..1]), 1)
            }
            Operand::Constant(_, &[dimensions]) => (class.to_owned(), dimensions),
            _ if class.starts_with('[') => (format!("[{class}"), 1),
            _ => (format!("[L{class};"), 1),
        };
        let mut sizes = Vec::from_iter((0..dimensions).map(|_| stack.pop().unwrap_or_default()));
        let mut text = format!("new {}", simple_name(&descriptor));
        while let Some(size) = sizes.pop() {
            text = text.replacen("[]", &format!("[{}]", size.part()), 1);
        }
        Self::new(text, descriptor)
    }
}

/// How many values a constant or an operator takes.
pub fn operand_count(instruction: &Instruction) -> usize {
    match (instruction.opcode, &instruction.operand) {
        (..=LDC2_W | NEW, _) => 0,
        (IADD..=DREM | ISHL..=LXOR | LCMP..=DCMPG, _) => 2,
        (MULTIANEWARRAY, Operand::Constant(_, [dimensions])) => usize::from(*dimensions),
        _ => 1,
    }
}
