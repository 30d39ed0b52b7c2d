//! What passes between fdg and the recording JVM. `fdg.calls.Message` is the other side.

use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::call_log::CallLog;
use super::{Probes, Switch, Task};
use crate::run::{CallId, CallValues, NodeId, Route, Secrets, Tree, is_secret};
use crate::spectrum::{Failure, LineId, MethodId, PHASES, Program};

pub const QUIT: &str = "QUIT";

/// The fields that `fdg.calls.watch.Wanted` reads.
pub fn request(test: &str, limit: Duration, program: &Program, task: Task) -> Vec<String> {
    let listed = |methods: &[MethodId]| Vec::from_iter(methods.iter().map(ToString::to_string)).join(",");
    let methods = program.methods();
    let describers = Vec::from_iter((0..methods.len()).filter(|&id| methods[id].name == "toString"));
    let fields = [
        "RECORD".to_owned(),
        test.to_owned(),
        limit.as_millis().to_string(),
        methods.len().to_string(),
        program.line_count().to_string(),
        task.tree.to_string(),
        task.prints.to_string(),
        if task.phases.is_empty() { "0:" } else { task.phases }.to_owned(),
        listed(&describers),
        match task.switch {
            Switch::Always => "*".to_owned(),
            Switch::InMethods(methods) => listed(methods),
            Switch::Never | Switch::DuringTheCalls => String::new(),
        },
    ];
    let switches = matches!(task.switch, Switch::DuringTheCalls);
    let calls = task.calls.iter().map(|CallId { method, key, is_by_arguments }| {
        format!("{key} {method} {is_by_arguments} {switches} {}", methods[*method].class)
    });
    fields.into_iter().chain(calls).collect()
}

/// All that one run of a test gave. Nothing in it is masked yet.
pub struct Recording {
    pub ending: TestEnding,
    /// Empty unless it was asked for.
    pub tree: Tree,
    /// The phase of each call that the test made, for a later task.
    pub phases: String,
    /// In the order that they ended.
    pub calls: Vec<Captured>,
    /// In the order that they first ran, each with how often it ran in each phase.
    pub totals: Vec<(LineId, [u64; PHASES])>,
    pub secrets: Secrets,
}

#[derive(Clone, Debug)]
pub struct Captured {
    /// Its keys by path and by arguments.
    keys: [u64; 2],
    /// In the recording's own tree, if it has one.
    pub node: Option<NodeId>,
    pub method: MethodId,
    pub own_lines: u64,
    pub arguments: u16,
    /// How many of the run's lines had run when it began.
    pub lines_before: usize,
    /// Ascending, each with how often it ran.
    pub lines: Vec<(LineId, u64)>,
    /// A line for each caller, innermost first: class, method and line.
    pub stack: String,
    pub values: CallValues,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TestEnding {
    NotRun,
    Passed,
    Failed(Failure),
    /// At the time limit.
    Cut,
    Exited,
    /// The JVM ended or froze without a word.
    Lost,
}

impl Recording {
    pub fn find(&self, id: CallId) -> Option<&Captured> {
        self.calls
            .iter()
            .find(|call| call.method == id.method && call.keys[usize::from(id.is_by_arguments)] == id.key)
    }

    /// Takes the objects' own words from a run that was made for them, in each call that it repeats.
    pub fn take_printed(&mut self, printed: &Self) {
        for call in &mut self.calls {
            printed
                .calls
                .iter()
                .filter(|other| other.keys[0] == call.keys[0])
                .for_each(|other| call.values.take_printed(&other.values, other.own_lines == call.own_lines));
        }
    }

