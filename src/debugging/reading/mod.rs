//! A failing test's run as somebody reads it: its calls and its steps, in a few words each.

mod beside;
mod conclusion;
mod names;
mod rounds;
mod search;
mod suspicion;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result};

pub use self::beside::Beside;
pub use self::names::display_name;
pub use self::rounds::Rounds;
pub use self::search::{Matches, Wanted};
pub use self::suspicion::Suspicion;
use crate::case::Case;
use crate::case::call::{RecordedCall, Role};
use crate::plural::counted;
use crate::run::steps::{CallId, Trace};
use crate::run::{Ending, Folds, NodeId, Tree};
use crate::spectrum::{CandidateId, Method};

/// The path of what a call should have done besides.
pub const MISSING: &str = "missing";

pub struct Reading {
    pub test: String,
    pub tree: Arc<Tree>,
    pub folds: Arc<Folds>,
    trace: OnceLock<Arc<Trace>>,
    /// Finding a call in the trace costs as much as the call is deep.
    glances: Mutex<HashMap<NodeId, Option<Glance>>>,
}

/// A call of the run, however it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    Test,
    Node(NodeId),
    Traced(CallId),
}

/// A call's values, each in a few words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glance {
    /// `None` where they were not seen.
    pub arguments: Option<Vec<String>>,
    /// What it returned, threw or changed.
    pub outcome: Option<(Role, String)>,
}

impl Glance {
    pub fn of(call: &RecordedCall) -> Self {
        let arguments = call.with_role(Role::Given).map(|value| value.short.clone()).collect();
        let outcome = call.values.iter().find(|value| value.role.is_output());
        Self { arguments: Some(arguments), outcome: outcome.map(|value| (value.role, value.text())) }
    }
}

impl Reading {
    /// This reads and indexes the whole run. Nothing else here takes long, unless it says so.
    pub fn open(case: &Case, test: &str) -> Result<Self> {
        let tree = case.tree(test)?.context("This case holds no recorded run of that test")?;
        tree.calls_of(0);
        let folds = Arc::new(Folds::new(Arc::clone(&tree), &case.spectrum.program));
        Ok(Self { test: test.to_owned(), tree, folds, trace: OnceLock::new(), glances: Mutex::default() })
    }

    /// `None` until [`Self::load_trace`] has found one.
    pub fn trace(&self) -> Option<&Arc<Trace>> {
        self.trace.get()
    }

    /// The first time that there is one, this takes long.
    pub fn load_trace(&self, case: &Case) -> Result<&Arc<Trace>> {
        if let Some(trace) = self.trace() {
            return Ok(trace);
        }
        let trace = case.trace(&self.test)?.context("The steps of this run have not been recorded")?;
        // The first search builds its index.
        self.tree.nodes().take(1).for_each(|node| _ = trace.find(&self.tree, node));
        Ok(self.trace.get_or_init(|| trace))
    }

    /// As long as [`Self::load_trace`].
    pub fn traced(&self, case: &Case, spot: Spot) -> Result<(&Arc<Trace>, CallId)> {
        let trace = self.load_trace(case)?;
        let call = match spot {
            Spot::Test => trace.test_body().context("The test's own steps were not seen")?,
            Spot::Node(node) => trace.find(&self.tree, node).context("This call has no steps")?,
            Spot::Traced(call) => call,
        };
        Ok((trace, call))
    }

    /// Those of its calls that are candidates.
    pub fn recorded(&self, case: &Case) -> HashMap<NodeId, CandidateId> {
        let node = |id| case.call(id).filter(|call| call.test == self.test)?.node;
        let nodes = (0..case.spectrum.candidates.len()).filter_map(|id| Some((node(id)?, id)));
        nodes.filter(|(node, _)| self.tree.nodes().contains(node)).collect()
    }

    /// From the trace, where that has the very same call.
    pub fn glance(&self, node: NodeId) -> Glance {
        let known = self.trace().and_then(|trace| {
            let mut glances = self.glances.lock().unwrap_or_else(PoisonError::into_inner);
            let find = || {
                let call = trace.find(&self.tree, node).ok()?;
                let summary = trace.summary(call);
                let threw = summary.threw.map(|it| (Role::Threw, it));
                Some(Glance {
                    arguments: (!trace.call(call).is_partial).then_some(summary.arguments),
                    outcome: threw.or(summary.returned.map(|it| (Role::Returned, it))),
                })
            };
            glances.entry(node).or_insert_with(find).clone()
        });
        let threw = self.tree.route(node).ending == Ending::Threw;
        known.unwrap_or_else(|| Glance {
            arguments: None,
            outcome: threw.then(|| (Role::Threw, String::new())),
        })
    }

    /// A traced call's method, which may be one of the tests', and its name.
    pub fn method_of(&self, case: &Case, trace: &Trace, call: CallId) -> (Method, String) {
        let traced = trace.method(call);
        let method = traced.id.and_then(|id| case.spectrum.program.methods().get(id)).cloned();
        let method = method.unwrap_or_else(|| Method {
            class: traced.class.clone(),
            name: traced.name.clone(),
            descriptor: traced.descriptor.clone(),
            file: traced.file.clone(),
            ..Method::default()
        });
        let name = names::in_run_of(&self.test, &method);
        (method, name)
    }

    /// What was left out.
    pub fn notes(&self) -> Vec<String> {
        let left_out = usize::try_from(self.tree.left_out()).unwrap_or(usize::MAX);
        let calls =
            (left_out > 0).then(|| format!("The run is long: {} left out.", counted(left_out, "call")));
        calls.into_iter().chain(self.trace().into_iter().flat_map(|trace| trace.notes())).collect()
    }
}
