//! From an answer to the next question, on made cases, beside FDG with Ochiai.

use std::hint::black_box;
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use fdg::internals::rank::Formula;
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::{Start, Subject, Trial};

use crate::made;

const ROUNDS: usize = 5;

pub fn run() -> Result<()> {
    println!("| Size | Start | First question | Answer | Times FDG's | Advice | Peak memory |");
    println!("|---|---|---|---|---|---|---|");
    for size in ["closure", "ten-times"] {
        for start in ["each-failing", "failing", "suite"] {
            // Peak memory is a property of a process.
            let status = Command::new(env::current_exe()?).args(["--made", size, start]).status()?;
            ensure!(status.success(), "{size} from {start} failed");
        }
    }
    Ok(())
}

pub fn made_case(size_name: &str, start_name: &str) -> Result<()> {
    let size = if size_name == "closure" { made::CLOSURE } else { made::TEN_TIMES_CLOSURE };
    let start = Start::from_str(start_name, false).map_err(anyhow::Error::msg)?;
    let candidates = if start == Start::EachFailing { 0 } else { size.tests / 6 };
    let trial = Subject::new(&made::case(size, candidates), start)?.trials.swap_remove(0);

    let ours = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    let ([first, answer, advice], [_, peer, _]) = (time(&trial, ours)?, time(&trial, Settings::default())?);
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    let peak = peak.and_then(|it| it.parse::<f64>().ok()).map_or(f64::NAN, |kibibytes| kibibytes * 1024e-6);
    let ratio = answer / peer;
    println!(
        "| {size_name} | {start_name} | {first:.0} ms | {answer:.1} ms | {ratio:.1} | {advice:.1} ms | {peak:.0} MB |"
    );
    Ok(())
}

/// Median milliseconds: to the first question, from an answer to the next, and for all the advice.
fn time(trial: &Trial, settings: Settings) -> Result<[f64; 3]> {
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..ROUNDS {
        let mut clock = Instant::now();
        let mut lap = |part: usize| {
            times[part].push(clock.elapsed().as_secs_f64() * 1e3);
            clock = Instant::now();
        };
        let mut session =
            Session::new(Arc::clone(&trial.spectrum), Settings { budget: usize::MAX, ..settings });
        let mut next = session.next();
        lap(0);
        for _ in 0..settings.budget {
            let id = next.context("out of candidates")?.candidate;
            session.label(id, trial.truth[id].into());
            next = session.next();
            let leader = session.ranking().methods()[0].method;
            lap(1);
            black_box((session.reasons(leader), session.doubted(), session.worth_asking()));
            lap(2);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}
