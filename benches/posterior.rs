//! The formula `posterior` and the metric `gain`. docs/model.md has the method and the figures.
//!
//! `cargo bench --features internals --bench posterior [-- speed | study [DEFECTS4J]]`

mod made;
mod study;

use std::env;
use std::path::Path;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        [] | ["speed"] => study::speed::run(),
        ["--made", size, start] => study::speed::made_case(size, start),
        ["study"] => study::run(None),
        ["study", defects4j] => study::run(Some(Path::new(defects4j))),
        _ => bail!("give `speed`, or `study` and perhaps a checkout of Defects4J"),
    }
}
