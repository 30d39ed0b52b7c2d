//! Takes the terminal over, and gives it back however the program ends.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

/// Buttons and the wheel. crossterm's own command would also report every movement.
const REPORT_MOUSE_BUTTONS: &[u8] = b"\x1b[?1000h\x1b[?1006h";
/// A whole frame, so that it reaches the terminal in one piece.
const BUFFER_BYTES: usize = 1 << 16;

static TAKEN: AtomicBool = AtomicBool::new(false);

pub fn is_available() -> bool {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb
}

/// The terminal, in raw mode and on its alternate screen until this is dropped.
pub struct Screen {
    /// `None` only while it is dropped.
    terminal: Option<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Screen {
    pub fn take(mouse: bool) -> io::Result<Self> {
        // The hook restores the terminal before the panic's message is printed, so that it can be read.
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                restore();
                report(panic);
            }));
        });

        let backend = CrosstermBackend::new(BufWriter::with_capacity(BUFFER_BYTES, io::stdout()));
        let screen = Self { terminal: Some(ratatui::Terminal::new(backend)?) };
        TAKEN.store(true, Ordering::SeqCst);
        enable_raw_mode()?;
        if mouse {
            io::stdout().write_all(REPORT_MOUSE_BUTTONS)?;
        }
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        Ok(screen)
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.terminal.as_mut().map_or(Ok(()), |terminal| terminal.draw(render).map(drop))
    }

    /// False once another thread has panicked.
    pub fn is_held(&self) -> bool {
        TAKEN.load(Ordering::SeqCst)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // If the terminal has closed, ratatui's own drop prints a complaint there, and that panics.
        if let Some(terminal) = self.terminal.take_if(|terminal| terminal.show_cursor().is_err()) {
            std::mem::forget(terminal);
        }
        restore();
    }
}

fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // These fail only if the terminal is gone.
        let _ = execute!(
            io::stdout(),
            DisableBracketedPaste,
            DisableMouseCapture,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = disable_raw_mode();
    }
}
