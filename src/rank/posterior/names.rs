//! The words in the names of tests, classes and methods, in any language's style.

/// Words that say only that something is a test.
const FILLERS: [&str; 6] = ["test", "tests", "spec", "should", "case", "bug"];

/// The shortest word that may stand for a longer one.
const SHORTEST_STEM: usize = 3;

/// A test's name, without its package, folders or arguments.
#[derive(Debug, PartialEq, Eq)]
pub struct TestName<'a> {
    /// The classes or files that hold it, outermost first.
    pub suites: Vec<&'a str>,
    pub case: &'a str,
}

impl<'a> TestName<'a> {
    /// A name with no separator stands for both its suite and its case.
    pub fn parse(name: &'a str) -> Self {
        let name = name.split(['[', '(']).next().unwrap_or(name);
        match name.rsplit_once("::").or_else(|| name.rsplit_once('#')) {
            Some((suites, case)) => Self { suites: suites.split("::").map(simple_name).collect(), case },
            None => Self { suites: vec![name], case: name },
        }
    }
}

/// `Day` for `a.b.Day`, and `day` for `src/day.py`.
pub fn simple_name(qualified: &str) -> &str {
    let name = base_name(qualified);
    let is_extension = |part: &str| part.len() <= 4 && part.chars().all(|it| it.is_ascii_lowercase());
    match name.rsplit_once('.') {
        Some((stem, last)) if is_extension(last) => stem,
        Some((_, last)) => last,
        None => name,
    }
}

pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Lower-case words and numbers: `parseHTTP2_header` gives parse, http, 2, header.
pub fn words(name: &str) -> Vec<String> {
    let letters = Vec::from_iter(name.chars());
    let mut words = vec![String::new()];
    for (at, &letter) in letters.iter().enumerate() {
        let before = if at == 0 { ' ' } else { letters[at - 1] };
        let ends_acronym = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        if !before.is_alphanumeric()
            || before.is_numeric() != letter.is_numeric()
            || letter.is_uppercase() && (!before.is_uppercase() || ends_acronym)
        {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty() && !FILLERS.contains(&word.as_str()));
    words
}

/// Distinct words without their English endings, so that "parses" meets "parsing".
pub fn stems(name: &str) -> Vec<String> {
    let stem = |word: &String| {
        let stems = ["ing", "ed", "es", "er", "s", "e"].iter().filter_map(|ending| word.strip_suffix(ending));
        stems.into_iter().find(|stem| stem.len() >= SHORTEST_STEM).unwrap_or(word).to_owned()
    };
    let mut stems = Vec::from_iter(words(name).iter().map(stem));
    stems.sort_unstable();
    stems.dedup();
    stems
}

/// The stems by which a test would speak of a method.
pub fn method_stems(name: &str) -> Vec<String> {
    match name {
        "<init>" | "__init__" => stems("constructor"),
        "<clinit>" => Vec::new(),
        _ => stems(name.strip_prefix("lambda$").and_then(|rest| rest.split('$').next()).unwrap_or(name)),
    }
}

/// Whether two stems are equal, or one abbreviates the other.
pub fn alike(a: &str, b: &str) -> bool {
    a == b || a.len().min(b.len()) >= SHORTEST_STEM && (a.starts_with(b) || b.starts_with(a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_part_at_humps_digits_and_punctuation() {
        assert_eq!(words("testParseHTTP2_header"), ["parse", "http", "2", "header"]);
        assert_eq!(words("CSVParserTest"), ["csv", "parser"]);
        assert_eq!(words("größeÄndern"), ["größe", "ändern"]);
        assert!(words("").is_empty());
    }

    #[test]
    fn endings_and_abbreviations_do_not_part_words() {
        assert_eq!(stems("parses"), stems("parsing"));
        assert_eq!(method_stems("lambda$parse$0"), stems("parse"));
        assert!(alike("attr", "attribut"));
        assert!(!alike("to", "token"));
    }

    #[test]
    fn test_names_lose_their_packages_folders_and_arguments() {
        let parts = |name| {
            let TestName { suites, case } = TestName::parse(name);
            (suites, case)
        };
        assert_eq!(parts("a.day.DayTest::leap[a::b]"), (vec!["DayTest"], "leap"));
        assert_eq!(parts("a.DayTest#leap(int)"), (vec!["DayTest"], "leap"));
        assert_eq!(parts("t/test_day.py::Leap::test_1900"), (vec!["test_day", "Leap"], "test_1900"));
        assert_eq!(parts("day_is_leap"), (vec!["day_is_leap"], "day_is_leap"));
    }
}
