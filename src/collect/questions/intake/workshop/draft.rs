//! A file of generated tests, from which single tests can be dropped.

use std::fs;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::case::Case;
use crate::collect::os::files::distinct;
use crate::java::{GeneratedTest, list_test_file, optional_parts, parse_test_file};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dropped {
    DoesNotCompile,
    Fails,
    Flaky,
    RunsNothing,
    /// The case has its body already, or it was not asked for.
    Unwanted,
}

impl Dropped {
    pub fn reason(self) -> &'static str {
        match self {
            Self::DoesNotCompile => "did not compile",
            Self::Fails => "did not pass",
            Self::Flaky => "passed only once",
            Self::RunsNothing => "ran none of the program",
            Self::Unwanted => "repeated another",
        }
    }
}

pub struct Draft {
    /// With its package.
    pub class: String,
    pub imports: Vec<String>,
    text: String,
    tests: Vec<(GeneratedTest, Option<Dropped>)>,
}

impl Draft {
    pub fn parse(text: String) -> Result<Self> {
        let file = parse_test_file(&text)?;
        let tests = file.tests.into_iter().map(|test| (test, None)).collect();
        Ok(Self { class: file.class, imports: file.imports, text, tests })
    }

    /// The files of these candidates, without their other tests.
    pub fn of_candidates(case: &Case, names: &[String]) -> Result<Vec<Self>> {
        let scripts = case.scripts().filter(|script| names.contains(&script.test.name));
        let files = distinct(scripts.filter_map(|script| script.file.clone()));
        let read = |file| {
            let mut draft = Self::parse(fs::read_to_string(file)?)?;
            draft.drop_where(|test| (!names.contains(&test.name)).then_some(Dropped::Unwanted));
            anyhow::Ok(draft)
        };
        files
            .iter()
            .map(|file| read(file).with_context(|| format!("cannot read {}", file.display())))
            .collect()
    }

    /// The same tests in a class whose name `is_taken` allows: `Day_ESTest`, then `Day_2_ESTest`, and so on.
    pub fn with_free_name(self, is_taken: impl Fn(&str) -> bool) -> Result<Self> {
        if !is_taken(&self.class) {
            return Ok(self);
        }
        let (package, name) = self.class.split_at(self.class.rfind('.').map_or(0, |dot| dot + 1));
        // The ending is how a generator's files are known.
        let (stem, ending) = name.split_at(name.rfind('_').unwrap_or(name.len()));
        let mut names = (2..).map(|number| format!("{stem}_{number}{ending}"));
        let free = names.find(|name| !is_taken(&format!("{package}{name}"))).unwrap_or_default();
        Self::parse(self.text.replacen(&format!("class {name}"), &format!("class {free}"), 1))
    }

    /// Beneath a source root.
    pub fn path_of(class: &str) -> PathBuf {
        format!("{}.java", class.replace('.', "/")).into()
    }

    pub fn kept(&self) -> impl Iterator<Item = &GeneratedTest> {
        self.tests.iter().filter(|(_, dropped)| dropped.is_none()).map(|(test, _)| test)
    }

    pub fn dropped(&self) -> impl Iterator<Item = Dropped> {
        self.tests.iter().filter_map(|(_, dropped)| *dropped)
    }

    /// Asks about each test that is still kept, in order.
    pub fn drop_where(&mut self, mut judge: impl FnMut(&GeneratedTest) -> Option<Dropped>) {
        for (test, dropped) in self.tests.iter_mut().filter(|(_, dropped)| dropped.is_none()) {
            *dropped = judge(test);
        }
    }

    /// Drops the tests that hold these lines of [`Self::blanked`]. An import, a field or a helper on one is taken out,
    /// so the next compilation finds the tests that use it. Any other error costs every test.
    pub fn drop_uncompilable(&mut self, errors: &[usize]) {
        let is_shared = |line: &usize| !self.kept().any(|test| lines_of(test).contains(line));
        let shared = Vec::from_iter(errors.iter().copied().filter(is_shared));
        let all = !shared.is_empty() && self.take_out(&shared).is_none();
        self.drop_where(|test| {
            (all || errors.iter().any(|line| lines_of(test).contains(line)))
                .then_some(Dropped::DoesNotCompile)
        });
    }

