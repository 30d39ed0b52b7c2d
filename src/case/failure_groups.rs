//! Failing tests that may share a cause, and a case with only those that are being worked on.
//!
//! One fault often fails its tests with different messages, so tests come apart only on strong evidence: they run
//! no method in common, or one fails on its surroundings.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Case;
use crate::spectrum::{Failure, Program, Spectrum, Test};

/// In the order that groups are worked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// A wrong value, or any exception but those below.
    Program,
    TimeOut,
    MissingFile,
    Network,
    /// A class from outside the program is missing, or does not suit the JDK.
    Library,
    RunsNoCode,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailureGroup {
    pub cause: Cause,
    /// In the case's order.
    pub tests: Vec<String>,
}

impl Cause {
    pub fn words(self) -> &'static str {
        match self {
            Self::Program => "the program's behaviour",
            Self::TimeOut => "a time-out",
            Self::MissingFile => "a missing file",
            Self::Network => "the network",
            Self::Library => "a library that cannot be loaded",
            Self::RunsNoCode => "none of the program runs",
        }
    }

    fn of(test: &Test, program: &Program) -> Self {
        let otherwise = if test.coverage.covers_nothing() { Self::RunsNoCode } else { Self::Program };
        let Some(Failure { message, trace, .. }) = &test.failure else { return otherwise };
        let causes = trace.lines().filter_map(|line| line.trim_start().strip_prefix("Caused by: "));
        message
            .lines()
            .take(1)
            .chain(causes)
            .find_map(|line| Self::of_exception(line, program))
            .unwrap_or(otherwise)
    }

    /// By its class and its first words. What follows may quote any text, such as an expected message.
    fn of_exception(line: &str, program: &Program) -> Option<Self> {
        const TIME_OUTS: [&str; 4] = [
            "still running after ",
            "test timed out after ",
            "execution timed out after ",
            "execution exceeded timeout of ",
        ];
        let (class, words) = line.split_once(": ").unwrap_or(("", line));
        let class = if class.is_empty() { line } else { class }.rsplit(['.', '$']).next()?;
        let is_the_program_s = || {
            let named = words.trim_start_matches("Could not initialize class ").replace('/', ".");
            program.methods().iter().any(|method| method.class == named)
        };
        match class {
            "NoClassDefFoundError" => (!is_the_program_s()).then_some(Self::Library),
            "UnsupportedClassVersionError" | "InaccessibleObjectException" => Some(Self::Library),
            "FileNotFoundException" | "NoSuchFileException" => Some(Self::MissingFile),
            "UnknownHostException" | "ConnectException" | "BindException" | "NoRouteToHostException" => {
                Some(Self::Network)
            }
            _ if ["TimeoutException", "TimedOutException", "TimeoutError"]
                .iter()
                .any(|it| class.ends_with(it)) =>
            {
                Some(Self::TimeOut)
            }
            _ => TIME_OUTS.iter().any(|start| words.starts_with(start)).then_some(Self::TimeOut),
        }
    }
}

/// The likeliest to be a bug of the program first, and then the largest.
pub fn failure_groups(spectrum: &Spectrum) -> Vec<FailureGroup> {
    let failing =
        Vec::from_iter(spectrum.failing_tests().map(|test| (test, Cause::of(test, &spectrum.program))));
    let mut sets = UnionFind::<usize>::new(failing.len());
    let mut first_to_run = FxHashMap::default();
    for (index, &(test, cause)) in failing.iter().enumerate() {
        let methods = test.coverage.lines().map(|line| Some(spectrum.program.method_of(line)));
        // A file or a server is missed by all sorts of tests, whatever they run.
        let anywhere = (cause > Cause::TimeOut).then_some(None);
        for method in methods.chain(anywhere) {
            sets.union(*first_to_run.entry((cause, method)).or_insert(index), index);
        }
    }
    let mut groups = BTreeMap::new();
    for (index, &(test, cause)) in failing.iter().enumerate() {
        let group = groups.entry(sets.find(index)).or_insert(FailureGroup { cause, tests: Vec::new() });
        group.tests.push(test.name.clone());
    }
    let mut groups = Vec::from_iter(groups.into_values());
    groups.sort_by_cached_key(|it| (it.cause, usize::MAX - it.tests.len(), it.tests.iter().min().cloned()));
    groups
}

