//! Waits for keys, signals, timers and background work, and draws after each.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::signal::{Signal, raise};

use super::actions::Effect;
use super::app::App;
use super::editor;
use super::keyboard::Keyboard;
use super::terminal::Screen;
use crate::debugging::{Debugging, Event};
use crate::session::Settings;
use crate::signals::Signals;

/// How long a frame waits for its colours and Javadoc, rather than show without them and flicker.
const COLOUR_WAIT: Duration = Duration::from_millis(6);

/// How things stood when the screen closed.
pub struct Closed {
    pub bug: Debugging,
    /// Keys may have changed the settings since.
    pub opened_with: Settings,
    pub exported: Vec<PathBuf>,
}

/// Shows the screen until the user quits. A collection is stopped at the end.
pub fn run(mut app: App) -> Result<Closed> {
    let opened_with = app.bug.session().settings();
    // Dropping it would wait for the thread that reads keys, which may never return.
    let runtime = ManuallyDrop::new(tokio::runtime::Builder::new_current_thread().enable_all().build()?);
    runtime.block_on(async {
        let shown = show(&mut app).await;
        app.bug.stop().await;
        shown
    })?;
    let exported = app.exported.map(|written| written.files).unwrap_or_default();
    Ok(Closed { bug: app.bug, opened_with, exported })
}

async fn show(app: &mut App) -> Result<()> {
    let mut signals = Signals::listen()?;
    let mut screen = Screen::take(app.preferences.mouse).context("cannot use the terminal")?;
    let mut keyboard = Keyboard::default();
    let mut is_stale = true;
    // Keys that came before a frame are taken before it is drawn, so that they cannot answer what it shows.
    let mut is_drained = false;
    loop {
        ensure!(screen.is_held(), "a background task failed; your answers are saved");
        while is_stale && is_drained {
            screen.draw(|frame| app.draw(frame))?;
            is_stale = app.tick(Instant::now());
        }
        tokio::select! {
            biased;
            () = signals.received() => return Ok(()),
            events = keyboard.read(is_drained) => {
                let events = events?;
                is_drained = events.is_empty();
                is_stale |= !is_drained;
                match app.handle(&events, Instant::now()) {
                    Some(Effect::Quit) => return Ok(()),
                    Some(effect) => {
                        drop(screen);
                        step_aside(app, effect, &mut signals).await?;
                        screen = Screen::take(app.preferences.mouse)?;
                    }
                    None => {}
                }
                if !is_drained {
                    let _ = tokio::time::timeout(COLOUR_WAIT, app.texts.completed()).await;
                }
            }
            () = sleep_until(app.deadline()) => is_stale |= app.tick(Instant::now()),
            first = app.bug.next_event() => {
                let mut next = Some(first);
                while let Some(event) = next {
                    if matches!(event, Event::Ended) && !app.bug.has_case() {
                        return Ok(());
                    }
                    app.take(event);
                    next = app.bug.ready_event();
                }
                is_stale = true;
            }
            () = app.texts.progressed() => is_stale = true,
        }
    }
}

/// Lets the shell or an editor have the terminal, and returns when it is free again.
async fn step_aside(app: &mut App, effect: Effect, signals: &mut Signals) -> Result<()> {
    if let Effect::Edit { file, line } = effect {
        if let Err(error) = editor::open(&file, line).await {
            app.complain(format!("{error:#}"));
        }
    } else {
        raise(Signal::SIGTSTP)?;
    }
    app.reload_sources();
    Ok(signals.forget_interrupts()?)
}

async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => std::future::pending().await,
    }
}
