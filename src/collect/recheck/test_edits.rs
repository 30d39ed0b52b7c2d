//! Whether a test is still as it was written: its own method, its set-up, and the helpers that those name.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::edits::{is_file_of, is_source};
use super::snapshot::{FileState, Snapshot};
use crate::collect::options::name_of;
use crate::collect::os::files::has_extension;
use crate::collect::suite::runs::class_of;
use crate::java::{MemberKind, Members};

pub struct TestEdits<'a> {
    before: &'a Snapshot,
    now: &'a Snapshot,
    /// The tests' files that differ.
    changed: &'a [PathBuf],
    /// All their sources, by the name of the class.
    sources: BTreeMap<String, Vec<PathBuf>>,
    /// With their words, which a snapshot does not keep.
    read: RefCell<BTreeMap<PathBuf, Rc<Members>>>,
}

impl<'a> TestEdits<'a> {
    pub fn new(
        before: &'a Snapshot,
        now: &'a Snapshot,
        changed: &'a [PathBuf],
        is_of_tests: impl Fn(&Path) -> bool,
    ) -> Self {
        let mut sources: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for file in now.0.keys().map(Path::new).filter(|file| is_source(file) && is_of_tests(file)) {
            sources.entry(stem(file)).or_default().push(file.to_owned());
        }
        Self { before, now, changed, sources, read: RefCell::default() }
    }

    /// What of it was edited, such as `DayTest.setUp`. One that is new, and so `has_run` never, is not edited.
    pub fn of(&self, test: &str, has_run: bool) -> Option<String> {
        let (class, method) = (class_of(test), method_of(test));
        let classes = Vec::from_iter(class.rsplit('.').next()?.split('$'));
        let namesakes = self.sources.get(*classes.first()?).map_or(&[][..], Vec::as_slice);
        let own = namesakes.iter().find(|file| is_file_of(class, file)).or(namesakes.first());
        let Some(own) = own.filter(|file| has_extension(file, "java")) else {
            // Without Java source, only whole files can be compared.
            let mut own =
                self.changed.iter().filter(|file| own.map_or(is_file_of(class, file), |own| own == *file));
            return own.find(|file| self.before.holds(file)).map(|file| name_of(file));
        };
        let key = format!("{}.{method}", classes.last()?);
        let is_new = || {
            let was_there = self.before.get(own).is_some_and(|it| it.members.contains_key(&key));
            !has_run && !was_there && self.members(own).contains_key(&key)
        };
        let may_be_edited = self.changed.iter().any(|file| is_source(file)) && !is_new();
        may_be_edited.then(|| self.first_edit(own, &classes, method))?
    }

    /// A file of the tests' that is no code, and was edited or deleted. Any test may read it.
    pub fn of_data(&self) -> Option<String> {
        let is_data = |file: &&PathBuf| !is_source(file) && !has_extension(file, "class");
        self.changed.iter().filter(is_data).find(|file| self.before.holds(file)).map(|file| name_of(file))
    }

    /// The test methods that are no longer in their files, as a simple class name and a method.
    pub fn deleted(&self) -> Vec<(&str, &str)> {
        let of_file = |file: &'a PathBuf| {
            let (old, new) = (self.before.get(file).map(|it| &it.members), self.now.get(file));
            let is_gone = move |key: &String| new.is_none_or(|it| !it.members.contains_key(key));
            old.into_iter()
                .flatten()
                .filter(move |(key, member)| member.kind == MemberKind::Test && is_gone(key))
        };
        self.changed.iter().flat_map(of_file).filter_map(|(key, _)| key.split_once('.')).collect()
    }

    /// Follows words from the test's method: a word stands for every member and every file of that name.
    fn first_edit(&self, own: &Path, classes: &[&str], method: &str) -> Option<String> {
        let mut words = BTreeSet::from_iter(classes.iter().chain([&method, &""]).map(|it| it.to_string()));
        let (mut files, mut seen) = (BTreeSet::from([own.to_owned()]), BTreeSet::new());
        loop {
            let known = (words.len(), files.len());
            for file in &files {
                let (old, new) = (self.before.get(file).map(|it| &it.members), self.members(file));
                if !has_extension(file, "java") && self.changed.contains(file) {
                    return Some(name_of(file));
                }
                for key in new.keys().chain(old.into_iter().flat_map(Members::keys)) {
                    let (owner, name) = key.split_once('.').unwrap_or_default();
                    let (was, is) = (old.and_then(|old| old.get(key)), new.get(key));
                    if owner.is_empty() || !words.contains(owner) || !words.contains(name) {
                        continue;
                    }
                    if was.map(|it| &it.fingerprint) != is.map(|it| &it.fingerprint) {
                        return Some(if name.is_empty() {
                            format!("the set-up of {owner}")
                        } else {
                            key.clone()
                        });
                    }
                    if seen.insert((file.clone(), key.clone())) {
                        words.extend(is.into_iter().flat_map(|it| it.words.iter().cloned()));
                    }
                }
                // Only the imports name the class of a helper that is imported statically.
                let imported = new.get(".").into_iter().flat_map(|it| &it.words);
                words.extend(imported.filter(|word| word.starts_with(char::is_uppercase)).cloned());
            }
            files.extend(words.iter().filter_map(|word| self.sources.get(word)).flatten().cloned());
            if known == (words.len(), files.len()) {
                return None;
            }
        }
    }

    fn members(&self, file: &Path) -> Rc<Members> {
        let mut read = self.read.borrow_mut();
        Rc::clone(
            read.entry(file.to_owned()).or_insert_with(|| Rc::new(FileState::read(file, false).members)),
        )
    }
}