impl Case {
    /// Without these failing tests. Every candidate keeps its number.
    pub fn without(self: &Arc<Self>, aside: &BTreeSet<String>) -> Arc<Self> {
        if !self.spectrum.failing_tests().any(|test| aside.contains(&test.name)) {
            return Arc::clone(self);
        }
        Arc::new(Self { spectrum: Arc::new(self.spectrum.without(aside)), ..Self::clone(self) })
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::spectrum::{Coverage, Method, Outcome};

    /// Four methods of a line each, and failing tests with a name, a message and lines.
    pub fn spectrum(tests: &[(&str, &str, &[usize])]) -> Spectrum {
        let method = |name: &str| Method {
            class: "a.Own".into(),
            name: name.to_owned(),
            lines: vec![1],
            ..Method::default()
        };
        let test = |&(name, text, lines): &(&str, &str, &[usize])| {
            let (message, trace) = text.split_once('\n').unwrap_or((text, ""));
            Test {
                name: name.to_owned(),
                outcome: Outcome::Fail,
                coverage: Coverage::from_lines(4, lines.iter().copied()),
                failure: Some(Failure { message: message.into(), trace: trace.into(), ..Failure::default() }),
            }
        };
        let program = Arc::new(Program::new(["a", "b", "c", "d"].map(method).into()));
        Spectrum { program, tests: tests.iter().map(test).collect(), ..Spectrum::default() }
    }

    fn groups(tests: &[(&str, &str, &[usize])]) -> Vec<String> {
        failure_groups(&spectrum(tests))
            .iter()
            .map(|it| format!("{:?} {}", it.cause, it.tests.join(" ")))
            .collect()
    }

    #[test]
    fn tests_that_run_the_same_code_stay_together_whatever_they_say() {
        let found = groups(&[
            ("lone", "java.lang.AssertionError: expected:<1> but was:<2>", &[3]),
            ("a", "java.lang.AssertionError: expected:<1> but was:<2>", &[0]),
            ("b", "java.lang.NullPointerException", &[0, 1]),
            ("c", "java.lang.AssertionError: expected:<java.io.FileNotFoundException> but was:<null>", &[1]),
            ("d", "java.lang.AssertionError: expected: test timed out after 3", &[1]),
        ]);
        assert_eq!(found, ["Program a b c d", "Program lone"]);
    }

    #[test]
    fn a_failure_of_the_surroundings_comes_apart_and_last() {
        let found = groups(&[
            ("hangs", "still running after 60 s", &[0]),
            (
                "slow",
                "org.junit.runners.model.TestTimedOutException: test timed out after 5 milliseconds",
                &[0],
            ),
            ("late", "org.opentest4j.AssertionFailedError: execution timed out after 100 ms", &[0]),
            ("file", "java.io.FileNotFoundException: a.txt (No such file or directory)", &[0]),
            (
                "wrapped",
                "java.io.UncheckedIOException: no\nCaused by: java.nio.file.NoSuchFileException: a",
                &[],
            ),
            ("offline", "java.net.ConnectException", &[0]),
            ("mocks", "java.lang.NoClassDefFoundError: Could not initialize class org.mocks.Maker", &[0]),
            (
                "lacks",
                "java.lang.Exception: no\nCaused by: java.lang.NoClassDefFoundError: javax/xml/Bind",
                &[0],
            ),
            ("own", "java.lang.NoClassDefFoundError: Could not initialize class a.Own", &[0]),
            ("outside", "java.lang.AssertionError", &[]),
            ("bug", "java.lang.AssertionError", &[0]),
        ]);
        let wanted = [
            "Program own bug",
            "TimeOut hangs slow late",
            "MissingFile file wrapped",
            "Network offline",
            "Library mocks lacks",
            "RunsNoCode outside",
        ];
        assert_eq!(found, wanted);
    }
}
