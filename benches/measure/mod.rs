//! Timing by Criterion, with its estimates handed back so that a benchmark can state ratios to a peer.
//! Each benchmark uses its own part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use criterion::{Bencher, Criterion, SamplingMode};

/// The median time of one run of `routine`. Criterion prints its confidence interval, and the change since last time.
pub fn median(name: &str, routine: impl FnMut(&mut Bencher)) -> Result<Duration> {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("criterion");
    let mut criterion = Criterion::default()
        .output_directory(&folder)
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    // Criterion names the folder of its results after this, and would respell anything unusual.
    let name = name.to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
    let mut group = criterion.benchmark_group(env!("CARGO_CRATE_NAME"));
    group.sampling_mode(SamplingMode::Flat).bench_function(&name, routine);
    group.finish();
    read_median(&folder.join(env!("CARGO_CRATE_NAME")).join(name).join("new/estimates.json"))
}

/// For a routine that picks the time to count, such as that of its slowest step.
pub fn median_of_reported(name: &str, mut routine: impl FnMut() -> Duration) -> Result<Duration> {
    median(name, |bencher| bencher.iter_custom(|runs| (0..runs).map(|_| routine()).sum()))
}

fn read_median(estimates: &Path) -> Result<Duration> {
    let text = fs::read(estimates).with_context(|| estimates.display().to_string())?;
    let estimates: serde_json::Value = serde_json::from_slice(&text)?;
    let nanoseconds = estimates["median"]["point_estimate"].as_f64().context("Criterion gave no median")?;
    Ok(Duration::from_secs_f64(nanoseconds / 1e9))
}

/// This benchmark again, in a process of its own, since peak memory is a property of a process.
pub fn own_process(args: &[&str]) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args(args);
    Ok(command)
}

/// What a command prints. It must succeed.
pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

/// The most that this process has had resident. Only Linux tells: `getrusage` would count the parent's too.
pub fn peak_memory() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    peak.map_or("unknown".into(), |kibibytes: u64| format!("{} MB", kibibytes * 1024 / 1_000_000))
}

pub fn ms(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1e3;
    format!("{ms:.*} ms", if ms < 10.0 { 2 } else { usize::from(ms < 100.0) })
}
