//! How long a script's query on a recorded call takes, as a whole process, beside `fdg rank` on the same case.
//!
//! `cargo bench --bench queries [-- CASE...]`; by default, the demo project is collected, which needs a JDK.

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use support::{Home, demo, json};

const ROUNDS: usize = 11;

fn main() -> Result<()> {
    let home = Home::new();
    let mut cases =
        Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with("--")).map(PathBuf::from));
    if cases.is_empty() {
        cases.push(home.path("demo"));
        home.fdg()
            .arg("collect")
            .arg(demo().join("project"))
            .arg("--generator=calls")
            .arg("--out")
            .arg(&cases[0])
            .ok()?;
    }
    for case in &cases {
        let next = json(home.fdg().arg("next").arg(case).arg("--format=json"));
        let call = next["test"].as_str().context("the case has no question")?;
        let peer = median_seconds(&home, case, &["rank"])?;
        println!("{}\n  {:8} {:7.1} ms", case.display(), "rank", peer * 1e3);
        for query in [&["calls", call][..], &["show", call], &["origin", call], &["next"]] {
            let time = median_seconds(&home, case, query)?;
            println!("  {:8} {:7.1} ms {:5.2}x", query[0], time * 1e3, time / peer);
        }
    }
    Ok(())
}

fn median_seconds(home: &Home, case: &Path, words: &[&str]) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        let start = Instant::now();
        home.fdg().arg(words[0]).arg(case).args(&words[1..]).arg("--format=json").ok()?;
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(times[ROUNDS / 2])
}
