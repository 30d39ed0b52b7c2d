//! Patterns that pick tests by name.

use wildmatch::WildMatch;

/// `Class`, `pkg.Class`, `Class::method`, `Class#method` or `Class.method`, where `*` stands for anything.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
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

    /// Every test of a class.
    pub fn of_class(class: &str) -> Self {
        Self { class: class.to_owned(), method: None }
    }

    /// The method of the test of this name, or its class where the name is a sentence or a row of values.
    pub fn of_test(name: &str) -> Self {
        let pattern = Self::new(name);
        Self { method: pattern.plain_method().map(str::to_owned), ..pattern }
    }

    /// Takes `pkg.Class::method[invocation]`.
    pub fn picks(&self, test: &str) -> bool {
        let (class, method) = test.split_once("::").unwrap_or((test, ""));
        let stem = method.split(['[', '(']).next().unwrap_or_default().trim();
        // Spock fills in each `#variable` of a feature's name.
        let glob = |method: &String| {
            WildMatch::new(
                &Vec::from_iter(
                    method.trim().split(' ').map(|word| if word.contains('#') { "*" } else { word }),
                )
                .join(" "),
            )
        };
        self.matches(class)
            && (stem.is_empty() || self.method.as_ref().is_none_or(|it| glob(it).matches(stem)))
    }

    /// Patterns in Surefire's notation that pick at least these tests.
    pub fn for_surefire(&self) -> Vec<String> {
        let (package, simple) = self.class.rsplit_once('.').unwrap_or(("", &self.class));
        let folder = |part| if str::contains(part, '*') { "**" } else { part };
        let mut path = Vec::from_iter(package.split_terminator('.').map(folder));
        path.extend((!package.is_empty() && simple.contains('*')).then_some("**"));
        path.dedup();
        path.push(simple);
        let method = self.plain_method().map(|method| format!("#{method}*")).unwrap_or_default();
        ["", "$*"].map(|nested| format!("{}{nested}{method}", path.join("/"))).into()
    }

    /// Patterns in Gradle's notation that pick at least these tests.
    pub fn for_gradle(&self) -> Vec<String> {
        let method = self.plain_method().map(|method| format!(".{method}*")).unwrap_or_default();
        let in_package =
            |package| ["", "$*"].map(|nested| format!("{package}{}{nested}{method}", self.class));
        ["", "*."].into_iter().flat_map(in_package).collect()
    }

    fn plain_method(&self) -> Option<&str> {
        self.method
            .as_deref()
            .filter(|method| method.chars().all(|c| c.is_alphanumeric() || "_*".contains(c)))
    }

    /// A class stands for those nested in it too.
    pub fn matches(&self, class: &str) -> bool {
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
/// With no patterns, all are.
pub fn methods_of(class: &str, patterns: &[TestPattern]) -> Option<String> {
    let wanted =
        Vec::from_iter(patterns.iter().filter(|it| it.matches(class)).map(TestPattern::method_regex));
    match patterns {
        [] => Some(".*".to_owned()),
        _ => (!wanted.is_empty()).then(|| format!("(?:{})", wanted.join("|"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn methods(class: &str, pattern: &str) -> Option<String> {
        methods_of(class, &[TestPattern::new(pattern)])
            .map(|regex| regex.replace("\\Q", "").replace("\\E", ""))
    }

    #[test]
    fn a_class_is_named_in_full_or_simply() {
        for pattern in ["a.b.DayTest", "DayTest", "Day*", "a.*", "*.DayTest", "DayTest$Leap"] {
            assert_eq!(methods("a.b.DayTest$Leap", pattern).as_deref(), Some("(?:.*)"), "{pattern}");
        }
        for pattern in ["Day", "b.DayTest", "Leap", "c.*"] {
            assert_eq!(methods("a.b.DayTest$Leap", pattern), None, "{pattern}");
        }
    }

    #[test]
    fn a_method_follows_any_usual_separator() {
        for pattern in ["T::adds", "a.T#adds", "a.T.adds", "T::adds[2]", "#adds", "T#adds(int)"] {
            assert_eq!(methods("a.T", pattern).as_deref(), Some("(?:adds)"), "{pattern}");
        }
    }

    #[test]
    fn a_name_is_picked_by_its_class_and_method() {
        let picks = |pattern, name| TestPattern::new(pattern).picks(name);
        assert!(picks("T::adds", "a.T::adds[2]") && picks("T::adds", "a.T::(class)"));
        assert!(!picks("T::adds", "a.T::addsTwo") && !picks("U", "a.T::adds"));
        assert!(
            picks("Spec::#a plus #b", "a.Spec::1 plus 2") && picks("Spec::sums", "a.Spec::sums [a: 1, #0]")
        );
    }

    #[test]
    fn builds_get_patterns_in_their_own_notation() {
        let first = |pattern| TestPattern::new(pattern).for_surefire().remove(0);
        assert_eq!(
            ["T::adds", "a.*", "*.b.T", "Spec::a sum"].map(first),
            ["T#adds*", "a/**/*", "**/b/T", "Spec"]
        );
        assert_eq!(TestPattern::new("T#m").for_gradle(), ["T.m*", "T$*.m*", "*.T.m*", "*.T$*.m*"]);
    }
}
