//! After an edit: what the calls that were answered Incorrect do now.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;

use super::LONGEST_RUN;
use super::messages::{CallId, Captured};
use super::probes::Probes;
use super::recorder::Recorder;
use crate::case::Case;
use crate::case::call::{RecordedCall, Role, Value};
use crate::collect::live::{AnswerNow, Does};
use crate::collect::os::digest::Digest;
use crate::collect::questions::subject::Subject;

/// An edit may add or remove calls, so this many on each side of the old one are looked at.
const NEIGHBOURS: u64 = 24;

/// One result for each of `names` that is a call. `subject` is the edited program.
pub fn recheck(subject: &Subject, case: &Case, names: &[String]) -> Result<Vec<AnswerNow>> {
    let mut by_test: BTreeMap<&str, Vec<(&str, &RecordedCall)>> = BTreeMap::new();
    for script in case.scripts.iter().flatten().filter(|script| names.contains(&script.test.name)) {
        if let Some(call) = &script.call {
            by_test.entry(&call.test).or_default().push((&script.test.name, call));
        }
    }
    let probes = Arc::new(Probes::new(subject));
    let mut rechecks = Vec::new();
    for (test, calls) in by_test {
        let id_of = |name: &str| probes.names.find(name.strip_prefix(test)?.strip_prefix('/')?);
        let near = |CallId { method, ordinal }| {
            let ordinals = ordinal.saturating_sub(NEIGHBOURS).max(1)..=ordinal.saturating_add(NEIGHBOURS);
            ordinals.map(move |ordinal| CallId { method, ordinal })
        };
        let wishes = Vec::from_iter(calls.iter().filter_map(|(name, _)| id_of(name)).flat_map(near));
        let captured = Recorder::start(subject, Arc::clone(&probes), test, LONGEST_RUN)
            .and_then(|mut recorder| recorder.capture("1:", &wishes, &[]));
        subject.toolchain.children.check()?;
        rechecks.extend(calls.into_iter().map(|(name, before)| {
            let now = captured.as_ref().map(|(capture, _)| same_call(&capture.calls, id_of(name)?, before));
            let (does, words) = match now {
                Ok(Some(now)) => compare(&before.values, &now.values),
                Ok(None) => (Does::Gone, "is no longer made with these inputs".to_owned()),
                Err(error) => (Does::Crashed, format!("{error:#}")),
            };
            let now = now.ok().flatten();
            let returned = now.and_then(|now| now.values.iter().find(|it| it.role == Role::Returned));
            let literal = returned.zip(now).map(|(value, now)| {
                if now.java[0].is_empty() {
                    value.full.as_ref().unwrap_or(&value.short)
                } else {
                    &now.java[1]
                }
                .clone()
            });
            let fingerprint = Digest::of(now.map(|now| &now.values));
            AnswerNow { test: name.to_owned(), expected: None, does, words, literal, fingerprint }
        }));
    }
    Ok(rechecks)
}

/// The nearest call with the same arguments, and the same values in the fields that both read.
fn same_call<'a>(calls: &'a [Captured], id: CallId, before: &RecordedCall) -> Option<&'a Captured> {
    let whole = |value: &'a Value| value.full.as_ref().unwrap_or(&value.short);
    let is_alike = |now: &'a Value| {
        let old = before.with_role(now.role).find(|old| old.name == now.name && !old.name.is_empty());
        now.role > Role::Read
            || old.is_none_or(|old| old.short == now.short || old.full.as_ref() == Some(whole(now)))
    };
    let alike = calls.iter().filter(|call| call.id.method == id.method && call.values.iter().all(is_alike));
    alike.min_by_key(|call| call.id.ordinal.abs_diff(id.ordinal))
}

fn compare(before: &[Value], now: &[Value]) -> (Does, String) {
    let effects =
        |values: &[Value]| Vec::from_iter(values.iter().filter(|it| it.role >= Role::Mock).cloned());
    let (before, now) = (effects(before), effects(now));
    let news = Vec::from_iter(now.iter().filter(|value| !before.contains(value)));
    let told =
        news.iter().copied().chain(&now).find(|value| value.role.is_output()).or(news.first().copied());
    let does = told.map_or("returns normally".to_owned(), |value| match value.role {
        Role::Returned => format!("returns {}", value.short),
        Role::Threw => format!("throws {}", value.short),
        Role::Mock => format!("calls {}", value.name),
        _ => format!("changes {}", value.text()),
    });
    (if before == now { Does::TheSame } else { Does::Otherwise }, does)
}
