//! Waits for keys, signals, timers and background work, and draws after each.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::signal::{Signal, raise};
use tokio::sync::mpsc::UnboundedReceiver;

use super::actions::Effect;
use super::app::App;
use super::editor;
use super::keyboard::Keyboard;
use super::terminal::Screen;
use crate::case::Case;
use crate::collect::{Link, Request, Update};
use crate::session::{Session, Settings};
use crate::signals::Signals;

/// How long a frame waits for its colours and Javadoc, rather than show without them and flicker.
const COLOUR_WAIT: Duration = Duration::from_millis(6);

/// How things stood when the screen closed.
pub struct Ending {
    pub case: Arc<Case>,
    pub session: Session,
    /// Keys may have changed the session's settings since.
    pub opened_with: Settings,
    pub saved_in: Option<PathBuf>,
    /// Those that arose while collecting.
    pub warnings: Vec<String>,
    /// Why collection stopped, if it did.
    pub failure: Option<String>,
    /// Not all of the suite had run.
    pub is_provisional: bool,
    /// The last rerun found the fault gone.
    pub is_fixed: bool,
    pub exported: Vec<PathBuf>,
}

/// Shows the screen until the user quits. A collection is followed as it runs, and stopped at the end.
pub fn run(mut app: App, collection: Option<Link>) -> Result<Ending> {
    let opened_with = app.session.settings();
    let mut updates = collection.map(|link| {
        app.follow_collection(link.requests);
        link.updates
    });
    // Dropping it would wait for the thread that reads keys, which may never return.
    let runtime = ManuallyDrop::new(tokio::runtime::Builder::new_current_thread().enable_all().build()?);
    let shown = runtime.block_on(async {
        let shown = show(&mut app, &mut updates).await;
        app.request(Request::Stop);
        while let Some(update) = next_update(&mut updates).await {
            app.update(update);
        }
        shown
    });
    shown?;

    let saved_in = app.answers.path().map(PathBuf::from);
    let failure = app.live.as_ref().and_then(|live| live.failure.clone());
    app.warnings.retain(|warning| app.live.is_some() && Some(warning) != failure.as_ref());
    let (is_provisional, is_fixed) = (app.is_provisional(), app.fix_that_holds().is_some());
    let exported = app.exported.map(|written| written.files).unwrap_or_default();
    let (case, session, warnings) = (app.case, app.session, app.warnings);
    Ok(Ending { case, session, opened_with, saved_in, warnings, failure, is_provisional, is_fixed, exported })
}

async fn show(app: &mut App, updates: &mut Option<UnboundedReceiver<Update>>) -> Result<()> {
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
            update = next_update(updates), if updates.is_some() => {
                let waiting = std::iter::from_fn(|| updates.as_mut()?.try_recv().ok());
                update.into_iter().chain(waiting).for_each(|update| app.update(update));
                if updates.is_none() && !app.has_case() {
                    return Ok(());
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
