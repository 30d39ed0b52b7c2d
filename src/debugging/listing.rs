//! Some of the calls of the failing runs, a page at a time.

use anyhow::{Result, bail};

use super::{Debugging, TreeCall};
use crate::plural::counted;
use crate::run::NodeId;
use crate::run::steps::Summary;

/// Which calls.
#[derive(Clone, Copy)]
pub struct Listed<'a> {
    /// Those that this call or failing test made. Without it, those of every failing test.
    pub within: Option<&'a str>,
    /// Those of this method, at any depth.
    pub method: Option<&'a str>,
    pub from: usize,
    pub count: usize,
}

#[derive(Default)]
pub struct Page {
    pub calls: Vec<TreeCall>,
    /// How many come before, and after.
    pub beyond: (usize, usize),
    /// What is missing from the whole list.
    pub notes: Vec<String>,
}

impl Debugging {
    /// Starts the recording of a failing test that `listed` names and the case has no run of.
    pub fn record_run_for(&mut self, listed: Listed) {
        let test =
            listed.within.and_then(|typed| self.find_failing_test(typed)).map(|test| test.name.clone());
        let is_new = |test: &String| self.whole_case().spectrum.runs.iter().all(|run| run.test != *test);
        let test = test.filter(is_new);
        self.record(test);
    }

    /// In the order that they began.
    pub fn list_calls(&self, listed: Listed) -> Result<Page> {
        let methods = listed.method.map(|typed| self.find_methods(typed)).transpose()?;
        let (tests, caller) = match listed.within.map(|typed| (typed, self.find_failing_test(typed))) {
            None => (self.case().spectrum.failing_tests().map(|test| test.name.clone()).collect(), None),
            Some((_, Some(test))) => (vec![test.name.clone()], None),
            Some((typed, None)) => {
                let call = self.tree_call(&self.find_name(typed)?)?;
                (vec![call.test], Some(call.node))
            }
        };
        let (mut page, mut seen, mut unrecorded) = (Page::default(), 0, Vec::new());
        for test in &tests {
            let Some(tree) = self.case().tree(test)? else {
                unrecorded.push(test);
                continue;
            };
            let nodes: Vec<NodeId> = match (&methods, caller) {
                (None, None) => tree.roots().collect(),
                (None, Some(caller)) => tree.children(caller).collect(),
                (Some(methods), _) => {
                    let within = caller.map_or(tree.nodes(), |caller| caller + 1..tree.end(caller));
                    let all = methods.iter().flat_map(|&method| tree.calls_of(method)).copied();
                    let mut nodes = Vec::from_iter(all.filter(|node| within.contains(node)));
                    nodes.sort_unstable();
                    nodes
                }
            };
            let shown =
                nodes.iter().skip(listed.from.saturating_sub(seen)).take(listed.count - page.calls.len());
            page.calls.extend(shown.map(|&node| TreeCall { test: test.clone(), tree: tree.clone(), node }));
            seen += nodes.len();
            if tree.left_out() > 0 {
                page.notes
                    .push(format!("{test} runs long, and {} of its calls are left out.", tree.left_out()));
            }
        }
        if let Some(first) = unrecorded.first() {
            if unrecorded.len() == tests.len() {
                bail!(
                    "the case holds no run of {first}: {}",
                    self.refusal(first).unwrap_or(Self::HOW_TO_GET_RUNS)
                );
            }
            let others = counted(unrecorded.len(), "failing test");
            page.notes.push(format!(
                "No run is recorded of {others}, such as {first}. Name one in place of a call to record it."
            ));
        }
        page.beyond = (listed.from.min(seen), seen.saturating_sub(listed.from) - page.calls.len());
        Ok(page)
    }

    /// Its arguments and its result, where the steps of its run have them.
    pub fn traced_summary(&self, call: &TreeCall) -> Option<Summary> {
        let trace = self.case().trace(&call.test).ok()??;
        Some(trace.summary(trace.find(&call.tree, call.node).ok()?))
    }

    /// Starts the recording of those of the page's calls whose values are not known.
    pub fn record_values_for(&mut self, page: &Page) {
        let names = self.call_names();
        let is_unknown = |call: &&TreeCall| {
            self.candidate_named(&call.name(&names)).is_none() && self.traced_summary(call).is_none()
        };
        let unknown = Vec::from_iter(page.calls.iter().filter(is_unknown).map(|call| call.name(&names)));
        self.record(unknown);
    }
}
