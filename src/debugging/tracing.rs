//! From a call's name to its steps, and to where its values came from.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::{Debugging, Suspect};
use crate::export::Level;
use crate::java::readable_names;
use crate::run::steps::{CallId, Chain, Trace};
use crate::run::{CallNames, Tree};

/// A call in the trace of its run, or the body of a test.
pub struct TracedCall {
    pub test: String,
    tree: Arc<Tree>,
    pub trace: Arc<Trace>,
    pub call: CallId,
}

impl TracedCall {
    /// The name of another call of the same run. For a method of the tests, it is the test's.
    pub fn name_of(&self, names: &CallNames, call: CallId) -> String {
        let node = self.trace.node(&self.tree, call);
        node.map_or_else(|| self.test.clone(), |node| names.of(&self.test, &self.tree, node))
    }
}

impl Debugging {
    /// The whole name of a call, or of a failing test. Without one, the first test whose run is recorded.
    pub fn find_call_or_test(&self, typed: Option<&str>) -> Result<String> {
        let Some(typed) = typed else {
            let spectrum = &self.case().spectrum;
            let first = spectrum
                .failing_tests()
                .min_by_key(|test| spectrum.runs.iter().all(|run| run.test != test.name));
            return Ok(first.context("no test fails")?.name.clone());
        };
        if let Some(test) = self.find_failing_test(typed) {
            return Ok(test.name.clone());
        }
        self.find_name(typed).or_else(|error| self.call_of_suspect(typed).ok_or(error))
    }

    /// A method's name, as the ranking gives it or without its parameters, stands for the call most worth seeing.
    fn call_of_suspect(&self, typed: &str) -> Option<String> {
        let spectrum = &self.case().spectrum;
        let methods = self.find_methods(typed).unwrap_or_default();
        let names = readable_names(spectrum.program.methods());
        let is_meant = |it: &Suspect| methods.contains(&it.method) || names[it.method] == typed;
        let call = self.suspects(Level::Method).filter(is_meant).find_map(|suspect| suspect.call)?;
        Some(spectrum.candidates[call].name.clone())
    }

    /// Starts the recording of what the case lacks of this call or test: its values, and the steps of its run.
    pub fn record_in_full(&mut self, name: &str) {
        let test = self.test_of(name).filter(|test| !matches!(self.case().trace(test), Ok(Some(_))));
        let call = self.find_failing_test(name).is_none().then(|| name.to_owned());
        self.record(call.into_iter().chain(test));
    }

    fn test_of(&self, name: &str) -> Option<String> {
        let is_its = |test: &&String| {
            name.strip_prefix(*test).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        self.whole_case()
            .spectrum
            .failing_tests()
            .map(|test| &test.name)
            .filter(is_its)
            .max_by_key(|test| test.len())
            .cloned()
    }

    /// The error says why there are no steps.
    pub fn traced(&self, name: &str) -> Result<TracedCall> {
        let test = self.test_of(name).with_context(|| format!("{name} is no call of a failing run"))?;
        let (trace, tree) = self.case().trace(&test)?.zip(self.case().tree(&test)?).with_context(|| {
            let why = self.refusal(&test).unwrap_or("its values could not be followed");
            format!("the case holds no steps of {test}: {why}")
        })?;
        let call = match name == test {
            true => trace.test_body().context("the test's own method was not seen")?,
            false => trace.find(&tree, self.tree_call(name)?.node)?,
        };
        Ok(TracedCall { test, tree, trace, call })
    }

    /// Where the value came from, or with `writes` every write to it. Without a path, it is what failed the test.
    pub fn origin(&self, name: &str, path: Option<&str>, writes: bool) -> Result<(TracedCall, Chain)> {
        // The recorded values know the near matches, and that a field which was never set exists.
        if let (Some(candidate), Some(path)) =
            (self.candidate_named(name), path.filter(|path| !is_step(path)))
        {
            let is_absence = ["result", "thrown"].contains(&path);
            self.find_value(candidate, path)
                .map(drop)
                .or_else(|error| if is_absence { Ok(()) } else { Err(error) })?;
        }
        let traced = self.traced(name)?;
        let chain = match path {
            None if name == traced.test => traced.trace.failure_origin(),
            None if traced.trace.summary(traced.call).threw.is_some() => {
                traced.trace.origin(traced.call, "thrown")?
            }
            None => traced.trace.origin(traced.call, "result")?,
            Some(path) if writes => traced.trace.writes(traced.call, path)?,
            Some(path) => traced.trace.origin(traced.call, path)?,
        };
        Ok((traced, chain))
    }

    /// Whether the path names a step of this call's own body.
    pub(super) fn has_step(&self, name: &str, path: &str) -> bool {
        let has = |traced: TracedCall| {
            traced
                .trace
                .body(traced.call)
                .lines
                .iter()
                .flat_map(|line| &line.values)
                .any(|it| it.path == path)
        };
        is_step(path) && self.traced(name).is_ok_and(has)
    }
}

fn is_step(path: &str) -> bool {
    path.starts_with("step:")
}
