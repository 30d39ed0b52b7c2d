//! The engine's speed and memory. docs/research/performance.md has the method and the figures.
//!
//! `cargo bench --features benchmarks --bench engine [-- PART...]`, of the parts in [`PARTS`].

#[path = "../made/mod.rs"]
mod made;
mod made_calls;
#[path = "../measure/mod.rs"]
mod measure;
mod session;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use fdg::internals::case::{self, Case, Request};
use fdg::internals::rank::Formula;
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::{Start, Subject, Trial};

use measure::{median, ms, output_of, own_process, peak_memory};
use session::{HEADINGS, Started, Times};

/// The paper's Closure bugs have about one generated test for every six written ones.
const TESTS_PER_CANDIDATE: usize = 6;

type Part = (&'static str, fn() -> Result<()>);

const PARTS: [Part; 7] = [
    ("time-4", time_4),
    ("made", || made_cases("paper")),
    ("model", || made_cases("model")),
    ("calls", calls),
    ("settings", every_setting),
    ("file", from_a_file),
    ("corpus", corpus),
];

fn main() -> Result<()> {
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        ["--peak", method, size, start] => {
            let trial = made_trial(size, start)?;
            let started = Started::new(&trial, settings_of(method));
            started.preview();
            started.play();
            println!("{}", peak_memory());
            Ok(())
        }
        ["--peak", file] => {
            Session::new(open(Path::new(file))?.spectrum, Settings::default()).next();
            println!("{}", peak_memory());
            Ok(())
        }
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

/// The paper's FDG and Ochiai, or the model.
fn settings_of(method: &str) -> Settings {
    match method {
        "model" => Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() },
        _ => Settings::default(),
    }
}

fn made_cases(method: &str) -> Result<()> {
    let mut rows = Vec::new();
    for size in ["closure", "ten-times"] {
        for start in ["each-failing", "failing", "suite", "suite-doubled"] {
            let peak = output_of(&mut own_process(&["--peak", method, size, start])?)?;
            let trial = made_trial(size, start)?;
            let times = Times::of(&format!("{method} {size} {start}"), &trial, settings_of(method))?;
            rows.push(times.row(start, &trial.spectrum, &peak));
        }
    }
    println!("\n{HEADINGS}\n{}", rows.join("\n"));
    Ok(())
}

/// The model on three recorded runs, beside as many variants as `nearby` makes.
fn calls() -> Result<()> {
    let mut case = made::case(made::CLOSURE, 100);
    made_calls::record(&mut case);
    let trial = first_trial(&case, Start::Suite)?;
    let times = Times::of("calls", &trial, settings_of("model"))?;
    println!("\n{HEADINGS}\n{}", times.row("suite", &trial.spectrum, ""));
    Ok(())
}

fn made_trial(size: &str, start: &str) -> Result<Trial> {
    let size = if size == "closure" { made::CLOSURE } else { made::TEN_TIMES_CLOSURE };
    let (known, candidates) = match start {
        "each-failing" => (Start::EachFailing, 0),
        "failing" => (Start::Failing, size.tests / TESTS_PER_CANDIDATE),
        "suite" => (Start::Suite, size.tests / TESTS_PER_CANDIDATE),
        "suite-doubled" => (Start::Suite, size.tests),
        _ => bail!("no such start: {start}"),
    };
    first_trial(&made::case(size, candidates), known)
}

fn first_trial(case: &Case, start: Start) -> Result<Trial> {
    Subject::new(case, start)?.trials.into_iter().next().context("no failing test")
}

/// One query on a real bug, against the authors' code where `FDG_PEER_COMMAND` runs it.
fn time_4() -> Result<()> {
    let file = written_corpus().join("Time-4.json.gz");
    let trial = first_trial(&open(&file)?, Start::EachFailing)?;
    let times = Times::of("time-4", &trial, Settings::default())?;
    println!("\n{HEADINGS}\n{}", times.row("each-failing", &trial.spectrum, ""));

    let Ok(peer) = env::var("FDG_PEER_COMMAND") else {
        println!("FDG_PEER_COMMAND is not set, so the authors' code was not run");
        return Ok(());
    };
    let words = shell_words::split(&peer)?;
    let (program, args) = words.split_first().context("FDG_PEER_COMMAND is empty")?;
    let output = output_of(Command::new(program).args(args).arg(&file))?;
    let (seconds, theirs) = output.split_once(' ').context("the peer must print SECONDS TEST")?;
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
    let mut rows = Vec::new();
    for settings in metrics.chain(formulas.map(|&formula| Settings { formula, ..Settings::default() })) {
        let mut row = format!("{:8}{:10}", settings.metric, settings.formula);
        for (start, trial) in ["each-failing", "suite"].iter().zip(&trials) {
            let name = format!("{} {} {start}", settings.metric, settings.formula);
            row += &format!("{:>14}", ms(Started::new(trial, settings).slowest_answer(&name)?));
        }
        rows.push(row);
    }
    println!("\nslowest answer      each-failing         suite\n{}", rows.join("\n"));
    Ok(())
}

/// What a single `fdg next` does, on a spectrum file of Closure's size.
fn from_a_file() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("made.json.gz");
    case::write_spectrum(&made::case(made::CLOSURE, made::CLOSURE.tests / TESTS_PER_CANDIDATE), &file)?;
    let spectrum = open(&file)?.spectrum;
    let reading = median("file reading", |bencher| bencher.iter(|| open(&file)))?;
    let ask = || Session::new(Arc::clone(&spectrum), Settings::default()).next();
    let asking = median("file asking", |bencher| bencher.iter(ask))?;
    let peak = output_of(&mut own_process(&["--peak", &file.to_string_lossy()])?)?;
    println!("\nreading {}, then the first question {}; peak {peak}", ms(reading), ms(asking));
    Ok(())
}

/// The real command, with all twelve metrics.
fn corpus() -> Result<()> {
    let metrics = Vec::from_iter(paper_metrics().map(|metric| metric.to_string())).join(",");
    let mut command = Command::new(env!("CARGO_BIN_EXE_fdg"));
    command.arg("simulate").arg(written_corpus()).args(["--start", "each-failing", "--metric", &metrics]);
    command.env("RAYON_NUM_THREADS", "2");
    let time = median("corpus", |bencher| bencher.iter(|| output_of(&mut command).expect("fdg simulate")))?;
    println!("\ntwelve metrics on two threads: {:.1} s", time.as_secs_f64());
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