    /// Every other line keeps its number.
    fn take_out(&mut self, lines: &[usize]) -> Option<()> {
        let parts = optional_parts(&self.text, lines)?;
        let stays =
            |&(at, letter): &(usize, char)| letter == '\n' || !parts.iter().any(|it| it.contains(&at));
        self.text = self.text.char_indices().filter(stays).map(|(_, letter)| letter).collect();
        self.imports = list_test_file(&self.text).ok()?.imports;
        Some(())
    }

    /// The text with empty lines where dropped tests stood.
    pub fn blanked(&self) -> String {
        self.lines().map(|line| line.unwrap_or("\n")).collect()
    }

    /// The text without the dropped tests.
    pub fn pruned(&self) -> String {
        let mut after_dropped = false;
        let mut text = String::new();
        for line in self.lines() {
            after_dropped = line.is_none_or(|line| after_dropped && line.trim().is_empty());
            text.extend(line.filter(|_| !after_dropped));
        }
        text
    }

    fn lines(&self) -> impl Iterator<Item = Option<&str>> {
        let gone: Vec<_> = self
            .tests
            .iter()
            .filter(|(_, dropped)| dropped.is_some())
            .map(|(test, _)| lines_of(test))
            .collect();
        let numbered = self.text.split_inclusive('\n').zip(1..);
        numbered
            .map(move |(line, number)| (!gone.iter().any(|lines| lines.contains(&number))).then_some(line))
    }
}

fn lines_of(test: &GeneratedTest) -> Range<usize> {
    let first = test.first_line as usize;
    first..first + test.source.lines().count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "package a;\nimport b.C;\npublic class D_ESTest {\n  @Test\n  public void one() {\n    f(1);\n  }\n\n  \
                        @Test\n  public void two() {\n    f(2);\n  }\n}\n";

    fn kept(draft: &Draft) -> Vec<&str> {
        draft.kept().map(|test| &*test.name).collect()
    }

    #[test]
    fn an_error_costs_the_test_that_holds_it() {
        let mut draft = Draft::parse(FILE.into()).unwrap();
        draft.drop_uncompilable(&[6]);
        assert_eq!(kept(&draft), ["a.D_ESTest::two"]);
        assert_eq!(draft.blanked().lines().position(|line| line.contains("f(")), Some(10));
        assert_eq!(draft.pruned().lines().position(|line| line.contains("f(2)")), Some(5));
    }

    #[test]
    fn an_import_or_a_helper_with_an_error_goes_alone() {
        let mut draft =
            Draft::parse(FILE.replace("\n}\n", "\n  int f(int n) {\n    g();\n  }\n}\n")).unwrap();
        draft.drop_uncompilable(&[2, 14]);
        assert_eq!((kept(&draft).len(), draft.imports.len()), (2, 0));
        assert!(!draft.pruned().contains("b.C") && !draft.pruned().contains("g()"), "{}", draft.pruned());
        draft.drop_uncompilable(&[11]);
        assert_eq!(kept(&draft), ["a.D_ESTest::one"]);
    }

    #[test]
    fn an_error_in_what_runs_for_every_test_costs_them_all() {
        for line in [0, 3, 13] {
            let mut draft =
                Draft::parse(FILE.replace("\n}\n", "\n  @Before void up() { g(); }\n}\n")).unwrap();
            draft.drop_uncompilable(&[line]);
            assert_eq!(draft.dropped().collect::<Vec<_>>(), [Dropped::DoesNotCompile; 2]);
        }
    }

    #[test]
    fn a_taken_name_gets_a_number() {
        let draft = Draft::parse(FILE.into())
            .unwrap()
            .with_free_name(|name| ["a.D_ESTest", "a.D_2_ESTest"].contains(&name));
        assert_eq!(kept(&draft.unwrap()), ["a.D_3_ESTest::one", "a.D_3_ESTest::two"]);
    }
}
