//! How long a case takes to open, and a key to be answered, each beside the least that it could take.
//!
//! `cargo bench --features benchmarks --bench screen [-- CASE...]`; by default, the cases in `../shared/cases`.

mod measure;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use criterion::BatchSize;
use crossterm::event::{Event, KeyCode};
use fdg::internals::case::labels::Answers;
use fdg::internals::case::run_store::{Delivery, RunStore};
use fdg::internals::case::{self, Case, Request};
use fdg::internals::debugging::Debugging;
use fdg::internals::run::{Ending, Route, TreeBuilder};
use fdg::internals::session::Settings;
use fdg::internals::spectrum::Run;
use fdg::internals::tui::{App, Preferences};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::widgets::Paragraph;

use measure::{median, median_of_reported, peak_memory};

const SIZE: (u16, u16) = (160, 50);
/// Ten answers, with every view and both models between them.
const KEYS: &str = "cjjicllcuc\t\twwcmchkihcfficc";
/// Opening, unfolding, siblings, and the calls of a method, from both ends of the loop.
const TREE_KEYS: &str = "tj→jj→→→]]GG[[[→→T..,,,←←←←→";
/// Long enough that no press looks like a held key.
const BETWEEN_KEYS: Duration = Duration::from_secs(2);

fn main() -> Result<()> {
    let mut cases: Vec<PathBuf> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).map(PathBuf::from).collect();
    if cases.is_empty() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/cases");
        let entries = std::fs::read_dir(&folder).with_context(|| folder.display().to_string())?;
        cases = entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        cases.sort();
    }
    let rows = cases.iter().map(|path| row(path)).collect::<Result<Vec<_>>>()?;
    println!("\nMedians, in ms.");
    println!(
        "{:<12}{:>8}{:>16}{:>13}{:>16}",
        "case", "open", "× reading it", "slowest key", "× a bare frame"
    );
    println!("{}", rows.join("\n"));
    println!("{}", long_run_row()?);
    Ok(())
}

fn row(path: &Path) -> Result<String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let opened = || open(path).expect("it opened before");
    open(path)?;
    let times = [
        median(&format!("{name} open"), |bencher| bencher.iter_with_large_drop(opened))?,
        median(&format!("{name} read"), |bencher| bencher.iter(|| read_every_file(path)))?,
        median_of_reported(&format!("{name} key"), || slowest_key(opened(), KEYS))?,
        median(&format!("{name} frame"), |bencher| {
            bencher.iter_batched_ref(new_terminal, draw_plain_text, BatchSize::LargeInput);
        })?,
    ];
    let [open, read, key, frame] = times.map(|time| time.as_secs_f64() * 1e3);
    Ok(format!("{name:<12}{open:>8.1}{:>16.1}{key:>13.2}{:>16.1}", open / read, key / frame))
}

/// The keys of the tree, in a run where one call makes five million, and each of those one more.
fn long_run_row() -> Result<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo");
    let (mut case, folder) = (case::open(&Request { path, ..Request::default() })?, tempfile::tempdir()?);
    let test = case.spectrum.failing_tests().next().context("the demo has a failing test")?.name.clone();
    let route = |method| Route { method, own_lines: !0, ending: Ending::Returned, calls: 0 };
    let mut tree = TreeBuilder::new((0..3).map(route).collect());
    let root = tree.add(None, 0, 1, 0)?;
    for round in 1..=5_000_000 {
        let call = tree.add(Some(root), 1, round, 0)?;
        tree.add(Some(call), 2, 1, 0)?;
    }
    let spectrum = Arc::make_mut(&mut case.spectrum);
    (spectrum.candidates, spectrum.runs, case.questions) = Default::default();
    let run = Delivery {
        run: Some(Run { test, ..Run::default() }),
        tree: Some(Arc::new(tree.finish())),
        ..Delivery::default()
    };
    let store = RunStore::create(&folder.path().join("runs"))?;
    store.append(&run)?;
    case.runs = Some(Arc::new(store));
    case.add(run);
    let key =
        median_of_reported("long run key", || slowest_key(show(case.clone()).expect("it draws"), TREE_KEYS))?;
    let frame = median("long run frame", |bencher| {
        bencher.iter_batched_ref(new_terminal, draw_plain_text, BatchSize::LargeInput);
    })?;
    let [key, frame] = [key, frame].map(|time| time.as_secs_f64() * 1e3);
    let peak = peak_memory();
    Ok(format!("{:<36}{key:>13.2}{:>16.1}   peak {peak}", "the tree of ten million calls", key / frame))
}

fn new_terminal() -> Terminal<TestBackend> {
    let Ok(terminal) = Terminal::new(TestBackend::new(SIZE.0, SIZE.1));
    terminal
}

/// Up to the first frame.
fn open(path: &Path) -> Result<(App, Terminal<TestBackend>)> {
    show(case::open(&Request { path: path.to_owned(), ..Request::default() })?)
}

fn show(case: Case) -> Result<(App, Terminal<TestBackend>)> {
    let mut app = App::new(
        Debugging::new(Arc::new(case), Answers::default(), Settings::default()),
        Preferences::default(),
    );
    let mut terminal = new_terminal();
    terminal.draw(|frame| app.draw(frame))?;
    Ok((app, terminal))
}

/// From a key to its frame.
fn slowest_key((mut app, mut terminal): (App, Terminal<TestBackend>), keys: &str) -> Duration {
    let mut slowest = Duration::ZERO;
    let mut clock = Instant::now();
    for key in keys.chars() {
        let code = match key {
            '\t' => KeyCode::Tab,
            '←' => KeyCode::Left,
            '→' => KeyCode::Right,
            _ => KeyCode::Char(key),
        };
        clock += BETWEEN_KEYS;
        // Colouring goes on in other threads, and would pile up if keys came faster than any hand's.
        std::thread::sleep(Duration::from_millis(20));
        let start = Instant::now();
        app.handle(&[Event::Key(code.into())], clock);
        let Ok(_) = terminal.draw(|frame| app.draw(frame));
        slowest = slowest.max(start.elapsed());
        // The screen goes on while a run is read, but the next key is meant for what that opens.
        while app.is_reading() {
            std::thread::sleep(Duration::from_millis(1));
            let start = Instant::now();
            app.tick(clock);
            let Ok(_) = terminal.draw(|frame| app.draw(frame));
            slowest = slowest.max(start.elapsed());
        }
    }
    slowest
}

fn draw_plain_text(terminal: &mut Terminal<TestBackend>) {
    let text = format!("{}\n", "x".repeat(SIZE.0.into())).repeat(SIZE.1.into());
    let Ok(_) = terminal.draw(|frame| frame.render_widget(Paragraph::new(text.as_str()), frame.area()));
}

fn read_every_file(folder: &Path) {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    for file in entries.filter(|entry| entry.file_type().is_file()) {
        black_box(std::fs::read(file.path()).expect("it was read before"));
    }
}
