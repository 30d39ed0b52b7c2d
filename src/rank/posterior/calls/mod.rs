//! What an answer about a call says. See docs/research/call-model.md.
//!
//! A faulty line may run a thousand times and go wrong once. That once is the *culprit*. A call that holds the
//! culprit shows it as a rule, since the wrong value had to leave the call to reach the test. A call that holds
//! only other executions of the line shows it now and then. So the answers place the culprit as well as the line.

mod clues;
mod culprit;
mod layout;
mod lines;
mod logic;
mod parameters;

pub use clues::RunClues;
pub use culprit::{Culprits, Exposures};
pub use layout::Layout;
pub use lines::{AnsweredSlices, LineClues};
pub use logic::{Found, Judged, Logic, Said};
pub use parameters::CallParameters;
