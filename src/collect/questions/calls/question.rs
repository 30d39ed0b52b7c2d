//! From the calls that a JVM captured to questions: masked, worded, and placed in their run.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::trail;
use crate::case::call::{RecordedCall, Role};
use crate::case::run_store::NewCall;
use crate::case::worded_calls::WordedCalls;
use crate::collect::record::{Captured, Probes, Recipes};
use crate::run::{CallNames, CallValues, Node, NodeId, Secrets, Tree, Value};
use crate::spectrum::{LineId, MethodId, PHASES, Phase, Place, Run, Test, TrailCall};

/// Of a longer path, this many callers are kept from each end.
const PATH_END: usize = 6;

/// One recording's calls, each at its node of the test's tree.
pub struct Batch {
    pub test: Test,
    pub tree: Arc<Tree>,
    /// In the order that they began. The captured values are not masked, and never reach the disk.
    pub calls: Vec<(Captured, NewCall)>,
}

impl Batch {
    pub fn new(
        test: &Test,
        tree: Arc<Tree>,
        calls: Vec<(NodeId, Captured)>,
        secrets: &Secrets,
        names: &CallNames,
        probes: &Probes,
    ) -> Self {
        let masked = Vec::from_par_iter(calls.par_iter().map(|(_, call)| secrets.masked(&call.values)));
        let recipes = Recipes::new(probes, calls.iter().map(|(_, call)| call.method).zip(&masked));
        let before_difference = trail::before_difference(test.failure.as_ref().map_or("", |it| &it.message));
        let source_of = |node: NodeId, input: &Node| {
            let earlier =
                calls.iter().map(|call| call.0).zip(&masked).filter(|&(it, _)| tree.end(it) <= node);
            let sources = earlier.filter(|(_, values)| values.gave(input)).map(|(it, _)| it);
            sources.max_by_key(|&it| (tree.end(it), Reverse(it))).map(|it| span(&tree, it))
        };
        let worded = Vec::from_par_iter(calls.par_iter().zip(&masked).map(|((node, call), values)| {
            let rows = values.rows(before_difference);
            let is_cut = |row: &Value| row.role >= Role::Returned && row.short.contains(['…', '‹']);
            let place = Place {
                test: test.name.clone(),
                method: call.method,
                span: span(&tree, *node),
                phase: tree.phase(*node),
                lines_before: call.lines_before,
                counts: call.lines.iter().map(|&(_, count)| count).collect(),
                is_abridged: values.is_partial || rows.iter().any(is_cut),
                callees: Some(tree.children(*node).count() as u32),
                depth: Some(tree.outwards(*node).count() as u32 - 1),
                inputs_from: values.used_inputs().map(|input| source_of(*node, input)).collect(),
                ..Place::default()
            };
            let recorded = RecordedCall {
                method: call.method,
                test: test.name.clone(),
                path: path(&call.stack, |class| probes.is_test_class(class).is_some()),
                values: rows,
                java: recipes.rewrite(call.method, values),
                node: Some(*node),
                fingerprint: Some(values.fingerprint()),
                ..RecordedCall::default()
            };
            let lines = call.lines.iter().map(|&(line, _)| line).collect();
            NewCall {
                name: names.of(&test.name, &tree, *node),
                lines,
                place,
                call: recorded,
                ..NewCall::default()
            }
        }));
        let all = calls.into_iter().zip(masked).zip(worded);
        let mut calls =
            Vec::from_iter(all.map(|(((_, call), values), new)| (call, NewCall { values, ..new })));
        calls.sort_by_key(|(_, new)| new.place.span);
        Self { test: test.clone(), tree, calls }
    }

    /// Takes the totals of the recording that gave the tree.
    pub fn run(&self, totals: Vec<(LineId, [u64; PHASES])>, probes: &Probes) -> Run {
        let message = self.test.failure.as_ref().map_or("", |failure| &failure.message);
        let reported =
            self.calls.iter().filter(|(_, new)| new.place.phase >= Phase::Feeding && reports(message, new));
        let on_trail = |(call, new): &(Captured, NewCall)| TrailCall {
            method: call.method,
            span: new.place.span,
            lines: call.lines.clone(),
        };
        let trail = trail::trail(reported.map(on_trail).collect());
        let depths = depths(&self.tree);
        Run {
            test: self.test.name.clone(),
            lines: totals,
            code: probes.line_code(&Vec::from_iter(depths.iter().map(|it| it.0))),
            depths,
            trail,
            ..Run::default()
        }
    }

