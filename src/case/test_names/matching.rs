//! Pairs the names in results and in generated tests with the reports that belong to them.

use rustc_hash::FxHashMap;

use super::{Key, endings, is_dotted_name};

/// From the surest to the least sure. A report that one has paired is closed to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    Same,
    /// One of the two spells out the method's signature.
    Signature,
    /// One of the two leaves out the package, the module or the class.
    Shorter,
    /// The report's name has lost the characters that a file's name or LCOV's `TN:` cannot hold.
    Sanitised,
    /// Gradle names a JUnit 5 invocation by its number and its arguments, without its method.
    Numbered,
    /// The report is of all the invocations of a parameterized test.
    Invocation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub report: usize,
    pub likeness: Likeness,
}

type Index = FxHashMap<String, Vec<usize>>;

pub struct Matcher<'a> {
    keys: &'a [Key],
    by_key: Index,
    by_unsigned: Index,
    by_ending: Index,
    by_words: Index,
    by_number: Index,
}

impl<'a> Matcher<'a> {
    pub fn new(keys: &'a [Key]) -> Self {
        let index = |forms: fn(&Key) -> Vec<String>| {
            let mut index = Index::default();
            for (report, key) in keys.iter().enumerate() {
                forms(key).into_iter().for_each(|form| index.entry(form).or_default().push(report));
            }
            index
        };
        Self {
            keys,
            by_key: index(|key| vec![key.as_str().to_owned()]),
            by_unsigned: index(|key| vec![key.without_signature()]),
            by_ending: index(|key| endings(key.as_str()).map(str::to_owned).collect()),
            by_number: index(|key| {
                let class = key.method().rsplit_once('.').map(|(class, _)| class);
                Vec::from_iter(class.and_then(|class| numbered(class, key)))
            }),
            by_words: index(|key| vec![words(key.as_str())]),
        }
    }

    /// Where a name fits several reports, or several names fit one, nothing is paired: a guess could mislead.
    pub fn pair(&self, names: &[Key]) -> Vec<Option<Match>> {
        use Likeness::{Invocation, Numbered, Same, Sanitised, Shorter, Signature};
        let mut matches = vec![None; names.len()];
        let mut taken = vec![None; self.keys.len()];
        for likeness in [Same, Signature, Shorter, Sanitised, Numbered, Invocation] {
            let mut claims: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
            for (index, name) in names.iter().enumerate().filter(|&(index, _)| matches[index].is_none()) {
                let is_open = |&report: &usize| {
                    taken[report]
                        .is_none_or(|owner: &Key| likeness == Invocation && owner.method() == name.method())
                };
                let mut fitting = self.fitting(name, likeness).filter(is_open);
                if let (Some(report), None) = (fitting.next(), fitting.next()) {
                    claims.entry(report).or_default().push(index);
                }
            }
            for (report, claimants) in claims {
                let first = &names[claimants[0]];
                let one_method = claimants.iter().all(|&index| names[index].method() == first.method());
                if claimants.len() == 1 || likeness == Invocation && one_method {
                    taken[report] = Some(first);
                    claimants.into_iter().for_each(|index| matches[index] = Some(Match { report, likeness }));
                }
            }
        }
        matches
    }

    fn fitting<'s>(&'s self, name: &'s Key, likeness: Likeness) -> impl Iterator<Item = usize> + 's {
        let unsigned = name.without_signature();
        let forms = [name.as_str(), &unsigned];
        let shorter = |form: &str| {
            endings(form).find_map(|ending| self.by_key.get(ending)).or_else(|| self.by_ending.get(form))
        };
        let found = match likeness {
            Likeness::Same => self.by_key.get(name.as_str()),
            Likeness::Signature => self.by_key.get(&unsigned).or_else(|| self.by_unsigned.get(name.as_str())),
            Likeness::Shorter => forms.into_iter().find_map(shorter),
            Likeness::Sanitised => {
                forms.into_iter().flat_map(endings).find_map(|form| self.by_words.get(&words(form)))
            }
            Likeness::Numbered => numbered(name.method(), name).and_then(|form| self.by_number.get(&form)),
            Likeness::Invocation => shorter(name.method()),
        };
        found
            .into_iter()
            .flatten()
            .copied()
            .filter(move |&report| likeness != Likeness::Sanitised || could_become(name, &self.keys[report]))
    }
}

