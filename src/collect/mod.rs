//! Build tools, JVMs and generators, which produce a case.

mod live;

pub use live::{Link, Progress, Recheck, Request, Update};
