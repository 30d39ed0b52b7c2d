//! Every call that a failing test made in the program, in the order that they began.

use std::iter;
use std::ops::Range;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::CallId;
use crate::spectrum::{LineId, MethodId, Phase};

/// A call's place in its tree.
pub type NodeId = u32;

const NO_PARENT: NodeId = NodeId::MAX;

/// What other threads did for a call, from start to end, lies beneath it. The test's own methods are no nodes.
#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    tables: Tables,
    /// By method, its calls.
    by_method: OnceLock<Vec<Vec<NodeId>>>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    route: u32,
    parent: NodeId,
    /// The first node that is not beneath it.
    end: NodeId,
    number: u32,
    arguments: u16,
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Tables {
    routes: Vec<Route>,
    /// Each holds from its node on.
    phases: Vec<(NodeId, Phase)>,
    threads: Vec<(NodeId, u32)>,
}

/// One way through a method, which many calls may share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Route {
    pub method: MethodId,
    /// A bit for each of the method's lines that ran, by its id modulo 64.
    pub own_lines: u64,
    pub ending: Ending,
    /// With those that a very long run leaves out of its tree.
    pub calls: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Ending {
    Returned,
    Threw,
    /// It was still running when the test, or its time, ended.
    Unfinished,
}

impl Route {
    /// Takes one of its method's lines. In a method of over 64 lines it may say so of a line that did not run.
    pub fn ran(&self, line: LineId) -> bool {
        self.own_lines >> (line % 64) & 1 == 1
    }
}

impl Tree {
    pub fn nodes(&self) -> Range<NodeId> {
        0..self.nodes.len() as NodeId
    }

    /// How many calls a very long run has besides.
    pub fn left_out(&self) -> u64 {
        let made = self.tables.routes.iter().fold(0, |sum: u64, route| sum.saturating_add(route.calls));
        made.saturating_sub(self.nodes.len() as u64)
    }

