//! The formula `posterior` and the metric `gain`. docs/model.md has the method and the figures.
//!
//! `cargo bench --features internals --bench posterior [-- speed | study [DEFECTS4J] | variations CASES]`

mod made;
mod study;
mod timing;

use std::env;
use std::path::Path;

use anyhow::{Result, bail};
use fdg::internals::rank::Formula;
use fdg::internals::select::Metric;
use fdg::internals::session::Settings;

fn main() -> Result<()> {
    let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        [] | ["speed"] => timing::made_cases(),
        ["--made", size, start] => timing::made_case(size, start, settings),
        ["study"] => study::run(None),
        ["study", defects4j] => study::run(Some(Path::new(defects4j))),
        ["variations", cases] => study::variations::run(Path::new(cases)),
        _ => bail!("give `speed`, `study [DEFECTS4J]` or `variations CASES`"),
    }
}
