//! Where a value came from, as a few lines of code.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::{Context, Result};
use rustc_hash::FxHashSet;

use super::paths::step_path;
use super::{CallId, Dependence, Kind, StepId, Trace};
use crate::spectrum::LineId;

const MOST_LINKS: usize = 12;
const MOST_WRITES: usize = 500;
/// How many runs of lines are searched for links.
const MOST_SEARCHED: usize = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chain {
    pub links: Vec<Link>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub call: CallId,
    pub line: u32,
    /// A variable, or else the expression.
    pub name: String,
    pub value: String,
    pub why: Why,
    /// The value came through code without probes, which is taken to use all that it is given.
    pub is_guess: bool,
    /// The value is what a call of the JDK's was given to keep, and not its result.
    pub is_argument: bool,
    /// To follow on from here.
    pub path: String,
}

impl Link {
    /// What stands between its name and its value, where that is no variable's.
    pub fn joint(&self) -> &'static str {
        if self.is_argument { " was given " } else { " → " }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Why {
    /// The line made the value, or one that it was made from.
    Data,
    /// It let such a line run.
    Condition,
    /// It went past a line that could have set the value.
    PassedOver,
}

/// The steps of one run of a line that lead to one of its values.
#[derive(Default)]
struct Statement {
    /// It does more than hand a value on.
    makes: bool,
    is_guess: bool,
    sources: Vec<StepId>,
    deciding: Vec<StepId>,
    passed: Vec<StepId>,
}

impl Trace {
    /// Nearest first, without the lines that only hand the value on.
    pub fn origin(&self, call: CallId, path: &str) -> Result<Chain> {
        let found = self.find_value(call, path)?;
        let mut starts = Vec::from_iter(found.passed.iter().map(|&step| (step, Why::PassedOver)));
        let contents = self.contents(found.value, 0..found.time);
        starts.extend(contents.into_iter().chain(found.steps.iter().copied()).map(|step| (step, Why::Data)));
        // Whoever asks about a field wants its last write, even where that is only a setter.
        let write = found.steps.first().copied().filter(|&step| found.cell.is_some() && !self.is_read(step));
        let mut chain = self.chain(&starts, write, !found.steps.is_empty());
        chain.notes.splice(..0, found.note);
        Ok(chain)
    }

    /// Of what the failing assertion was given, or of what threw.
    pub fn failure_origin(&self) -> Chain {
        let why = |step| {
            if matches!(self.site(step).kind, Kind::Condition(_)) { Why::PassedOver } else { Why::Data }
        };
        let starts = self.failure_steps().into_iter().chain(self.makers_of_the_difference());
        self.chain(&Vec::from_iter(starts.map(|step| (step, why(step)))), None, false)
    }

    /// Every write to the field or the element that the path names, in the order of the run.
    pub fn writes(&self, call: CallId, path: &str) -> Result<Chain> {
        let cell = self.find_value(call, path)?.cell.with_context(|| format!("`{path}` is not a field"))?;
        let is_write = |&step: &StepId| self.cell(step) == Some(cell) && !self.is_read(step);
        let writes = Vec::from_iter(self.touches(cell.0, 0..StepId::MAX).iter().copied().filter(is_write));
        let mut notes = self.notes();
        let left_out = writes.len().saturating_sub(MOST_WRITES);
        notes.extend((left_out > 0).then(|| format!("{left_out} earlier writes are left out.")));
        notes.extend(writes.is_empty().then(|| "No line of the program or its tests wrote it.".to_owned()));
        Ok(Chain {
            links: writes[left_out..].iter().map(|&step| self.link(step, Why::Data, false)).collect(),
            notes,
        })
    }

    /// The shortest way from the line to the failure, if the failure depends on it.
    pub fn to_failure(&self, line: LineId) -> Option<Chain> {
        let (mut links, mut notes) = (Vec::<Link>::new(), self.notes());
        let route = self.route_to_failure(line)?;
        let place = |step: StepId| (self.call_of(step), self.site(step).line);
        let runs = Vec::from_iter(route.chunk_by(|one, next| place(one.0) == place(next.0)));
        for (number, run) in runs.iter().enumerate() {
            let has = |is: fn(&Kind) -> bool| run.iter().any(|&(step, _)| is(&self.site(step).kind));
            let mut named = run.iter().rev().filter(|(step, _)| self.site(*step).kind != Kind::Calling);
            let Some(&(step, dependence)) = named.next() else { continue };
            let why = match (&self.site(step).kind, dependence) {
                (_, Dependence::PassedOver) => Why::PassedOver,
                (Kind::Condition(_), _) => Why::Condition,
                _ => Why::Data,
            };
            let is_new = |link: &Link| {
                link.line != place(step).1 || self.call(link.call).method != self.site(step).method
            };
            if (has(makes) || number == 0 || number + 1 == runs.len()) && links.iter().all(is_new) {
                links.push(self.link(step, why, has(is_guess)));
            }
        }
        if links.len() > MOST_LINKS {
            let left_out = links.drain(MOST_LINKS / 2..links.len() - MOST_LINKS / 2).count();
            notes.push(format!("{left_out} lines in the middle are left out."));
        }
        Some(Chain { links, notes })
    }

