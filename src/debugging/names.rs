//! From what somebody typed to the call, the test, the methods or the value that they mean.

use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};

use super::Debugging;
use crate::case::call::Value;
use crate::run::{CallNames, NodeId, Tree};
use crate::session::Verdict;
use crate::spectrum::{CandidateId, MethodId, Test};

const NEAR_MATCHES: usize = 5;

/// A call in a failing test's run, whether or not its values have been recorded.
#[derive(Clone)]
pub struct TreeCall {
    pub test: String,
    pub tree: Arc<Tree>,
    pub node: NodeId,
}

impl TreeCall {
    pub fn name(&self, names: &CallNames) -> String {
        names.of(&self.test, &self.tree, self.node)
    }
}

impl Debugging {
    pub fn call_names(&self) -> CallNames {
        CallNames::new(&self.case().spectrum.program)
    }

    /// The whole name of a candidate or of any call in a recorded run. A call's may lack its package or its test.
    pub fn find_name(&self, typed: &str) -> Result<String> {
        let spectrum = &self.case().spectrum;
        let respelt =
            |separator| typed.rsplit_once(separator).map(|(class, method)| format!("{class}::{method}"));
        let mut spellings = [Some(typed.to_owned()), respelt('#'), respelt('.')].into_iter().flatten();
        if let Some(found) = spellings.find(|spelling| self.candidate_named(spelling).is_some()) {
            return Ok(found);
        }
        if spectrum.tests.iter().any(|test| test.name == typed) {
            bail!("{typed} is a test whose outcome is known, not a candidate. --candidates can make it one");
        }
        let (names, calls) = (self.call_names(), self.tree_calls(typed)?);
        let recorded = (0..spectrum.candidates.len()).filter(|&id| self.case().call_or_step(id).is_some());
        let recorded =
            recorded.map(|id| spectrum.candidates[id].name.clone()).filter(|it| ends_in(it, typed));
        let mut found = Vec::from_iter(calls.iter().map(|call| call.name(&names)).chain(recorded));
        found.sort();
        found.dedup();
        match found.len() {
            0 => Err(self.no_such_call(typed, &names)),
            1 => Ok(found.remove(0)),
            _ => bail!("several tests make a call named {typed}. Give one of {}", found.join(", ")),
        }
    }

    /// Where the call stands in its run.
    pub fn tree_call(&self, name: &str) -> Result<TreeCall> {
        let call = self.tree_calls(name)?.into_iter().find(|call| name.starts_with(&call.test));
        call.ok_or_else(|| anyhow!("the case holds no run with {name} in it. {}", Self::HOW_TO_GET_RUNS))
    }

    pub const HOW_TO_GET_RUNS: &str =
        "`fdg collect` records runs in the case's folder, with the generator `calls`";

    fn tree_calls(&self, typed: &str) -> Result<Vec<TreeCall>> {
        let (test_part, call_part) =
            typed.rsplit_once('/').map_or((None, typed), |(test, call)| (Some(test), call));
        let (names, mut found) = (self.call_names(), Vec::new());
        for run in self.whole_case().spectrum.runs.iter().filter(|_| call_part.contains('#')) {
            if test_part.is_none_or(|part| ends_in(&run.test, part))
                && let Some(tree) = self.case().tree(&run.test)?
                && let Some(node) = names.find(&run.test, &tree, &format!("{}/{call_part}", run.test))
            {
                found.push(TreeCall { test: run.test.clone(), tree, node });
            }
        }
        Ok(found)
    }

    /// With the same call of each method that was called, or its last, among the near matches.
    fn no_such_call(&self, typed: &str, names: &CallNames) -> anyhow::Error {
        let ordinal = typed.rsplit_once('#').and_then(|(_, ordinal)| ordinal.parse().ok()).unwrap_or(1_usize);
        let mut known = Vec::new();
        let case = self.whole_case();
        for run in &case.spectrum.runs {
            let Ok(Some(tree)) = case.tree(&run.test) else { continue };
            let calls = (0..case.spectrum.program.methods().len()).map(|method| tree.calls_of(method));
            let alike = calls.filter_map(|calls| calls.get(ordinal.saturating_sub(1)).or(calls.last()));
            known.extend(alike.map(|&node| names.of(&run.test, &tree, node)));
        }
        let has_trees = !known.is_empty();
        let candidates = case.spectrum.candidates.iter().enumerate();
        known.extend(
            candidates
                .filter(|&(id, _)| !has_trees || case.call(id).is_none())
                .map(|(_, it)| it.name.clone()),
        );
        anyhow!("no candidate is named {typed}{}", nearest(typed, known.iter().map(String::as_str)))
    }

    /// Its name may lack its package.
    pub fn find_failing_test(&self, typed: &str) -> Option<&Test> {
        let mut tests = self.whole_case().spectrum.failing_tests();
        tests.find(|test| ends_in(&test.name, typed))
    }

