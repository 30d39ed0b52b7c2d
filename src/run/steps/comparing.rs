//! A call's steps, for those who judge them: one by one, or beside another call's.

use std::collections::BTreeSet;

use super::{Body, CallId, Shown, ShownKind, Trace};
use crate::spectrum::{LineId, MethodId};

const MOST_ASKED: usize = 24;
const MOST_CONDITIONS: usize = 3;
/// Of the calls that differ in their arguments or their lines.
const MOST_COMPARED: usize = 300;

/// A value that a call made on its way.
pub struct OwnStep {
    pub line: u32,
    /// Of the innermost loop that it is in.
    pub round: Option<u32>,
    /// One, but for a line that tests several conditions in a row.
    pub values: Vec<Shown>,
    /// Its own line, and the method's lines that made its data.
    pub lines: Vec<LineId>,
}

impl Body {
    /// How many runs of lines the two have in common, from their starts.
    pub fn shared_with(&self, other: &Self) -> usize {
        self.lines.iter().zip(&other.lines).take_while(|(one, other)| one.line == other.line).count()
    }

    pub fn parts_from(&self, other: &Self) -> bool {
        self.shared_with(other) < self.lines.len().max(other.lines.len())
    }
}

impl Trace {
    /// For each line, the last value that it made and that reads as more than an object's number.
    pub fn steps_to_ask(&self, call: CallId) -> Vec<OwnStep> {
        let mut seen = BTreeSet::new();
        let steps = self.body(call).lines.into_iter().rev().filter_map(|run| {
            let mut made = run.values.into_iter().rev().filter_map(|value| {
                let step = value.step()?;
                let is_made =
                    matches!(value.kind, ShownKind::Assigned | ShownKind::Condition | ShownKind::Call);
                let reads = !value.short.is_empty() && self.changeable(self.value(step)).is_none();
                (is_made && reads && self.value(step) != super::Value::Secret).then_some((step, value))
            });
            let mut asked = vec![made.next()?];
            let is_condition = |(_, value): &(_, Shown)| value.kind == ShownKind::Condition;
            if is_condition(&asked[0]) {
                asked.extend(made.filter(is_condition).take(MOST_CONDITIONS - 1));
            }
            seen.insert(run.line).then(|| OwnStep {
                line: run.line,
                round: run.rounds.last().map(|it| it.1),
                lines: Vec::from_iter(BTreeSet::from_iter(
                    asked.iter().flat_map(|&(step, _)| self.data_lines(step)),
                )),
                values: asked.into_iter().rev().map(|(_, value)| value).collect(),
            })
        });
        steps.take(MOST_ASKED).collect()
    }

    /// The call of the method that keeps to the lines of `body` longest and then parts from it, or else one that never does.
    pub fn likest_call(&self, method: MethodId, body: &Body) -> Option<(CallId, Body)> {
        let mut seen = BTreeSet::new();
        let calls = (0..self.calls.len() as CallId).filter(|&id| {
            let call = self.call(id);
            self.method(id).id == Some(method)
                && !call.is_partial
                && seen.insert((call.own_lines, call.arguments))
        });
        let bodies = calls.take(MOST_COMPARED).map(|call| (call, self.body(call)));
        bodies.min_by_key(|(_, other)| std::cmp::Reverse((body.parts_from(other), body.shared_with(other))))
    }
}
