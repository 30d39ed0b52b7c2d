//! Finding and reading a case, and saving its labels.
//!
//! [`open`] reads a spectrum file, or has `folder` put a case together: `find` sorts the files, `plan` says whose
//! coverage each report is, `formats` parse them, `matrix` joins them, and `matching` pairs them with results and
//! generated tests.

mod aliases;
mod builds;
pub mod call;
mod candidates;
mod coverage;
mod doubts;
#[cfg(any(test, feature = "internals"))]
pub mod exercise;
mod find;
mod folder;
mod formats;
mod functions;
mod generated;
pub mod labels;
mod limits;
mod listing;
mod matching;
mod matrix;
mod names;
mod notes;
mod parts;
mod plan;
mod report_names;
mod results;
mod row;
mod sources;
mod spectrum_file;
mod survey;
mod text;
mod truth;
mod walk;

pub use notes::{Omission, Part, counted};
pub use parts::{Case, Request, Script, Truth};
pub use spectrum_file::{FILE_NAME as SPECTRUM_FILE_NAME, write_spectrum};
pub use survey::{Survey, open, survey};
pub use text::read_text;
