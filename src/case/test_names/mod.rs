//! The many ways to write one test's name.

pub mod matching;

use unicode_normalization::UnicodeNormalization;

/// `pkg.Class::method` for `C#m`, `C.m` and `m(C)`, parameters included. Any other name stays as it is.
pub fn canonical(name: &str) -> String {
    // macOS stores a file's name with its accents apart from their letters.
    let name: &str = &name.trim().nfc().collect::<String>();
    if let Some((class, method)) = class_in_brackets(name) {
        return format!("{class}::{method}");
    }
    let (path, parameters) = split(name);
    if path.contains("::") {
        return name.to_owned();
    }
    let parts = match path.split_once('#') {
        Some((class, method)) => is_dotted_name(class).then_some((class, method)),
        None => path.rsplit_once('.').filter(|_| is_dotted_name(path.trim_end())),
    };
    parts.map_or_else(|| name.to_owned(), |(class, method)| format!("{class}::{method}{parameters}"))
}

/// JUnit 4's `m(C)` and `m[0](C)`, and Python's `m (C)` and `m (C.m)`.
fn class_in_brackets(name: &str) -> Option<(&str, &str)> {
    let (method, class) = name.strip_suffix(')')?.rsplit_once('(')?;
    let method = method.trim_end();
    let bare = split(method).0;
    let class = class.strip_suffix(bare).and_then(|class| class.strip_suffix('.')).unwrap_or(class);
    let is_class = is_dotted_name(class) && (class.contains('.') || class.starts_with(char::is_uppercase));
    (is_class && is_dotted_name(bare) && !bare.contains('.')).then_some((class, method))
}

/// A name's path, and its signature and parameters.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.find(['[', '(', '{']).unwrap_or(name.len()))
}

/// Identifiers with dots between them.
pub fn is_dotted_name(text: &str) -> bool {
    text.split('.').all(|part| {
        part.starts_with(|c: char| !c.is_ascii_digit())
            && part.chars().all(|c| c.is_alphanumeric() || "_$".contains(c))
    })
}

pub fn has_class(name: &str) -> bool {
    canonical(name).contains("::") && !name.contains('\t')
}

/// A name with a dot for every separator in its path, so that its spellings compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(String);

impl Key {
    pub fn of(name: &str) -> Self {
        let name = canonical(name);
        let (path, parameters) = split(&name);
        // pytest names a module by its file on the command line, and without `.py` in its results.
        let path = path.replace(".py::", "::");
        let parts =
            path.split([':', '#', '.', '/', '\\', '$']).map(str::trim).filter(|part| !part.is_empty());
        Self(parts.collect::<Vec<_>>().join(".") + parameters)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Without signature or parameters: all the invocations of one method.
    pub fn method(&self) -> &str {
        split(&self.0).0
    }

    pub fn parameters(&self) -> &str {
        split(&self.0).1
    }

    /// `m[1]` for `m(int)[1]` and `m{int}[1]`.
    pub fn without_signature(&self) -> String {
        let (method, rest) = split(&self.0);
        let after_signature = rest.starts_with(['(', '{']).then(|| rest.split_once([')', '}'])).flatten();
        format!("{method}{}", after_signature.map_or(rest, |(_, after)| after.trim_start()))
    }
}

/// `a.B.m[1]`, `B.m[1]` and `m[1]` for the first of these keys.
pub fn endings(key: &str) -> impl Iterator<Item = &str> {
    const MOST_PARTS: usize = 32;
    let tails = split(key).0.match_indices('.').take(MOST_PARTS).map(|(dot, _)| &key[dot + 1..]);
    [key].into_iter().chain(tails)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_has_one_spelling() {
        for (forms, expected) in [
            (["a.B::m", "a.B#m", "a.B.m", "m(a.B)"], "a.B::m"),
            (["B$C::m", " B$C#m ", "B$C.m", "m(B$C)"], "B$C::m"),
            (["a.B::m[1.5 #2]", "a.B#m[1.5 #2]", "a.B.m[1.5 #2]", "m[1.5 #2](a.B)"], "a.B::m[1.5 #2]"),
            (["a.B::m[f(x)]", "a.B#m[f(x)]", "a.B.m[f(x)]", "m[f(x)] (a.B.m)"], "a.B::m[f(x)]"),
        ] {
            assert_eq!(forms.map(canonical), [expected; 4]);
        }
    }

    #[test]
    fn other_names_stay_as_they_are() {
        for name in
            ["test_add", "adds 1.5 and 2", "Test #1", "m(int)", "a.B::m(String)", "t/x.py::test_a[1]", ""]
        {
            assert_eq!(canonical(name), name);
        }
    }

    #[test]
    fn keys_ignore_separators_but_not_parameters() {
        assert_eq!(Key::of("tests/test_x.py::T::test_a[a/b]"), Key::of("tests.test_x.T::test_a[a/b]"));
        assert_ne!(Key::of("a.B::m[a/b]"), Key::of("a.B::m[a.b]"));
        assert_eq!(Key::of("a.B::m(int, int[])[2]").without_signature(), "a.B.m[2]");
    }
}
