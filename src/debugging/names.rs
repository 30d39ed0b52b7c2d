//! From what somebody typed to the call or test that they mean.

use anyhow::{Result, bail};

use super::Debugging;
use crate::spectrum::CandidateId;

const NEAR_MATCHES: usize = 5;

impl Debugging {
    /// By its name, or by an end of it that no other has.
    pub fn find_candidate(&self, typed: &str) -> Result<CandidateId> {
        let spectrum = &self.case().spectrum;
        let names = || spectrum.candidates.iter().map(|candidate| candidate.name.as_str());
        let respelt =
            |separator| typed.rsplit_once(separator).map(|(class, method)| format!("{class}::{method}"));
        let mut spellings = [Some(typed.to_owned()), respelt('#'), respelt('.')].into_iter().flatten();
        if let Some(found) = spellings.find_map(|spelling| names().position(|name| name == spelling)) {
            return Ok(found);
        }
        if spectrum.tests.iter().any(|test| test.name == typed) {
            bail!("{typed} is a test whose outcome is known, not a candidate. --candidates can make it one");
        }
        let calls =
            names().enumerate().filter(|&(id, name)| self.case().call(id).is_some() && ends_in(name, typed));
        if let [(found, _)] = Vec::from_iter(calls)[..] {
            return Ok(found);
        }
        match &nearest(typed, names())[..] {
            [] => bail!("no candidate is named {typed}: the case has none"),
            [first] => bail!("no candidate is named {typed}. The nearest is {first}"),
            [first, rest @ ..] => {
                bail!("no candidate is named {typed}. The nearest is {first}, and then {}", rest.join(", "))
            }
        }
    }
}

/// Whether `end` is the name without its package, or without its test.
pub fn ends_in(name: &str, end: &str) -> bool {
    name.strip_suffix(end).is_some_and(|start| start.is_empty() || start.ends_with(['.', '/', ':']))
}

/// The few names that are most like the typed one, which may be only an end of one.
pub fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let distance = |name: &str| {
        let end = name.char_indices().rev().take(typed.chars().count()).last().map_or(0, |(at, _)| at);
        (strsim::levenshtein(&name[end..], typed), strsim::levenshtein(name, typed))
    };
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|name| distance(name));
    names.dedup();
    names.truncate(NEAR_MATCHES);
    names
}
