//! How long a case takes to open, and a key to be answered, each beside the least that it could take.
//!
//! `cargo bench --features internals --bench screen [-- CASE...]`; by default, the cases in `../shared/cases`.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use crossterm::event::{Event, KeyCode};
use fdg::internals::case::labels::Answers;
use fdg::internals::case::{self, Request};
use fdg::internals::session::Settings;
use fdg::internals::tui::{App, Preferences};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::widgets::Paragraph;

const ROUNDS: usize = 15;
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
    println!("Medians of {ROUNDS} rounds, in ms. Targets: open under 100, slowest key under 16.");
    println!(
        "{:<12}{:>8}{:>16}{:>13}{:>16}",
        "case", "open", "× reading it", "slowest key", "× a bare frame"
    );
    for path in cases {
        let mut rounds: [Vec<Duration>; 4] = Default::default();
        for _ in 0..ROUNDS {
            rounds.iter_mut().zip(round(&path)?).for_each(|(times, time)| times.push(time));
        }
        let [open, read, key, frame] = rounds.map(|mut times| {
            times.sort();
            times[ROUNDS / 2].as_secs_f64() * 1e3
        });
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        println!("{name:<12}{open:>8.1}{:>16.1}{key:>13.2}{:>16.1}", open / read, key / frame);
    }
    Ok(())
}

/// Up to the first frame; reading the files' bytes; the slowest key up to its frame; a frame of plain text.
fn round(path: &Path) -> Result<[Duration; 4]> {
    let mut terminal = Terminal::new(TestBackend::new(SIZE.0, SIZE.1))?;
    let start = Instant::now();
    let case = case::open(&Request { path: path.to_owned(), ..Request::default() })?;
    let mut app = App::new(Arc::new(case), Answers::default(), Settings::default(), Preferences::default());
    terminal.draw(|frame| app.draw(frame))?;
    let open = start.elapsed();

    let mut slowest_key = Duration::ZERO;
    let mut clock = Instant::now();
    for key in KEYS.chars() {
        let code = if key == '\t' { KeyCode::Tab } else { KeyCode::Char(key) };
        clock += BETWEEN_KEYS;
        // Colouring goes on in other threads, and would pile up if keys came faster than any hand's.
        std::thread::sleep(Duration::from_millis(20));
        let start = Instant::now();
        app.handle(&[Event::Key(code.into())], clock);
        terminal.draw(|frame| app.draw(frame))?;
        slowest_key = slowest_key.max(start.elapsed());
    }

    let text = format!("{}\n", "x".repeat(SIZE.0.into())).repeat(SIZE.1.into());
    let start = Instant::now();
    terminal.draw(|frame| frame.render_widget(Paragraph::new(text.as_str()), frame.area()))?;
    let bare_frame = start.elapsed();

    let start = Instant::now();
    for entry in walkdir::WalkDir::new(path) {
        let entry = entry?;
        if entry.file_type().is_file() {
            black_box(std::fs::read(entry.path())?);
        }
    }
    Ok([open, start.elapsed(), slowest_key, bare_frame])
}
