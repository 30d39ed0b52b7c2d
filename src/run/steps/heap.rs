//! What an object held at some moment of the run, and which steps put it there.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dependence, Kind, StepId, Trace, Value};
use crate::run::value::field_name;

/// How many objects within a value are looked into, and how many of the latest writes to each.
const MOST_OBJECTS: usize = 300;
const MOST_WRITES: usize = 4000;

/// By object, ascending: the writes to it, and the reads of what no step wrote. Static fields are under no object.
pub(super) type Heap = FxHashMap<Value, Vec<StepId>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cell<'a> {
    Field(&'a str),
    Element(Value),
    /// What a collection or a builder holds.
    Contents,
}

impl Trace {
    /// What the step writes or reads.
    pub(super) fn cell(&self, step: StepId) -> Option<(Value, Cell<'_>)> {
        match (&self.site(step).kind, self.values(step)) {
            // A static field goes by its class too.
            (Kind::WriteField(_) | Kind::ReadField(_), &[_, Value::Unknown]) => {
                Some((Value::Unknown, Cell::Field(&self.site(step).text)))
            }
            (Kind::WriteField(name) | Kind::ReadField(name), &[_, object]) => {
                Some((object, Cell::Field(field_name(name))))
            }
            (Kind::WriteElement | Kind::ReadElement, &[_, array, index]) => {
                Some((array, Cell::Element(index)))
            }
            (Kind::Change(_), &[_, object, ..]) => Some((object, Cell::Contents)),
            _ => None,
        }
    }

    pub(super) fn is_read(&self, step: StepId) -> bool {
        matches!(self.site(step).kind, Kind::ReadField(_) | Kind::ReadElement)
    }

    pub(super) fn touches(&self, object: Value, during: Range<StepId>) -> &[StepId] {
        let heap = self.heap.get_or_init(|| {
            let mut heap = Heap::default();
            for step in 0..self.steps.len() as StepId {
                let Some(cell) = self.cell(step) else { continue };
                let mut sources = self.edges(step).iter().filter(|edge| edge.dependence == Dependence::Data);
                if !self.is_read(step) || !sources.any(|edge| self.cell(edge.from) == Some(cell)) {
                    heap.entry(cell.0).or_default().push(step);
                }
            }
            heap
        });
        let all = heap.get(&object).map_or(&[][..], Vec::as_slice);
        let until = &all[..all.partition_point(|&step| step < during.end)];
        &until[until.partition_point(|&step| step < during.start)..]
    }

    /// The writes `during` that time which made all that the value holds at its end, outermost first.
    pub(super) fn contents(&self, value: Value, during: Range<StepId>) -> Vec<StepId> {
        let (mut writes, mut open) = (Vec::new(), VecDeque::from([value]));
        let mut seen = FxHashSet::default();
        while let Some(value) = open.pop_front().filter(|_| seen.len() < MOST_OBJECTS) {
            if !self.changeable(value).is_some_and(|object| seen.insert(object)) {
                continue;
            }
            let mut cells = FxHashSet::default();
            for &step in self.touches(value, 0..during.end).iter().rev().take(MOST_WRITES) {
                let Some((_, cell)) = self.cell(step) else { continue };
                if cells.insert(cell) || cell == Cell::Contents {
                    writes.extend((step >= during.start && !self.is_read(step)).then_some(step));
                    let held = if cell == Cell::Contents {
                        &self.values(step)[2..]
                    } else {
                        &self.values(step)[..1]
                    };
                    open.extend(held.iter().filter(|&&value| self.changeable(value).is_some()));
                }
            }
        }
        writes
    }
}
