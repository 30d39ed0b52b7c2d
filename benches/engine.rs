//! The engine's speed and memory. docs/performance.md has the method and the figures.
//!
//! `cargo bench --features internals --bench engine [-- PART...]`, of the parts in [`PARTS`].

mod made;
mod timing;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use fdg::internals::case::{self, Case, Request};
use fdg::internals::rank::Formula;
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::Start;

use timing::{
    HEADINGS, TESTS_PER_CANDIDATE, first_trial, in_own_process, made_case, made_cases, ms, peak_memory, play,
    print_row, timed,
};

type Part = (&'static str, fn() -> Result<()>);

const PARTS: [Part; 5] = [
    ("time-4", time_4),
    ("made", made_cases),
    ("settings", every_setting),
    ("file", from_a_file),
    ("corpus", corpus),
];

fn main() -> Result<()> {
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        // Peak memory is a property of a process, so these run in one of their own.
        ["--made", size, start] => made_case(size, start, Settings::default()),
        ["--open", file] => open_and_ask(Path::new(file)),
        ref names => {
            let parts =
                Vec::from_iter(PARTS.iter().filter(|(name, _)| names.is_empty() || names.contains(name)));
            ensure!(!parts.is_empty(), "the parts are {:?}", PARTS.map(|(name, _)| name));
            parts.iter().try_for_each(|(name, part)| {
                println!("\n== {name}");
                part()
            })
        }
    }
}

/// One query on a real bug, against the authors' code where `FDG_PEER_COMMAND` runs it.
fn time_4() -> Result<()> {
    let file = written_corpus().join("Time-4.json.gz");
    let trial = first_trial(&open(&file)?, Start::EachFailing)?;
    let times = play(&trial, Settings::default());
    println!("{HEADINGS}");
    print_row("each-failing", &trial.spectrum, &times);

    let Ok(peer) = env::var("FDG_PEER_COMMAND") else {
        println!("FDG_PEER_COMMAND is not set, so the authors' code was not run");
        return Ok(());
    };
    let words = shell_words::split(&peer)?;
    let (program, args) = words.split_first().context("FDG_PEER_COMMAND is empty")?;
    let output = Command::new(program).args(args).arg(&file).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "the peer failed");
    let output = String::from_utf8(output.stdout)?;
    let (seconds, theirs) = output.trim().split_once(' ').context("the peer must print SECONDS TEST")?;
    let seconds: f64 = seconds.parse()?;
    let question =
        Session::new(Arc::clone(&trial.spectrum), Settings::default()).next().context("no question")?;
    println!("the peer asks {theirs}\nfdg asks      {}", trial.spectrum.candidates[question.candidate].name);
    let [first, answer] = [times.first, times.answer].map(|ours| seconds / ours.as_secs_f64());
    println!(
        "the peer takes {seconds:.1} s: {first:.0} times our first question, {answer:.0} times an answer"
    );
    Ok(())
}

/// The paper's other metrics and formulas, at Closure's size.
fn every_setting() -> Result<()> {
    let case = made::case(made::CLOSURE, made::CLOSURE.tests / TESTS_PER_CANDIDATE);
    let trials = [first_trial(&case, Start::EachFailing)?, first_trial(&case, Start::Suite)?];
    let metrics = paper_metrics().map(|metric| Settings { metric, ..Settings::default() });
    let formulas =
        Formula::value_variants().iter().filter(|it| ![Formula::Ochiai, Formula::Posterior].contains(it));
    println!("slowest answer      each-failing     suite");
    for settings in metrics.chain(formulas.map(|&formula| Settings { formula, ..Settings::default() })) {
        let [each_failing, suite] = trials.each_ref().map(|trial| ms(play(trial, settings).slowest));
        println!("{:8}{:10}{each_failing:>14}{suite:>10}", settings.metric, settings.formula);
    }
    Ok(())
}

/// What a single `fdg next` does, on a spectrum file of Closure's size.
fn from_a_file() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("made.json.gz");
    case::write_spectrum(&made::case(made::CLOSURE, made::CLOSURE.tests / TESTS_PER_CANDIDATE), &file)?;
    in_own_process(&["--open", &file.to_string_lossy()])
}

fn open_and_ask(file: &Path) -> Result<()> {
    let (case, reading) = timed(|| open(file));
    let spectrum = case?.spectrum;
    let (_, asking) = timed(|| Session::new(spectrum, Settings::default()).next());
    println!("reading {}, then the first question {}; peak {}", ms(reading), ms(asking), peak_memory());
    Ok(())
}

/// The real command, with all twelve metrics.
fn corpus() -> Result<()> {
    let metrics = Vec::from_iter(paper_metrics().map(|metric| metric.to_string())).join(",");
    let mut command = Command::new(env!("CARGO_BIN_EXE_fdg"));
    command.arg("simulate").arg(written_corpus()).args(["--start", "each-failing", "--metric", &metrics]);
    let start = Instant::now();
    let status = command.env("RAYON_NUM_THREADS", "2").stdout(Stdio::null()).status()?;
    ensure!(status.success(), "fdg simulate failed");
    println!("twelve metrics on two threads: {:.1} s", start.elapsed().as_secs_f64());
    Ok(())
}

fn paper_metrics() -> impl Iterator<Item = Metric> {
    Metric::value_variants().iter().copied().filter(|&metric| metric != Metric::Gain)
}

fn written_corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/written")
}

fn open(path: &Path) -> Result<Case> {
    case::open(&Request { path: path.to_owned(), ..Request::default() })
}
