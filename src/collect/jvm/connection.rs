//! A running JVM, and the messages that `fdg.Wire` passes to and from it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::collect::jvm::agent::AgentServer;
use crate::collect::os::logs::open_log;
use crate::collect::os::process::{Child, Children};

const MARK: &[u8] = b"\x01fdg\t";

/// Dropping it ends the JVM.
pub struct Jvm {
    /// A guest in a build's JVM has neither this nor the child.
    input: Option<ChildStdin>,
    messages: Receiver<Vec<String>>,
    children: Children,
    log: PathBuf,
    _child: Option<Child>,
    server: Option<AgentServer>,
}

pub enum Reply {
    Message(Vec<String>),
    TimedOut,
    Exited,
}

impl Jvm {
    pub fn start(children: &Children, mut command: Command, log: &Path) -> Result<Self> {
        let file = open_log(log, &command)?;
        let mut child =
            children.spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(file.try_clone()?))?;
        let (input, output) =
            child.process.stdin.take().zip(child.process.stdout.take()).context("no pipes")?;
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || read_messages(output, file, |message| sender.send(message).is_ok()));
        Ok(Self {
            input: Some(input),
            messages,
            children: children.clone(),
            log: log.to_owned(),
            _child: Some(child),
            server: None,
        })
    }

    /// Only listens, to a JVM that another program starts and ends.
    pub fn guest(children: &Children, replies: File, log: &Path) -> Self {
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || read_messages(replies, io::sink(), |message| sender.send(message).is_ok()));
        Self {
            input: None,
            messages,
            children: children.clone(),
            log: log.to_owned(),
            _child: None,
            server: None,
        }
    }

    /// Keeps the server that its agent calls open for as long as the JVM runs.
    pub fn served_by(self, server: AgentServer) -> Self {
        let mut jvm = self;
        jvm.server = Some(server);
        jvm
    }

    pub fn log(&self) -> &Path {
        &self.log
    }

    pub fn send(&mut self, fields: &[impl AsRef<str>]) {
        // If it has exited, the next `receive` says so.
        let _ = self.input.as_mut().map(|input| input.write_all(line(fields).as_bytes()));
    }

    /// Fails only once the collection has been stopped.
    pub fn receive(&mut self, timeout: Duration) -> Result<Reply> {
        let reply = match self.messages.recv_timeout(timeout) {
            Ok(message) => return Ok(Reply::Message(message)),
            Err(RecvTimeoutError::Timeout) => Reply::TimedOut,
            Err(RecvTimeoutError::Disconnected) => Reply::Exited,
        };
        self.children.check().map(|()| reply)
    }
}

/// Whatever is no message goes to the log.
fn read_messages(output: impl Read, mut log: impl Write, mut deliver: impl FnMut(Vec<String>) -> bool) {
    for line in BufReader::with_capacity(64 << 10, output).split(b'\n').map_while(Result::ok) {
        if let Some(message) = line.strip_prefix(MARK) {
            if !deliver(fields(&String::from_utf8_lossy(message))) {
                return;
            }
        } else if !line.is_empty() {
            // A full disk should not cost the messages.
            let _ = log.write_all(&[&line[..], b"\n"].concat());
        }
    }
}

/// The opposite of [`fields`], with a line break.
pub fn line(fields: &[impl AsRef<str>]) -> String {
    fields.iter().map(|field| escape(field.as_ref())).collect::<Vec<_>>().join("\t") + "\n"
}

fn escape(field: &str) -> String {
    field.replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r")
}

/// A line of tab-separated fields with backslash escapes.
pub fn fields(line: &str) -> Vec<String> {
    let field = |mut rest: &str| {
        let mut field = String::with_capacity(rest.len());
        while let Some((plain, escaped)) = rest.split_once('\\') {
            let known = escaped.chars().next().and_then(|letter| "tnr\\".find(letter));
            field.push_str(plain);
            field.push(known.map_or('\\', |at| char::from(b"\t\n\r\\"[at])));
            rest = &escaped[usize::from(known.is_some())..];
        }
        field + rest
    };
    line.split('\t').map(field).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn fields_survive_the_wire(sent in prop::collection::vec("[\\\\tnr\t\n\ré]{0,8}", 1..4)) {
            let line = sent.iter().map(|field| escape(field)).collect::<Vec<_>>().join("\t");
            prop_assert!(!line.contains(['\n', '\r']));
            prop_assert_eq!(fields(&line), sent);
        }
    }

    #[test]
    fn other_output_goes_to_the_log() {
        let (mut log, mut messages) = (Vec::new(), Vec::new());
        read_messages(&b"native \xff\n\x01fdg\tend\ta\\tb\n\n"[..], &mut log, |message| {
            messages.push(message);
            true
        });
        assert_eq!(messages, [["end", "a\tb"]]);
        assert_eq!(log, b"native \xff\n");
    }
}
