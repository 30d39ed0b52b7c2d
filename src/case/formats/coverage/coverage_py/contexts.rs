//! Which test a context stands for.

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::input::limits;

pub type ContextId = u32;

/// pytest-cov measures these apart. All three are the test's doing.
const PHASES: [&str; 3] = ["|setup", "|run", "|teardown"];

#[derive(Default)]
pub struct Contexts {
    ids: FxHashMap<String, ContextId>,
    tests: Vec<String>,
    /// What `--context` put before the tests' names. Alone, such a label is of no test.
    labels: FxHashSet<String>,
    bytes: usize,
}

impl Contexts {
    pub fn id(&mut self, context: &str) -> Result<ContextId> {
        if let Some(&id) = self.ids.get(context) {
            return Ok(id);
        }
        self.bytes += context.len();
        limits::check_names(self.bytes)?;
        limits::check_count(self.tests.len(), limits::TESTS, "contexts")?;
        let mut test = PHASES.iter().find_map(|phase| context.strip_suffix(phase)).unwrap_or(context);
        if let Some((label, rest)) = test.split_once('|').filter(|(label, _)| !label.contains("::")) {
            self.labels.insert(label.to_owned());
            test = rest;
        }
        let id = self.tests.len() as ContextId;
        self.tests.push(test.to_owned());
        self.ids.insert(context.to_owned(), id);
        Ok(id)
    }

    /// `None` for what ran outside any test, as on import.
    pub fn test(&self, id: ContextId) -> Option<&str> {
        Some(self.tests[id as usize].as_str()).filter(|test| !test.is_empty() && !self.labels.contains(*test))
    }

    pub fn names_a_test(&self) -> bool {
        self.tests.iter().any(|test| !test.is_empty())
    }
}

/// Whether `file` is test code, going by a test that runs it. Its lines would outrank the program's.
pub fn is_test_code(file: &str, test: &str) -> bool {
    let test = test.split('[').next().unwrap_or_default();
    let is_test_name = |name: &str| name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("test"));
    let file: Vec<&str> = file.trim_end_matches(".py").split('/').collect();
    let Some((&stem, folders)) = file.split_last() else { return false };
    let (module, is_its_module): (Vec<&str>, bool) = match test.split_once("::") {
        Some((path, names)) => {
            let module: Vec<_> = path.trim_end_matches(".py").split('/').collect();
            let is_same = file.ends_with(&module) || module.ends_with(&file);
            // A doctest's module is the program itself.
            let is_doctest =
                names.contains('.') || !is_test_name(stem) && !names.split("::").any(is_test_name);
            (module, is_same && !is_doctest)
        }
        // `dynamic_context = test_function` gives module, class and function, with dots between them.
        None => {
            let parts: Vec<_> = test.split('.').collect();
            let is_same = parts.windows(2).any(|pair| pair[0] == stem && is_test_name(pair[1]));
            (parts, is_same && stem.contains("test"))
        }
    };
    // The path up to a folder of tests, which holds their helpers too.
    let test_folder =
        module.iter().position(|part| ["test", "tests"].contains(part)).map(|at| &module[..=at]);
    let shares_a_test_folder = test_folder.is_some_and(|folder| folders.starts_with(folder));
    stem == "conftest" || is_its_module || shares_a_test_folder
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_context_is_its_tests_in_every_phase_and_under_any_label() {
        let mut contexts = Contexts::default();
        let expected = [
            ("", None),
            ("py3", None),
            ("t.py::a[x|run]|setup", Some("t.py::a[x|run]")),
            ("py3|t.py::a|teardown", Some("t.py::a")),
            ("tests.t.test_a", Some("tests.t.test_a")),
        ];
        let ids = expected.map(|(context, _)| contexts.id(context).unwrap());
        assert_eq!(ids.map(|id| contexts.test(id)), expected.map(|(_, test)| test));
    }

    #[test]
    fn test_code_is_told_from_the_program() {
        for (file, test, expected) in [
            ("tests/test_a.py", "tests/test_a.py::T::test_x[1.5]", true),
            ("/home/p/checks.py", "checks.py::test_x", true),
            ("tests/helpers/make.py", "tests/unit/test_a.py::test_x", true),
            ("calc/tests/util.py", "calc/tests/test_a.py::test_x", true),
            ("conftest.py", "test_a.py::test_x", true),
            ("test_a.py", "test_a.TestA.test_x", true),
            ("calc/sums.py", "calc/sums.py::calc.sums.test_prime", false),
            ("sums.py", "sums.py::sums", false),
            ("calc/test/client.py", "test/test_a.py::test_x", false),
            ("/home/tests/p/calc.py", "tests/test_a.py::test_x", false),
            ("calc/__init__.py", "calc/tests/test_a.py::test_x", false),
            ("calc.py", "tests.calc.test_x", false),
        ] {
            assert_eq!(is_test_code(file, test), expected, "{file} in {test}");
        }
    }
}
