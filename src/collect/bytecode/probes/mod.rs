//! The kinds of probe, a file each, in a folder for each part of the Java helper that they report to.
//!
//! A folder's `mod.rs` says which methods get which probes, and what is given up where they do not fit.

pub mod calls;
pub mod coverage;
pub mod hooks;
pub mod nearby;
pub mod steps;
