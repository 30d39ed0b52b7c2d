//! `fdg collect`, on real JVMs and build tools.

#[path = "../support/mod.rs"]
mod support;

mod builds;
mod candidates;
mod collected;
mod errors;
mod frameworks;
mod helper;
mod published;
