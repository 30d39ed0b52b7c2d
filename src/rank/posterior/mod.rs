//! The formula `posterior`: how likely each line is to be the faulty one. See docs/research/model.md.
//!
//! Each step adds one thing to the one before: [`Suspects`] are read off the failing tests, a
//! [`Model`] weighs them by the [`Parameters`], and a [`Belief`] takes in the answers.

mod belief;
mod calls;
mod changes;
mod clues;
mod doubt;
mod lambdas;
mod model;
mod names;
mod parameters;
mod reasons;
mod suspects;
mod trace;

use std::sync::{Arc, OnceLock};

pub use belief::Belief;
pub use calls::Found;
pub use doubt::Disagreement;
pub use model::{LEVELS, Model};
pub use parameters::Parameters;
pub use reasons::reasons_by_coverage;
pub use suspects::Suspects;

use super::{Answer, Remarks};
use crate::spectrum::Spectrum;

/// Works out a belief when it is first asked for, so that other formulas pay nothing. Clones share the model.
#[derive(Clone, Debug)]
pub struct Posterior {
    parameters: Parameters,
    model: Arc<OnceLock<Arc<Model>>>,
    belief: OnceLock<Arc<Belief>>,
}

impl Posterior {
    pub fn new(parameters: Parameters) -> Self {
        Self { parameters, model: Arc::default(), belief: OnceLock::new() }
    }

    /// Call this whenever the answers change.
    pub fn forget_answers(&mut self) {
        self.belief.take();
    }

    pub(super) fn belief(&self, spectrum: &Spectrum, answers: &[Answer], remarks: &Remarks) -> &Belief {
        let model = cached(&self.model, || {
            Arc::new(Model::new(spectrum, Arc::new(Suspects::new(spectrum)), self.parameters))
        });
        self.belief
            .get_or_init(|| Arc::new(Belief::with_remarks(spectrum, Arc::clone(model), answers, remarks)))
    }
}

/// Unlike `get_or_init`, holds no lock while it works: a thread that waits inside parallel work picks up
/// other jobs, and one of those may want the same cell.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}