    /// `max`, `B.max`, `a.B.max` or `a.B#max`, with its overloads; `B.max~2` is the second alone, and `B.new` a constructor.
    pub fn find_methods(&self, typed: &str) -> Result<Vec<MethodId>> {
        let (names, methods) = (self.call_names(), self.case().spectrum.program.methods());
        let typed = &typed.replace("::", ".").replace('#', ".").replace("<init>", "new").replace('$', ".");
        let qualified = Vec::from_iter(methods.iter().enumerate().map(|(id, method)| {
            let package = &method.class[..method.class.rfind('.').map_or(0, |dot| dot + 1)];
            format!("{package}{}", names.of_method(id)).replace('$', ".")
        }));
        let is_meant =
            |name: &str| ends_in(name, typed) || name.rsplit_once('~').is_some_and(|it| ends_in(it.0, typed));
        let found = Vec::from_iter((0..methods.len()).filter(|&id| is_meant(&qualified[id])));
        let all = (0..methods.len()).map(|id| names.of_method(id));
        ensure!(!found.is_empty(), "no method is named {typed}{}", nearest(typed, all));
        Ok(found)
    }

    /// A value of a recorded call, or a part of one, and its own parts.
    pub fn find_value(&self, candidate: CandidateId, path: &str) -> Result<(Value, Vec<Value>)> {
        let name = &self.case().spectrum.candidates[candidate].name;
        let rows = self.case().call(candidate).map_or(&[][..], |call| &call.values);
        ensure!(
            rows.iter().any(|row| !row.path.is_empty()),
            "{name} has no value with a path: it is a test, shows no value, or was recorded by an earlier release"
        );
        let values = self.case().values(candidate)?;
        let parts = |path: &str| values.as_ref().and_then(|values| values.parts(path)).unwrap_or_default();
        // What lies along the path, or beside it, is what a mistake is likeliest to have meant.
        let ends = path.match_indices(['.', '[', '(']).map(|(end, _)| end);
        let known = Vec::from_iter(rows.iter().cloned().chain(ends.flat_map(|end| parts(&path[..end]))));
        if let Some(found) = known.iter().find(|value| value.path == path) {
            return Ok((found.clone(), parts(path)));
        }
        // A call's rows name the fields that it read, and not always the object that has them.
        match values.as_ref().and_then(|values| values.find(path)) {
            Some((role, _)) => {
                let (name, short) = (path.to_owned(), "…".to_owned());
                Ok((Value { role, path: name.clone(), name, short, full: None }, parts(path)))
            }
            None => bail!(
                "{name} has no value at {path}{}",
                nearest(path, known.iter().map(|it| it.path.as_str()))
            ),
        }
    }

    /// Fails unless the path names a value that this verdict can be about.
    pub(super) fn check_pointing(&self, candidate: CandidateId, verdict: Verdict, path: &str) -> Result<()> {
        let is_made = || {
            path == super::reading::MISSING && self.case().call(candidate).is_some()
                || self.has_step(&self.case().spectrum.candidates[candidate].name, path)
        };
        let is_output = verdict == Verdict::Incorrect && is_made()
            || self.find_value(candidate, path)?.0.role.is_output();
        match (verdict, is_output) {
            (Verdict::Incorrect, true) | (Verdict::WrongInput, false) => Ok(()),
            (Verdict::Incorrect, false) => {
                bail!("{path} is an input of the call. If it is wrong, answer wrong-input")
            }
            (Verdict::WrongInput, true) => bail!("the call made {path}. If it is wrong, answer incorrect"),
            _ => bail!("a value can be pointed at only with incorrect or wrong-input"),
        }
    }
}

/// Whether `end` is the name without its package, or without its test.
fn ends_in(name: &str, end: &str) -> bool {
    name.strip_suffix(end).is_some_and(|start| start.is_empty() || start.ends_with(['.', '/', ':']))
}

/// The end of a sentence: the few names that are most like the typed one, which may be only an end of one.
fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    let distance = |name: &str| {
        let end = name.char_indices().rev().take(typed.chars().count()).last().map_or(0, |(at, _)| at);
        let shared = name.bytes().zip(typed.bytes()).take_while(|(one, other)| one == other).count();
        let is_held = name.contains(typed.rsplit_once('#').map_or(typed, |(method, _)| method));
        let edits = strsim::levenshtein(&name[end..], typed).min(strsim::levenshtein(name, typed));
        (!is_held, edits, std::cmp::Reverse(shared))
    };
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|&name| (distance(name), name));
    names.dedup();
    match &names[..names.len().min(NEAR_MATCHES)] {
        [] => ": the case has none".to_owned(),
        [only] => format!(". The nearest is {only}"),
        [first, rest @ ..] => format!(". The nearest is {first}, and then {}", rest.join(", ")),
    }
}
