//! Fits the model on all projects but one, tries it on that one, and prints the tables of docs/model.md.

mod corpus;
mod fit;
mod play;
mod tables;
pub mod variations;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use fdg::internals::rank::posterior::Parameters;

use corpus::Bug;

/// For each project, the parameters that the other projects' bugs gave.
type HeldOut = BTreeMap<String, Parameters>;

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