    /// The call that repeats one of another run's tree, and the id that found it.
    pub fn repeat_of(&self, tree: &Tree, node: NodeId) -> Option<(CallId, &Captured)> {
        let found = tree.ids(node).filter_map(|id| Some((id, self.find(id)?)));
        found.filter(|(_, call)| tree.is_repeated_by(node, call.own_lines, call.arguments)).last()
    }
}

/// A run's messages so far.
#[derive(Default)]
pub struct Report {
    log: CallLog,
    routes: Vec<Route>,
    phases: String,
    calls: Vec<Vec<String>>,
    totals: Vec<(LineId, [u64; PHASES])>,
    secrets: Secrets,
}

impl Report {
    /// Gives the ending once that has come.
    pub fn take(&mut self, message: Vec<String>) -> Result<Option<TestEnding>> {
        match Vec::from_iter(message.iter().map(String::as_str))[..] {
            ["START"] => *self = Self::default(),
            ["LOG", thread, calls] => self.log.take(number(thread)?, calls)?,
            ["ROUTE", method, own_lines, ending, calls] => self.routes.push(Route {
                method: number(method)?,
                own_lines: number(own_lines)?,
                ending: serde_json::from_value(ending.into())?,
                calls: number(calls)?,
            }),
            ["PHASES", phases] => self.phases = phases.to_owned(),
            ["CALL", ..] => self.calls.push(message),
            ["NAMED", name, text] if is_secret(name, "") => self.secrets.follow(text),
            ["NAMED", _, _] => {}
            ["TOTALS", totals] => {
                let totals = tuples::<{ PHASES + 1 }>(totals)?.into_iter();
                self.totals = totals.map(|[line, counts @ ..]| (line as usize, counts)).collect();
            }
            ["END", "NOT_RUN", _, _] => return Ok(Some(TestEnding::NotRun)),
            ["END", "PASSED", _, _] => return Ok(Some(TestEnding::Passed)),
            ["END", "FAILED", message, trace] => {
                let (message, trace) = (message.to_owned(), trace.to_owned());
                return Ok(Some(TestEnding::Failed(Failure { message, trace, ..Failure::default() })));
            }
            ["END", "CUT", _, _] => return Ok(Some(TestEnding::Cut)),
            ["END", "EXITED", _, _] => return Ok(Some(TestEnding::Exited)),
            _ => bail!("the recording JVM sent a message that fdg does not know: {:.20}", message.join(" ")),
        }
        Ok(None)
    }

    pub fn finish(self, ending: TestEnding, task: Task, probes: &Probes) -> Result<Recording> {
        let Self { log, routes, phases, calls, totals, mut secrets } = self;
        let methods = probes.program().methods().len();
        ensure!(
            routes.iter().all(|route| route.method < methods),
            "the recording JVM sent an unknown method"
        );
        let calls = calls.into_par_iter().map(|message| captured(&message, probes));
        let (mut calls, places): (Vec<_>, Vec<_>) = calls.collect::<Result<_>>()?;
        let (tree, nodes) =
            log.into_tree(routes, if task.phases.is_empty() { &phases } else { task.phases }, &places)?;
        for (call, node) in calls.iter_mut().zip(nodes) {
            call.node = node.filter(|&node| tree.method(node) == call.method);
            secrets.learn(&call.values);
        }
        probes.secret_constants().iter().for_each(|text| secrets.follow(text));
        Ok(Recording { ending, tree, phases, calls, totals, secrets })
    }
}

/// With its thread, and its place in that thread's log.
fn captured(message: &[String], probes: &Probes) -> Result<(Captured, [u64; 2])> {
    let [
        _,
        path,
        by_arguments,
        place,
        method,
        own_lines,
        arguments,
        before,
        counts,
        stack,
        is_shared,
        values,
    ] = message
    else {
        bail!("the recording JVM sent a malformed call");
    };
    let method = number(method)?;
    let mut lines = Vec::from_iter(tuples(counts)?.into_iter().map(|[line, n]| (line as usize, n)));
    lines.retain(|&(line, _)| line < probes.program().line_count());
    lines.sort_unstable();
    let call = Captured {
        keys: [number(path)?, number(by_arguments)?],
        node: None,
        method,
        own_lines: number(own_lines)?,
        arguments: number(arguments)?,
        lines_before: number(before)?,
        lines,
        stack: stack.clone(),
        values: CallValues::recorded(values, probes.declared(method)?.signature, number(is_shared)?)?,
    };
    Ok((call, tuples(place)?.pop().unwrap_or_default()))
}

fn number<T: FromStr>(text: &str) -> Result<T> {
    text.parse().ok().with_context(|| format!("the recording JVM sent a malformed value: {text:.40}"))
}

/// `1:2,3:4`.
fn tuples<const N: usize>(text: &str) -> Result<Vec<[u64; N]>> {
    let tuple = |text: &str| {
        let numbers: Vec<u64> = text.split(':').map(number).collect::<Result<_>>()?;
        numbers.try_into().ok().context("the recording JVM sent malformed counts")
    };
    text.split(',').filter(|text| !text.is_empty()).map(tuple).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_known_is_an_error() {
        for message in ["DONE", "END|OVER|", "TOTALS|1:2", "ROUTE|1|1|ENDED|1", "LOG|0|1"] {
            let fields = message.split('|').map(str::to_owned).collect();
            assert!(Report::default().take(fields).is_err(), "{message}");
        }
    }
}
