//! Which candidate a saved answer is about. Stored answers depend on these keys, so they must never change.

use std::collections::{HashMap, HashSet};

use super::journal::{Answer, TestKey};
use crate::case::{Case, Question};
use crate::java::body_fingerprint;
use crate::session::Verdict;
use crate::spectrum::{CandidateId, Method};

/// What a new answer is saved under.
pub fn key_of(case: &Case, candidate: CandidateId) -> TestKey {
    TestKey {
        test: case.spectrum.candidates[candidate].name.clone(),
        body: bodies(case, candidate).swap_remove(0),
    }
}

/// Every fingerprint that an answer about it may have been saved under, today's first.
fn bodies(case: &Case, candidate: CandidateId) -> Vec<Option<String>> {
    match case.question(candidate) {
        Some(Question::Test(script)) => vec![Some(body_fingerprint(&script.test.source))],
        Some(Question::Call(call)) => call
            .fingerprint
            .iter()
            .cloned()
            .chain([call.text_fingerprint()])
            .chain(call.earlier.clone())
            .map(Some)
            .collect(),
        Some(Question::Step(step)) => vec![Some(step.text_fingerprint())],
        None => vec![None],
    }
}

/// For a call, its method.
pub fn method_of(case: &Case, candidate: CandidateId) -> Option<String> {
    let Method { class, name, descriptor, .. } = case.spectrum.program.method(case.called_method(candidate)?);
    Some(format!("{class}#{name}{descriptor}"))
}

/// One for each answer; `None` where its test has changed or gone.
pub fn candidates_of(given: &[Answer], case: &Case) -> Vec<Option<CandidateId>> {
    let names: HashSet<&str> = given.iter().map(|answer| answer.key.test.as_str()).collect();
    let mut found: HashMap<TestKey, CandidateId> = (case.spectrum.candidates.iter().enumerate())
        .filter(|(_, candidate)| names.contains(candidate.name.as_str()))
        .flat_map(|(id, it)| {
            bodies(case, id).into_iter().map(move |body| (TestKey { test: it.name.clone(), body }, id))
        })
        .collect();
    found.retain(|key, _| given.iter().any(|answer| answer.key == *key));

    let mut seen = HashSet::new();
    let latest = given.iter().rev().filter(|answer| seen.insert(&answer.key));
    let mut strays: Vec<&Answer> =
        latest.filter(|answer| answer.method.is_some() && !found.contains_key(&answer.key)).collect();
    // A skipped method takes any of its calls, so it chooses last.
    strays.sort_by_key(|answer| answer.whole_method);
    let mut calls: HashMap<String, Vec<CandidateId>> = HashMap::new();
    for id in (0..case.questions.len()).filter(|_| !strays.is_empty()) {
        if let Some(method) = method_of(case, id) {
            calls.entry(method).or_default().push(id);
        }
    }
    for answer in strays {
        let namesakes = answer.method.as_ref().and_then(|method| calls.get(method)).into_iter().flatten();
        let mut free = namesakes.filter(|&id| found.values().all(|taken| taken != id));
        if let Some(&id) = free.find(|&&id| carries_over(answer, case, id)) {
            found.insert(answer.key.clone(), id);
        }
    }
    given.iter().map(|answer| found.get(&answer.key).copied()).collect()
}

/// An edit renumbers calls, and the same values deserve the same answer. But an input is wrong only for its test.
fn carries_over(answer: &Answer, case: &Case, call: CandidateId) -> bool {
    let is_same_test =
        || case.call(call).is_some_and(|it| answer.key.test.starts_with(&format!("{}/", it.test)));
    answer.whole_method
        || bodies(case, call).contains(&answer.key.body)
            && (answer.verdict != Verdict::WrongInput || is_same_test())
}

#[cfg(test)]
mod tests {
    use crate::case::call::{RecordedCall, Role, Value};

    #[test]
    fn a_calls_fingerprint_never_changes() {
        let value =
            Value { role: Role::Returned, name: String::new(), short: "29".into(), ..Value::default() };
        let call = RecordedCall { values: vec![value], ..RecordedCall::default() };
        // printf '8:returned0:2:290:' | sha256sum
        assert_eq!(call.text_fingerprint(), "c5262e132c463346707e1fa2638c973c");
    }
}
