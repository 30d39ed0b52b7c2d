//! Code without probes: what its results are taken to depend on, and where the objects that it hands back came from.

use super::frame::{Frame, Operand};
use super::memory::Copied;
use super::plan::Invoke;
use super::{Replay, library};
use crate::run::steps::Dependence::{Data, Through};
use crate::run::steps::{Kind, ObjectId, StepId, Value};

/// How far views of views, and arrays in arrays, are followed.
const DEEPEST: usize = 4;

impl Replay<'_> {
    /// The frame's operands, and all that has been put in them. It may add steps.
    pub(super) fn inputs(&mut self, frame: &Frame) -> Vec<StepId> {
        let mut inputs = Vec::new();
        for operand in &frame.operands {
            let contents = self.contents(frame, operand.value, 0);
            inputs.extend(contents.into_iter().chain(operand.step));
        }
        inputs
    }

    fn contents(&mut self, frame: &Frame, value: Value, depth: usize) -> Vec<StepId> {
        let Some(object) = self.out.trace.changeable(value).filter(|_| depth < DEEPEST) else {
            return Vec::new();
        };
        let mut contents = Vec::new();
        for object in self.with_viewed(object) {
            if let Some(mut writes) = self.memory.ungathered.remove(&object) {
                for place in 0..writes.len() {
                    writes.extend(self.contents(frame, self.out.trace.value(writes[place]), depth + 1));
                }
                self.out
                    .depend(Data, writes.into_iter().rev().chain(self.memory.gathered.get(&object).copied()));
                self.memory
                    .gathered
                    .insert(object, self.out.step(frame, Kind::Elements, &[Value::Object(object)]));
            }
            contents.extend(
                [&self.memory.changes, &self.memory.gathered].into_iter().filter_map(|it| it.get(&object)),
            );
        }
        contents
    }

    fn with_viewed(&self, object: ObjectId) -> Vec<ObjectId> {
        std::iter::successors(Some(object), |view| self.memory.viewed.get(view).copied())
            .take(DEEPEST)
            .collect()
    }

    /// The origin of an object that comes out of `container`, and whether that is a guess.
    fn handed_back(&self, container: Value, value: Value) -> Option<(StepId, bool)> {
        let Value::Object(object) = value else { return None };
        let containers =
            self.out.trace.changeable(container).map(|it| self.with_viewed(it)).unwrap_or_default();
        let held =
            containers.into_iter().find_map(|container| self.memory.held.get(&(container, object)).copied());
        // One string or small number may have been handed over in many places.
        held.or_else(|| Some((*self.memory.handed.get(&object)?, self.out.trace.changeable(value).is_none())))
    }

    /// Where each value came from that such code gives a method with probes. `caller` is waiting for that code.
    pub(super) fn called_back(
        &mut self,
        frame: &mut Frame,
        values: &[Value],
        caller: Option<&Frame>,
    ) -> Vec<Option<StepId>> {
        let name = &frame.plan.name;
        let captures = self.memory.captures.get(&(name.class.clone(), name.name.clone()));
        let made =
            captures.and_then(|it| (0..=values.len()).rev().find_map(|count| it.get(&values[..count])));
        let (captured, lambda) =
            made.map(|(captured, lambda)| (captured.clone(), Some(*lambda))).unwrap_or_default();
        let receiver = values.first().filter(|_| frame.plan.has_this);
        frame.entry = match caller {
            Some(caller) => {
                let inputs = self.inputs(caller);
                self.out.depend(Data, caller.endings.last().copied().into_iter().chain(inputs));
                Some(self.out.step(caller, Kind::Calling, &[]))
            }
            None => lambda.or_else(|| Some(self.handed_back(Value::Unknown, *receiver?)?.0)),
        };
        let operands = caller.map_or(&[][..], |caller| &caller.operands);
        let container = operands.first().map(|operand| operand.value).unwrap_or_default();
        let origin = |(place, &value): (usize, &Value)| {
            let is_it = |operand: &&Operand| value != Value::Unknown && self.same(operand.value, value);
            // A lambda that is called by its interface gets the call's last arguments.
            let aligned = (operands.len() + place).checked_sub(values.len()).and_then(|it| operands.get(it));
            let passed = aligned.filter(is_it).or_else(|| operands.iter().find(|it| it.value == value));
            let given = captured.get(place).or(passed).and_then(|operand| operand.step);
            let mapped = caller
                .and_then(|it| it.endings.last().copied())
                .filter(|&it| self.out.trace.value(it) == value);
            given.or_else(|| Some(self.handed_back(container, value)?.0)).or(mapped).or(frame.entry)
        };
        values.iter().enumerate().map(origin).collect()
    }

    pub(super) fn unseen_call(
        &mut self,
        frame: &Frame,
        invoke: &Invoke,
        value: Value,
        is_new: bool,
    ) -> StepId {
        let first = frame.operand(0);
        if library::is_boxing(invoke) {
            return self.out.depend(Data, first.step).step(frame, Kind::Choice, &[value]);
        }
        if let Some(body) = &invoke.lambda {
            self.out.depend(Through, frame.operands.iter().filter_map(|operand| operand.step));
            let step = self.out.step(frame, Kind::Compute, &[value]);
            let captured = frame.operands.iter().map(|operand| operand.value).collect();
            self.memory
                .captures
                .entry(body.clone())
                .or_default()
                .insert(captured, (frame.operands.clone(), step));
            return step;
        }
        let mut inputs = self.inputs(frame);
        inputs.extend(frame.endings.iter().rev());
        let mut changed = library::changed_operands(invoke);
        changed.retain(|&place| self.out.trace.changeable(frame.operand(place).value).is_some());
        // `append` and its kin give back what they changed.
        let is_chained = changed == [0] && first.value == value;
        let made = (!is_chained).then(|| self.unseen_result(frame, invoke, value, &inputs));
        let mut step = made;
        for place in changed {
            let change = self.change(frame, invoke, place, &inputs);
            step = step.or(Some(change));
        }
        let step = step.unwrap_or_default();
        self.note_handed(frame, invoke, value);
        if let Some(object) = self.out.trace.changeable(value).filter(|_| is_new || invoke.name == "<init>") {
            self.note_made(frame, invoke, object, step);
        }
        step
    }

    fn unseen_result(&mut self, frame: &Frame, invoke: &Invoke, value: Value, inputs: &[StepId]) -> StepId {
        let (trace, first) = (&self.out.trace, frame.operand(0));
        let is_object = matches!(value, Value::Object(_));
        let from_callback = frame.endings.iter().rev().copied().find(|&ending| {
            (is_object || frame.endings.len() == 1)
                && !trace.is_throw(ending)
                && self.same(trace.value(ending), value)
        });
        let given = frame.operands.iter().find(|operand| is_object && operand.value == value);
        let has_container = frame.operands.iter().any(|operand| trace.changeable(operand.value).is_some());
        let source = match (from_callback, given) {
            _ if invoke.name == "<init>" => None,
            (Some(ending), _) => Some((ending, false)),
            (_, Some(given)) => {
                given.step.map(|step| (step, trace.changeable(value).is_none() && frame.operands.len() > 1))
            }
            _ => self.handed_back(first.value, value).filter(|_| has_container),
        };
        match source {
            Some((source, is_guess)) => {
                self.out
                    .depend(Data, [source])
                    .depend(Through, inputs.iter().copied().filter(|&it| it != source));
                self.out.step(frame, if is_guess { Kind::Unseen } else { Kind::Result }, &[value])
            }
            // `+` on strings is an operator, whose operands are all that it uses.
            None => {
                let kind = if invoke.name.starts_with("makeConcat") { Kind::Compute } else { Kind::Unseen };
                self.out.depend(Data, inputs.iter().copied()).step(frame, kind, &[value])
            }
        }
    }

    fn change(&mut self, frame: &Frame, invoke: &Invoke, place: usize, inputs: &[StepId]) -> StepId {
        let changed = frame.operand(place).value;
        let arguments = frame.operands.iter().skip(invoke.has_receiver.into()).map(|operand| operand.value);
        let values = Vec::from_iter([changed, changed].into_iter().chain(arguments));
        let step = self.out.depend(Data, inputs.iter().copied()).step(
            frame,
            Kind::Change(invoke.name.clone()),
            &values,
        );
        if let Value::Object(object) = changed {
            let views = if library::fills(invoke) { self.with_viewed(object) } else { vec![object] };
            self.memory.changes.extend(views.into_iter().map(|object| (object, step)));
            let values = [0, 1, 3].map(|place| frame.operand(place).value);
            if let ("arraycopy", [Value::Object(from), Value::Integer(start), Value::Integer(to)]) =
                (&*invoke.name, values)
            {
                self.memory.copies.insert(object, Copied { from, shift: start - to, step });
            }
        }
        step
    }

    fn note_handed(&mut self, frame: &Frame, invoke: &Invoke, result: Value) {
        let fills = invoke.has_receiver && library::fills(invoke);
        let makes = !invoke.has_receiver || invoke.name == "<init>";
        let container = self.out.trace.changeable(if fills { frame.operand(0).value } else { result });
        // What is only looked for, as by `contains`, is not kept.
        if !fills && !makes && library::changed_operands(invoke).is_empty() || container.is_none() && makes {
            return;
        }
        for operand in frame.operands.iter().skip(invoke.has_receiver.into()) {
            let (Value::Object(object), Some(step)) = (operand.value, operand.step) else { continue };
            self.memory.handed.insert(object, step);
            if let Some(container) = container.filter(|_| fills || makes) {
                let held = self.memory.held.entry((container, object)).or_insert((step, false));
                *held = (step, held.1 || held.0 != step);
            }
        }
    }

    fn note_made(&mut self, frame: &Frame, invoke: &Invoke, object: ObjectId, step: StepId) {
        self.memory.changes.insert(object, step);
        let operand = |place| self.out.trace.changeable(frame.operand(place).value);
        if let Some(viewed) = library::viewed_operand(invoke).and_then(operand) {
            self.memory.viewed.insert(object, viewed);
        }
        let shift = match (&*invoke.name, frame.operand(1).value) {
            ("clone" | "copyOf", _) => Some(0),
            ("copyOfRange", Value::Integer(start)) => Some(start),
            _ => None,
        };
        if let Some((from, shift)) = operand(0).zip(shift) {
            self.memory.copies.insert(object, Copied { from, shift, step });
        }
    }
}