    /// Where the value `was_set`, what made it comes before what could have.
    fn chain(&self, starts: &[(StepId, Why)], always_shown: Option<StepId>, was_set: bool) -> Chain {
        let mut chain = Chain { links: Vec::new(), notes: self.notes() };
        // The fewest links away come first, and of those the latest.
        let start = |&(step, why): &(StepId, Why)| {
            (Reverse(2 * u32::from(was_set && why != Why::Data)), step, why, false)
        };
        let mut open = BinaryHeap::from_iter(starts.iter().map(start));
        let (mut searched, mut shown) = (FxHashSet::default(), FxHashSet::default());
        while let Some((Reverse(distance), step, why, was_guess)) = open.pop() {
            if !searched.insert(step) {
                continue;
            }
            let (site, statement) = (self.site(step), self.statement(step));
            let is_guess = was_guess || statement.is_guess;
            let is_counter = site.kind == Kind::Local && site.text.is_empty() && statement.sources.is_empty();
            let makes = statement.makes && !is_counter || always_shown == Some(step);
            // Of a line in a loop, only the nearest round is shown.
            let condition = (why != Why::Data).then_some(site.instruction);
            let is_shown = makes && site.line > 0 && shown.insert((site.method, site.line, condition));
            if is_shown && chain.links.len() == MOST_LINKS || searched.len() > MOST_SEARCHED {
                chain.notes.push("There is more: follow on from one of these.".to_owned());
                break;
            } else if is_shown {
                chain.links.push(self.link(step, why, is_guess));
            }
            let distance = distance + u32::from(is_shown);
            let onwards = |steps: Vec<StepId>, why, extra: u32, is_guess| {
                steps.into_iter().map(move |step| (Reverse(distance + extra), step, why, is_guess))
            };
            // Why a line ran says most where it has nothing but constants.
            let extra = 2 * u32::from(!statement.sources.is_empty() && site.kind != Kind::Throw);
            open.extend(onwards(statement.sources, Why::Data, 0, is_guess && !makes));
            open.extend(onwards(statement.passed, Why::PassedOver, 2, false));
            open.extend(onwards(statement.deciding, Why::Condition, extra, false));
        }
        chain
    }

    fn statement(&self, last: StepId) -> Statement {
        let mut statement = Statement::default();
        let (mut open, mut seen) = (vec![last], FxHashSet::default());
        while let Some(step) = open.pop() {
            let kind = &self.site(step).kind;
            // A read of what nothing set, or a parameter that a framework gave, is as far as it goes.
            let is_start =
                self.data(step).next().is_none() && (self.is_read(step) || *kind == Kind::Parameter);
            statement.makes |= makes(kind) || is_start && self.site(step).text != "this";
            // What code without probes gives a callback comes from the start of that call.
            statement.is_guess |= is_guess(kind) || *kind == Kind::Calling;
            for edge in self.edges(step).iter() {
                let from = self.site(edge.from);
                let is_within = self.call_of(edge.from) == self.call_of(last)
                    && from.line == self.site(last).line
                    && !is_stored(&from.kind);
                match edge.dependence {
                    Dependence::Data if is_within => open.extend(seen.insert(edge.from).then_some(edge.from)),
                    Dependence::Data => statement.sources.push(edge.from),
                    Dependence::PassedOver => statement.passed.push(edge.from),
                    Dependence::Control if makes(kind) || matches!(kind, Kind::Choice | Kind::Return) => {
                        statement.deciding.extend(self.deciding(edge.from));
                    }
                    _ => {}
                }
            }
        }
        statement
    }

    /// The nearest condition or exception that let a step run. One that only did not throw says nothing.
    fn deciding(&self, control: StepId) -> Option<StepId> {
        let outer = |&step: &StepId| {
            Some(self.edges(step).last().filter(|it| it.dependence == Dependence::Control)?.from)
        };
        let is_check = |step: &StepId| matches!(&self.site(*step).kind, Kind::Condition(way) if way.is_check);
        let nearest =
            std::iter::successors(Some(control), outer).take(MOST_LINKS).find(|step| !is_check(step));
        nearest.filter(|&step| matches!(self.site(step).kind, Kind::Condition(_)) || self.is_throw(step))
    }

    fn link(&self, step: StepId, why: Why, is_guess: bool) -> Link {
        let (site, mut name) = (self.site(step), self.name(step));
        // The compiler's own locals have no names.
        if let Some(source) = self.data(step).next().filter(|_| name.is_empty() && site.kind == Kind::Local) {
            name = self.name(source);
        }
        let why =
            if matches!(site.kind, Kind::Condition(_)) && why == Why::Data { Why::Condition } else { why };
        Link {
            call: self.call_of(step),
            line: site.line,
            name,
            value: self.made(step),
            why,
            is_guess,
            is_argument: matches!(site.kind, Kind::Change(_)) && self.values(step).len() > 2,
            path: step_path(step),
        }
    }
}

fn makes(kind: &Kind) -> bool {
    matches!(kind, Kind::Compute | Kind::Unseen | Kind::Change(_) | Kind::Condition(_) | Kind::Throw)
}

fn is_guess(kind: &Kind) -> bool {
    matches!(kind, Kind::Unseen | Kind::Change(_))
}

/// Its value outlasts its line.
fn is_stored(kind: &Kind) -> bool {
    matches!(kind, Kind::Parameter | Kind::Local | Kind::WriteField(_) | Kind::Return)
}
