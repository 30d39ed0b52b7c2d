//! Carries answers over from a case that holds its calls only as text, as the first releases wrote them.
//!
//! Such an answer is tied to a hash of that text. Before the case is replaced, each call's hash is noted with its
//! words. A call that is recorded under the same name, and has all those words, goes by that hash too.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Case;
use super::call::{RecordedCall, Role};
use super::run_store::NewCall;

/// They joined values in that text, and are no part of any.
const JOINING: [&str; 14] = [
    "more",
    "added",
    "removed",
    "appended",
    "at",
    "size",
    "chars",
    "bytes",
    "zeros",
    "this",
    "result",
    "null",
    "detailMessage",
    "u0000",
];

/// By name: the hash of the call's text, and hashes of its words.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct WordedCalls(BTreeMap<String, (String, BTreeSet<u32>)>);

impl WordedCalls {
    pub fn of(case: &Case) -> Self {
        let calls = case
            .spectrum
            .candidates
            .iter()
            .enumerate()
            .filter_map(|(id, it)| Some((&it.name, case.call(id)?)));
        let worded = calls.filter(|(_, call)| call.fingerprint.is_none());
        let noted = |call: &RecordedCall| {
            // Those that stand for several rows, and buffers and streams, are now shown in other terms.
            let rows = call.values.iter().filter(|row| {
                !row.short.starts_with('…') && !row.short.contains('‹') && !row.short.contains("\\u00")
            });
            (call.text_fingerprint(), rows.flat_map(|row| words(row.role, &row.short)).collect())
        };
        Self(worded.map(|(name, call)| (name.clone(), noted(call))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = String> + use<> {
        Vec::from_iter(self.0.keys().cloned()).into_iter()
    }

    /// The hash that answers about this call were saved with, if it still has the values that it had.
    pub fn fingerprint_of(&self, new: &NewCall) -> Option<String> {
        let (fingerprint, old) = self.0.get(&new.name)?;
        let rows = new.call.values.iter().flat_map(|row| {
            [&row.short, &row.name].into_iter().chain(&row.full).flat_map(|text| words(row.role, text))
        });
        // Bytes were shown in decimal.
        let bytes = (0..new.values.nodes.len())
            .filter(|&at| new.values.class_name(at) == "[B")
            .flat_map(|at| new.values.primitives(at));
        let bytes = Vec::from_iter(bytes).join(" ");
        let rows = rows.chain(new.call.values.iter().flat_map(|row| words(row.role, &bytes)));
        old.is_subset(&rows.collect()).then(|| fingerprint.clone())
    }
}

/// Hashed, since the text may hold a secret that is masked today. A word that was cut is left out.
fn words(role: Role, text: &str) -> Vec<u32> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"…-".contains(c));
    let mut words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    // "… 3 more" counts what the wording left out.
    (1..words.len()).rev().for_each(|at| {
        words[at] = if words[at - 1] == "…" || words[at - 1].ends_with('…') { "…" } else { words[at] }
    });
    let is_whole_result = |word: &str| role == Role::Returned && word == text;
    let kept = words
        .into_iter()
        .filter(|word| !word.contains('…') && (!JOINING.contains(word) || is_whole_result(word)));
    let hash = |word| {
        Sha256::digest(format!("{}{word}", role.word()))[..4]
            .iter()
            .fold(0, |sum, &byte| sum << 8 | u32::from(byte))
    };
    kept.map(hash).collect()
}
