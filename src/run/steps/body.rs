//! What happened in one call's own body, line by line.

use super::paths::step_path;
use super::{CallId, Kind, Loop, StepId, Trace};

/// Of a longer body, this many steps are shown from each end.
const STEPS_AT_EACH_END: usize = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub arguments: Vec<String>,
    /// For a constructor, the new object.
    pub returned: Option<String>,
    pub threw: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Body {
    /// In the order that they ran.
    pub lines: Vec<LineRun>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineRun {
    pub line: u32,
    /// For each loop that it is in, outermost first: the line of its head, and its round from 1.
    pub rounds: Vec<(u32, u32)>,
    pub values: Vec<Shown>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shown {
    pub kind: ShownKind,
    /// A variable, or else the expression. A condition may be the opposite of the source's, as is its value then.
    pub name: String,
    /// Empty for a call that gives nothing.
    pub short: String,
    /// `300 != 0`, for a condition that compares.
    pub operands: Option<String>,
    pub path: String,
    pub callee: Option<CallId>,
}

impl Shown {
    pub fn step(&self) -> Option<StepId> {
        super::step_at(&self.path)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShownKind {
    Given,
    Assigned,
    Condition,
    Call,
    Returned,
    Threw,
}

impl Trace {
    pub fn summary(&self, call: CallId) -> Summary {
        let (this, given): (Vec<_>, Vec<_>) =
            self.parameters(call).partition(|&it| self.site(it).text == "this");
        let (threw, returned) = match self.call(call).ending {
            Some(ending) if self.is_throw(ending) => (Some(ending), None),
            Some(_) if self.method(call).name == "<init>" => (None, this.first().copied()),
            ending => (None, ending),
        };
        let short = |step: StepId| self.short(self.value(step));
        Summary {
            arguments: given.into_iter().map(short).collect(),
            returned: returned.map(short).filter(|short| !short.is_empty()),
            threw: threw.map(short),
        }
    }

    pub fn body(&self, call: CallId) -> Body {
        let (loops, steps) = (&self.method(call).loops, Vec::from_iter(self.own_steps(call)));
        let left_out = STEPS_AT_EACH_END..steps.len().saturating_sub(STEPS_AT_EACH_END);
        let mut body = Body { lines: Vec::new(), notes: self.notes_of(call, left_out.len()) };
        let (mut rounds, mut previous) = (vec![0; loops.len()], None);
        for (place, &step) in steps.iter().enumerate() {
            let site = self.site(step);
            if site.kind != Kind::Parameter {
                count_rounds(loops, &mut rounds, previous, site.instruction);
                previous = Some(site.instruction);
            }
            if left_out.contains(&place) || site.line == 0 {
                continue;
            }
            let within = loops.iter().zip(&rounds).filter(|(_, round)| **round > 0);
            let rounds = Vec::from_iter(within.map(|(it, &round)| (it.line, round)));
            if body.lines.last().is_none_or(|last| last.line != site.line || last.rounds != rounds) {
                body.lines.push(LineRun { line: site.line, rounds, values: Vec::new() });
            }
            body.lines.last_mut().into_iter().for_each(|run| run.values.extend(self.shown(step)));
        }
        body
    }

    fn notes_of(&self, call: CallId, left_out: usize) -> Vec<String> {
        let method = self.method(call);
        let notes = [
            (
                self.call(call).is_partial,
                "The call began before the steps that were kept, so its start is missing.",
            ),
            (method.is_unseen, "The method has no room for probes, so its steps were not seen."),
            (
                method.lacks_names,
                "Its class file does not name its locals. Compile with `javac -g`, as Maven and Gradle do by default.",
            ),
            (left_out > 0, &format!("{left_out} steps in the middle are left out.")),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
    }

    fn shown(&self, step: StepId) -> Option<Shown> {
        let site = self.site(step);
        let is_ending = |&from: &StepId| {
            let callee = self.call(self.call_of(from));
            callee.ending == Some(from) && callee.caller == Some(self.call_of(step))
        };
        let called = self.edges(step).iter().map(|edge| edge.from).find(is_ending);
        // A callback that ended on an earlier line may have made what a collection now hands back.
        let is_just_before = |&from: &StepId| {
            (from..step).all(|it| {
                self.call_of(it) != self.call_of(step) || self.site(it).instruction == site.instruction
            })
        };
        let callee = called.filter(is_just_before).map(|ending| self.call_of(ending));
        let (name, short) = (self.name(step), self.made(step));
        let kind = match site.kind {
            Kind::Parameter if name != "this" => ShownKind::Given,
            Kind::Local | Kind::WriteField(_) | Kind::WriteElement
                if !name.is_empty() && !name.starts_with("new ") =>
            {
                ShownKind::Assigned
            }
            // The second half of a switch on a string.
            Kind::Condition(_)
                if site.text == "…" && self.operands(step).is_none() && short.parse::<i32>().is_ok() =>
            {
                return None;
            }
            Kind::Condition(_) => ShownKind::Condition,
            Kind::Result | Kind::Unseen if callee.is_some() || self.is_worth_showing(step) => ShownKind::Call,
            Kind::Return if !short.is_empty() => ShownKind::Returned,
            Kind::Throw | Kind::Rethrow => ShownKind::Threw,
            _ => return None,
        };
        Some(Shown { kind, name, short, operands: self.operands(step), path: step_path(step), callee })
    }

    /// What the JDK gave, unless it is nothing, or an object of its own of which only the class is known.
    fn is_worth_showing(&self, step: StepId) -> bool {
        let is_the_jdks = |object| self.class_of(object).starts_with("java.");
        self.value(step) != super::Value::Unknown
            && !self.changeable(self.value(step)).is_some_and(is_the_jdks)
    }
}

/// A step back in the code starts a round of the innermost loop that holds both steps.
fn count_rounds(loops: &[Loop], rounds: &mut [u32], previous: Option<u32>, instruction: u32) {
    let holds = |it: &Loop, instruction| it.instructions.contains(&instruction);
    let back_from = previous.filter(|&previous| previous > instruction);
    let repeated =
        back_from.and_then(|from| loops.iter().rposition(|it| holds(it, from) && holds(it, instruction)));
    for (place, (it, round)) in loops.iter().zip(rounds).enumerate() {
        *round =
            if holds(it, instruction) { (*round + u32::from(repeated == Some(place))).max(1) } else { 0 };
    }
}
