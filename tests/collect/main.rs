//! `fdg collect`, on real JVMs and build tools.

#[path = "../support/mod.rs"]
mod support;

mod builds;
mod candidates;
mod collected;
mod errors;
mod fixing;
mod frameworks;
mod head_start;
mod helper;
mod published;
mod same_run;
mod shapes;
mod verdicts;
