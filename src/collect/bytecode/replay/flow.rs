//! Where a method's branches meet again, and what each way passes over.

use fixedbitset::FixedBitSet;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

use super::plan::Op;

pub struct Flow {
    /// By instruction: its nearest post-dominator. The method's end counts as the instruction after the last.
    meetings: Vec<usize>,
    /// The instructions that can run with no exception thrown.
    ordinary: FixedBitSet,
}

impl Flow {
    pub fn new(ops: &[Op]) -> Self {
        let end = ops.len();
        let mut backwards = DiGraph::<(), ()>::new();
        (0..=end).for_each(|_| _ = backwards.add_node(()));
        for (index, op) in ops.iter().enumerate() {
            let successors = op.successors(index);
            for &next in successors.iter().chain(successors.is_empty().then_some(&end)) {
                backwards.add_edge(NodeIndex::new(next), NodeIndex::new(index), ());
            }
        }
        let dominators = simple_fast(&backwards, NodeIndex::new(end));
        let meeting =
            |index| dominators.immediate_dominator(NodeIndex::new(index)).map_or(end, NodeIndex::index);
        Self { meetings: (0..end).map(meeting).collect(), ordinary: reached(ops, vec![0], [end; 2]) }
    }

    pub fn meeting(&self, branch: usize) -> usize {
        self.meetings[branch]
    }

    /// Where a handler joins the code that would have run without the exception.
    pub fn rejoining(&self, handler: usize) -> usize {
        let mut onwards = std::iter::successors(Some(handler), |&index| self.meetings.get(index).copied());
        onwards.find(|&index| self.ordinary.contains(index)).unwrap_or(self.meetings.len())
    }

    /// The instructions that only the branch's other ways lead to, before they meet this one.
    pub fn passed_over(&self, ops: &[Op], branch: usize, taken: usize) -> FixedBitSet {
        let stops = [self.meeting(branch), branch];
        let mut others = reached(ops, ops[branch].successors(branch), stops);
        others.difference_with(&reached(ops, vec![taken], stops));
        others
    }
}

/// It does not go round a loop, since what a later round may set has still been passed over in this one.
fn reached(ops: &[Op], mut open: Vec<usize>, stops: [usize; 2]) -> FixedBitSet {
    let mut reached = FixedBitSet::with_capacity(ops.len());
    while let Some(index) = open.pop() {
        if index < ops.len() && !stops.contains(&index) && !reached.put(index) {
            open.extend(ops[index].successors(index).into_iter().filter(|&next| next > index));
        }
    }
    reached
}
