//! Algorithm 1 with the recorded truth as the oracle, and the scores that come of it.

pub mod calibration;
mod chart;
mod data;
mod experiment;
mod find;
mod oracle;
mod person;
mod plot;
mod score;
mod subject;
mod text;

pub use data::{write_csv, write_json};
pub use experiment::{Experiment, Results, Run, Setting};
pub use find::find_cases;
pub use oracle::Answers;
pub use plot::plot;
pub use score::{Score, TOPS};
pub use subject::{Start, Subject};
pub use text::write_text;

#[cfg(feature = "internals")]
pub use subject::Trial;
