//! Puts expressions into words, with their variables resolved as far as is true.
//!
//! No call is presumed harmless: each earlier one is either worked into the expression or named before
//! it. So aliases and static state need no analysis. A variable gives way to its value only where that
//! value is used once, and moving it there passes nothing that it could affect or be affected by.

use super::expr::{Expr, Kind, StepId};
use super::history::{History, REACH};
use super::writing::{Resolver, write, write_receiver};

/// Past this many characters, detail is given up.
const COMFORTABLE_LENGTH: usize = 120;
const MOST_CALLS_NAMED: usize = 3;

/// What is tried, fullest first: how many variables deep to resolve, and whether earlier calls show
/// their arguments.
const ATTEMPTS: [(usize, bool); 5] = [(8, true), (1, true), (8, false), (1, false), (0, false)];

pub struct Phrase {
    /// Such as `after list0.add(1), `. Empty where nothing else happened.
    pub context: String,
    pub operands: Vec<String>,
    /// Whether the first operand came out as a call, which *returns* its value.
    pub is_call: bool,
}

impl Phrase {
    fn length(&self) -> usize {
        self.context.len() + self.operands.iter().map(String::len).sum::<usize>()
    }
}

/// The operands as they are after the steps before `end`. `None` where any wording would mislead.
pub fn phrase(history: &History, operands: &[&Expr], end: StepId) -> Option<Phrase> {
    let fresh = Wording::new(history, operands, end);
    let subject = fresh.subject(operands[0]);
    let mut phrase = None;
    for (depth, in_full) in ATTEMPTS {
        let attempt = |subject| Wording { subject, ..fresh.clone() }.finish(operands, depth, in_full);
        phrase = subject.and_then(|subject| attempt(Some(subject))).or_else(|| attempt(None)).or(phrase);
        if phrase.as_ref().is_some_and(|phrase| phrase.length() <= COMFORTABLE_LENGTH) {
            break;
        }
    }
    phrase
}

#[derive(Clone, Copy, Default)]
struct Mark {
    uses: usize,
    /// Its value is already written, further to the right.
    placed: bool,
    /// Its variable's name is written.
    named: bool,
}

#[derive(Clone)]
struct Wording<'a> {
    history: &'a History,
    /// The first step in reach. Each one from here on is understood.
    start: StepId,
    marks: Vec<Mark>,
    /// An object that every call is made on. It is written once, in front.
    subject: Option<StepId>,
    /// How many times the subject has been left out.
    implied: usize,
    misleads: bool,
}

impl<'a> Wording<'a> {
    fn new(history: &'a History, operands: &[&Expr], end: StepId) -> Self {
        let understood = history.steps[..end].iter().rev().take(REACH).map_while(|step| step.value.as_ref());
        let start = end - understood.clone().count();
        let mut marks = vec![Mark::default(); end - start];
        for expr in understood.chain(operands.iter().copied()) {
            expr.for_each_variable(&mut |step| {
                if let Some(mark) = step.checked_sub(start).and_then(|at| marks.get_mut(at)) {
                    mark.uses += 1;
                }
            });
        }
        Self { history, start, marks, subject: None, implied: 0, misleads: false }
    }

    fn steps(&self) -> std::ops::Range<StepId> {
        self.start..self.start + self.marks.len()
    }

    fn mark(&self, step: StepId) -> Mark {
        step.checked_sub(self.start).and_then(|at| self.marks.get(at)).copied().unwrap_or_default()
    }

