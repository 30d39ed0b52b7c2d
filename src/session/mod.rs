//! Algorithm 1: a spectrum and a list of labels give the next question and the ranking.

mod advice;
mod pool;
mod settings;
mod state;

pub use settings::{Label, Settings, Verdict};
pub use state::{Gain, Question, Session};

#[cfg(test)]
mod tests;
