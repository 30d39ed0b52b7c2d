//! Fits the model on all projects but one, tries it on that one, and prints the tables of
//! docs/research/model.md.

pub mod calls;
mod climb;
mod corpus;
mod fit;
mod play;
mod tables;
pub mod variations;

use std::path::Path;

use anyhow::Result;
use fdg::internals::case::{self, Request};
use fdg::internals::simulate::{Start, Subject, find_cases};

use climb::HeldOut;
use corpus::Bug;

/// `defects4j` is a checkout of it, for the stack traces that the corpus lacks.
pub fn run(defects4j: Option<&Path>) -> Result<()> {
    let bugs = corpus::read(defects4j)?;
    let examples = fit::examples(&bugs);
    let mut held_out = HeldOut::new();
    for Bug { project, .. } in &bugs {
        if !held_out.contains_key(project) {
            let others = Vec::from_iter(examples.iter().filter(|example| example.project != project));
            held_out.insert(project.clone(), fit::fit(&others));
        }
    }
    fit::print(fit::fit(&Vec::from_iter(&examples)), &held_out);
    tables::print(&bugs, &held_out);
    Ok(())
}

/// `cases` holds a spectrum file for each bug, with its truth, named `LIBRARY-anything`.
pub fn run_on_calls(cases: &Path) -> Result<()> {
    let mut bugs = Vec::new();
    for path in find_cases(cases)? {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let case = case::open(&Request { path, ..Request::default() })?;
        bugs.push(Subject { name, ..Subject::new(&case, Start::Suite)? });
    }
    calls::study(&bugs);
    Ok(())
}
