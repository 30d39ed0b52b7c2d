//! A method as the replay runs it: what each instruction takes and does, and what the source would call it.

use std::cell::OnceCell;
use std::rc::Rc;

use super::flow::Flow;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::{DUP, POP, POP2, SWAP};
use crate::collect::bytecode::probes::steps::logged::Logged;
use crate::run::steps::MethodName;
use crate::spectrum::LineId;

/// A field, by the class that declares it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub class: String,
    pub name: String,
}

pub struct Plan {
    /// Its own site.
    pub site: usize,
    pub name: MethodName,
    pub has_this: bool,
    /// With the receiver first.
    pub parameters: Vec<(String, Type<'static>)>,
    pub locals: usize,
    pub ops: Vec<Op>,
    pub flow: OnceCell<Flow>,
}

pub struct Op {
    pub action: Action,
    /// How many values it takes from the stack.
    pub takes: usize,
    /// What it leaves there.
    pub gives: Option<Type<'static>>,
    pub logged: Logged,
    pub line: u32,
    pub line_id: Option<LineId>,
    pub starts_line: bool,
    pub text: String,
    /// The variable that it sets, or whose array or collection it changes.
    pub sets: Option<Variable>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Local(usize),
    /// Of `this`.
    Own(Rc<Field>),
    /// Static, or of another object.
    Other(Rc<Field>),
}

pub enum Action {
    Nothing,
    Jump(usize),
    Shuffle(u8),
    /// It `is_chosen` where it is one arm of `?:`.
    Load {
        slot: usize,
        is_chosen: bool,
    },
    Store(usize),
    Increment(usize),
    Compute,
    /// Of longs, floats or doubles, for the branch that follows.
    Compare,
    Cast,
    Branch(Branch),
    Switch {
        default: usize,
        cases: Vec<(i32, usize)>,
    },
    Read(Rc<Field>),
    Write(Rc<Field>),
    ReadElement,
    WriteElement,
    Invoke(Invoke),
    Return,
    Throw,
}

pub struct Branch {
    pub target: usize,
    /// Into [`RELATIONS`]: when it jumps.
    pub relation: usize,
    /// Whether its text is true when it jumps.
    pub jumps_if_true: bool,
    /// It tests a boolean, so it has no operands to show.
    pub is_boolean: bool,
    pub follows_compare: bool,
}

/// In the order of their opcodes. Flipping an index's lowest bit gives the opposite.
pub const RELATIONS: [&str; 6] = ["==", "!=", "<", ">=", ">", "<="];

pub struct Invoke {
    /// With slashes. Empty for `invokedynamic`.
    pub owner: String,
    pub name: String,
    pub descriptor: String,
    pub has_receiver: bool,
    pub is_on_this: bool,
    /// The class, with dots, and the name of the method that holds the body of the lambda that it makes.
    pub lambda: Option<(String, String)>,
}

impl Plan {
    pub fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::new(&self.ops))
    }
}

impl Op {
    pub fn is_logged(&self) -> bool {
        !self.logged.before.is_empty() || self.logged.after.is_some()
    }

    /// Where the run can go next within the method, exceptions aside.
    pub fn successors(&self, index: usize) -> Vec<usize> {
        match &self.action {
            Action::Jump(target) => vec![*target],
            Action::Branch(branch) => vec![index + 1, branch.target],
            Action::Switch { default, cases } => cases.iter().map(|case| case.1).chain([*default]).collect(),
            Action::Return | Action::Throw => Vec::new(),
            _ => vec![index + 1],
        }
    }
}

/// Does what `pop`, `dup`, `swap` or one of their kin does, to a stack on which a long or a double is one entry.
pub fn shuffle<T: Clone + Default>(stack: &mut Vec<T>, opcode: u8, is_wide: impl Fn(&T) -> bool) {
    let mut take = |slots: u8| {
        let (mut taken, mut count) = (Vec::new(), 0);
        while count < slots {
            let value = stack.pop().unwrap_or_default();
            count += 1 + u8::from(is_wide(&value));
            taken.insert(0, value);
        }
        taken
    };
    let pushed = match opcode {
        POP | POP2 => return drop(take(1 + opcode - POP)),
        SWAP => [take(1), take(1)].concat(),
        _ => {
            let (top, beneath) = (take(1 + (opcode - DUP) / 3), take((opcode - DUP) % 3));
            [top.clone(), beneath, top].concat()
        }
    };
    stack.extend(pushed);
}