    /// The calls that the test made, and those of other threads that lie within none of them.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.siblings(self.nodes())
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.siblings(node + 1..self.end(node))
    }

    fn siblings(&self, within: Range<NodeId>) -> impl Iterator<Item = NodeId> + '_ {
        let inside = move |node: NodeId| Some(node).filter(|&node| node < within.end);
        iter::successors(inside(within.start), move |&node| inside(self.end(node)))
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.node(node).parent).filter(|&parent| parent != NO_PARENT)
    }

    /// The node, and then each of its callers.
    pub fn outwards(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        iter::successors(Some(node), |&node| self.parent(node))
    }

    /// The first node that is not beneath it.
    pub fn end(&self, node: NodeId) -> NodeId {
        self.node(node).end
    }

    /// How many calls it made, at any depth.
    pub fn size(&self, node: NodeId) -> u32 {
        self.end(node) - node - 1
    }

    pub fn routes(&self) -> &[Route] {
        &self.tables.routes
    }

    /// An index into [`Self::routes`].
    pub fn route_number(&self, node: NodeId) -> usize {
        self.node(node).route as usize
    }

    pub fn route(&self, node: NodeId) -> &Route {
        &self.tables.routes[self.route_number(node)]
    }

    pub fn method(&self, node: NodeId) -> MethodId {
        self.route(node).method
    }

    /// A hash of its numbers, strings and constants.
    pub fn arguments(&self, node: NodeId) -> u16 {
        self.node(node).arguments
    }

    /// Which call of its method by its caller it is, from 1.
    pub fn number(&self, node: NodeId) -> u32 {
        self.node(node).number
    }

    pub fn phase(&self, node: NodeId) -> Phase {
        in_force(&self.tables.phases, node)
    }

    /// 0 is the test's own.
    pub fn thread(&self, node: NodeId) -> u32 {
        in_force(&self.tables.threads, node)
    }

    /// Whether the test ended, or was given up on, in the middle of a call of its own.
    pub fn is_unfinished(&self) -> bool {
        let may_be = self.routes().iter().any(|route| route.ending == Ending::Unfinished);
        may_be
            && self
                .roots()
                .any(|root| self.route(root).ending == Ending::Unfinished && self.thread(root) == 0)
    }

    pub fn has_other_threads(&self) -> bool {
        self.tables.threads.iter().any(|&(_, thread)| thread != 0)
    }

    pub fn calls_of(&self, method: MethodId) -> &[NodeId] {
        let by_method = self.by_method.get_or_init(|| {
            let methods = self.routes().iter().map(|route| route.method + 1).max().unwrap_or(0);
            let mut by_method = vec![Vec::new(); methods];
            self.nodes().for_each(|node| by_method[self.method(node)].push(node));
            by_method
        });
        by_method.get(method).map_or(&[], Vec::as_slice)
    }

    /// Which call of its method it is, from 1.
    pub fn ordinal(&self, node: NodeId) -> usize {
        self.calls_of(self.method(node)).partition_point(|&other| other <= node)
    }

    /// From the outermost call on its thread: each a method, and which call of that method by its caller it is.
    pub fn path(&self, node: NodeId) -> Vec<(MethodId, u32)> {
        let own = self.outwards(node).take_while(|&caller| self.thread(caller) == self.thread(node));
        let mut path = Vec::from_iter(own.map(|step| (self.method(step), self.node(step).number)));
        path.reverse();
        path
    }

    /// The ways in which another run may know it.
    pub fn ids(&self, node: NodeId) -> impl Iterator<Item = CallId> + use<> {
        let (method, arguments) = (self.method(node), self.arguments(node));
        let by_arguments = self.has_other_threads().then(|| {
            let so_far = self.calls_of(method)[..self.ordinal(node)].iter();
            let alike = so_far.filter(|&&other| self.arguments(other) == arguments);
            CallId::with_arguments(method, arguments, alike.count() as u32)
        });
        CallId::at(&self.path(node)).into_iter().chain(by_arguments)
    }

    /// Whether a call that another run found by one of [`Self::ids`] is this one: it ran the same lines, and has no
    /// other call's arguments. Those that no call here has, such as a time, differ from run to run anyway.
    pub fn is_repeated_by(&self, node: NodeId, own_lines: u64, arguments: u16) -> bool {
        let namesakes = || self.calls_of(self.method(node)).iter().map(|&other| self.arguments(other));
        [own_lines, u64::MAX].contains(&self.route(node).own_lines)
            && (arguments == self.arguments(node) || namesakes().all(|other| other != arguments))
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    /// A line of JSON, and then four numbers for each node, seven bits to a byte.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = serde_json::to_vec(&self.tables)?;
        bytes.push(b'\n');
        for (id, node) in self.nodes().zip(&self.nodes) {
            for mut number in [node.route, self.size(id), node.number, node.arguments.into()] {
                while number >= 128 {
                    bytes.push(number as u8 | 128);
                    number >>= 7;
                }
                bytes.push(number as u8);
            }
        }
        Ok(bytes)
    }

    pub fn from_bytes(bytes: &[u8], methods: usize) -> Result<Self> {
        let split = memchr::memchr(b'\n', bytes).context("the tree is cut off")?;
        let tables: Tables = serde_json::from_slice(&bytes[..split])?;
        ensure!(tables.routes.iter().all(|route| route.method < methods), "the tree is of another program");
        let mut numbers = bytes[split + 1..]
            .split_inclusive(|&byte| byte < 128)
            .map(|digits| digits.iter().rev().fold(0u32, |sum, &byte| sum << 7 | u32::from(byte & 127)));
        let (mut nodes, mut parent) = (Vec::<Node>::new(), NO_PARENT);
        while let [Some(route), Some(size), Some(number), Some(arguments)] = [(); 4].map(|()| numbers.next())
        {
            let id = nodes.len() as NodeId;
            while let Some(closed) = nodes.get(parent as usize).filter(|open| open.end <= id) {
                parent = closed.parent;
            }
            let end = id.saturating_add(size).saturating_add(1);
            let nests = nodes.get(parent as usize).is_none_or(|open| end <= open.end);
            ensure!(nests && (route as usize) < tables.routes.len(), "the tree is damaged");
            nodes.push(Node { route, parent, end, number, arguments: arguments as u16 });
            parent = id;
        }
        ensure!(nodes.iter().all(|node| node.end as usize <= nodes.len()), "the tree is cut off");
        Ok(Self { nodes, tables, by_method: OnceLock::new() })
    }
}

fn in_force<T: Copy + Default>(steps: &[(NodeId, T)], node: NodeId) -> T {
    let reached = &steps[..steps.partition_point(|&(start, _)| start <= node)];
    reached.last().map(|&(_, value)| value).unwrap_or_default()
}

/// Takes calls in the order that they began.
pub struct TreeBuilder(Tree);

impl TreeBuilder {
    pub fn new(routes: Vec<Route>) -> Self {
        Self(Tree { tables: Tables { routes, ..Tables::default() }, ..Tree::default() })
    }

    /// It holds for the calls that are added from now on.
    pub fn enter(&mut self, phase: Phase, thread: u32) {
        let (next, Tables { phases, threads, .. }) = (self.0.nodes().end, &mut self.0.tables);
        phases.extend(phases.last().is_none_or(|last| last.1 != phase).then_some((next, phase)));
        threads.extend(threads.last().is_none_or(|last| last.1 != thread).then_some((next, thread)));
    }

    /// `number` says which call of its method by its caller it is.
    pub fn add(&mut self, parent: Option<NodeId>, route: u32, number: u32, arguments: u16) -> Result<NodeId> {
        ensure!((route as usize) < self.0.routes().len(), "a call has an unknown route");
        let id = self.0.nodes().end;
        self.0.nodes.push(Node {
            route,
            parent: parent.unwrap_or(NO_PARENT),
            end: id + 1,
            number,
            arguments,
        });
        Ok(id)
    }

    pub fn finish(mut self) -> Tree {
        for at in (0..self.0.nodes.len()).rev() {
            let Node { parent, end, .. } = self.0.nodes[at];
            if let Some(parent) = self.0.nodes.get_mut(parent as usize) {
                parent.end = parent.end.max(end);
            }
        }
        self.0
    }
}
