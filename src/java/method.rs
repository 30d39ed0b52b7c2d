//! One test method.

use tree_sitter::{Node, Tree};

use super::claims::{Reading, read_body};
use super::outline::Junit;
use super::syntax::{self, SyntaxError, parts};
use super::{GeneratedTest, Oracle};
use crate::spectrum::Observation;

/// More calls than this are of no use to a reader.
const MOST_CALLS: usize = 16;

/// Reads a method that stands alone, as in a spectrum file. One that is not Java claims only itself.
pub fn parse_test_method(name: &str, source: &str) -> GeneratedTest {
    let unread = GeneratedTest {
        name: name.to_owned(),
        source: source.to_owned(),
        first_line: 1,
        ..Default::default()
    };
    if let Some(method) = LoneMethod::parse(source) {
        return with_reading(unread, method.read());
    }
    let lines = source.lines().map(str::trim).filter(|line| !line.is_empty());
    let text = lines.collect::<Vec<_>>().join(" ");
    let last_line = u32::try_from(source.lines().count().max(1)).unwrap_or(u32::MAX);
    let oracle = Oracle { line: 1, last_line, claim: text.clone(), text, ..Oracle::default() };
    GeneratedTest { oracles: vec![oracle], ..unread }
}

/// A test that has been found in its file, and not yet parsed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnreadTest {
    /// These three are as in [`GeneratedTest`].
    pub name: String,
    pub source: String,
    pub(super) first_line: u32,
    pub(super) junit: Option<Junit>,
}

impl UnreadTest {
    pub fn read(&self) -> Result<GeneratedTest, SyntaxError> {
        let Self { name, source, first_line, junit } = self.clone();
        let in_file = |line: u32| line.saturating_add(first_line - 1);
        let method = LoneMethod::parse_strictly(&self.source)
            .map_err(|error| SyntaxError { line: in_file(error.line), ..error })?;
        let reading = read_body(method.node(), &self.source, junit);
        let mut test =
            with_reading(GeneratedTest { name, source, first_line, ..Default::default() }, reading);
        for oracle in &mut test.oracles {
            (oracle.line, oracle.last_line) = (in_file(oracle.line), in_file(oracle.last_line));
        }
        Ok(test)
    }
}

fn with_reading(test: GeneratedTest, reading: Reading) -> GeneratedTest {
    let main_oracle = reading.main_finding();
    let main = &reading.findings[main_oracle];
    // A getter only reports on the statement before it, which is what is being judged.
    let is_subject = main.direct || main.oracle.observes == Observation::Exception;
    let first = if is_subject { main.calls.as_slice() } else { &[] };
    let checked = reading.findings.iter().flat_map(|finding| &finding.calls);
    let mut calls = Vec::new();
    for call in first.iter().chain(&reading.calls).chain(checked) {
        if calls.len() < MOST_CALLS && !calls.contains(call) {
            calls.push(call.clone());
        }
    }
    let observes = reading.observes();
    let oracles = reading.findings.into_iter().map(|finding| finding.oracle).collect();
    GeneratedTest { oracles, calls, observes, statements: reading.statements, main_oracle, ..test }
}

/// A method without a class around it, which the grammar allows.
pub struct LoneMethod<'a> {
    pub source: &'a str,
    tree: Tree,
}

impl<'a> LoneMethod<'a> {
    pub fn parse(source: &'a str) -> Option<Self> {
        Self::parse_strictly(source).ok()
    }

    fn parse_strictly(source: &'a str) -> Result<Self, SyntaxError> {
        let tree = syntax::parse_strictly(source)?;
        let is_method = matches!(parts(tree.root_node())[..], [only] if only.kind() == "method_declaration");
        is_method
            .then_some(Self { source, tree })
            .ok_or(SyntaxError { line: 1, cause: "this is no method".into() })
    }

    pub fn node(&self) -> Node<'_> {
        parts(self.tree.root_node())[0]
    }

    pub fn read(&self) -> Reading {
        read_body(self.node(), self.source, None)
    }
}
