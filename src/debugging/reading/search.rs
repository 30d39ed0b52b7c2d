//! Finds calls by their method, a line that they ran, or a value.

use super::{Reading, display_name};
use crate::case::Case;
use crate::run::NodeId;
use crate::run::steps::CallId;
use crate::spectrum::{LineId, MethodId};

/// Each has to be found again in the tree, which is slow.
const MOST_BY_VALUE: usize = 1000;

#[derive(Clone, Debug)]
pub enum Wanted {
    Method(MethodId),
    Line(LineId),
    /// Part of a method's name, or of a value, in any case.
    Text(String),
}

#[derive(Debug, Default)]
pub struct Matches {
    /// In the order of the run.
    pub calls: Vec<NodeId>,
    /// Why there may be others.
    pub note: Option<String>,
}

impl Matches {
    /// The nearest one after `from`, or before it, going round at the ends.
    pub fn next(&self, from: Option<NodeId>, forwards: bool) -> Option<NodeId> {
        let (before, after) = match forwards {
            true => self.calls.split_at(self.calls.partition_point(|&call| Some(call) <= from)),
            false => self.calls.split_at(self.calls.partition_point(|&call| Some(call) < from)),
        };
        if forwards { after.first().or(before.first()) } else { before.last().or(after.last()) }.copied()
    }
}

impl Reading {
    /// This may take as long as reading the run.
    pub fn search(&self, case: &Case, wanted: &Wanted) -> Matches {
        let (tree, program) = (&self.tree, &case.spectrum.program);
        match *wanted {
            Wanted::Method(method) => Matches { calls: tree.calls_of(method).to_vec(), note: None },
            Wanted::Line(line) => {
                let method = program.method_of(line);
                let calls = tree.calls_of(method).iter().copied().filter(|&call| tree.route(call).ran(line));
                let is_long = program.lines_of(method).len() > u64::BITS as usize;
                let note =
                    is_long.then(|| "The method is long, so some may not have run the line.".to_owned());
                Matches { calls: calls.collect(), note }
            }
            Wanted::Text(ref text) => self.search_for(case, &text.trim().to_lowercase()),
        }
    }

    fn search_for(&self, case: &Case, text: &str) -> Matches {
        let holds = |words: &String| words.to_lowercase().contains(text);
        let named =
            case.spectrum.program.methods().iter().enumerate().filter(|it| holds(&display_name(it.1)));
        let mut calls = Vec::from_iter(named.flat_map(|(method, _)| self.tree.calls_of(method)).copied());
        calls.extend(self.recorded(case).into_iter().filter_map(|(node, candidate)| {
            let mut values = case.call(candidate)?.values.iter();
            values.any(|value| holds(&value.short) || value.full.iter().any(holds)).then_some(node)
        }));
        let note = match self.load_trace(case) {
            Ok(trace) => {
                let mut found = (0..trace.calls.len() as CallId).filter(|&call| {
                    let summary = trace.summary(call);
                    summary.arguments.iter().chain(&summary.returned).chain(&summary.threw).any(holds)
                });
                calls.extend(found.by_ref().take(MOST_BY_VALUE).filter_map(|it| trace.node(&self.tree, it)));
                let has_more = found.next().is_some();
                has_more.then(|| format!("Only the first {MOST_BY_VALUE} with such a value are among them."))
            }
            Err(_) => Some("Only the values of recorded calls were searched.".to_owned()),
        };
        calls.sort_unstable();
        calls.dedup();
        Matches { calls, note: note.or_else(|| self.notes().pop()) }
    }
}