    /// Leaves out the calls that say nothing of the failure, unless they are `named`.
    pub fn keep_questions(&mut self, worded: &WordedCalls, named: &HashSet<NodeId>) {
        self.calls.retain_mut(|(_, new)| {
            new.call.earlier.extend(worded.fingerprint_of(new));
            let shows_nothing = new.call.values.is_empty() && new.values.signature.name == "<clinit>";
            let says_nothing = shows_nothing || new.lines.is_empty() || new.place.phase == Phase::After;
            !says_nothing || new.call.node.is_some_and(|node| named.contains(&node))
        });
    }

    /// As [`crate::collect::record::Version::try_calls`] takes them.
    pub fn captured(&self) -> Vec<(NodeId, &Captured)> {
        self.calls.iter().filter_map(|(call, new)| Some((new.call.node?, call))).collect()
    }
}

pub fn span(tree: &Tree, node: NodeId) -> [u64; 2] {
    [node, tree.end(node)].map(|at| u64::from(at) + 1)
}

fn reports(message: &str, NewCall { values, call, .. }: &NewCall) -> bool {
    let thrown = values.thrown.and_then(|it| values.class(it)).map(|class| class.simple_name());
    // The message holds what the value prints as, which for a list is much as it is shown.
    let shown = || Some(call.with_role(Role::Returned).next()?.short.as_str());
    let printed = |values: &'_ CallValues| {
        let node = &values.nodes[values.result?];
        node.printed.clone().or(node.is_leaf().then(|| node.text.clone())).or(shown().map(str::to_owned))
    };
    trail::is_reported(message, thrown.as_deref(), printed(values).as_deref())
}

/// Ascending by method: the fewest calls that stood between one of its own and the test.
fn depths(tree: &Tree) -> Vec<(MethodId, u32)> {
    let (mut least, mut open) = (vec![u32::MAX; tree.routes().len()], Vec::new());
    for node in tree.nodes() {
        while open.last().is_some_and(|&end| end <= node) {
            open.pop();
        }
        let least = &mut least[tree.route_number(node)];
        *least = (open.len() as u32).min(*least);
        open.push(tree.end(node));
    }
    let mut depths = Vec::from_iter(
        tree.routes().iter().map(|route| route.method).zip(least).filter(|it| it.1 < u32::MAX),
    );
    depths.sort_unstable();
    depths.dedup_by_key(|(method, _)| *method);
    depths
}

/// The callers that the user wrote, outermost first.
fn path(stack: &str, is_own: impl Fn(&str) -> bool) -> Vec<String> {
    let caller = |frame: &str| {
        let ((class, rest), (_, line)) = (frame.split_once(' ')?, frame.rsplit_once(' ')?);
        let method = rest.rsplit_once(' ')?.0;
        let simple = class.rsplit('.').next()?.replace('$', ".");
        let name = if method == "<init>" { format!("new {simple}") } else { format!("{simple}.{method}") };
        (is_own(class) && !method.starts_with("access$")).then(|| format!("{name}:{line}"))
    };
    let mut path = Vec::from_iter(stack.lines().rev().filter_map(caller));
    path.dedup();
    if path.len() > 2 * PATH_END + 1 {
        path.splice(PATH_END..path.len() - PATH_END, ["…".to_owned()]);
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_leaves_out_libraries_and_the_middle_of_a_deep_stack() {
        let stack = "a.B$C <init> 3\njava.util.List forEach 9\na.BTest adds up 7\n";
        assert_eq!(path(stack, |class| class.starts_with("a.")), ["BTest.adds up:7", "new B.C:3"]);
        let deep: String = (0..100).map(|line| format!("a.B f {line}\n")).collect();
        assert_eq!(path(&deep, |_| true)[5..8], ["B.f:94", "…", "B.f:5"]);
    }
}
