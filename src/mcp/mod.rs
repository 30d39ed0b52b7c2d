//! An MCP server on standard input and output. See docs/agents.md.
//!
//! `tools` says what there is, `work` runs each request on the one bug, and `replies` words the result.

mod arguments;
mod tools;
mod work;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use rmcp::ServiceExt;
use tokio::sync::Mutex;

use crate::case::labels::Choice;
use crate::collect::Options;
use crate::debugging::Debugging;
use crate::session::Settings;
use crate::signals::Signals;

/// What the command line says. An agent can pick tests, and change nothing else.
pub struct Setup {
    pub options: Options,
    pub settings: Settings,
    pub answers: PathBuf,
    /// Patterns of the failing tests to set aside or bring back.
    pub choice: Choice,
}

#[derive(Clone)]
struct Server {
    setup: Arc<Setup>,
    /// Requests take turns at it. `None` until the tests have run.
    bug: Arc<Mutex<Option<Debugging>>>,
}

/// Serves until the client closes standard input, and leaves no child process.
pub fn serve(setup: Setup) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let served = runtime.block_on(async {
        let server = Server { setup: Arc::new(setup), bug: Arc::default() };
        let running = server.clone().serve(rmcp::transport::stdio()).await;
        let running = running.context("no MCP client spoke on standard input. See `fdg help mcp`")?;
        let (mut signals, requests) = (Signals::listen()?, running.cancellation_token());
        tokio::select! {
            _ = running.waiting() => {}
            () = signals.received() => {}
        }
        // A request that is cancelled stops its children before it gives up its turn.
        requests.cancel();
        drop(server.bug.lock().await);
        Ok(())
    });
    // The thread that reads standard input may never return.
    runtime.shutdown_background();
    served
}
