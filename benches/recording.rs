//! What recording costs, each beside one run of the failing test in a JVM of its own.
//!
//! `cargo bench --bench recording -- BUG...`, each a JSON file whose `arguments` are flags for `fdg collect`, and whose
//! `failing_suites` are test classes.

#[path = "../tests/support/mod.rs"]
mod support;

use std::ffi::OsStr;
use std::fs;
use std::time::Instant;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;
use support::{Home, json};

#[derive(Deserialize)]
struct Bug {
    arguments: Vec<String>,
    failing_suites: Vec<String>,
}

/// Before the first question the test runs three times: for its coverage, its tree, and its values.
const COLUMNS: [&str; 5] =
    ["one run", "first question", "beyond three runs", "following values", "opening a call"];

fn main() -> Result<()> {
    let mut rows = Vec::new();
    println!("Seconds, and times one run: {COLUMNS:?}");
    for file in std::env::args().skip(1).filter(|it| !it.starts_with("--")) {
        let row = times(&serde_json::from_slice(&fs::read(&file)?)?).with_context(|| file.clone())?;
        println!("{}  {file}", words(row));
        rows.push(row);
    }
    let median = |column: usize| {
        let mut times = Vec::from_iter(rows.iter().filter_map(|row| row[column]));
        times.sort_by(f64::total_cmp);
        times.get(times.len() / 2).copied()
    };
    println!("{}  median", words(std::array::from_fn(median)));
    Ok(())
}

fn words(row: [Option<f64>; 5]) -> String {
    let cell = |time: Option<f64>| match time.zip(row[0]) {
        Some((time, run)) => format!("{time:7.2} {:4.1}x", time / run),
        None => format!("{:>13}", "-"),
    };
    row.map(cell).concat()
}

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64())
}

fn times(bug: &Bug) -> Result<[Option<f64>; 5]> {
    let home = Home::new();
    let (case, mut flags) = (home.path("case"), bug.arguments.clone());
    flags.extend(["--fresh".to_owned(), format!("--out={}", case.display())]);
    let collect = |generator: &str, test: &str| {
        let mut fdg = home.fdg();
        Ok(fdg.arg("collect").args(&flags).args(["--generator", generator, "--test", test]).ok().map(drop)?)
    };
    let query =
        |words: &[&str]| json(home.fdg().arg(words[0]).arg(&case).args(&words[1..]).arg("--format=json"));
    let spectrum = || -> Result<Value> {
        let file = fs::File::open(case.join("spectrum.json.gz"))?;
        Ok(serde_json::from_reader(std::io::BufReader::new(flate2::read::GzDecoder::new(file)))?)
    };
    let names = |list: &Value, is_wanted: fn(&&Value) -> bool| {
        let entries = list.as_array().into_iter().flatten().filter(is_wanted);
        Vec::from_iter(entries.filter_map(|it| Some(it["name"].as_str()?.to_owned())))
    };

    collect("none", bug.failing_suites.first().context("no suite fails")?)?;
    let failing = names(&spectrum()?["tests"], |test| test["outcome"] == "fail");
    let test = failing.first().and_then(|it| it.split('[').next()).context("no test fails")?;
    let run = seconds(|| collect("none", test))?;

    let mut args = vec![&"run" as &dyn AsRef<OsStr>, &"--generator=calls", &"--test", &test];
    args.extend(flags.iter().map(|flag| flag as &dyn AsRef<OsStr>));
    let start = Instant::now();
    let mut screen = home.screen(&args);
    screen.wait_for("Question 1 of");
    let question = start.elapsed().as_secs_f64();
    screen.send("q").wait_for_exit();
    let whole = seconds(|| collect("calls", test))?;

    let recorded = names(&spectrum()?["candidates"], |_| true);
    let callees = recorded.iter().take(50).flat_map(|call| {
        let calls = query(&["calls", call])["calls"].as_array().cloned().unwrap_or_default();
        calls.into_iter().filter_map(|it| Some(it["call"].as_str()?.to_owned()))
    });
    let open = |call: String| {
        seconds(|| {
            query(&["show", &call]);
            Ok(())
        })
    };
    let opening = callees.into_iter().find(|call| !recorded.contains(call)).map(open).transpose()?;
    Ok([Some(run), Some(question), Some(question - 3.0 * run), Some(whole - question), opening])
}
