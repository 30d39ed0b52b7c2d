//! Running the project's own tests, with the coverage of each.

pub mod outcome;
pub mod pattern;
pub mod runner;
pub mod runs;
