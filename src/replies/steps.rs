//! What happened in one call's own body, line by line.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::Serialize;

use super::suspects::source_lines;
use super::{brief_name, quoted, shortened};
use crate::debugging::Debugging;
use crate::debugging::reading::Beside;
use crate::plural::counted;
use crate::run::steps::{Body, CallId, LineRun, Shown, ShownKind};

const LONGEST_SOURCE: usize = 160;

/// Its serialised form is part of the JSON output, on which scripts rely.
#[derive(Default, Serialize)]
pub struct Steps {
    steps: Vec<Step>,
    /// What is missing, and why.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(skip)]
    file: String,
}

#[derive(Serialize)]
struct Step {
    line: u32,
    /// Of each loop that it is in, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rounds: Vec<u32>,
    values: Vec<StepValue>,
}

#[derive(Serialize)]
struct StepValue {
    kind: &'static str,
    name: String,
    short: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    operands: Option<String>,
    /// The call that gave it.
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<String>,
}

impl Steps {
    /// Of a call, or of a failing test's own method.
    pub fn new(bug: &Debugging, name: &str) -> Self {
        let traced = match bug.traced(name) {
            Ok(traced) => traced,
            Err(why) => return Self { notes: vec![format!("No steps: {why:#}.")], ..Self::default() },
        };
        let names = bug.call_names();
        let name_of = |callee| Some(traced.name_of(&names, callee)).filter(|name| *name != traced.test);
        Self::of(traced.trace.body(traced.call), traced.trace.method(traced.call).file.clone(), name_of)
    }

    /// Its values and callees have no names, as they are of another run.
    pub fn of_passing(Beside { mut body, file, .. }: Beside) -> Self {
        body.lines.iter_mut().flat_map(|run| &mut run.values).for_each(|value| value.path.clear());
        Self::of(body, file, |_| None)
    }

    fn of(body: Body, file: String, name_of: impl Fn(CallId) -> Option<String>) -> Self {
        let value = |Shown { kind, name, short, operands, path, callee }| StepValue {
            kind: word(kind),
            name,
            short,
            path,
            operands,
            call: callee.and_then(&name_of),
        };
        let step = |LineRun { line, rounds, values }| Step {
            line,
            rounds: rounds.into_iter().map(|(_, round)| round).collect(),
            values: values.into_iter().map(value).collect(),
        };
        Self { steps: body.lines.into_iter().map(step).collect(), notes: body.notes, file }
    }

    /// A line's source stands the first time that it runs, and what it made beneath.
    pub fn rows(&self, bug: &Debugging) -> Vec<String> {
        let (source, mut seen) = (source_lines(bug, &self.file), HashSet::new());
        let mut rows = self.notes.clone();
        rows.extend(self.steps.first().map(|_| "Its steps, by line:".to_owned()));
        for entry in self.folded() {
            let Step { line, rounds, values } = match entry {
                Ok(step) => step,
                Err(count) => {
                    rows.push(format!("… {} on the same lines", counted(count, "more round")));
                    continue;
                }
            };
            let rounds = Vec::from_iter(rounds.iter().map(u32::to_string)).join(".");
            let mut parts =
                vec![if rounds.is_empty() { format!("{line}:") } else { format!("{line}, round {rounds}:") }];
            let text = seen.insert(line).then(|| source(*line)).flatten();
            parts.extend(text.map(|text| quoted(&shortened(&text, LONGEST_SOURCE))));
            rows.push(parts.join(" "));
            rows.extend(
                values
                    .iter()
                    .filter(|value| value.kind != word(ShownKind::Given))
                    .map(|value| value.row(bug)),
            );
        }
        rows
    }

    /// A count stands for the rounds of an outermost loop that run the lines of two before them, but for its last.
    fn folded(&self) -> Vec<Result<&Step, usize>> {
        let rounds = Vec::from_iter(self.steps.chunk_by(|a, b| a.rounds.first() == b.rounds.first()));
        let (mut entries, mut seen) = (Vec::new(), HashMap::new());
        for (at, steps) in rounds.iter().enumerate() {
            let times = seen.entry(BTreeSet::from_iter(steps.iter().map(|step| step.line))).or_insert(0);
            *times += 1;
            let goes_on =
                rounds.get(at + 1).is_some_and(|next| next[0].rounds.first() > steps[0].rounds.first());
            match entries.last_mut() {
                _ if *times <= 2 || !goes_on || steps[0].rounds.is_empty() => {
                    entries.extend(steps.iter().map(Ok))
                }
                Some(Err(count)) => *count += 1,
                _ => entries.push(Err(1)),
            }
        }
        entries
    }
}

impl StepValue {
    fn row(&self, bug: &Debugging) -> String {
        let operands = self.operands.as_ref().map(|operands| format!(" ({operands})")).unwrap_or_default();
        let text = match (self.name.is_empty(), self.short.is_empty()) {
            (false, false) => format!("{} → {}{operands}", self.name, self.short),
            _ => format!("{}{}", self.name, self.short),
        };
        let call = self.call.as_ref().map(|call| format!(" {}", brief_name(bug, call))).unwrap_or_default();
        format!("  {}{call} {} {}", self.kind, quoted(&text), self.path)
    }
}

fn word(kind: ShownKind) -> &'static str {
    match kind {
        ShownKind::Given => "given",
        ShownKind::Assigned => "assigned",
        ShownKind::Condition => "condition",
        ShownKind::Call => "call",
        ShownKind::Returned => "returned",
        ShownKind::Threw => "threw",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_rounds_fold_but_for_the_first_two_the_last_and_any_on_other_lines() {
        let step =
            |round| Step { line: if round == 6 { 9 } else { 2 }, rounds: vec![round], values: Vec::new() };
        let steps = Steps { steps: (1..=8).map(step).collect(), ..Steps::default() };
        let shown = Vec::from_iter(steps.folded().into_iter().map(|it| it.map(|step| step.rounds[0])));
        assert_eq!(shown, [Ok(1), Ok(2), Err(3), Ok(6), Err(1), Ok(8)]);
    }
}
