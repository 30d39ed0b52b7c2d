//! Serves the agents of the JVMs that run tests: puts probes in their classes, and passes on all else that they say.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use anyhow::{Context, Result};

use super::hooks;
use super::turns::{SuiteRun, TURNS};
use crate::collect::bytecode::{ClassFile, with_guards};
use crate::collect::jvm::agent::{AgentPipe, AgentServer, Received, Welcome};
use crate::collect::jvm::protocol::{FromJvm, ToJvm};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::scan::Role;

/// Each comes with the number of its JVM.
pub enum Event {
    /// The JVM waits for the answer.
    Hello(Received, Sender<(Welcome, Arc<ProbedProgram>)>),
    /// The JVM waits until the sender is dropped.
    Launch(Received, Sender<()>),
    /// It has come to another class, and waits until the sender is dropped.
    Turn(Sender<()>),
    /// It is kept waiting, and so is silent.
    Waiting,
    Said(Received),
    Closed(Result<()>),
}

/// Once the receiver is dropped, each JVM ends at its next heartbeat.
pub fn listen() -> Result<(AgentServer, Receiver<(usize, Event)>)> {
    let (events, received) = mpsc::channel();
    let (count, suite) = (AtomicUsize::new(0), SuiteRun::new());
    let server = AgentServer::open(move |pipe| {
        let number = count.fetch_add(1, Ordering::Relaxed);
        let tell = |event| events.send((number, event)).is_ok();
        tell(Event::Closed(TURNS.while_running(|| serve(pipe, suite, &tell))));
    })?;
    Ok((server, received))
}

fn serve(mut pipe: AgentPipe, suite: SuiteRun, tell: &dyn Fn(Event) -> bool) -> Result<()> {
    let (mut probed, mut needs_guards) = (Arc::default(), false);
    let mut turn = None;
    while let Some(message) = pipe.receive()? {
        match message.kind {
            FromJvm::Hello => {
                let (answer, answered) = mpsc::channel();
                tell(Event::Hello(message, answer));
                let welcome;
                (welcome, probed) = answered.recv()?;
                needs_guards = !welcome.fatal.is_empty();
                pipe.welcome(&welcome);
            }
            FromJvm::Launch | FromJvm::Turn => {
                // Whoever hears of this may run tests before letting it go on.
                drop(turn.take());
                let (hold, released) = mpsc::channel();
                tell(if message.kind == FromJvm::Turn {
                    Event::Turn(hold)
                } else {
                    Event::Launch(message, hold)
                });
                released.recv().ok();
                let waiting = || tell(Event::Waiting).then_some(()).context("nobody follows this JVM");
                turn = Some(TURNS.for_suite(suite, &waiting)?);
                pipe.send(ToJvm::Proceed, &[""]);
            }
            FromJvm::Rewrite => {
                pipe.rewrite(&message, |name, bytes| rewrite(&probed, needs_guards, name, bytes))
            }
            _ if tell(Event::Said(message)) => {}
            _ => break,
        }
    }
    Ok(())
}

fn rewrite(probed: &ProbedProgram, needs_guards: bool, name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let with_probes = probed.recognises(name, bytes).then(|| probed.with_probes(name, bytes)).flatten();
    let with_probes = hooks::reserving(probed, name, with_probes.as_deref().unwrap_or(bytes)).or(with_probes);
    let so_far = with_probes.as_deref().unwrap_or(bytes);
    let is_guarded = needs_guards && probed.class(name).is_some_and(|class| class.role == Role::Test);
    let more = if is_guarded {
        ClassFile::parse(so_far).and_then(|class| with_guards(&class)).ok()
    } else {
        hooks::hooked(name, so_far)
    };
    more.or(with_probes)
}
