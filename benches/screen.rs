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
use fdg::internals::case::{self, Request};
use fdg::internals::debugging::Debugging;
use fdg::internals::session::Settings;
use fdg::internals::tui::{App, Preferences};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::widgets::Paragraph;

use measure::{median, median_of_reported};

const SIZE: (u16, u16) = (160, 50);
/// Ten answers, with every view and both models between them.
const KEYS: &str = "cjjicllcuc\t\twwcmchkihcfficc";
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
    Ok(())
}

fn row(path: &Path) -> Result<String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let opened = || open(path).expect("it opened before");
    open(path)?;
    let times = [
        median(&format!("{name} open"), |bencher| bencher.iter_with_large_drop(opened))?,
        median(&format!("{name} read"), |bencher| bencher.iter(|| read_every_file(path)))?,
        median_of_reported(&format!("{name} key"), || slowest_key(opened()))?,
        median(&format!("{name} frame"), |bencher| {
            bencher.iter_batched_ref(new_terminal, draw_plain_text, BatchSize::LargeInput);
        })?,
    ];
    let [open, read, key, frame] = times.map(|time| time.as_secs_f64() * 1e3);
    Ok(format!("{name:<12}{open:>8.1}{:>16.1}{key:>13.2}{:>16.1}", open / read, key / frame))
}

fn new_terminal() -> Terminal<TestBackend> {
    let Ok(terminal) = Terminal::new(TestBackend::new(SIZE.0, SIZE.1));
    terminal
}

/// Up to the first frame.
fn open(path: &Path) -> Result<(App, Terminal<TestBackend>)> {
    let case = case::open(&Request { path: path.to_owned(), ..Request::default() })?;
    let mut app = App::new(
        Debugging::new(Arc::new(case), Answers::default(), Settings::default()),
        Preferences::default(),
    );
    let mut terminal = new_terminal();
    terminal.draw(|frame| app.draw(frame))?;
    Ok((app, terminal))
}

/// From a key to its frame.
fn slowest_key((mut app, mut terminal): (App, Terminal<TestBackend>)) -> Duration {
    let mut slowest = Duration::ZERO;
    let mut clock = Instant::now();
    for key in KEYS.chars() {
        let code = if key == '\t' { KeyCode::Tab } else { KeyCode::Char(key) };
        clock += BETWEEN_KEYS;
        // Colouring goes on in other threads, and would pile up if keys came faster than any hand's.
        std::thread::sleep(Duration::from_millis(20));
        let start = Instant::now();
        app.handle(&[Event::Key(code.into())], clock);
        let Ok(_) = terminal.draw(|frame| app.draw(frame));
        slowest = slowest.max(start.elapsed());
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
