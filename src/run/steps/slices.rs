//! The lines that a value depends on, each with how many lines away it is.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{CallId, Dependence, Kind, StepId, Trace};
use crate::spectrum::{LineId, Slice};

/// How many steps are searched for a value of a call, nearest first, and how many lines are kept.
const MOST_STEPS: usize = 20_000;
const MOST_LINES: usize = 200;

/// What is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Following {
    Data,
    /// Also what the data was read through, and conditions.
    All,
}

/// A step that a search has come to.
#[derive(Clone, Copy)]
struct Reached {
    step: StepId,
    distance: u32,
    /// The place in the search of the step that depends on it, and how that does.
    by: Option<(u32, Dependence)>,
}

impl Trace {
    pub fn failure_slice(&self) -> Slice {
        let starts = [self.failure_steps(), self.makers_of_the_difference()].concat();
        self.lines(&self.search(&starts, Following::All, 0..StepId::MAX, usize::MAX), usize::MAX)
    }

    /// The lines of its own call that a step's value was made from, and its own.
    pub(super) fn data_lines(&self, step: StepId) -> Vec<LineId> {
        let call = self.call_of(step);
        let mut reached = self.search(&[step], Following::Data, self.call(call).steps.clone(), MOST_STEPS);
        reached.retain(|it| self.call_of(it.step) == call && self.site(it.step).kind != Kind::Parameter);
        self.lines(&reached, MOST_LINES).into_iter().map(|(line, _)| line).collect()
    }

    /// The lines within the call that these values of it came from. A path that names nothing adds none.
    pub fn output_slice(&self, call: CallId, paths: &[&str]) -> Slice {
        let during = self.call(call).steps.clone();
        let mut starts = Vec::new();
        for found in paths.iter().filter_map(|path| self.find_value(call, path).ok()) {
            starts.extend(
                found.steps.into_iter().chain(found.passed).chain(self.contents(found.value, during.clone())),
            );
        }
        self.lines(&self.search(&starts, Following::All, during, MOST_STEPS), MOST_LINES)
    }

    /// The call in which the nearest of an input's data was made: the innermost that `is_wanted` and had ended.
    pub fn maker_of_input(
        &self,
        call: CallId,
        path: &str,
        is_wanted: impl Fn(CallId) -> bool,
    ) -> Option<CallId> {
        let found = self.find_value(call, path).ok()?;
        let start = self.call(call).steps.start;
        let mut starts = self.contents(found.value, 0..start);
        for step in found.steps {
            if step < start { starts.push(step) } else { starts.extend(self.data(step)) }
        }
        starts.sort_unstable_by_key(|&step| std::cmp::Reverse(step));
        self.search(&starts, Following::Data, 0..start, MOST_STEPS / 100).into_iter().find_map(|reached| {
            let makes =
                matches!(self.site(reached.step).kind, Kind::Compute | Kind::Unseen | Kind::Change(_));
            let ended =
                self.callers(self.call_of(reached.step)).take_while(|&it| self.call(it).steps.end <= start);
            ended.take_while(|_| makes).find(|&it| is_wanted(it))
        })
    }

    /// Where the failure's slice starts.
    pub(super) fn failure_steps(&self) -> Vec<StepId> {
        let mut steps = Vec::from_iter(self.outline.failure);
        if let Some(failure) = self.outline.failure {
            let is_fail = self.site(failure).line_id.is_none() && self.site(failure).text.contains("fail(");
            let near = self.search(&steps, Following::All, 0..StepId::MAX, MOST_STEPS);
            if !is_fail && (near.len() == MOST_STEPS || !self.lines(&near, 1).is_empty()) {
                return steps;
            }
        }
        // The failure comes from no value of the program, so its last call should have thrown, or never ended.
        let body_end = self.test_body().map(|body| self.call(body).steps.end);
        let end = self.outline.failure.or(body_end).unwrap_or(StepId::MAX);
        let is_program = |call: CallId| self.method(call).id.is_some();
        let last = (0..self.calls.len() as CallId)
            .rev()
            .find(|&call| is_program(call) && self.call(call).steps.start < end);
        if let Some(outermost) =
            last.and_then(|last| self.callers(last).filter(|&call| is_program(call)).last())
        {
            let call = self.call(outermost);
            steps.extend(
                self.latest_conditions(call.steps.clone(), |way| way.passed_throw || call.ending.is_none()),
            );
            steps.extend(call.ending);
        }
        steps
    }

    /// From the nearest step of the line on: each step, and how the next depends on it.
    pub(super) fn route_to_failure(&self, line: LineId) -> Option<Vec<(StepId, Dependence)>> {
        let reached = self.search(&self.failure_steps(), Following::All, 0..StepId::MAX, usize::MAX);
        let first = reached.iter().find(|it| self.site(it.step).line_id == Some(line))?;
        let route = std::iter::successors(Some(first), |it| it.by.map(|(place, _)| &reached[place as usize]));
        Some(route.map(|it| (it.step, it.by.map_or(Dependence::Data, |by| by.1))).collect())
    }

    /// Nearest first. Going from one line to another counts as 1.
    fn search(
        &self,
        starts: &[StepId],
        following: Following,
        within: Range<StepId>,
        most: usize,
    ) -> Vec<Reached> {
        let starts = starts.iter().filter(|step| within.contains(step));
        let mut open = VecDeque::from_iter(starts.map(|&step| Reached { step, distance: 0, by: None }));
        let mut best: FxHashMap<StepId, u32> = open.iter().map(|start| (start.step, 0)).collect();
        let mut reached = Vec::new();
        while let Some(next) = open.pop_front().filter(|_| reached.len() < most) {
            if best[&next.step] < next.distance {
                continue;
            }
            let site = self.site(next.step);
            for edge in self.edges(next.step) {
                if edge.from < within.start
                    || following == Following::Data && edge.dependence != Dependence::Data
                {
                    continue;
                }
                let from = self.site(edge.from);
                let moves =
                    (from.method, from.line) != (site.method, site.line) && from.kind != Kind::Parameter;
                let distance = next.distance + u32::from(moves);
                let known = best.entry(edge.from).or_insert(u32::MAX);
                if distance < *known {
                    *known = distance;
                    let earlier = Reached {
                        step: edge.from,
                        distance,
                        by: Some((reached.len() as u32, edge.dependence)),
                    };
                    if moves { open.push_back(earlier) } else { open.push_front(earlier) }
                }
            }
            reached.push(next);
        }
        reached
    }

    fn lines(&self, reached: &[Reached], most: usize) -> Slice {
        let mut lines = BTreeMap::new();
        for reached in reached {
            if let Some(line) = self.site(reached.step).line_id.filter(|_| lines.len() < most) {
                lines.entry(line).or_insert(reached.distance);
            }
        }
        lines.into_iter().collect()
    }
}
