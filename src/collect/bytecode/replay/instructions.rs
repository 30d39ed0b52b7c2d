//! What each instruction does to a frame, and the step that it makes.

use std::rc::Rc;

use super::Replay;
use super::frame::{Frame, Local, Operand, Progress};
use super::plan::{Action, Op, shuffle};
use crate::run::steps::Dependence::{Data, PassedOver};
use crate::run::steps::{Kind, Value};

impl Replay<'_> {
    pub(super) fn before(&mut self, frame: &mut Frame, index: usize, number: i64) {
        let plan = Rc::clone(&frame.plan);
        let op = &plan.ops[index];
        if frame.progress != Progress::Gathering || frame.at != index {
            self.reach(frame, index);
            frame.progress = Progress::Gathering;
        }
        let Some(&logged) = op.logged.before.get(frame.logged.len()) else { return };
        frame.logged.push(self.out.value(number, logged));
        if frame.logged.len() == op.logged.before.len() {
            self.begin(frame, op);
        }
    }

    pub(super) fn after(&mut self, frame: &mut Frame, index: usize, number: i64) {
        let plan = Rc::clone(&frame.plan);
        let op = &plan.ops[index];
        let Some(logged) = op.logged.after else { return };
        if frame.progress != Progress::Waiting || frame.at != index {
            // In a call that began before the log did, a callee may have ended all the same.
            let endings = std::mem::take(&mut frame.endings);
            let was_lost = frame.next.is_none();
            self.reach(frame, index);
            self.begin(frame, op);
            if was_lost {
                frame.endings = endings;
            }
        }
        let seen = self.out.births.len();
        let value = self.out.value(number, logged);
        let step = match &op.action {
            Action::Invoke(invoke) => self.returned_to(frame, invoke, value, self.out.births.len() > seen),
            Action::Read(field) => Some(self.read_field(frame, field, value)),
            Action::ReadElement => Some(self.read_element(frame, value)),
            &Action::Increment(slot) => {
                frame.operands = vec![Operand { step: self.load(frame, slot, false), value }];
                self.store(frame, slot, value);
                None
            }
            _ => Some(self.compute(frame, value)),
        };
        frame.give(step);
        frame.progress = Progress::Between;
    }

    /// Runs the instructions that log nothing, up to the first that `is_goal`. False if that is not where they lead.
    pub(super) fn run_until(&mut self, frame: &mut Frame, is_goal: impl Fn(usize, &Op) -> bool) -> bool {
        let plan = Rc::clone(&frame.plan);
        frame.logged.clear();
        for _ in 0..plan.ops.len() {
            let Some((index, op)) = frame.next.and_then(|index| Some((index, plan.ops.get(index)?))) else {
                break;
            };
            frame.meet(index);
            if let Some(line) = op.line_id.filter(|_| op.starts_line) {
                self.out.trace.calls[frame.call as usize].own_lines |= 1 << (line % 64);
            }
            if is_goal(index, op) {
                frame.at = index;
                return true;
            } else if op.is_logged() {
                break;
            }
            frame.at = index;
            self.begin(frame, op);
        }
        false
    }

    fn reach(&mut self, frame: &mut Frame, index: usize) {
        if !self.run_until(frame, |reached, _| reached == index) {
            frame.stack.clear();
            frame.at = index;
        }
    }

    /// Takes its operands, and unless its result is logged does all of it.
    pub(super) fn begin(&mut self, frame: &mut Frame, op: &Op) {
        frame.operands.clear();
        frame.operands.resize(op.takes, Operand::default());
        for operand in frame.operands.iter_mut().rev() {
            operand.step = frame.stack.pop().and_then(|slot| slot.step);
            operand.value = frame.logged.pop().unwrap_or_default();
        }
        let constructs = matches!(&op.action, Action::Invoke(invoke) if invoke.name == "<init>");
        let is_early =
            matches!(op.action, Action::Write(_)) && op.takes == 2 && frame.is_unconstructed_this(0);
        if let Some(unconstructed) = frame.operands.first_mut().filter(|_| constructs || is_early) {
            unconstructed.value = Value::Unknown;
        }
        frame.operands.iter().for_each(|operand| self.out.fill_in(operand.step, 0, operand.value));
        frame.endings.clear();
        (frame.has_callee, frame.next) = (false, Some(frame.at + 1));
        if op.logged.after.is_some() {
            frame.progress = Progress::Waiting;
            return;
        }
        frame.progress = Progress::Between;
        let first = frame.operand(0);
        let step = match &op.action {
            &Action::Load { slot, is_chosen } => self.load(frame, slot, is_chosen),
            Action::Compute => Some(self.compute(frame, Value::Unknown)),
            Action::Compare => {
                frame.compared = [first.value, frame.operand(1).value];
                Some(self.compute(frame, Value::Unknown))
            }
            Action::Cast => first.step,
            action => return self.act(frame, action),
        };
        frame.give(step);
    }

    /// For an instruction that gives nothing.
    fn act(&mut self, frame: &mut Frame, action: &Action) {
        let first = frame.operand(0);
        match action {
            Action::Jump(target) => frame.next = Some(*target),
            Action::Shuffle(opcode) => shuffle(&mut frame.stack, *opcode, |slot| slot.is_wide),
            Action::Store(slot) => {
                let caught = first.step.filter(|_| first.value == Value::Unknown);
                self.store(frame, *slot, caught.map_or(first.value, |step| self.out.trace.value(step)));
            }
            Action::Branch(branch) => self.branch(frame, branch),
            Action::Switch { default, cases } => self.switch(frame, *default, cases),
            Action::Write(field) => self.write_field(frame, field),
            Action::WriteElement => self.write_element(frame),
            Action::Return | Action::Throw => frame.next = None,
            _ => {}
        }
    }

    fn compute(&mut self, frame: &Frame, value: Value) -> u32 {
        self.out.depend(Data, frame.operands.iter().filter_map(|operand| operand.step));
        self.out.step(frame, Kind::Compute, &[value])
    }

    fn load(&mut self, frame: &mut Frame, slot: usize, is_chosen: bool) -> Option<u32> {
        let local = frame.locals.get_mut(slot)?;
        let (step, passed) = (local.step, std::mem::take(&mut local.passed));
        if passed.is_empty() && !is_chosen {
            return step;
        }
        let value = step.map(|step| self.out.trace.value(step)).unwrap_or_default();
        let is_kept = !passed.is_empty();
        let choice =
            self.out.depend(Data, step).depend(PassedOver, passed).step(frame, Kind::Choice, &[value]);
        if is_kept {
            frame.locals[slot].step = Some(choice);
        }
        Some(choice)
    }

    fn store(&mut self, frame: &mut Frame, slot: usize, value: Value) {
        let step = self.out.depend(Data, frame.operand(0).step).step(frame, Kind::Local, &[value]);
        if let Some(local) = frame.locals.get_mut(slot) {
            *local = Local { step: Some(step), passed: Vec::new() };
        }
    }
}