/// A key's letters and digits, in their runs.
fn words(key: &str) -> String {
    let words = key.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && *word != "py");
    words.collect::<Vec<_>>().join("_")
}

/// `[a/b]` can be sanitised to `[a_b]`, but `m[-1]` and `m[1]` are different tests, as are `B.m_` and `B.m`.
fn could_become(name: &Key, sanitised: &Key) -> bool {
    let (before, after) = (name.parameters(), sanitised.parameters());
    if after.is_empty() {
        return !is_dotted_name(name.as_str()) || !sanitised.as_str().contains('.');
    }
    before.chars().count() == after.chars().count()
        && before.chars().zip(after.chars()).all(|(before, after)| before == after || after == '_')
}

/// The class, and the number of the key's invocation: `a.B[2`.
fn numbered(class: &str, key: &Key) -> Option<String> {
    let unsigned = key.without_signature();
    let (number, _) = unsigned[key.method().len()..].strip_prefix('[')?.split_once(']')?;
    number.parse::<u32>().is_ok().then(|| format!("{class}[{number}"))
}

/// The few of `names` most like `name`, the likeliest first.
pub fn nearest<'a>(name: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    // Names differ at their ends, and the distance's cost grows with the square of their length.
    let end = |name: &str| Key::of(name).as_str().chars().rev().take(120).collect::<String>();
    let wanted = end(name);
    let mut scored: Vec<_> = names.map(|name| (strsim::levenshtein(&wanted, &end(name)), name)).collect();
    scored.sort_unstable();
    scored.into_iter().take(3).map(|(_, name)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paired(names: &[&str], reports: &[&str]) -> Vec<Option<usize>> {
        let keys = |names: &[&str]| names.iter().map(|name| Key::of(name)).collect::<Vec<_>>();
        let matches = Matcher::new(&keys(reports)).pair(&keys(names));
        matches.into_iter().map(|found| found.map(|found| found.report)).collect()
    }

    #[test]
    fn a_name_finds_its_report_however_that_is_spelled() {
        for (name, report) in [
            ("m(a.B)", "a.B#m"),
            ("a.B::m()", "a.B::m"),
            ("a.B::m[2]", "a.B::m(int)[2]"),
            ("a.B::m", "B::m"),
            ("m", "a.B::m"),
            ("tests.test_x::test_a[1-2]", "tests_test_x_py__test_a_1_2_"),
            ("tests.test_x::test_a[a/b]", "test_a[a_b]"),
            ("sums two numbers", "sums_two_numbers"),
            ("a.B::[2] x, 1.5", "a.B::m[2]"),
            ("a.B::m[7]", "a.B::m"),
        ] {
            assert_eq!(paired(&[name], &["a.B::other", report]), [Some(1)], "{name} and {report}");
        }
    }

    #[test]
    fn a_name_never_takes_another_tests_report() {
        for (name, report) in [
            ("a.B::m", "c.B::m"),
            ("a.B::m", "a.AB::m"),
            ("a.B::m_", "a.B::m"),
            ("a.B::m[-1]", "a.B::m[1]"),
            ("a.B::m", "a.B::m[0]"),
            ("a.B::Add(1,2)", "a.B::Add(3,4)"),
        ] {
            assert_eq!(paired(&[name], &[report]), [None], "{name} and {report}");
        }
    }

    #[test]
    fn ambiguity_pairs_nothing() {
        assert_eq!(paired(&["m"], &["a.B::m", "a.C::m"]), [None]);
        assert_eq!(paired(&["a.B::m", "a.C::m"], &["m"]), [None, None]);
        assert_eq!(paired(&["a.B::m[1]", "a.B::m[2]"], &["m"]), [Some(0), Some(0)]);
    }
}
