//! Replays the events that `probes::steps` logged over the class files, and gives every value its origin.
//!
//! An event names its instruction, so the replay runs those between two events itself, on a stack of steps in place
//! of values. Where an event is not the one that it expects, it forgets that stack and goes on from there.

mod calls;
mod classes;
mod conditions;
mod events;
mod flow;
mod frame;
mod instructions;
mod library;
mod memory;
mod plan;
mod planner;
#[cfg(test)]
pub(super) mod tests;
mod unseen;
mod writer;

use std::mem::take;

use anyhow::Result;
use rustc_hash::FxHashMap;

use self::classes::Classes;
use self::conditions::Taken;
pub use self::events::Events;
use self::events::{Event, EventKind};
use self::frame::{Frame, Progress};
use self::memory::Memory;
use self::writer::Writer;
use super::facts::Numbering;
use super::format::descriptor::Type;
use super::probes::steps::SteppedClass;
use crate::run::steps::{Kind, Trace, Value};

struct Replay<'a> {
    classes: Classes<'a>,
    out: Writer,
    memory: Memory,
    hashes: Vec<i32>,
    /// By a condition's site and where it went.
    ways: FxHashMap<(usize, usize), Taken>,
}

impl Events {
    /// Its values are not yet masked.
    pub fn replay(
        mut self,
        classes: &[SteppedClass],
        numbering: &Numbering,
        test_method: &str,
    ) -> Result<Trace> {
        let mut trace = Trace::default();
        (trace.objects, trace.outline.classes) = (take(&mut self.objects), take(&mut self.classes));
        (trace.outline.is_cut, trace.outline.test_method) = (self.is_cut, test_method.to_owned());
        let (classes, out) = (Classes::new(classes, numbering)?, Writer::new(trace));
        let hashes = take(&mut self.hashes);
        let mut replay =
            Replay { classes, out, memory: Memory::default(), hashes, ways: FxHashMap::default() };

        let (mut thread, mut frames) = (0, Vec::new());
        let mut others: FxHashMap<usize, Vec<Frame>> = FxHashMap::default();
        self.each(|event| {
            if event.kind != EventKind::Thread {
                return replay.take(event, &mut frames);
            }
            others.insert(thread, take(&mut frames));
            (thread, frames) = (event.site, others.remove(&event.site).unwrap_or_default());
            Ok(())
        })?;
        frames
            .iter()
            .chain(others.values().flatten())
            .for_each(|frame| replay.out.end_call(frame.call, None));

        let mut trace = replay.out.trace;
        let failure = self.failure.map(Value::Object);
        let threw_it = |&step: &u32| {
            Some(trace.value(step)) == failure && matches!(trace.site(step).kind, Kind::Throw | Kind::Rethrow)
        };
        trace.outline.failure = (0..trace.steps.len() as u32).find(threw_it);
        Ok(trace)
    }
}

impl Replay<'_> {
    /// `frames` are those of the event's thread.
    fn take(&mut self, Event { kind, site, number }: Event, frames: &mut Vec<Frame>) -> Result<()> {
        if matches!(kind, EventKind::Enter | EventKind::Open) {
            let plan = self.classes.plan_at(site)?;
            self.enter(plan, number.try_into()?, kind == EventKind::Open, frames);
            return Ok(());
        }
        match frames.iter().rposition(|frame| frame.holds(site)) {
            Some(place) => frames.drain(place + 1..).for_each(|lost| self.out.end_call(lost.call, None)),
            // Its call began before the log did.
            None => self.enter(self.classes.plan_at(site)?, 0, true, frames),
        }
        let Some((frame, callers)) = frames.split_last_mut() else { return Ok(()) };
        match (kind, (site - frame.plan.site).checked_sub(1)) {
            (EventKind::Leave, _) => self.leave(frames),
            (EventKind::Threw, _) => {
                let thrown = self.out.value(number, Type::OBJECT);
                self.threw(thrown, frames);
            }
            (EventKind::Before, None) if frame.progress == Progress::Entering => {
                let logged = frame.plan.parameters[frame.logged.len()].1;
                frame.logged.push(self.out.value(number, logged));
                self.bind_if_all_logged(frame, callers.last_mut());
            }
            (EventKind::Caught, Some(index)) => {
                let thrown = self.out.value(number, Type::OBJECT);
                self.caught(frame, index, thrown);
            }
            (EventKind::Before, Some(index)) => self.before(frame, index, number),
            (EventKind::After, Some(index)) => self.after(frame, index, number),
            _ => {}
        }
        Ok(())
    }
}
