//! Algorithm 1: a spectrum and a list of labels give the next question and the ranking.

mod settings;

pub use settings::{Label, Settings, Verdict};
