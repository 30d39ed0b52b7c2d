//! Times a session, from its first question through ten answers.

use std::hint::black_box;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use fdg::internals::case::Case;
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::{Start, Subject, Trial};
use fdg::internals::spectrum::{CandidateId, Outcome, Spectrum};

use crate::made;

/// The paper's Closure bugs have about one generated test for every six written ones.
pub const TESTS_PER_CANDIDATE: usize = 6;

/// Each session is played this often, and each step counts with its median.
const ROUNDS: usize = 5;

/// Runs this benchmark again for each row, with `--made SIZE START`, which it must pass to [`made_case`].
pub fn made_cases() -> Result<()> {
    println!("{HEADINGS}");
    for size in ["closure", "ten-times"] {
        for start in ["each-failing", "failing", "suite", "suite-doubled"] {
            in_own_process(&["--made", size, start])?;
        }
    }
    Ok(())
}

pub fn made_case(size: &str, start: &str, settings: Settings) -> Result<()> {
    let size = if size == "closure" { made::CLOSURE } else { made::TEN_TIMES_CLOSURE };
    let (known, candidates) = match start {
        "each-failing" => (Start::EachFailing, 0),
        "failing" => (Start::Failing, size.tests / TESTS_PER_CANDIDATE),
        "suite" => (Start::Suite, size.tests / TESTS_PER_CANDIDATE),
        "suite-doubled" => (Start::Suite, size.tests),
        _ => bail!("no such start: {start}"),
    };
    let trial = first_trial(&made::case(size, candidates), known)?;
    print_row(start, &trial.spectrum, &play(&trial, settings));
    Ok(())
}

pub struct Times {
    /// From a spectrum in memory to the first question.
    pub first: Duration,
    /// From an answer to the new ranking and the next question: the median of ten, and the slowest.
    pub answer: Duration,
    pub slowest: Duration,
    /// What the screen adds for each question.
    preview: Duration,
}

pub fn play(trial: &Trial, settings: Settings) -> Times {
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
            previews.push(timed(|| preview(&session, id)).1);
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

/// Why this question, what either answer would do, and the posterior's advice where there is any.
fn preview(session: &Session, question: CandidateId) {
    let rankings = [Outcome::Pass, Outcome::Fail].map(|outcome| session.ranking_if(question, outcome));
    let reasons = session.reasons(session.ranking().methods()[0].method);
    black_box((session.gain_of(question), rankings, reasons, session.doubted(), session.worth_asking()));
}

pub const HEADINGS: &str = "start           tests  candidates    lines     first    answer   slowest   preview  one pass  answer/pass     peak";

pub fn print_row(start: &str, spectrum: &Spectrum, times: &Times) {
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

pub fn first_trial(case: &Case, start: Start) -> Result<Trial> {
    Subject::new(case, start)?.trials.into_iter().next().context("no failing test")
}

pub fn in_own_process(args: &[&str]) -> Result<()> {
    ensure!(Command::new(env::current_exe()?).args(args).status()?.success(), "{args:?} failed");
    Ok(())
}

/// The most that this process has had resident. Only Linux tells.
pub fn peak_memory() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    peak.map_or("unknown".into(), |kibibytes: u64| format!("{} MB", kibibytes * 1024 / 1_000_000))
}

/// By the wall's clock, unless `FDG_CPU_TIME` is set: this process's CPU time means more on a busy machine.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let (start, cpu_start) = (Instant::now(), cpu_time());
    let result = black_box(work());
    let (wall, cpu) = (start.elapsed(), cpu_time() - cpu_start);
    (result, if env::var_os("FDG_CPU_TIME").is_some() { cpu } else { wall })
}

fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}

pub fn ms(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1e3;
    format!("{ms:.*} ms", if ms < 10.0 { 2 } else { usize::from(ms < 100.0) })
}
