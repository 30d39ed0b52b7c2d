//! The steps of a failing run, each with its values and the steps that it came from. See docs/research/origins.md.
//!
//! `collect::bytecode` makes a [`Trace`] by replaying what the probes logged. Everything here only reads one.

mod body;
mod chain;
mod comparing;
mod heap;
mod masking;
mod matching;
mod paths;
mod pieces;
mod slices;
mod stored;
mod wording;

use std::ops::Range;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use self::body::{Body, LineRun, Shown, ShownKind, Summary};
pub use self::chain::{Chain, Link, Why};
pub use self::comparing::OwnStep;
pub use self::paths::step_at;
pub use self::wording::simple_name;
use crate::spectrum::{LineId, MethodId};

/// Indexes into a trace's lists. Calls are in the order that they began, and steps in the order that they ended.
pub type CallId = u32;
pub type StepId = u32;
pub type SiteId = u32;
pub type ObjectId = u32;

#[derive(Debug, Default)]
pub struct Trace {
    pub outline: Outline,
    pub calls: Vec<Call>,
    pub steps: Vec<Step>,
    /// Those of each step in turn.
    pub edges: Vec<Edge>,
    pub values: Vec<Value>,
    pub objects: Vec<Object>,
    heap: OnceLock<heap::Heap>,
    by_caller: OnceLock<matching::ByCaller>,
}

/// The parts of a trace that do not grow with the run.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    pub methods: Vec<MethodName>,
    pub sites: Vec<Site>,
    /// The objects' classes, as `Class.getName` gives them.
    pub classes: Vec<String>,
    /// Only the end of the run is here.
    pub is_cut: bool,
    /// The step that threw what failed the test.
    pub failure: Option<StepId>,
    /// The name of the test's method.
    pub test_method: String,
}

/// A method of the program or of its tests.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct MethodName {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub file: String,
    /// `None` for a method of the tests, or one that the compiler made.
    pub id: Option<MethodId>,
    /// It has locals or parameters that its class file does not name.
    pub lacks_names: bool,
    /// It had no room for probes, so only its start and its end were seen.
    pub is_unseen: bool,
    /// Outer loops come before those inside them.
    pub loops: Vec<Loop>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    pub line: u32,
    pub instructions: Range<u32>,
}

/// What one instruction does. A condition has a site for each way that it went.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    /// Into [`Outline::methods`].
    pub method: u32,
    pub instruction: u32,
    /// In the source file, or 0.
    pub line: u32,
    pub line_id: Option<LineId>,
    pub kind: Kind,
    /// Much as the source has it: `total`, `this.items[i]`, `year % 400 != 0`.
    pub text: String,
}

