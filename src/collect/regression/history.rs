//! A failing test's calls as the fixed program makes them, and which of them a later one depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::case::Case;
use crate::collect::questions::subject::Subject;
use crate::collect::record::{LONGEST_RUN, Probes, Recorder, Task, ids_after_edit};
use crate::run::{CallValues, Kind, NodeId, Ref, Secrets, Tree};
use crate::spectrum::CandidateId;

/// Of the calls before each caller, so many of the first and of the last are recorded.
const OF_THE_TEST: usize = 100;
const OF_A_CALLER: usize = 12;
/// So many of a call's nearest callers are tried, and so many of its outermost.
const CALLERS: usize = 5;
const LARGEST_TREE: usize = 200_000;

pub struct Call {
    /// Masked.
    pub values: CallValues,
    /// A test in its class's package can make it.
    pub is_open: bool,
    /// Its numbers, strings and constants are those that it was given before the fix.
    pub is_as_before: bool,
    /// The fixed program no longer makes it, so its values are those of the failing run.
    pub is_old: bool,
}

/// How much of what came before a call is done again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetUp {
    /// The calls that made what it is given.
    Making,
    /// And those that changed that since, or set a static field.
    Changing,
    /// And all that may have changed anything.
    Everything,
}

pub struct History {
    /// That of the failing run, whose nodes name the calls.
    pub tree: Arc<Tree>,
    pub calls: BTreeMap<NodeId, Call>,
    /// The methods that the test itself calls now, once for each call.
    pub roots: Vec<String>,
    pub secrets: Secrets,
}

impl History {
    pub fn record(
        subject: &Subject,
        probes: &Arc<Probes>,
        case: &Case,
        test: &str,
        answered: &[(NodeId, CandidateId)],
    ) -> Result<Self> {
        let (tree, program) = (case.tree(test)?.unwrap_or_default(), probes.program());
        ensure!(answered.iter().all(|it| tree.nodes().contains(&it.0)), "the case has lost its recorded run");
        let levels = answered.iter().flat_map(|it| levels(&tree, it.0));
        let nodes =
            BTreeSet::from_iter(levels.flat_map(|node| earlier(&tree, node).into_iter().chain([node])));
        let id = |node| Some((node, *ids_after_edit(&tree, node, &case.spectrum.program, program).first()?));
        let ids = Vec::from_iter(nodes.into_iter().filter_map(id));
        let calls = &Vec::from_iter(ids.iter().map(|it| it.1));
        let task = Task { calls, tree: LARGEST_TREE, ..Task::default() };
        let run = Recorder::start(subject, Arc::clone(probes), test, LONGEST_RUN)?.record(task)?;
        let mut calls = BTreeMap::new();
        for &(node, id) in &ids {
            let now = run
                .find(id)
                .map(|call| (run.secrets.masked(&call.values), call.arguments == tree.arguments(node)));
            let candidate = answered.iter().find(|it| it.0 == node && now.as_ref().is_none_or(|now| !now.1));
            let old = candidate.map(|it| case.values(it.1)).transpose()?.flatten();
            let is_old = old.is_some();
            if let Some((values, is_as_before)) = old.map(|values| (values, true)).or(now) {
                let name = &values.signature.name;
                let is_private = probes.declared(id.method).is_ok_and(|it| it.is_private);
                let is_open = !is_private && !name.contains(['$', '-']) && name != "<clinit>";
                calls.insert(node, Call { values, is_open, is_as_before, is_old });
            }
        }
        let roots = run.tree.roots().map(|root| program.method(run.tree.method(root)).name.clone());
        let roots = roots.filter(|name| name != "<clinit>").collect();
        Ok(Self { tree, calls, roots, secrets: run.secrets })
    }

    /// In order.
    pub fn leading_to(&self, node: NodeId, set_up: SetUp) -> Vec<NodeId> {
        let earlier = earlier(&self.tree, node).into_iter().filter_map(|it| Some((it, self.calls.get(&it)?)));
        let earlier =
            Vec::from_iter(earlier.filter(|(_, call)| call.is_open && call.values.thrown.is_none()));
        let (mut needed, mut reached, mut chosen) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
        let mut next = self.calls.get(&node).map(|call| &call.values);
        for (at, (node, Call { values, .. })) in earlier.iter().enumerate().rev() {
            if let Some(values) = next.take() {
                needed.extend(objects(values, inputs(values), false));
                reached.extend(objects(values, inputs(values), true));
            }
            let gives = |values: &CallValues| objects(values, values.result, false);
            let is_first =
                |object: &u32| earlier[..at].iter().all(|it| !gives(&it.1.values).contains(object));
            let makes = gives(values).intersection(&needed).any(is_first);
            let may_change = !values.changes.is_empty() || values.is_partial && values.result.is_none();
            let touches = || inputs(values).any(|it| reached.contains(&values.nodes[it].identity));
            let is_static_setter = values.receiver.is_none() && values.result.is_none();
            let changes = match set_up {
                SetUp::Making => false,
                SetUp::Changing => may_change && touches() || sets_static(values),
                SetUp::Everything => may_change || is_static_setter,
            };
            if makes || changes {
                chosen.push(*node);
                next = Some(values);
            }
        }
        chosen.reverse();
        chosen
    }
}

/// The call, and the callers that may stand in for it, nearest first.
pub fn levels(tree: &Tree, node: NodeId) -> Vec<NodeId> {
    ends(tree.outwards(node).collect(), CALLERS)
}

/// In order: the calls that its callers, and the test, had finished when it began.
fn earlier(tree: &Tree, node: NodeId) -> Vec<NodeId> {
    let before = |level: NodeId| match tree.parent(level) {
        Some(parent) => ends(tree.children(parent).take_while(|&it| it < level).collect(), OF_A_CALLER),
        None => ends(tree.roots().take_while(|&it| it < level).collect(), OF_THE_TEST),
    };
    levels(tree, node).into_iter().rev().flat_map(before).collect()
}

fn ends(mut nodes: Vec<NodeId>, count: usize) -> Vec<NodeId> {
    if nodes.len() > 2 * count {
        nodes.drain(count..nodes.len() - count);
    }
    nodes
}

/// A test that left such a call out would depend on the tests that run before it.
fn sets_static(values: &CallValues) -> bool {
    let fields = values.statics.map_or(&[][..], |at| &values.nodes[at].parts);
    values.result.is_none() && values.changes.iter().any(|change| fields.contains(&change.before))
}

fn inputs(values: &CallValues) -> impl Iterator<Item = Ref> {
    values.receiver.into_iter().chain(values.arguments.iter().copied())
}

/// The identities of the objects among these values and in their collections, or of all that they reach.
fn objects(values: &CallValues, roots: impl IntoIterator<Item = Ref>, is_deep: bool) -> BTreeSet<u32> {
    let (mut waiting, mut seen) = (Vec::from_iter(roots), BTreeSet::new());
    while let Some(at) = waiting.pop() {
        if seen.insert(at) && (is_deep || values.nodes[at].kind != Kind::Object) {
            waiting.extend(&values.nodes[at].parts);
        }
    }
    let counts = |kind| is_deep || matches!(kind, Kind::Object | Kind::Opaque | Kind::Lambda | Kind::Proxy);
    let nodes = seen.into_iter().map(|at| &values.nodes[at]);
    nodes.filter(|node| node.identity != 0 && counts(node.kind)).map(|node| node.identity).collect()
}
