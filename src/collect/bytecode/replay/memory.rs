//! The step that last wrote each field and element, and what is known of objects that code without probes holds.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Replay;
use super::frame::{Frame, Operand};
use super::plan::Field;
use crate::run::steps::Dependence::{Data, PassedOver, Through};
use crate::run::steps::{Content, Kind, ObjectId, StepId, Value};

/// How many copies of copies are searched for the write that an element came from.
const MOST_COPIES: usize = 12;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Cell {
    Field(Rc<Field>),
    Element(i64),
}

/// An object that was filled from another, by `clone`, `copyOf` or `arraycopy`.
#[derive(Clone, Copy)]
pub struct Copied {
    pub from: ObjectId,
    /// What to add to an index to get the original's.
    pub shift: i64,
    pub step: StepId,
}

/// A static field's object is [`Value::Unknown`].
#[derive(Default)]
pub struct Memory {
    writes: FxHashMap<(Value, Cell), StepId>,
    /// The conditions that went past a write. Under no object, it could have been a write to any.
    passed: FxHashMap<(Value, Rc<Field>), Vec<StepId>>,
    /// By array: the writes to it since code without probes was last given it.
    pub ungathered: FxHashMap<ObjectId, Vec<StepId>>,
    pub gathered: FxHashMap<ObjectId, StepId>,
    /// The last step at which code without probes made or changed the object.
    pub changes: FxHashMap<ObjectId, StepId>,
    pub copies: FxHashMap<ObjectId, Copied>,
    /// By iterator, wrapper or other view: what it is a view of.
    pub viewed: FxHashMap<ObjectId, ObjectId>,
    /// The origin that an object had when it was last put in an array, or given to code without probes.
    pub handed: FxHashMap<ObjectId, StepId>,
    /// The same by container and element, and whether it was put there from more than one place.
    pub held: FxHashMap<(ObjectId, ObjectId), (StepId, bool)>,
    /// By the class and the name of a lambda's body, and by what it captured: where those came from, and the lambda.
    pub captures: FxHashMap<(String, String), Captures>,
}

pub type Captures = FxHashMap<Vec<Value>, (Vec<Operand>, StepId)>;

impl Memory {
    pub fn passed(&mut self, object: Value, field: &Rc<Field>) -> &mut Vec<StepId> {
        self.passed.entry((object, Rc::clone(field))).or_default()
    }

    pub fn note_write(&mut self, object: Value, field: Rc<Field>, step: StepId) {
        self.writes.insert((object, Cell::Field(field)), step);
    }
}

impl Replay<'_> {
    pub(super) fn write_field(&mut self, frame: &mut Frame, field: &Rc<Field>) {
        let (owner, value) = match frame.operands[..] {
            [owner, value] if owner.value != Value::Null => (owner, value),
            [value] => (Operand::default(), value),
            _ => return,
        };
        self.out.depend(Data, value.step).depend(Through, owner.step);
        let step = self.out.step(frame, Kind::WriteField(field.name.clone()), &[value.value, owner.value]);
        if frame.operands.len() == 2 && owner.value == Value::Unknown {
            frame.early_writes.push((Rc::clone(field), step));
        } else {
            self.memory.note_write(owner.value, Rc::clone(field), step);
        }
    }

    pub(super) fn write_element(&mut self, frame: &Frame) {
        let [array, index, value] = frame.operands[..] else { return };
        let (Value::Object(object), Value::Integer(place)) = (array.value, index.value) else { return };
        let content = &self.out.trace.objects[object as usize].content;
        if !matches!(content, Content::Array(length) if (0..i64::from(*length)).contains(&place)) {
            return;
        }
        self.out.depend(Data, value.step).depend(Through, array.step.into_iter().chain(index.step));
        let step = self.out.step(frame, Kind::WriteElement, &[value.value, array.value, index.value]);
        self.memory.writes.insert((array.value, Cell::Element(place)), step);
        self.memory.ungathered.entry(object).or_default().push(step);
        if let Value::Object(element) = value.value {
            self.memory.handed.insert(element, step);
        }
    }

    pub(super) fn read_field(&mut self, frame: &Frame, field: &Rc<Field>, value: Value) -> StepId {
        let owner = frame.operand(0);
        let write = self.depend_on_cell(owner.value, Cell::Field(Rc::clone(field)), value);
        let birth =
            if let Value::Object(object) = owner.value { self.out.births[object as usize] } else { 0 };
        // A write that was passed over for some other object matters only where this one's field was never set.
        let of_any = (write.is_none() && owner.value != Value::Unknown).then_some(Value::Unknown);
        for object in [owner.value].into_iter().chain(of_any) {
            let passed = self.memory.passed.get(&(object, Rc::clone(field))).into_iter().flatten().copied();
            self.out.depend(PassedOver, passed.filter(|&condition| condition >= write.unwrap_or(birth)));
        }
        self.out.depend(Through, owner.step).step(
            frame,
            Kind::ReadField(field.name.clone()),
            &[value, owner.value],
        )
    }

    pub(super) fn read_element(&mut self, frame: &Frame, value: Value) -> StepId {
        let (array, index) = (frame.operand(0), frame.operand(1));
        if let Value::Integer(place) = index.value {
            self.depend_on_cell(array.value, Cell::Element(place), value);
        }
        self.out.depend(Through, array.step.into_iter().chain(index.step));
        self.out.step(frame, Kind::ReadElement, &[value, array.value, index.value])
    }

    /// Gives the write that the step to come reads. One of another value has been overwritten unseen.
    fn depend_on_cell(&mut self, mut object: Value, mut cell: Cell, value: Value) -> Option<StepId> {
        let id = if let Value::Object(id) = object { Some(id) } else { None };
        let change = id.and_then(|id| self.memory.changes.get(&id).copied());
        let mut before = StepId::MAX;
        for _ in 0..MOST_COPIES {
            let write = self.memory.writes.get(&(object, cell.clone())).copied();
            if let Some(write) =
                write.filter(|&write| write < before && self.same(self.out.trace.value(write), value))
            {
                self.out.depend(Data, [write]).depend(Through, change.filter(|&change| change > write));
                return Some(write);
            }
            let Value::Object(id) = object else { break };
            let Some(copied) = self.memory.copies.get(&id) else { break };
            if let Cell::Element(place) = &mut cell {
                *place += copied.shift;
            }
            (object, before) = (Value::Object(copied.from), before.min(copied.step));
        }
        let moved = self.out.trace.changeable(value).filter(|_| change.is_some());
        match moved.and_then(|element| self.memory.handed.get(&element)) {
            Some(&handed) => self.out.depend(Data, [handed]).depend(Through, change),
            None => self.out.depend(Data, change),
        };
        None
    }

    /// Also where one is boxed, or was logged as another type.
    pub(super) fn same(&self, one: Value, other: Value) -> bool {
        let unboxed = |value| match value {
            Value::Object(object) => self.out.trace.unboxed(object),
            Value::Boolean(is) => Some(Value::Integer(is.into())),
            Value::Char(unit) => Some(Value::Integer(unit.into())),
            primitive => Some(primitive),
        };
        one == other || unboxed(one).is_some_and(|one| Some(one) == unboxed(other))
    }
}
