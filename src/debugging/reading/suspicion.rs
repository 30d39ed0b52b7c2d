//! How much suspicion lies in a stretch of the run.

use std::ops::Range;

use super::Reading;
use crate::debugging::Debugging;
use crate::rank::Formula;
use crate::run::NodeId;
use crate::session::Verdict;

/// The rest add next to nothing.
const SUSPECTS_COUNTED: usize = 200;

/// Each suspect's probability, shared out among those of its calls that the answers leave open.
pub struct Suspicion<'a> {
    suspects: Vec<Suspect<'a>>,
    /// The calls that are Correct, with all beneath them. None lies within another.
    cleared: Vec<Range<NodeId>>,
    /// Scores do not add up, so of those the highest counts.
    adds_up: bool,
}

struct Suspect<'a> {
    score: f64,
    /// Those within the innermost Incorrect call that holds any, or else all.
    calls: &'a [NodeId],
}

fn within<'a>(calls: &'a [NodeId], nodes: &Range<NodeId>) -> &'a [NodeId] {
    let until = &calls[..calls.partition_point(|&call| call < nodes.end)];
    &until[until.partition_point(|&call| call < nodes.start)..]
}

impl<'a> Suspicion<'a> {
    pub fn new(bug: &Debugging, Reading { test, tree, .. }: &'a Reading) -> Self {
        let answered = |verdict| {
            let answers = bug.applied().iter().filter(|answer| answer.verdict == verdict);
            let nodes =
                answers.filter_map(|it| bug.case().call(it.candidate).filter(|it| it.test == *test)?.node);
            Vec::from_iter(nodes.filter(|node| tree.nodes().contains(node)).map(|node| node..tree.end(node)))
        };
        let (right, mut wrong) = (answered(Verdict::Correct), answered(Verdict::Incorrect));
        wrong.sort_by_key(Range::len);
        let is_outermost =
            |call: &&Range<NodeId>| right.iter().all(|it| it == *call || !it.contains(&call.start));
        let holds_no_wrong = |call: &&Range<NodeId>| wrong.iter().all(|it| !call.contains(&it.start));
        let mut suspicion = Self {
            suspects: Vec::new(),
            cleared: right.iter().filter(is_outermost).filter(holds_no_wrong).cloned().collect(),
            adds_up: bug.session().settings().formula == Formula::Posterior,
        };
        for ranked in bug.session().ranking().methods().iter().take(SUSPECTS_COUNTED) {
            let all = tree.calls_of(ranked.method);
            let blamed = wrong.iter().map(|call| within(all, call)).find(|&it| suspicion.open(it) > 0);
            suspicion.suspects.push(Suspect { score: ranked.score, calls: blamed.unwrap_or(all) });
        }
        suspicion
    }

    fn open(&self, calls: &[NodeId]) -> usize {
        calls.len() - self.cleared.iter().map(|call| within(calls, call).len()).sum::<usize>()
    }

    pub fn within(&self, nodes: &Range<NodeId>) -> f64 {
        let shares = self.suspects.iter().filter_map(|&Suspect { score, calls }| {
            let held = Some(within(calls, nodes)).filter(|it| !it.is_empty())?;
            let (part, whole) = match self.open(calls) {
                0 => (held.len(), calls.len()),
                open => (self.open(held), open),
            };
            (part > 0).then(|| if self.adds_up { score * part as f64 / whole as f64 } else { score })
        });
        if self.adds_up { shares.sum() } else { shares.fold(0.0, f64::max) }
    }
}
