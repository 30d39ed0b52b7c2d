//! Reads the terminal's events on another thread, in batches, and only when asked to.
//!
//! Between batches nothing reads, so an editor can have the terminal.

use std::io::{self, IsTerminal};
use std::time::Duration;

use crossterm::event::{self, Event};
use nix::sys::termios::{FlushArg, tcflush};
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::timeout;

/// How often a waiting reader checks that the terminal is still there.
const CHECK_EVERY: Duration = Duration::from_secs(1);
/// The fewest characters that can fill crossterm's buffer.
const FULL_BUFFER_EVENTS: usize = 256;
/// A long paste comes in pieces, and is over when none has come for this long.
const BETWEEN_PIECES: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Keyboard {
    reading: Option<JoinHandle<io::Result<Vec<Event>>>>,
}

impl Keyboard {
    /// The events that are ready, perhaps none. A read that is dropped goes on, and the next call takes it up.
    pub async fn read(&mut self, may_wait: bool) -> io::Result<Vec<Event>> {
        let wait = if may_wait { CHECK_EVERY } else { Duration::ZERO };
        let reading = self.reading.get_or_insert_with(|| spawn_blocking(move || read_batch(wait)));
        loop {
            if let Ok(batch) = timeout(CHECK_EVERY, &mut *reading).await {
                self.reading = None;
                return batch?;
            }
            // crossterm never returns from reading a terminal that has closed.
            if !io::stdin().is_terminal() {
                return Err(io::Error::other("the terminal has closed"));
            }
        }
    }
}

fn read_batch(mut wait: Duration) -> io::Result<Vec<Event>> {
    let mut events = Vec::new();
    while event::poll(wait)? {
        events.push(event::read()?);
        wait = Duration::ZERO;
        if events.len() >= FULL_BUFFER_EVENTS {
            // This is a paste, and crossterm would hand its rest over later, in place of the next key.
            // If it fails, the terminal is gone, and the next read says so.
            let _ = tcflush(io::stdin(), FlushArg::TCIFLUSH);
            wait = BETWEEN_PIECES;
        }
    }
    Ok(events)
}
