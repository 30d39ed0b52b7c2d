//! What `fdg.Report` says as tests run.

use std::time::Duration;

use anyhow::{Result, bail};

use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::os::logs::log_excerpt;
use crate::spectrum::Failure;

/// How long a JVM may stay silent past the time-out that it should have enforced itself.
const GRACE: Duration = Duration::from_secs(20);
/// As in `fdg.Report`.
const SHORTEST_SET_UP: Duration = Duration::from_secs(60);
const START_TIMEOUT: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Pass,
    Fail,
    Skip,
    Hang,
    Exit,
    /// The JVM ended without a word, so there is no coverage.
    Crash,
}

#[derive(Clone, Debug)]
pub struct Run {
    /// The framework's own.
    pub id: String,
    pub name: String,
    pub status: Status,
    /// As `Wire.ranges` writes them.
    pub lines: String,
    pub failure: Failure,
}

pub enum Event {
    Ran(Run),
    /// Tests that could not be found or started, and why.
    Problem(String),
}

/// Sends a runner its first message, and waits until it is ready.
pub fn configure(jvm: &mut Jvm, timeout: Duration, settings: &[String]) -> Result<()> {
    jvm.send(&[&["configure".to_owned(), timeout.as_secs().to_string()], settings].concat());
    match jvm.receive(START_TIMEOUT)? {
        Reply::Message(_) => Ok(()),
        _ => bail!(
            "the JVM for the tests does not start:{}\nCheck the build's JVM flags, and any --jvm-arg",
            log_excerpt(jvm.log())
        ),
    }
}

/// Follows one `run` message to its end. Returns whether the JVM can take another.
pub fn follow(jvm: &mut Jvm, timeout: Duration, mut on: impl FnMut(Event)) -> Result<bool> {
    let mut begun = None;
    loop {
        let limit = if begun.is_some() { timeout } else { timeout.max(SHORTEST_SET_UP) };
        let Reply::Message(mut message) = jvm.receive(limit + GRACE)? else {
            if let Some((id, name)) = begun {
                let failure = Failure { message: "ended or froze its JVM".to_owned(), trace: String::new() };
                on(Event::Ran(Run { id, name, status: Status::Crash, lines: String::new(), failure }));
            }
            return Ok(false);
        };
        message.resize(5, String::new());
        let Ok([kind, first, second, message, trace]) = <[String; 5]>::try_from(message) else { continue };
        match &*kind {
            "begin" => begun = Some((first, second)),
            "end" => {
                let status = match &*first {
                    "pass" => Status::Pass,
                    "skip" => Status::Skip,
                    "hang" => Status::Hang,
                    "exit" => Status::Exit,
                    _ => Status::Fail,
                };
                if let Some((id, name)) = begun.take() {
                    on(Event::Ran(Run {
                        id,
                        name,
                        status,
                        lines: second,
                        failure: Failure { message, trace },
                    }));
                }
            }
            "problem" => {
                on(Event::Problem(format!("{first}: {}", second.lines().next().unwrap_or_default())))
            }
            _ => return Ok(true),
        }
    }
}
