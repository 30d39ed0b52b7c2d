//! Waits for keys, signals, timers and background work, and draws after each.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use crossterm::event::{self, Event};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::task::{JoinHandle, spawn_blocking};

use super::actions::Effect;
use super::app::App;
use super::editor;
use super::terminal::Screen;
use crate::case::Case;
use crate::collect::{Link, Request, Update};
use crate::session::Session;

/// How long a frame waits for its colours and Javadoc, rather than show without them and flicker.
const COLOUR_WAIT: Duration = Duration::from_millis(6);
/// How long the reader blocks at a time, which bounds how long it outlives the loop.
const READ_WAIT: Duration = Duration::from_millis(100);

/// How things stood when the screen closed.
pub struct Ending {
    pub case: Arc<Case>,
    pub session: Session,
    pub saved_in: Option<PathBuf>,
    /// Those that arose while collecting.
    pub warnings: Vec<String>,
    /// Why collection stopped, if it did.
    pub failure: Option<String>,
}

/// Shows the screen until the user quits. A collection is followed as it runs, and stopped at the end.
pub fn run(mut app: App, collection: Option<Link>) -> Result<Ending> {
    let mut updates = collection.map(|link| {
        app.follow_collection(link.requests);
        link.updates
    });
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let shown = runtime.block_on(async {
        let shown = show(&mut app, &mut updates).await;
        app.request(Request::Stop);
        while let Some(update) = next_update(&mut updates).await {
            app.update(update);
        }
        shown
    });
    runtime.shutdown_background();
    shown?;

    let saved_in = app.answers.path().map(PathBuf::from);
    let failure = app.live.as_ref().and_then(|live| live.failure.clone());
    app.warnings.retain(|warning| app.live.is_some() && Some(warning) != failure.as_ref());
    Ok(Ending { case: app.case, session: app.session, saved_in, warnings: app.warnings, failure })
}

async fn show(app: &mut App, updates: &mut Option<UnboundedReceiver<Update>>) -> Result<()> {
    let mut signals = Signals::listen()?;
    let mouse = app.preferences.mouse;
    let mut screen = Screen::take(mouse).context("cannot use the terminal")?;
    let mut reader: Option<JoinHandle<io::Result<Vec<Event>>>> = None;
    let mut is_stale = true;
    loop {
        ensure!(screen.is_held(), "a background task failed; your answers are saved");
        // Keys that came before this frame are taken before it is drawn, so they cannot answer what it shows.
        let mut events = if reader.is_none() { read_events(Duration::ZERO)? } else { Vec::new() };
        if events.is_empty() {
            if std::mem::take(&mut is_stale) {
                screen.terminal.draw(|frame| app.draw(frame))?;
                is_stale = app.tick(Instant::now());
                continue;
            }
            let reading = reader.get_or_insert_with(|| spawn_blocking(|| read_events(READ_WAIT)));
            tokio::select! {
                biased;
                () = signals.ended() => return Ok(()),
                read = reading => {
                    reader = None;
                    events = read??;
                }
                () = sleep_until(app.deadline()) => is_stale = app.tick(Instant::now()),
                update = next_update(updates), if updates.is_some() => {
                    let waiting = std::iter::from_fn(|| updates.as_mut()?.try_recv().ok());
                    update.into_iter().chain(waiting).for_each(|update| app.update(update));
                    if updates.is_none() && !app.has_case() {
                        return Ok(());
                    }
                    is_stale = true;
                }
                () = app.listings.progressed() => is_stale = true,
            }
        }
        if events.is_empty() {
            continue;
        }
        is_stale = true;
        match app.handle(&events, Instant::now()) {
            Some(Effect::Quit) => return Ok(()),
            Some(Effect::Suspend) => {
                drop(screen);
                // SAFETY: raising a signal touches no memory of ours.
                unsafe { libc::raise(libc::SIGTSTP) };
                screen = Screen::take(mouse)?;
            }
            Some(Effect::Edit { file, line }) => {
                drop(screen);
                let edited = editor::open(&file, line).await;
                // Ctrl-C in the editor was meant for the editor.
                signals.interrupt = signal(SignalKind::interrupt())?;
                screen = Screen::take(mouse)?;
                app.reload_sources();
                if let Err(error) = edited {
                    app.complain(format!("{error:#}"));
                }
            }
            None => {}
        }
        let coloured = async {
            while app.listings.is_working() {
                app.listings.progressed().await;
            }
        };
        let _ = tokio::time::timeout(COLOUR_WAIT, coloured).await;
    }
}

/// All the events that are ready, once the first is or `wait` has passed.
fn read_events(wait: Duration) -> io::Result<Vec<Event>> {
    let mut events = Vec::new();
    while event::poll(if events.is_empty() { wait } else { Duration::ZERO })? {
        events.push(event::read()?);
    }
    Ok(events)
}

/// `None` once the collection has ended; `updates` is then emptied.
async fn next_update(updates: &mut Option<UnboundedReceiver<Update>>) -> Option<Update> {
    let update = updates.as_mut()?.recv().await;
    updates.take_if(|_| update.is_none());
    update
}

async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => std::future::pending().await,
    }
}

struct Signals {
    interrupt: Signal,
    terminate: Signal,
    hangup: Signal,
}

impl Signals {
    fn listen() -> io::Result<Self> {
        Ok(Self {
            interrupt: signal(SignalKind::interrupt())?,
            terminate: signal(SignalKind::terminate())?,
            hangup: signal(SignalKind::hangup())?,
        })
    }

    async fn ended(&mut self) {
        tokio::select! {
            _ = self.interrupt.recv() => {}
            _ = self.terminate.recv() => {}
            _ = self.hangup.recv() => {}
        }
    }
}
