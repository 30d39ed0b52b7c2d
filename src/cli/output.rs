//! Results go to standard output; warnings and errors to standard error.

use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Context, Result};

pub use crate::printable::printable;
use crate::printable::printable_lines;

/// Writes a result. A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(|out| writeln!(out, "{}", serde_json::to_string(value)?))
}

pub fn warn(text: impl AsRef<str>) {
    report("warning", text.as_ref());
}

pub fn error(error: &anyhow::Error) {
    report("error", &format!("{error:#}"));
}

fn report(kind: &str, text: &str) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable_lines(text));
}
