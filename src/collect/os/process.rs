//! Every child process. Each leads a process group, so that it can be ended with all that it started.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::locks::lock;
use super::logs::{log_tail, open_log};

/// The error that unwinds a collection once it has been told to stop.
#[derive(Debug, thiserror::Error)]
#[error("stopped")]
pub struct Stopped;

#[derive(Clone, Default)]
pub struct Children(Arc<Mutex<Running>>);

#[derive(Default)]
struct Running {
    stopped: bool,
    groups: Vec<u32>,
}

/// Dropping it ends its whole group.
pub struct Child {
    pub process: std::process::Child,
    children: Children,
}

impl Children {
    /// Ends every child, and refuses to start another.
    pub fn stop(&self) {
        let mut running = lock(&self.0);
        running.stopped = true;
        running.groups.iter().copied().for_each(kill_group);
    }

    pub fn check(&self) -> Result<()> {
        if lock(&self.0).stopped { Err(Stopped.into()) } else { Ok(()) }
    }

    pub fn spawn(&self, command: &mut Command) -> Result<Child> {
        command.process_group(0);
        let mut running = lock(&self.0);
        if running.stopped {
            return Err(Stopped.into());
        }
        let process =
            command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
        running.groups.push(process.id());
        Ok(Child { process, children: self.clone() })
    }

    /// Runs a command with its output in `log`, showing the log's last line now and then.
    /// `None` if it was ended at the deadline.
    pub fn run(
        &self,
        command: &mut Command,
        log: &Path,
        deadline: Option<Instant>,
        show: &dyn Fn(&str),
    ) -> Result<Option<ExitStatus>> {
        let file = open_log(log, command)?;
        let mut child = self.spawn(command.stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file))?;
        let mut shown = Instant::now();
        loop {
            let status = child.process.try_wait()?;
            self.check()?;
            if status.is_some() || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Ok(status);
            }
            if shown.elapsed() > Duration::from_millis(250) {
                shown = Instant::now();
                show(log_tail(log).last().map_or("", |line| line.trim()));
            }
            thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let id = self.process.id();
        lock(&self.children.0).groups.retain(|&group| group != id);
        kill_group(id);
        // It has been killed, so this only reaps it.
        let _ = self.process.wait();
    }
}

fn kill_group(leader: u32) {
    if let Ok(group) = libc::pid_t::try_from(leader) {
        // SAFETY: this takes no pointers, and the group is one that `spawn` made.
        unsafe { libc::killpg(group, libc::SIGKILL) };
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;
    use crate::collect::os::logs::log_excerpt;

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn stopping_ends_grandchildren_and_starts_nothing_more() {
        let children = Children::default();
        let mut child = children.spawn(shell("sleep 600 & echo; wait").stdout(Stdio::piped())).unwrap();
        let mut output = child.process.stdout.take().unwrap();
        output.read_exact(&mut [0]).unwrap();
        children.stop();
        // The pipe closes only once `sleep` has gone too.
        assert_eq!(output.read_to_end(&mut Vec::new()).unwrap(), 0);
        assert!(children.spawn(&mut shell("true")).err().unwrap().is::<Stopped>());
    }

    #[test]
    fn a_deadline_ends_a_command_and_its_log_is_quoted_from_the_first_error() {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        let children = Children::default();
        assert_eq!(children.run(&mut shell("sleep 600"), &log, Some(Instant::now()), &|_| {}).unwrap(), None);
        let script = r"printf 'noise\n\033[0mA.java:3: error: no\nmore\n'; exit 3";
        assert_eq!(children.run(&mut shell(script), &log, None, &|_| {}).unwrap().unwrap().code(), Some(3));
        assert!(log_excerpt(&log).starts_with("\n  A.java:3: error: no\n  more\nThe whole log is"));
    }
}
