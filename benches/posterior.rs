//! The formula `posterior` and the metric `gain`.
//! docs/research/model.md and docs/research/call-model.md have the method and the figures.
//!
//! `cargo bench --features internals --bench posterior [-- study [DEFECTS4J] | variations CASES | calls CASES]`

mod study;

use std::env;
use std::path::Path;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        [] | ["study"] => study::run(None),
        ["study", defects4j] => study::run(Some(Path::new(defects4j))),
        ["variations", cases] => study::variations::run(Path::new(cases)),
        ["calls", cases] => study::run_on_calls(Path::new(cases)),
        _ => bail!("give `study [DEFECTS4J]`, `variations CASES` or `calls CASES`"),
    }
}
