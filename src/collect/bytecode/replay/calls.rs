//! How values pass into a call and out of it, and how exceptions do.

use std::rc::Rc;

use super::Replay;
use super::frame::{Frame, Operand, Progress, Slot};
use super::plan::{Action, Invoke, Plan};
use crate::run::steps::Dependence::{Data, Through};
use crate::run::steps::{Kind, StepId, Value};

impl Replay<'_> {
    pub(super) fn enter(&mut self, plan: Rc<Plan>, number: u32, is_partial: bool, frames: &mut Vec<Frame>) {
        let call = self.out.begin_call(&plan, frames.last().map(|caller| caller.call), number, is_partial);
        let mut frame = Frame::new(plan, call);
        if !is_partial {
            frame.progress = Progress::Entering;
            self.bind_if_all_logged(&mut frame, frames.last_mut());
        }
        frames.push(frame);
    }

    pub(super) fn bind_if_all_logged(&mut self, frame: &mut Frame, caller: Option<&mut Frame>) {
        let plan = Rc::clone(&frame.plan);
        if frame.logged.len() < plan.parameters.len() {
            return;
        }
        let mut values = std::mem::take(&mut frame.logged);
        if let Some(this) = values.first_mut().filter(|_| plan.name.name == "<init>") {
            *this = Value::Unknown;
        }
        // The JVM runs an initialiser of its own accord.
        let origins =
            match caller.filter(|caller| plan.name.name != "<clinit>" && caller.invoking().is_some()) {
                Some(caller) if is_called_by(&plan, &values, caller) => {
                    let receiver = caller.operand(0).step.filter(|_| plan.has_this);
                    frame.entry = Some(self.out.depend(Through, receiver).step(caller, Kind::Calling, &[]));
                    caller.has_callee = true;
                    caller.operands.iter().map(|operand| operand.step).collect()
                }
                caller => self.called_back(frame, &values, caller.as_deref()),
            };
        let (now, arguments) = (self.out.now(), self.hash(&values[usize::from(plan.has_this)..]));
        let call = &mut self.out.trace.calls[frame.call as usize];
        (call.steps.start, call.arguments) = (now, arguments);
        let mut slot = 0;
        for (place, ((name, logged), (value, origin))) in
            plan.parameters.iter().zip(values.into_iter().zip(origins)).enumerate()
        {
            let site = self.out.site(frame, Kind::Parameter, place, Some(name));
            let step = Some(self.out.depend(Data, origin).step_at(site, frame, &[value]));
            if place == 0 && plan.has_this {
                frame.this = Operand { step, value };
            }
            frame.locals.get_mut(slot).into_iter().for_each(|local| local.step = step);
            slot += logged.size();
        }
        (frame.progress, frame.next) = (Progress::Between, (!plan.name.is_unseen).then_some(0));
    }

    /// As `fdg.calls.watch.StackTrack` makes it.
    fn hash(&self, arguments: &[Value]) -> u16 {
        let folded = |bits: u64| (bits ^ bits >> 32) as u32;
        let hashes = arguments.iter().map(|&argument| match argument {
            Value::Boolean(is) => is.into(),
            Value::Char(unit) => unit.into(),
            Value::Integer(number) => folded(number.cast_unsigned()),
            Value::Float(bits) => (f64::from_bits(bits) as f32).to_bits(),
            Value::Double(bits) => folded(bits),
            Value::Object(object) => self.hashes[object as usize].cast_unsigned(),
            _ => 0,
        });
        hashes.fold(0u16, |sum, hash| sum.wrapping_mul(31).wrapping_add((hash ^ hash >> 16) as u16))
    }

    pub(super) fn leave(&mut self, frames: &mut Vec<Frame>) {
        let Some(mut frame) = frames.pop() else { return };
        let plan = Rc::clone(&frame.plan);
        let has_returned = frame.next.is_none() && matches!(plan.ops[frame.at].action, Action::Return);
        if !has_returned {
            self.run_until(&mut frame, |_, op| matches!(op.action, Action::Return));
            frame.operands.clear();
        }
        let result = frame.operand(0);
        if plan.name.is_unseen {
            self.out.depend(
                Data,
                frame.locals.iter().filter_map(|local| local.step).chain(frame.endings.clone()),
            );
        }
        let step = self.out.depend(Data, result.step).step(&frame, Kind::Return, &[result.value]);
        // Code without probes may hand it on, perhaps to another thread.
        if let Value::Object(object) = result.value
            && !frames.last().is_some_and(|caller| caller.has_callee)
        {
            self.memory.handed.insert(object, step);
        }
        self.end(&frame, step, frames);
    }

    pub(super) fn threw(&mut self, thrown: Value, frames: &mut Vec<Frame>) {
        while let Some(frame) = frames.pop() {
            let step = self.throw(&frame, thrown);
            self.end(&frame, step, frames);
            // No probe can see an exception pass through `super(...)`.
            if !frames.last().is_some_and(|caller| caller.is_delegating() && caller.has_callee) {
                break;
            }
        }
    }

    fn end(&mut self, frame: &Frame, ending: StepId, callers: &mut [Frame]) {
        self.out.end_call(frame.call, Some(ending));
        let is_initialiser =
            frame.plan.name.name == "<clinit>" && self.out.trace.site(ending).kind == Kind::Return;
        if let Some(caller) = callers.last_mut().filter(|_| !is_initialiser) {
            caller.endings.push(ending);
        }
    }

    pub(super) fn caught(&mut self, frame: &mut Frame, handler: usize, thrown: Value) {
        let throw = self.throw(frame, thrown);
        frame.decide_until(frame.plan.flow().rejoining(handler), throw);
        (frame.at, frame.next, frame.progress) = (handler, Some(handler), Progress::Between);
        let step = Some(self.out.depend(Data, [throw]).step(frame, Kind::Catch, &[thrown]));
        frame.stack = vec![Slot { step, is_wide: false }];
    }

    /// The step at which the frame's latest instruction threw.
    fn throw(&mut self, frame: &Frame, thrown: Value) -> StepId {
        let trace = &self.out.trace;
        if let Some(&inner) =
            frame.endings.last().filter(|&&inner| trace.value(inner) == thrown && trace.is_throw(inner))
        {
            return self.out.depend(Data, [inner]).step(frame, Kind::Rethrow, &[thrown]);
        }
        let is_explicit = matches!(frame.plan.ops[frame.at].action, Action::Throw);
        let is_on_null =
            frame.operand(0).value == Value::Null && frame.invoking().is_none_or(|it| it.has_receiver);
        if is_on_null {
            self.out.depend(Data, frame.operand(0).step);
        } else if frame.invoking().is_some() || is_explicit {
            let inputs = self.inputs(frame);
            self.out.depend(Data, inputs.into_iter().chain(frame.endings.iter().copied()));
        } else {
            self.out.depend(Data, frame.operands.iter().rev().filter_map(|operand| operand.step));
        }
        // What it was given may be why.
        let values =
            Vec::from_iter([thrown].into_iter().chain(frame.operands.iter().map(|operand| operand.value)));
        self.out.step(frame, Kind::Throw, &values)
    }

    /// The step that gives what a call returned. An object `is_new` if nothing has logged it before.
    pub(super) fn returned_to(
        &mut self,
        frame: &mut Frame,
        invoke: &Invoke,
        value: Value,
        is_new: bool,
    ) -> Option<StepId> {
        let (receiver, constructs) = (frame.operand(0), invoke.name == "<init>");
        let value = if constructs && value == Value::Null { Value::Unknown } else { value };
        if frame.is_delegating() {
            frame.this.value = value;
            self.out.fill_in(frame.this.step, 0, value);
            for (field, write) in std::mem::take(&mut frame.early_writes) {
                self.out.fill_in(Some(write), 1, value);
                self.memory.note_write(value, field, write);
            }
        }
        let step = match frame.endings.last().copied().filter(|_| frame.has_callee) {
            Some(ending) if constructs => self
                .out
                .depend(Through, [ending])
                .depend(Data, receiver.step)
                .step(frame, Kind::Result, &[value]),
            Some(ending) => {
                self.out.fill_in(Some(ending), 0, value);
                self.out.depend(Data, [ending]).step(frame, Kind::Result, &[value])
            }
            None if constructs && invoke.owner == "java/lang/Object" && invoke.is_on_this => return None,
            None => self.unseen_call(frame, invoke, value, is_new),
        };
        if constructs && !invoke.is_on_this {
            self.out.fill_in(receiver.step, 0, value);
            let copies =
                frame.stack.iter_mut().filter(|slot| slot.step.is_some() && slot.step == receiver.step);
            copies.for_each(|slot| slot.step = Some(step));
        }
        Some(step)
    }
}

/// Whether the caller's instruction went straight to this method, with no code in between that has no probes.
fn is_called_by(plan: &Plan, values: &[Value], caller: &Frame) -> bool {
    caller
        .invoking()
        .is_some_and(|invoke| invoke.name == plan.name.name && invoke.descriptor == plan.name.descriptor)
        && caller.endings.is_empty()
        && caller.operands.iter().map(|operand| &operand.value).eq(values)
}
