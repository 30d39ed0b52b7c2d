//! What a case consists of, once read.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::call::RecordedCall;
use super::input::text::CodePage;
use super::run_store::RunStore;
use crate::java::GeneratedTest;
use crate::spectrum::{Candidate, Coverage, LineId, MethodId, Outcome, Spectrum};

/// A case, and those of its parts that lie elsewhere.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub path: PathBuf,
    pub tests: Vec<PathBuf>,
    pub coverage: Vec<PathBuf>,
    pub results: Vec<PathBuf>,
    pub sources: Vec<PathBuf>,
    /// Tests whose names match one of these patterns become candidates.
    pub candidates: Vec<String>,
    /// The code page of files that are not Unicode.
    pub encoding: Option<String>,
}

impl Request {
    /// Whether it names anything but the case itself.
    pub fn has_parts(&self) -> bool {
        let Self { path: _, tests, coverage, results, sources, candidates, encoding } = self;
        [tests, coverage, results, sources].iter().any(|it| !it.is_empty())
            || !candidates.is_empty()
            || encoding.is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub name: String,
    pub spectrum: Arc<Spectrum>,
    /// One for each candidate, in the same order; `None` where its source is unknown.
    pub questions: Vec<Option<Arc<Question>>>,
    /// Where the trees and values of its recorded runs are.
    pub runs: Option<Arc<RunStore>>,
    /// Folders beneath which the methods' files may be found, likeliest first.
    pub source_roots: Vec<PathBuf>,
    /// Reads source files as `--encoding` says.
    pub code_page: CodePage,
    pub truth: Truth,
    /// fdg ran a whole suite for it, so nobody has picked the failing tests that belong to one bug.
    pub is_collected: bool,
    /// What was left out or may mislead, a sentence each.
    pub warnings: Vec<String>,
}

/// What a person is shown of a candidate.
#[derive(Clone, Debug)]
pub enum Question {
    Test(Script),
    Call(RecordedCall),
    /// A call's inputs, with one of its own steps as the only output.
    Step(RecordedCall),
}

/// A test's source, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub test: GeneratedTest,
    /// The Java file that holds it.
    pub file: Option<PathBuf>,
    /// Where there is no file: the `import` declarations that its source needs, each as written.
    pub imports: Vec<String>,
    /// How it differs from the failing test that it was made from.
    pub variation: Option<String>,
}

impl Question {
    /// A test's source, or a call's text.
    pub fn text(&self) -> &str {
        match self {
            Self::Test(script) => &script.test.source,
            Self::Call(call) | Self::Step(call) => &call.text,
        }
    }
}

impl Script {
    pub fn question(self) -> Arc<Question> {
        Arc::new(Question::Test(self))
    }

    pub fn candidate(&self, coverage: Coverage) -> Candidate {
        let GeneratedTest { name, observes, statements, .. } = &self.test;
        let varies_failure = self.variation.is_some();
        Candidate {
            name: name.clone(),
            coverage,
            observes: *observes,
            statements: *statements,
            varies_failure,
            ..Candidate::default()
        }
    }
}

/// Only ever used to answer or to score. A part is empty where it is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Truth {
    pub faulty: Vec<MethodId>,
    pub faulty_lines: Vec<LineId>,
    /// By candidate name: `Pass` is Correct, `Fail` is Incorrect.
    pub labels: BTreeMap<String, Outcome>,
    /// By the name of an Incorrect call: the paths of its outputs that are wrong.
    pub wrong_values: BTreeMap<String, Vec<String>>,
}
