//! A call's old outcome, in a few words.

use crate::case::call::{Role, Value};

/// What a call did in the old version that it does not do now.
pub fn in_words(before: &[Value], now: &[Value]) -> String {
    let only_in = |one: &[Value], other: &[Value]| {
        let is_shared =
            |it: &Value| other.iter().any(|o| (o.role, &o.name, &o.short) == (it.role, &it.name, &it.short));
        let own = one.iter().filter(|it| it.role >= Role::Mock && !is_shared(it));
        own.min_by_key(|it| it.role == Role::Mock).cloned()
    };
    let has = |values: &[Value], role| values.iter().any(|value| value.role == role);
    match (only_in(before, now), only_in(now, before)) {
        (Some(old), _) => match old.role {
            Role::Returned if has(now, Role::Returned) => format!("was {}", old.short),
            Role::Mock => format!("called {}", old.text()),
            role => format!("{} {}", role.word(), old.text()),
        },
        _ if before.is_empty() && (has(now, Role::Given) || has(now, Role::Returned)) => {
            "did not end".to_owned()
        }
        (None, Some(Value { role: Role::Threw, .. })) => "did not throw".to_owned(),
        (None, Some(Value { role: Role::Changed, name, .. })) => format!("did not change {name}"),
        (None, Some(Value { role: Role::Mock, name, .. })) => format!("did not call {name}"),
        (None, _) => "did otherwise".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_outcome_is_told_by_what_differs() {
        let value = |role, name: &str, short: &str| Value {
            role,
            name: name.into(),
            short: short.into(),
            ..Value::default()
        };
        let [four, five] = ["4", "5"].map(|short| value(Role::Returned, "", short));
        let (threw, counts) = (value(Role::Threw, "", "Error"), value(Role::Changed, "count", "1 → 2"));
        for (before, now, words) in [
            (vec![four.clone()], vec![five.clone()], "was 4"),
            (vec![four.clone()], vec![threw.clone()], "returned 4"),
            (vec![four.clone()], vec![four, counts.clone()], "did not change count"),
            (vec![counts], vec![], "changed count: 1 → 2"),
            (vec![], vec![threw], "did not throw"),
            (vec![], vec![five], "did not end"),
        ] {
            assert_eq!(in_words(&before, &now), words);
        }
    }
}
