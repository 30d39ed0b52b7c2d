//! Patterns that pick tests by name.

use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

/// `Class`, `pkg.Class`, `Class::method`, `Class#method` or `Class.method`, where `*` stands for anything.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestPattern {
    class: String,
    method: Option<String>,
}

impl TestPattern {
    pub fn new(text: &str) -> Self {
        let is_method = |(_, last): &(&str, &str)| last.starts_with(char::is_lowercase);
        let split = text
            .split_once("::")
            .or_else(|| text.split_once('#'))
            .or_else(|| text.rsplit_once('.').filter(is_method));
        let (class, method) = split.unwrap_or((text, "*"));
        // Invocations cannot be picked singly, and `(class)` names no method.
        let method = method.split(['[', '(']).next().filter(|method| !matches!(*method, "*" | ""));
        Self {
            class: if class.is_empty() { "*" } else { class }.to_owned(),
            method: method.map(str::to_owned),
        }
    }

    /// A class stands for those nested in it too.
    fn matches(&self, class: &str) -> bool {
        let glob = WildMatch::new(&self.class);
        let simple = class.rsplit('.').next().unwrap_or(class);
        let with_outer_classes = |name: &str| {
            name.match_indices('$')
                .map(|(at, _)| at)
                .chain([name.len()])
                .any(|end| glob.matches(&name[..end]))
        };
        with_outer_classes(class) || with_outer_classes(simple)
    }

    fn method_regex(&self) -> String {
        let quoted = |literal: &str| format!("\\Q{literal}\\E");
        self.method.as_deref().unwrap_or("*").split('*').map(quoted).collect::<Vec<_>>().join(".*")
    }
}

/// A Java regular expression for the methods of `class` to run, or `None` where there are none.
/// With nothing `included`, all are.
pub fn methods_of(class: &str, included: &[TestPattern], excluded: &[TestPattern]) -> Option<String> {
    let [wanted, unwanted] = [included, excluded]
        .map(|patterns| patterns.iter().filter(|pattern| pattern.matches(class)).collect::<Vec<_>>());
    if wanted.is_empty() && !included.is_empty() || unwanted.iter().any(|pattern| pattern.method.is_none()) {
        return None;
    }
    let any_of = |patterns: &[&TestPattern]| {
        patterns.iter().map(|pattern| pattern.method_regex()).collect::<Vec<_>>().join("|")
    };
    let refusal = if unwanted.is_empty() { String::new() } else { format!("(?!(?:{})$)", any_of(&unwanted)) };
    Some(if wanted.is_empty() { format!("{refusal}.*") } else { format!("{refusal}(?:{})", any_of(&wanted)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn methods(class: &str, included: &[&str], excluded: &[&str]) -> Option<String> {
        let [included, excluded] = [included, excluded]
            .map(|texts| texts.iter().map(|text| TestPattern::new(text)).collect::<Vec<_>>());
        methods_of(class, &included, &excluded).map(|regex| regex.replace("\\Q", "").replace("\\E", ""))
    }

    #[test]
    fn a_class_is_named_in_full_or_simply() {
        for pattern in ["a.b.DayTest", "DayTest", "Day*", "a.*", "*.DayTest", "DayTest$Leap"] {
            assert_eq!(methods("a.b.DayTest$Leap", &[pattern], &[]).as_deref(), Some("(?:.*)"), "{pattern}");
        }
        for pattern in ["Day", "b.DayTest", "Leap", "c.*"] {
            assert_eq!(methods("a.b.DayTest$Leap", &[pattern], &[]), None, "{pattern}");
        }
    }

    #[test]
    fn a_method_follows_any_usual_separator() {
        for pattern in ["T::adds", "a.T#adds", "a.T.adds", "T::adds[2]", "#adds", "T#adds(int)"] {
            assert_eq!(methods("a.T", &[pattern], &[]).as_deref(), Some("(?:adds)"), "{pattern}");
        }
    }

    #[test]
    fn exclusions_win() {
        assert_eq!(methods("a.T", &["T"], &["a.*"]), None);
        assert_eq!(methods("a.T", &[], &["T.slow*", "U"]).as_deref(), Some("(?!(?:slow.*)$).*"));
    }
}