/// Without the number or the values of an invocation.
pub fn method_of(test: &str) -> &str {
    test.split_once("::").map_or("", |(_, method)| method).split(['[', '(']).next().unwrap_or_default().trim()
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collect::os::files::{text, write_file};

    const FILES: [(&str, &str); 4] = [
        (
            "p/T.java",
            "import static p.Checks.same;
            class T extends Base {
                static final int DAYS = 365, UNUSED = 0;
                int year = 1900;
                @Test void a() { check(year); }
                @Test void b() { same(2, 2); }
                @MethodSource(\"rows\") @ParameterizedTest void c(int row) { }
                static int[] rows() { return new int[] {7}; }
                void check(int it) { assertEquals(DAYS, it); }
                /* more */
            }",
        ),
        ("p/Base.java", "class Base { @Before void up() { start(1); } @Test void inherited() { f(3); } }"),
        (
            "p/Checks.java",
            "class Checks { static void same(int x, int y) { assert x == y; } void idle() { f(4); } }",
        ),
        ("p/rows.csv", "1,2"),
    ];

    /// What is said of each test after the edit.
    fn after(from: &str, to: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let [before, now] = [from, to].map(|replacement| {
            let state = |(name, contents): (&str, &str)| {
                let file = folder.path().join(name);
                write_file(&file, contents.replace(from, replacement)).unwrap();
                (text(&file), FileState::read(&file, false))
            };
            Snapshot(FILES.map(state).into())
        });
        let changed = now.changes_since(&before);
        let edits = TestEdits::new(&before, &now, &changed, |_| true);
        let edited = ["a", "b", "c[1]", "inherited", "d"]
            .iter()
            .filter_map(|test| Some(format!("{test}: {}", edits.of(&format!("p.T::{test}"), *test != "d")?)));
        let deleted = edits.deleted().into_iter().map(|(class, method)| format!("no {class}.{method}"));
        Vec::from_iter(edited.chain(deleted).chain(edits.of_data())).join(", ")
    }

    #[test]
    fn a_test_is_edited_with_what_it_uses_and_with_nothing_else() {
        let all =
            |what: &str| ["a", "b", "c[1]", "inherited", "d"].map(|it| format!("{it}: {what}")).join(", ");
        for (from, to, said) in [
            ("check(year);", "", "a: T.a"),
            ("@Test void a", "@Disabled @Test void a", "a: T.a"),
            ("assertEquals(DAYS, it);", "", "a: T.check"),
            ("1900", "1901", "a: T.year"),
            ("{7}", "{8}", "c[1]: T.rows"),
            ("x == y", "true", "b: Checks.same"),
            ("f(3)", "", "inherited: Base.inherited"),
            ("start(1)", "start(2)", &all("the set-up of Base")),
            ("@Test void b() { same(2, 2); }", "", "b: T.b, no T.b"),
            ("1,2", "1,3", "rows.csv"),
            ("f(4)", "f(5)", ""),
            ("/* more */", "// other words\n", ""),
            ("/* more */", "@Test void d() { help(); } void help() { }", ""),
            ("import static", "import a.B; import static", ""),
        ] {
            assert_eq!(after(from, to), said, "{from} to {to}");
        }
    }
}
