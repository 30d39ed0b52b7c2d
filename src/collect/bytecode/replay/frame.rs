//! A call under way, with the step that made each of its locals and each value on its stack.

use std::rc::Rc;

use super::plan::{Action, Field, Invoke, Plan};
use crate::run::steps::{CallId, StepId, Value};

#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// `None` where it was made before the part of the run that was kept.
    pub step: Option<StepId>,
    pub is_wide: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Operand {
    pub step: Option<StepId>,
    pub value: Value,
}

#[derive(Clone, Default)]
pub struct Local {
    pub step: Option<StepId>,
    /// The conditions that have gone past a store in it since.
    pub passed: Vec<StepId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// Its parameters are being logged.
    Entering,
    Between,
    /// The operands of the instruction `at` are being logged.
    Gathering,
    /// That instruction has begun, and its result will be logged.
    Waiting,
}

pub struct Frame {
    pub plan: Rc<Plan>,
    pub call: CallId,
    pub progress: Progress,
    /// The latest instruction to begin, and the one to follow it. The second is `None` where the thread is lost.
    pub at: usize,
    pub next: Option<usize>,
    pub stack: Vec<Slot>,
    pub locals: Vec<Local>,
    pub logged: Vec<Value>,
    /// Those of the instruction `at`.
    pub operands: Vec<Operand>,
    pub compared: [Value; 2],
    /// The step that let the call begin.
    pub entry: Option<StepId>,
    /// The conditions that decide what runs now, innermost last, each with the instruction where it stops deciding.
    pub conditions: Vec<(usize, StepId)>,
    pub this: Operand,
    /// The fields that a constructor has set before its object could be logged.
    pub early_writes: Vec<(Rc<Field>, StepId)>,
    /// How the calls ended that were made during the instruction `at`.
    pub endings: Vec<StepId>,
    /// The instruction's own call went straight to a method with probes.
    pub has_callee: bool,
}

impl Frame {
    pub fn new(plan: Rc<Plan>, call: CallId) -> Self {
        Self {
            locals: vec![Local::default(); plan.locals],
            plan,
            call,
            progress: Progress::Between,
            at: 0,
            next: None,
            stack: Vec::new(),
            logged: Vec::new(),
            operands: Vec::new(),
            compared: Default::default(),
            entry: None,
            conditions: Vec::new(),
            this: Operand::default(),
            early_writes: Vec::new(),
            endings: Vec::new(),
            has_callee: false,
        }
    }

    pub fn holds(&self, site: usize) -> bool {
        (self.plan.site..=self.plan.site + self.plan.ops.len()).contains(&site)
    }

    pub fn control(&self) -> Option<StepId> {
        self.conditions.last().map(|condition| condition.1).or(self.entry)
    }

    /// The conditions whose ways meet at this instruction decide nothing more.
    pub fn meet(&mut self, index: usize) {
        if let Some(place) = self.conditions.iter().position(|condition| condition.0 == index) {
            self.conditions.truncate(place);
        }
    }

    pub fn decide_until(&mut self, index: usize, condition: StepId) {
        self.meet(index);
        self.conditions.push((index, condition));
    }

    /// Pushes what the instruction `at` gives, if anything.
    pub fn give(&mut self, step: Option<StepId>) {
        if let Some(made) = self.plan.ops[self.at].gives {
            self.stack.push(Slot { step, is_wide: made.size() == 2 });
        }
    }

    pub fn operand(&self, place: usize) -> Operand {
        self.operands.get(place).copied().unwrap_or_default()
    }

    /// Whether the operand is a constructor's object, before `super(...)`.
    pub fn is_unconstructed_this(&self, place: usize) -> bool {
        self.this.value == Value::Unknown
            && self.this.step.is_some()
            && self.operand(place).step == self.this.step
    }

    /// The call that it is waiting for.
    pub fn invoking(&self) -> Option<&Invoke> {
        match &self.plan.ops[self.at].action {
            Action::Invoke(invoke) if self.progress == Progress::Waiting => Some(invoke),
            _ => None,
        }
    }

    /// It is waiting for `super(...)` or `this(...)`.
    pub fn is_delegating(&self) -> bool {
        self.invoking().is_some_and(|invoke| invoke.name == "<init>" && invoke.is_on_this)
    }
}
