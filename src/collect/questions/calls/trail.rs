//! Follows the value or exception that a failure reports back through the calls that handed it on.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::spectrum::TrailCall;

/// Takes every call that gave what is reported, with all its lines. The trail starts at the last of them, and goes
/// each time to the last that it made.
pub fn trail(mut reported: Vec<TrailCall>) -> Vec<TrailCall> {
    reported.sort_by_key(|call| (Reverse(call.span[1]), call.span[0]));
    let mut trail: Vec<TrailCall> = Vec::new();
    for call in reported {
        if trail.last().is_none_or(|outer| outer.span[0] < call.span[0]) {
            trail.push(call);
        }
    }
    trail.reverse();
    let mut seen = HashSet::new();
    trail.iter_mut().for_each(|call| call.lines.retain(|&(line, _)| seen.insert(line)));
    trail
}

/// What assertion libraries put before the value that they got. The last that is found counts.
const BEFORE_ACTUAL: [&str; 6] =
    ["but was", "but: was", "but found", "but got", "Expecting actual", "Actual:"];

/// Takes the class of the exception that a call threw, or else what its result prints as.
pub fn is_reported(message: &str, threw: Option<&str>, returned: Option<&str>) -> bool {
    if let Some(class) = threw {
        let mut words = message.split(|c: char| !c.is_alphanumeric());
        return words.any(|word| word == class);
    }
    let Some(value) = returned else {
        return false;
    };
    let start = BEFORE_ACTUAL.iter().filter_map(|words| Some(message.rfind(words)? + words.len())).max();
    let (Some(actual), value) = (start.map(|start| bare(&message[start..])), bare(value)) else {
        return false;
    };
    // A long value is shown without its middle, and so is a long text in JUnit's message.
    let ends =
        |text: &str, gap| Vec::from_iter(text.split(gap).filter(|end| end.len() >= 4).map(str::to_owned));
    let holds = |text: &str, ends: Vec<String>| !ends.is_empty() && ends.iter().all(|end| text.contains(end));
    !value.is_empty() && actual == value
        || value.contains('…') && holds(&actual, ends(&value, "…"))
        || actual.contains("...") && holds(&value, ends(&actual, "..."))
        || actual.strip_prefix(&value).is_some_and(|rest| !value.is_empty() && rest.starts_with("to"))
}

/// What the expected and the actual text both have just before they first differ. Empty where the message has neither.
pub fn before_difference(message: &str) -> &str {
    const ENOUGH: usize = 24;
    let texts = message.split_once("xpected").and_then(|(_, rest)| rest.split_once("but was"));
    let [expected, actual] = <[&str; 2]>::from(texts.unwrap_or_default())
        .map(|text| text.trim_start_matches([':', ' ', '\n', '<', '"', '.']));
    let same = expected.char_indices().zip(actual.chars()).find(|((_, one), other)| one != other);
    let same = expected[..same.map_or(0, |((at, _), _)| at)].trim_end_matches('[');
    &same[same.char_indices().rev().nth(ENOUGH).map_or(0, |(at, _)| at)..]
}

/// Without the quotes, brackets, escapes and spaces that each library adds in its own way.
fn bare(text: &str) -> String {
    let unescaped = text.replace("\\n", "").replace("\\r", "").replace("\\t", "");
    unescaped.chars().filter(|c| !c.is_whitespace() && !"\"'<>[]:\\".contains(*c)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_actual_value_is_found_as_each_library_words_it() {
        for message in [
            "org.junit.ComparisonFailure: expected:<a [c]> but was:<a [b]>",
            "org.opentest4j.AssertionFailedError: expected: <a c> but was: <a b>",
            "java.lang.AssertionError: \nExpected: is \"a c\"\n     but: was \"a b\"",
            "java.lang.AssertionError: expected [a c] but found [a b]",
            "java.lang.AssertionError: \nExpecting actual:\n  \"a b\"\nto contain:\n  \"c\"",
        ] {
            assert!(is_reported(message, None, Some("\"a b\"")), "{message}");
            assert!(["a ", ""].contains(&before_difference(message)), "{message}");
            assert!(!is_reported(message, None, Some("\"a c\"")), "{message}");
        }
        assert_eq!(before_difference("expected:<...ne two [a]> but was:<...ne two [b]>"), "ne two ");
        assert!(!is_reported("expected:<1> but was:<12>", None, Some("1")));
    }

    #[test]
    fn the_trail_leads_into_the_last_call_and_past_no_earlier_one() {
        let call = |method, span, lines: &[usize]| TrailCall {
            method,
            span,
            lines: lines.iter().map(|&line| (line, 1)).collect(),
        };
        let calls = [
            call(0, [1, 3], &[0]),
            call(1, [3, 9], &[1, 2, 3]),
            call(2, [4, 5], &[2]),
            call(3, [6, 8], &[3]),
        ];
        assert_eq!(trail(calls.into()), [call(3, [6, 8], &[3]), call(1, [3, 9], &[1, 2])]);
    }

    #[test]
    fn an_exception_is_found_by_its_class() {
        let message = "java.lang.IllegalStateException: closed";
        assert!(is_reported(message, Some("IllegalStateException"), None));
        assert!(!is_reported(message, Some("StateException"), None));
    }
}