/// A step's first value is what it made. Any others are given here.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Parameter,
    /// A constant, a new object, or the result of an operator.
    Compute,
    /// A value handed on: boxed, chosen by a condition, or left by one as it was.
    Choice,
    /// What arrays held when code without probes was given them.
    Elements,
    Local,
    /// Then the object, unless the field is static.
    ReadField(String),
    WriteField(String),
    /// Then the array and the index.
    ReadElement,
    WriteElement,
    /// Then its operands, where it has two.
    Condition(Way),
    /// The start of a call, which makes nothing.
    Calling,
    /// What a call gave, where it is known which step made that.
    Result,
    /// What a call without probes gave. It is a guess that it depends on all that it was given.
    Unseen,
    /// Such a call may have changed the object that follows. Then the call's arguments.
    Change(String),
    Return,
    /// Then the operands of the instruction that threw.
    Throw,
    /// An exception passes through, from a call.
    Rethrow,
    Catch,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Way {
    /// Such as `!=`.
    pub operator: String,
    /// The fields that another way could have set.
    pub passed_fields: Vec<String>,
    pub passed_throw: bool,
    /// The other ways do nothing but throw.
    pub is_check: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub site: SiteId,
    pub call: CallId,
    /// Where its own start in [`Trace::edges`] and [`Trace::values`].
    pub edges: u32,
    pub values: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An earlier step.
    pub from: StepId,
    pub dependence: Dependence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependence {
    Data,
    /// An object or an index that the value was reached through.
    Through,
    /// The condition, or else the call, that let the step run.
    Control,
    /// A condition that went past a line which could have set the value.
    PassedOver,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    /// There is none, or it was not seen.
    #[default]
    Unknown,
    Secret,
    Null,
    Boolean(bool),
    Char(u16),
    Integer(i64),
    /// Each by the bits of an `f64`.
    Float(u64),
    Double(u64),
    Object(ObjectId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object {
    /// Into [`Outline::classes`].
    pub class: u32,
    pub content: Content,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Opaque,
    Array(u32),
    /// Of a string, a box, an enum or another value that cannot change.
    Text(Box<str>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    /// Into [`Outline::methods`].
    pub method: u32,
    pub caller: Option<CallId>,
    /// Which call of its method by its nearest caller in the program it is, from 1; or 0 if it is not the program's.
    pub number: u32,
    /// As [`super::Tree::arguments`].
    pub arguments: u16,
    /// Its own, those of the calls beneath it, and those that other threads took meanwhile.
    pub steps: Range<StepId>,
    /// The step that returned or threw, if that was seen.
    pub ending: Option<StepId>,
    /// As [`super::Route::own_lines`].
    pub own_lines: u64,
    /// It began before the part of the run that was kept.
    pub is_partial: bool,
}

impl Trace {
    pub fn call(&self, call: CallId) -> &Call {
        &self.calls[call as usize]
    }

    pub fn method(&self, call: CallId) -> &MethodName {
        &self.outline.methods[self.call(call).method as usize]
    }

    pub fn site(&self, step: StepId) -> &Site {
        &self.outline.sites[self.steps[step as usize].site as usize]
    }

    pub fn call_of(&self, step: StepId) -> CallId {
        self.steps[step as usize].call
    }

    pub fn edges(&self, step: StepId) -> &[Edge] {
        let end = self.steps.get(step as usize + 1).map_or(self.edges.len(), |next| next.edges as usize);
        &self.edges[self.steps[step as usize].edges as usize..end]
    }

    pub fn values(&self, step: StepId) -> &[Value] {
        let end = self.steps.get(step as usize + 1).map_or(self.values.len(), |next| next.values as usize);
        &self.values[self.steps[step as usize].values as usize..end]
    }

    /// What the step made.
    pub fn value(&self, step: StepId) -> Value {
        self.values(step).first().copied().unwrap_or_default()
    }

    pub fn class_of(&self, object: ObjectId) -> &str {
        &self.outline.classes[self.objects[object as usize].class as usize]
    }

    /// The object, unless it is one that cannot change.
    pub fn changeable(&self, value: Value) -> Option<ObjectId> {
        let Value::Object(object) = value else { return None };
        (!matches!(self.objects[object as usize].content, Content::Text(_))).then_some(object)
    }

    /// What a reader must know of the whole trace.
    pub fn notes(&self) -> Vec<String> {
        let cut = || format!("The run is long, so only its last {} steps were kept.", self.steps.len());
        Vec::from_iter(self.outline.is_cut.then(cut))
    }

    /// The steps that its value was made from.
    fn data(&self, step: StepId) -> impl Iterator<Item = StepId> {
        self.edges(step).iter().filter(|edge| edge.dependence == Dependence::Data).map(|edge| edge.from)
    }

    /// The steps of the call's own body.
    fn own_steps(&self, call: CallId) -> impl DoubleEndedIterator<Item = StepId> {
        self.call(call).steps.clone().filter(move |&step| self.call_of(step) == call)
    }

    /// The receiver, if there is one, and the arguments.
    fn parameters(&self, call: CallId) -> impl Iterator<Item = StepId> {
        let is_parameter = |step: &StepId| self.site(*step).kind == Kind::Parameter;
        self.own_steps(call).take_while(is_parameter)
    }

    /// The call, its caller, and so on.
    fn callers(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| self.call(call).caller)
    }
}
