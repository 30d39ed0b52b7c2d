//! Events fed to a headless screen on the demo case, with a clock that the test moves.

mod answering;
mod calls;
mod collecting;
mod fixing;
mod looking;
mod reading;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::actions::Effect;
use super::{App, Preferences};
use crate::case::labels::Answers;
use crate::case::{self, Case, Request};
use crate::debugging::Debugging;
use crate::session::{Settings, Verdict};

const PAUSE_TO_READ: Duration = Duration::from_secs(5);

fn demo() -> Case {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo");
    case::open(&Request { path, ..Request::default() }).unwrap()
}

fn app(case: Case) -> App {
    App::new(Debugging::new(Arc::new(case), Answers::default(), Settings::default()), Preferences::default())
}

/// `\n` is Enter, `\x1b` Escape, `\x08` Backspace.
fn key(c: char) -> Event {
    let code = match c {
        '\n' => KeyCode::Enter,
        '\x1b' => KeyCode::Esc,
        '\x08' => KeyCode::Backspace,
        '←' => KeyCode::Left,
        '→' => KeyCode::Right,
        _ => KeyCode::Char(c),
    };
    Event::Key(KeyEvent::new(code, KeyModifiers::NONE))
}

struct Screen {
    app: App,
    terminal: Terminal<TestBackend>,
    now: Instant,
}

impl Screen {
    fn new(app: App, width: u16, height: u16) -> Self {
        let terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let mut screen = Self { app, terminal, now: Instant::now() };
        screen.wait(Duration::ZERO);
        screen
    }

    fn demo() -> Self {
        Self::new(app(demo()), 80, 24)
    }

    /// As the event loop does.
    fn wait(&mut self, time: Duration) {
        self.now += time;
        self.app.tick(self.now);
        self.terminal.draw(|frame| self.app.draw(frame)).unwrap();
        self.app.tick(self.now);
    }

    /// Events that arrive together, between two frames.
    fn burst(&mut self, events: &[Event]) -> Option<Effect> {
        let effect = self.app.handle(events, self.now);
        self.wait(Duration::ZERO);
        effect
    }

    /// One at a time, as by someone who reads the screen.
    fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            self.wait(PAUSE_TO_READ);
            self.burst(&[key(c)]);
            while self.app.is_reading() {
                self.text();
            }
        }
        self
    }

    /// Skips until this test is asked about.
    fn skip_to(&mut self, test: &str) -> &mut Self {
        while !self.app.test.as_ref().unwrap().name.ends_with(test) {
            self.press("s");
        }
        self
    }

    fn text(&mut self) -> String {
        while self.app.texts.is_working() {
            std::thread::yield_now();
        }
        self.wait(Duration::ZERO);
        let buffer = self.terminal.backend().buffer();
        let rows = buffer.content.chunks(buffer.area.width.max(1).into());
        let rows =
            rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned());
        rows.collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn shows(&mut self, wanted: &str) -> &mut Self {
        let text = self.text();
        assert!(text.contains(wanted), "no {wanted:?} on:\n{text}");
        self
    }

    fn verdicts(&self) -> Vec<Verdict> {
        self.app.bug.applied().iter().map(|answer| answer.verdict).collect()
    }
}