    fn value(&self, step: StepId) -> Option<&'a Expr> {
        self.history.steps[step].value.as_ref().filter(|_| self.steps().contains(&step))
    }

    /// The object that the operand starts from, where the test does nothing else with it but make statements of its calls.
    fn subject(&self, operand: &Expr) -> Option<StepId> {
        let receivers = std::iter::successors(Some(operand), |&it| self.history.origin(it).receiver());
        let subject = receivers.take(REACH).filter_map(Expr::variable).find(|&it| self.mark(it).uses > 1)?;
        // `new Box()` tells no more than `box0` does.
        self.value(subject).filter(|value| !value.parts.is_empty())?;
        let statements = self.steps().filter(|&step| self.mark(step).uses == 0 && self.is_on(subject, step));
        (operand.variable() != Some(subject) && self.mark(subject).uses == statements.count() + 1)
            .then_some(subject)
    }

    fn is_on(&self, subject: StepId, step: StepId) -> bool {
        self.value(step).is_some_and(|value| {
            matches!(value.kind, Kind::Call(_)) && value.receiver().and_then(Expr::variable) == Some(subject)
        })
    }

    fn finish(mut self, operands: &[&Expr], depth: usize, in_full: bool) -> Option<Phrase> {
        // An operand's own variable is resolved at any depth.
        let mut written: Vec<_> = (operands.iter().rev())
            .map(|operand| write(operand, &mut self, depth + usize::from(operand.variable().is_some())))
            .collect();
        written.reverse();
        let resolved = operands[0].variable().is_none_or(|step| self.mark(step).placed);
        let is_call = resolved && self.history.origin(operands[0]).method().is_some();

        let mut calls = Vec::new();
        let mut owner = String::new();
        for step in self.steps().rev() {
            if self.subject == Some(step) {
                let usable = depth > 0
                    && self.implied == self.mark(step).uses
                    && !self.history.steps[step].is_mocking();
                let value = self.value(step).filter(|_| usable)?;
                self.marks[step - self.start].placed = true;
                owner = format!("on {}, ", write_receiver(value, &mut self, depth - 1));
            } else if let Some(call) = self.statement(step, depth, in_full) {
                if self.subject.is_some_and(|subject| !self.is_on(subject, step)) {
                    return None;
                }
                calls.push(call);
            }
        }
        calls.reverse();
        let after = match calls.split_last() {
            _ if self.start > 0 || calls.len() > MOST_CALLS_NAMED => "after the earlier calls, ".to_owned(),
            None => String::new(),
            Some((only, [])) => format!("after {only}, "),
            Some((last, others)) => format!("after {} and {last}, ", others.join(", ")),
        };
        (!self.misleads).then(|| Phrase { context: owner + &after, operands: written, is_call })
    }

    /// The step as one of the earlier calls. `None` where it needs no mention.
    fn statement(&mut self, id: StepId, depth: usize, in_full: bool) -> Option<String> {
        let (step, mark) = (&self.history.steps[id], self.mark(id));
        let value = self.value(id).filter(|_| !mark.placed && (mark.named || self.matters(id)))?;
        self.marks[id - self.start].placed = true;
        let (misled, implied) = (self.misleads, self.implied);
        let mut written = write(value, self, depth);
        let creates = value.uncast().is_static() || matches!(value.uncast().kind, Kind::New(_));
        if mark.named && (creates || !step.acts()) {
            // Its name speaks for it, and for all that went into it.
            (self.misleads, self.implied) = (misled, implied);
            return None;
        }
        if !in_full && let Some(brief) = self.briefly(value.uncast()) {
            written = brief;
        } else if mark.named {
            written = format!("{} = {written}", step.name);
        }
        Some(if step.threw { format!("{written} throws") } else { written })
    }

    /// A call without its arguments.
    fn briefly(&self, call: &Expr) -> Option<String> {
        let arguments = if call.arguments().is_empty() { "()" } else { "(…)" };
        let owner = match call.receiver().map_or(&call.kind, |receiver| &receiver.kind) {
            Kind::New(class) if call.method().is_none() => return Some(format!("new {class}{arguments}")),
            &Kind::Variable(step) if self.subject != Some(step) => {
                format!("{}.", self.history.steps[step].name)
            }
            Kind::Name(class) => format!("{class}."),
            _ => String::new(),
        };
        Some(format!("{owner}{}{arguments}", call.method()?))
    }

    /// Whether a step could bear on the claim even if its value does not.
    fn matters(&self, id: StepId) -> bool {
        let step = &self.history.steps[id];
        // Instances of one class may be counted or registered as they are made.
        let shares_class = |class| self.steps().any(|other| other != id && self.creates(other, class));
        step.acts() && (step.threw || self.lone_creation(id).is_none_or(shares_class))
    }

    /// The class of an object that is made from constants alone.
    fn lone_creation(&self, step: StepId) -> Option<&'a str> {
        let value = self.value(step)?.uncast();
        let Kind::New(class) = &value.kind else { return None };
        value.parts.iter().all(|part| self.history.is_immutable(part)).then_some(class)
    }

    fn creates(&self, step: StepId, class: &str) -> bool {
        let creates = |part: &Expr| matches!(&part.kind, Kind::New(name) if name == class);
        class != "Object" && self.value(step).is_some_and(|value| value.any(&creates))
    }

    /// Whether the order of two steps cannot matter.
    fn commute(&self, a: StepId, b: StepId) -> bool {
        let passes = |mover: StepId, other: StepId| {
            let sets_static_state =
                self.mark(other).uses == 0 && self.value(other).is_some_and(|it| it.any(&Expr::is_static));
            self.history.steps[mover].is_mocking()
                || self.value(mover).is_some_and(Expr::is_inert)
                || self
                    .lone_creation(mover)
                    .is_some_and(|class| !sets_static_state && !self.creates(other, class))
        };
        passes(a, b) || passes(b, a)
    }
}

impl<'a> Resolver<'a> for Wording<'a> {
    fn value_of(&mut self, id: StepId, depth: usize) -> Result<&'a Expr, &'a str> {
        let step = &self.history.steps[id];
        if let Some(fixed) = step.fixed() {
            return Ok(fixed);
        }
        let movable = depth > 0
            && self.mark(id).uses == 1
            && !step.is_mocking()
            && (id + 1..self.steps().end).all(|later| self.mark(later).placed || self.commute(id, later));
        let value = self.value(id).filter(|_| movable);
        if self.steps().contains(&id) {
            let mark = &mut self.marks[id - self.start];
            (mark.placed, mark.named) = (value.is_some(), value.is_none());
        }
        self.misleads |= value.is_none() && step.superseded;
        value.ok_or(&step.name)
    }

    fn implies(&mut self, receiver: StepId) -> bool {
        self.implied += usize::from(self.subject == Some(receiver));
        self.subject == Some(receiver)
    }
}
