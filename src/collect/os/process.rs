//! Every child process. Each leads a process group, so that it can be ended with all that it started.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::locks::lock;
use super::logs::{log_tail, open_log};

/// Reads the running groups, a line at each change, and ends the last that it read once its input closes.
const REAPER: &str =
    r#"while read -r line; do groups=$line; done; for id in $groups; do kill -9 "-$id"; done"#;

/// The error that unwinds a collection once it has been told to stop.
#[derive(Debug, thiserror::Error)]
#[error("stopped")]
pub struct Stopped;

#[derive(Clone, Default)]
pub struct Children {
    running: Arc<Mutex<Running>>,
    /// Zero for all of them.
    branch: usize,
}

#[derive(Default)]
struct Running {
    branches: usize,
    stopped_branches: Vec<usize>,
    /// Each with its branch.
    groups: Vec<(u32, usize)>,
    /// A shell that outlives fdg just long enough to end its children, even after `kill -9`.
    reaper: Option<std::process::Child>,
}

/// Dropping it ends its whole group.
pub struct Child {
    pub process: std::process::Child,
    children: Children,
}

impl Children {
    /// Children that can be stopped by themselves, and that also stop when all do.
    pub fn branch(&self) -> Self {
        let mut running = lock(&self.running);
        running.branches += 1;
        Self { running: self.running.clone(), branch: running.branches }
    }

    /// Ends every child, and refuses to start another.
    pub fn stop(&self) {
        let mut running = lock(&self.running);
        running.stopped_branches.push(self.branch);
        let own = running.groups.iter().filter(|(_, branch)| [0, *branch].contains(&self.branch));
        own.for_each(|&(group, _)| kill_group(group));
    }

    pub fn check(&self) -> Result<()> {
        lock(&self.running).check(self.branch)
    }

    pub fn spawn(&self, command: &mut Command) -> Result<Child> {
        command.process_group(0);
        let mut running = lock(&self.running);
        running.check(self.branch)?;
        let process =
            command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
        running.groups.push((process.id(), self.branch));
        running.tell_the_reaper();
        Ok(Child { process, children: self.clone() })
    }

    /// Its output goes to `log`.
    pub fn spawn_logged(&self, command: &mut Command, log: &Path) -> Result<Child> {
        let file = open_log(log, command)?;
        self.spawn(command.stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file))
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
        let mut child = self.spawn_logged(command, log)?;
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

impl Running {
    fn check(&self, branch: usize) -> Result<()> {
        let is_stopped = self.stopped_branches.iter().any(|stopped| [0, branch].contains(stopped));
        if is_stopped { Err(Stopped.into()) } else { Ok(()) }
    }

    /// Without a shell there is no reaper, which matters only if fdg is killed.
    fn tell_the_reaper(&mut self) {
        if self.reaper.is_none() {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", REAPER]).process_group(0).current_dir("/");
            self.reaper =
                shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok();
        }
        if let Some(input) = self.reaper.as_mut().and_then(|reaper| reaper.stdin.as_mut()) {
            let groups: String = self.groups.iter().map(|(group, _)| format!("{group} ")).collect();
            input.write_all((groups + "\n").as_bytes()).ok();
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Waiting closes its input first, and it has nothing left to end.
        self.reaper.as_mut().map(std::process::Child::wait);
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let id = self.process.id();
        kill_group(id);
        let mut running = lock(&self.children.running);
        running.groups.retain(|&(group, _)| group != id);
        running.tell_the_reaper();
        drop(running);
        // It has been killed, so this only reaps it.
        let _ = self.process.wait();
    }
}

fn kill_group(leader: u32) {
    // It fails only where the group has gone already.
    killpg(Pid::from_raw(leader.cast_signed()), Signal::SIGKILL).ok();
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
    fn a_branch_stops_alone_or_with_all() {
        let all = Children::default();
        let (first, second) = (all.branch(), all.branch());
        let [mut stopped, mut spared] =
            [&first, &second].map(|it| it.spawn(&mut shell("sleep 600")).unwrap());
        first.stop();
        assert!(!stopped.process.wait().unwrap().success());
        assert!(
            first.check().is_err() && all.check().is_ok() && spared.process.try_wait().unwrap().is_none()
        );
        all.stop();
        assert!(!spared.process.wait().unwrap().success() && second.check().is_err());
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
