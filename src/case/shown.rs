//! What the model may know of a call's text: which calls read alike, and which values they have in common.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::call::{RecordedCall, Role, Value};
use crate::spectrum::Shown;

/// A shorter value, such as `0` or `true`, is given by too many calls to name its source.
const SHORTEST_TELLING: usize = 6;

/// `text` is all that a glance at the call shows.
pub fn shown(call: &RecordedCall, text: &str) -> Shown {
    let outcome = call.values.iter().find(|it| matches!(it.role, Role::Returned | Role::Threw));
    let values = |is_output: bool| {
        let values = call.values.iter().filter(|it| it.role.is_output() == is_output);
        values.flat_map(tokens).map(|token| FxBuildHasher.hash_one(token)).collect()
    };
    Shown {
        text: (!text.is_empty()).then(|| FxBuildHasher.hash_one((call.method, text))),
        outcome: outcome.map(|it| FxBuildHasher.hash_one((it.role, &it.short, &it.full))),
        is_cut: text.contains('…'),
        overflows: outcome
            .is_some_and(|it| it.role == Role::Threw && it.short.contains("StackOverflowError")),
        takes: values(false),
        gives: values(true),
    }
}

/// What a value is known by in another call: its text, and each field of it as `name=value`.
fn tokens(value: &Value) -> Vec<String> {
    let latest = value.short.rsplit(" → ").next().unwrap_or_default();
    let mut tokens = Vec::from_iter((latest.len() >= SHORTEST_TELLING).then(|| latest.to_owned()));
    if let (Role::Read | Role::Changed, Some((_, field))) = (value.role, value.name.rsplit_once('.')) {
        tokens.push(format!("{field}={latest}"));
    }
    let fields = latest.split_once('{').and_then(|(_, rest)| rest.strip_suffix('}')).unwrap_or_default();
    tokens.extend(fields.split(", ").filter(|field| field.contains('=')).map(str::to_owned));
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(role: Role, name: &str, short: &str) -> Shown {
        let value = Value { role, name: name.into(), short: short.into(), ..Value::default() };
        shown(&RecordedCall { values: vec![value], ..RecordedCall::default() }, short)
    }

    #[test]
    fn a_field_that_is_read_is_known_from_the_object_that_was_made_or_the_change_that_set_it() {
        let read = of(Role::Read, "this.day", "29").takes;
        let gave_it = |source: Shown| read.iter().any(|it| source.gives.contains(it));
        assert!(gave_it(of(Role::Returned, "", "Day{month=2, day=29}")));
        assert!(gave_it(of(Role::Changed, "this.day", "28 → 29")));
        assert!(!gave_it(of(Role::Changed, "this.day", "29 → 1")));
        assert!(!gave_it(of(Role::Returned, "", "29")));
    }
}
