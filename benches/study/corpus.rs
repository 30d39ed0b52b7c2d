//! The bugs, as each scenario sees them.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use fdg::internals::case::{self, Case, Request};
use fdg::internals::simulate::{Start, Subject, find_cases};
use fdg::internals::spectrum::Failure;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scenario {
    pub folder: &'static str,
    pub start: Start,
    /// The chance that an answer is wrong.
    pub noise: f64,
}

pub const SCENARIOS: [Scenario; 4] = [
    Scenario { folder: "written", start: Start::EachFailing, noise: 0.0 },
    Scenario { folder: "generated", start: Start::Failing, noise: 0.0 },
    Scenario { folder: "generated", start: Start::Suite, noise: 0.0 },
    Scenario { folder: "generated", start: Start::Failing, noise: 0.2 },
];

pub const SCENARIO_NAMES: [&str; 4] = ["each-failing", "failing", "suite", "failing, noise"];

pub struct Bug {
    pub project: String,
    pub scenario: Scenario,
    pub subject: Subject,
    /// The same, with its failures' stack traces.
    pub traced: Option<Subject>,
}

/// Each bug once for each scenario that has it.
pub fn read(defects4j: Option<&Path>) -> Result<Vec<Bug>> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let mut bugs = Vec::new();
    for scenario in SCENARIOS {
        for path in find_cases(&corpus.join(scenario.folder))? {
            let case = case::open(&Request { path, ..Request::default() })?;
            let (project, number) = case.name.split_once('-').context("a bug is named PROJECT-NUMBER")?;
            let traced = defects4j.map(|root| {
                let file = root.join(format!("framework/projects/{project}/trigger_tests/{number}"));
                Subject::new(&with_traces(&case, &file)?, scenario.start)
            });
            let subject = Subject::new(&case, scenario.start)?;
            bugs.push(Bug { project: project.into(), scenario, subject, traced: traced.transpose()? });
        }
    }
    Ok(bugs)
}

fn with_traces(case: &Case, file: &Path) -> Result<Case> {
    let bytes = fs::read(file).with_context(|| file.display().to_string())?;
    let text = format!("\n{}", String::from_utf8_lossy(&bytes));
    let mut case = case.clone();
    for (name, trace) in text.split("\n--- ").filter_map(|failure| failure.split_once('\n')) {
        let tests = &mut Arc::make_mut(&mut case.spectrum).tests;
        if let Some(test) = tests.iter_mut().find(|test| test.name == name.trim()) {
            test.failure = Some(Failure { trace: trace.into(), ..Failure::default() });
        }
    }
    Ok(case)
}
