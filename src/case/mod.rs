//! Finding and reading a case, and saving its labels.
//!
//! [`open()`] reads a `spectrum_file`, or takes a folder through these stages:
//!
//! 1. `input` lists files and decodes them, within limits.
//! 2. `discover` says which files are which part of the case, and whose coverage each report is.
//! 3. `formats` parses them. A new coverage format starts in `formats/coverage/mod.rs`.
//! 4. `reports` joins the reports into one program, and a coverage for each test.
//! 5. `assemble` adds outcomes, generated tests and the truth, paired by `test_names`, and checks the whole.
//!
//! Every stage writes what the user must know to `notes`. The result is the `model`'s [`Case`].

mod assemble;
pub mod call;
mod diagram;
mod discover;
pub mod documentation;
pub mod failure;
pub mod failure_groups;
mod formats;
#[cfg(any(test, feature = "internals"))]
pub mod fuzzing;
mod input;
pub mod labels;
mod model;
mod notes;
mod open;
mod questions;
mod reports;
pub mod run_store;
mod shown;
mod sources;
mod spectrum_file;
mod test_names;
pub mod worded_calls;

pub use formats::coverage::coverage_py::PYTEST_RECIPE;
pub use formats::results::{Reported, Status as ReportedStatus, junit::read_file as read_junit_xml};
pub use input::text::read_text;
pub use model::{Case, Question, Request, Script, Truth};
pub use notes::{Omission, Part};
pub use open::{Survey, open, survey};
pub use spectrum_file::{FILE_NAME as SPECTRUM_FILE_NAME, write_spectrum};
