//! The engine's speed and memory. docs/performance.md has the method and the figures.
//!
//! `cargo bench --features internals --bench engine [-- PART...]`, of the parts in [`PARTS`].

mod made;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use fdg::internals::case::{self, Case, Request};
use fdg::internals::rank::Formula;
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::{Start, Subject, Trial};
use fdg::internals::spectrum::{Outcome, Spectrum};

type Part = (&'static str, fn() -> Result<()>);

const PARTS: [Part; 5] = [
    ("time-4", time_4),
    ("made", made_cases),
    ("settings", every_setting),
    ("file", from_a_file),
    ("corpus", corpus),
];

/// The paper's Closure bugs have about one generated test for every six written ones.
const TESTS_PER_CANDIDATE: usize = 6;

/// Each session is played this often, and each step counts with its median.
const ROUNDS: usize = 5;

fn main() -> Result<()> {
    let args = Vec::from_iter(env::args().skip(1).filter(|arg| arg != "--bench"));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        // Peak memory is a property of a process, so these run in one of their own.
        ["--made", size, start] => made_case(size, start),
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

fn made_cases() -> Result<()> {
    println!("{HEADINGS}");
    for size in ["closure", "ten-times"] {
        for start in ["each-failing", "failing", "suite", "suite-doubled"] {
            in_own_process(&["--made", size, start])?;
        }
    }
    Ok(())
}

fn made_case(size: &str, start: &str) -> Result<()> {
    let size = if size == "closure" { made::CLOSURE } else { made::TEN_TIMES_CLOSURE };
    let (known, candidates) = match start {
        "each-failing" => (Start::EachFailing, 0),
        "failing" => (Start::Failing, size.tests / TESTS_PER_CANDIDATE),
        "suite" => (Start::Suite, size.tests / TESTS_PER_CANDIDATE),
        "suite-doubled" => (Start::Suite, size.tests),
        _ => bail!("no such start: {start}"),
    };
    let trial = first_trial(&made::case(size, candidates), known)?;
    print_row(start, &trial.spectrum, &play(&trial, Settings::default()));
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
    let (status, time) = timed(|| command.env("RAYON_NUM_THREADS", "2").stdout(Stdio::null()).status());
    ensure!(status?.success(), "fdg simulate failed");
    println!("twelve metrics on two threads: {:.1} s", time.as_secs_f64());
    Ok(())
}

struct Times {
    /// From a spectrum in memory to the first question.
    first: Duration,
    /// From an answer to the new ranking and the next question: the median of ten, and the slowest.
    answer: Duration,
    slowest: Duration,
    /// What the screen adds for each question: its Split and Cover, and both answers' rankings.
    preview: Duration,
}

fn play(trial: &Trial, settings: Settings) -> Times {
    let (mut firsts, mut previews, mut answers) = (Vec::new(), Vec::new(), vec![Vec::new(); settings.budget]);
    for _ in 0..ROUNDS {
        let ((mut session, mut next), first) = timed(|| {
            let session =
                Session::new(Arc::clone(&trial.spectrum), Settings { budget: usize::MAX, ..settings });
            let next = session.next();
            (session, next)
        });
        firsts.push(first);
        for times in &mut answers {
            let id = next.expect("a benchmark has candidates to spare").candidate;
            let preview =
                || (session.gain_of(id), [Outcome::Pass, Outcome::Fail].map(|it| session.ranking_if(id, it)));
            previews.push(timed(preview).1);
            let time;
            (next, time) = timed(|| {
                session.label(id, trial.truth[id].into());
                session.next()
            });
            times.push(time);
        }
    }
    let answers = Vec::from_iter(answers.into_iter().map(median));
    let slowest = answers.iter().copied().max().unwrap_or_default();
    Times { first: median(firsts), answer: median(answers), slowest, preview: median(previews) }
}

const HEADINGS: &str = "start           tests  candidates    lines     first    answer   slowest   preview  one pass  answer/pass     peak";

fn print_row(start: &str, spectrum: &Spectrum, times: &Times) {
    let pass = median((0..ROUNDS).map(|_| timed(|| one_pass(spectrum)).1).collect());
    let (tests, candidates, lines) =
        (spectrum.tests.len(), spectrum.candidates.len(), spectrum.program.line_count());
    let cells = [times.first, times.answer, times.slowest, times.preview, pass]
        .map(|time| format!("{:>10}", ms(time)));
    let ratio = times.answer.div_duration_f64(pass);
    println!("{start:13}{tests:8}{candidates:12}{lines:9}{}{ratio:13.2}{:>9}", cells.concat(), peak_memory());
}

/// Reads every bit of the matrix once on one thread, and does next to nothing with it.
fn one_pass(spectrum: &Spectrum) -> usize {
    let rows =
        spectrum.tests.iter().map(|it| &it.coverage).chain(spectrum.candidates.iter().map(|it| &it.coverage));
    rows.map(|row| row.words().iter().fold(0, |all, word| all ^ word)).fold(0, |all, row| all ^ row)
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

fn first_trial(case: &Case, start: Start) -> Result<Trial> {
    Subject::new(case, start)?.trials.into_iter().next().context("no failing test")
}

fn in_own_process(args: &[&str]) -> Result<()> {
    ensure!(Command::new(env::current_exe()?).args(args).status()?.success(), "{args:?} failed");
    Ok(())
}

/// The most that this process has had resident. Only Linux tells.
fn peak_memory() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    peak.map_or("unknown".into(), |kibibytes: u64| format!("{} MB", kibibytes * 1024 / 1_000_000))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (black_box(work()), start.elapsed())
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}

fn ms(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1e3;
    format!("{ms:.*} ms", if ms < 10.0 { 2 } else { usize::from(ms < 100.0) })
}
