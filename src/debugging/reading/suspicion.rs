//! How much suspicion lies in a stretch of the run.

use std::ops::Range;

use crate::rank::Formula;
use crate::run::{NodeId, Tree};
use crate::session::Session;

/// The rest add next to nothing.
const SUSPECTS_COUNTED: usize = 200;

/// The probability that the fault is in a method which is called there. Scores do not add up, so of those the highest.
pub fn suspicion_within(session: &Session, tree: &Tree, nodes: Range<NodeId>) -> f64 {
    let called = session.ranking().methods().iter().take(SUSPECTS_COUNTED).filter(|suspect| {
        let calls = tree.calls_of(suspect.method);
        calls.get(calls.partition_point(|&call| call < nodes.start)).is_some_and(|call| nodes.contains(call))
    });
    let mut scores = called.map(|suspect| suspect.score);
    if session.settings().formula == Formula::Posterior { scores.sum() } else { scores.next().unwrap_or(0.0) }
}
