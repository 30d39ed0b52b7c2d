//! Build tools, JVMs and generators, which produce a case.

// What a watcher sees.
mod live;
mod options;
mod pattern;
mod reporter;

// Files and processes.
mod digest;
mod files;
mod jdk;
mod jvm;
mod loopback;
mod process;
mod toolchain;

// From a project to its tests' coverage.
mod bytecode;
mod classes;
mod probed;
mod project;
mod runs;
mod suite_case;
mod testing;

// From generated tests to candidates.
mod candidates;
mod ledger;
mod store;
mod subject;

// The generators.
mod evosuite;
mod generator;
mod nearby;
mod randoop;
mod release;
mod targets;

// What drives it all.
mod control;
mod pipeline;
mod recheck;

pub use live::{Link, Progress, Recheck, Request, Update};
pub use options::{Generator, Options, PlainPaths, work_folder};
pub use pattern::TestPattern;
pub use pipeline::start;
