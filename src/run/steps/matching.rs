//! Which call of a trace is which call of the tree. They come from two runs of the test, which may differ.

use rustc_hash::FxHashMap;
use thiserror::Error;

use super::{CallId, Trace};
use crate::run::{Ending, NodeId, Tree};
use crate::spectrum::MethodId;

/// By the nearest caller in the program, the method, and which call of it that is.
pub(super) type ByCaller = FxHashMap<(Option<CallId>, MethodId, u32), CallId>;

#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Missing {
    #[error("the run is long, and this call came before the steps that were kept")]
    LeftOut,
    #[error("the test did not make this call in the same way when it ran again for its steps")]
    NotRepeated,
}

impl Trace {
    /// The call of the test's own method.
    pub fn test_body(&self) -> Option<CallId> {
        let is_tests =
            |&call: &CallId| self.method(call).id.is_none() && !self.method(call).name.starts_with('<');
        let is_named = |&call: &CallId| self.method(call).name == self.outline.test_method;
        // Spock renames a feature's method.
        let around_failure = || self.callers(self.call_of(self.outline.failure?)).filter(is_tests).last();
        (0..self.calls.len() as CallId).filter(is_tests).find(is_named).or_else(around_failure)
    }

    pub fn find(&self, tree: &Tree, node: NodeId) -> Result<CallId, Missing> {
        let by_caller = self.by_caller.get_or_init(|| {
            let key =
                |call| Some((self.in_program(call).nth(1), self.method(call).id?, self.call(call).number));
            (0..self.calls.len() as CallId).filter_map(|call| Some((key(call)?, call))).collect()
        });
        let descend =
            |caller, &(method, number)| by_caller.get(&(caller, method, number)).map(|&call| Some(call));
        let by_path = tree.path(node).iter().try_fold(None, descend).flatten();
        let repeats = |&call: &CallId| self.repeats(call, tree, node);
        match by_path.filter(repeats).or_else(|| self.by_arguments(tree, node).filter(repeats)) {
            Some(call) => Ok(call),
            None if by_path.is_none() && self.outline.is_cut => Err(Missing::LeftOut),
            None => Err(Missing::NotRepeated),
        }
    }

    /// `None` for a method of the tests, and for a call that the tree does not have.
    pub fn node(&self, tree: &Tree, call: CallId) -> Option<NodeId> {
        let method = self.method(call).id?;
        let mut node = None;
        for step in Vec::from_iter(self.in_program(call)).into_iter().rev() {
            let within = node.map_or(tree.nodes(), |caller| caller + 1..tree.end(caller));
            let all = tree.calls_of(self.method(step).id?);
            let inside =
                all[all.partition_point(|&it| it < within.start)..].iter().take_while(|&&it| it < within.end);
            let own_caller =
                |it: NodeId| tree.parent(it).filter(|&parent| tree.thread(parent) == tree.thread(it));
            let is_it = |&it: &NodeId| own_caller(it) == node && tree.number(it) == self.call(step).number;
            node = inside.copied().find(is_it);
            if node.is_none() {
                break;
            }
        }
        let alike = tree.calls_of(method).iter().copied();
        let alike = alike.filter(|&it| tree.arguments(it) == self.call(call).arguments);
        let by_arguments = tree.has_other_threads().then_some(alike).into_iter().flatten();
        node.into_iter().chain(by_arguments).find(|&node| self.find(tree, node) == Ok(call))
    }

    /// The call and its callers, where they are the program's.
    fn in_program(&self, call: CallId) -> impl Iterator<Item = CallId> {
        self.callers(call).filter(|&call| self.method(call).id.is_some())
    }

    /// Where threads share the work, paths differ from run to run.
    fn by_arguments(&self, tree: &Tree, node: NodeId) -> Option<CallId> {
        if self.outline.is_cut || !tree.has_other_threads() {
            return None;
        }
        let (method, arguments) = (tree.method(node), tree.arguments(node));
        let earlier =
            tree.calls_of(method).iter().filter(|&&it| it < node && tree.arguments(it) == arguments);
        let is_alike =
            |&call: &CallId| self.method(call).id == Some(method) && self.call(call).arguments == arguments;
        (0..self.calls.len() as CallId).filter(is_alike).nth(earlier.count())
    }

    fn repeats(&self, id: CallId, tree: &Tree, node: NodeId) -> bool {
        let (call, route) = (self.call(id), tree.route(node));
        // A call that was cut off may have got further in either run.
        let Some(ending) = call.ending.filter(|_| route.ending != Ending::Unfinished) else {
            return call.is_partial || tree.is_repeated_by(node, u64::MAX, call.arguments);
        };
        let lines = if self.method(id).is_unseen { u64::MAX } else { call.own_lines };
        self.is_throw(ending) == (route.ending == Ending::Threw)
            && match call.is_partial {
                true => call.own_lines & !route.own_lines == 0,
                false => tree.is_repeated_by(node, lines, call.arguments),
            }
    }
}
