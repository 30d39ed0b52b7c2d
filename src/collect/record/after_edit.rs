//! What recorded calls do on an edited program.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;

use super::{LONGEST_RUN, Probes, Recipes, Recorder, Recording, Task, TestEnding};
use crate::case::Case;
use crate::collect::questions::subject::Subject;
use crate::run::{CallId, CallValues, Facts, NodeId, Tree};
use crate::spectrum::{CandidateId, Method, Program};

/// Where an edit has moved a call, it is looked for among this many with the same plain arguments.
const MOST_ALIKE: u32 = 32;

pub enum CallNow {
    /// The test no longer makes it with these inputs.
    Gone,
    /// With why nothing is known.
    Unknown(String),
    Ran {
        /// Masked.
        values: Box<CallValues>,
        /// Where it does something else than before. What differs from run to run anyway does not count.
        differences: Vec<String>,
        /// What it does in every run.
        steady: Facts,
        /// Its result as Java source, even where no test could make the call.
        literal: Option<String>,
    },
}

/// One for each of `candidates` that is a call. `subject` is the edited program.
pub fn after_edit(
    subject: &Subject,
    case: &Case,
    candidates: &[CandidateId],
) -> Result<BTreeMap<CandidateId, CallNow>> {
    let mut by_test: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    let mut now = BTreeMap::new();
    for (id, call) in candidates.iter().filter_map(|&id| Some((id, case.call(id)?))) {
        match call.node.zip(case.values(id)?) {
            Some((node, values)) => by_test.entry(&call.test).or_default().push((id, node, values)),
            None => _ = now.insert(id, CallNow::Unknown("the case holds only its text".to_owned())),
        }
    }
    let probes = Arc::new(Probes::new(subject));
    super::recall_ways(subject, case);
    for (test, calls) in by_test {
        let tree = case.tree(test)?.unwrap_or_default();
        let ids = |node| ids_after_edit(&tree, node, &case.spectrum.program, probes.program());
        let wanted = Vec::from_iter(calls.iter().flat_map(|call| ids(call.1)));
        let record = || {
            Recorder::start(subject, Arc::clone(&probes), test, LONGEST_RUN)?
                .record(Task { calls: &wanted, ..Task::default() })
        };
        let runs = record().and_then(|one| Ok([one, record()?]));
        subject.toolchain.children.check()?;
        let runs = match runs {
            Ok(runs) => runs,
            Err(error) => {
                now.extend(calls.iter().map(|call| (call.0, CallNow::Unknown(format!("{error:#}")))));
                continue;
            }
        };
        for (id, node, before) in calls {
            let found = ids(node).into_iter().find_map(|id| compare(&before, id, &runs, &probes));
            let is_whole =
                runs.iter().all(|run| matches!(run.ending, TestEnding::Passed | TestEnding::Failed(_)));
            let missing = || {
                if is_whole {
                    CallNow::Gone
                } else {
                    CallNow::Unknown("its test did not run to its end".to_owned())
                }
            };
            now.insert(id, found.unwrap_or_else(missing));
        }
    }
    Ok(now)
}

/// Its path, where that can still be taken, and then the calls with its arguments.
pub fn ids_after_edit(tree: &Tree, node: NodeId, before: &Program, now: &Program) -> Vec<CallId> {
    let renumbered = |method| {
        let Method { class, name, descriptor, .. } = before.method(method);
        now.methods().iter().position(|it| (&it.name, &it.class, &it.descriptor) == (name, class, descriptor))
    };
    let Some(method) = tree.nodes().contains(&node).then(|| renumbered(tree.method(node))).flatten() else {
        return Vec::new();
    };
    let path = Option::<Vec<_>>::from_iter(
        tree.path(node).into_iter().map(|(step, number)| Some((renumbered(step)?, number))),
    );
    let alike = (1..=MOST_ALIKE).map(|number| CallId::with_arguments(method, tree.arguments(node), number));
    path.and_then(|path| CallId::at(&path)).into_iter().chain(alike).collect()
}

/// `None` unless both runs have the call, with the inputs that it had before.
fn compare(before: &CallValues, id: CallId, runs: &[Recording; 2], probes: &Probes) -> Option<CallNow> {
    let [one, again] = runs.each_ref().map(|run| Some(run.secrets.masked(&run.find(id)?.values)));
    let (one, again) = (one?, again?);
    let [old, inputs @ ..] = [before, &one, &again].map(CallValues::input_facts);
    old.agree(&inputs[0], inputs.each_ref()).then_some(())?;
    let [old, outputs @ ..] = [before, &one, &again].map(CallValues::output_facts);
    let differences =
        old.differences(&outputs[0], outputs.each_ref()).into_iter().map(str::to_owned).collect();
    let literal = Recipes::new(probes, []).result(&one);
    Some(CallNow::Ran {
        values: one.into(),
        differences,
        steady: outputs[0].shared_with(&outputs[1]),
        literal,
    })
}
