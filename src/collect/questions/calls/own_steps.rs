//! Once a call is found, questions about its own steps, which tell its lines apart.

use std::sync::Arc;

use anyhow::Result;

use crate::case::call::{RecordedCall, Role, Value};
use crate::case::run_store::{Delivery, NewStep};
use crate::collect::live::control::Feedback;
use crate::collect::questions::job::Job;
use crate::run::steps::OwnStep;
use crate::spectrum::step_name;

pub fn deliver(job: &Job, answers: &Feedback) -> Result<()> {
    // With `--fixed` each question is to have a truth, and the fixed version has other steps.
    if !job.options().fixed.is_empty() {
        return Ok(());
    }
    let case = job.case();
    let session = answers.session(Arc::clone(&case.spectrum));
    let found = session.found().and_then(|found| Some((found.call, case.call(found.call)?)));
    let Some((id, call)) = found else { return Ok(()) };
    let (Some(tree), Some(trace)) = (case.tree(&call.test)?, case.trace(&call.test)?) else { return Ok(()) };
    let Some(traced) = call.node.and_then(|node| trace.find(&tree, node).ok()) else { return Ok(()) };
    let candidates = &case.spectrum.candidates;
    let new = trace.steps_to_ask(traced).into_iter().map(|step| NewStep {
        name: step_name(&candidates[id].name, step.line),
        within: question(call, &step),
        lines: step.lines,
    });
    let steps = Vec::from_iter(new.filter(|step| candidates.iter().all(|known| known.name != step.name)));
    if steps.is_empty() { Ok(()) } else { job.deliver_calls(Delivery { steps, ..Delivery::default() }) }
}

/// The call's inputs, and the step in place of its outputs.
fn question(call: &RecordedCall, OwnStep { line, round, values, .. }: &OwnStep) -> RecordedCall {
    let round = round.map(|round| format!(", in round {round}")).unwrap_or_default();
    let words = values.iter().map(|value| {
        let operands = value.operands.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
        format!("{} was {}{operands}", value.name, value.short)
    });
    let short = format!("{line}{round}: {}", Vec::from_iter(words).join(", then "));
    let path = values.last().map(|value| value.path.clone()).unwrap_or_default();
    let made = Value { role: Role::Line, short, path, ..Value::default() };
    RecordedCall {
        values: call.values.iter().filter(|it| !it.role.is_output()).cloned().chain([made]).collect(),
        method: call.method,
        test: call.test.clone(),
        path: call.path.clone(),
        node: call.node,
        ..RecordedCall::default()
    }
}
