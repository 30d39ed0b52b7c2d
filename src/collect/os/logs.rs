//! A child process's log: its command, its output, and the part to quote when it fails.

use std::fs::{File, OpenOptions};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

/// Opens a log for appending, and writes down the command so that it can be run by hand.
pub fn open_log(log: &Path, command: &Command) -> Result<File> {
    let open = || {
        let mut file = OpenOptions::new().create(true).append(true).open(log)?;
        if let Some(folder) = command.get_current_dir() {
            writeln!(file, "$ cd {}", shell_words::quote(&folder.to_string_lossy()))?;
        }
        let words = [command.get_program()].into_iter().chain(command.get_args());
        writeln!(file, "$ {}", shell_words::join(words.map(|word| word.to_string_lossy())))?;
        std::io::Result::Ok(file)
    };
    open().with_context(|| format!("cannot write {}", log.display()))
}

/// The last lines that the last command in a log printed, without blank ones.
pub fn log_tail(log: &Path) -> Vec<String> {
    const TAIL: u64 = 32 << 10;
    let mut bytes = Vec::new();
    let read = File::open(log).and_then(|mut file| {
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL)))?;
        file.take(TAIL).read_to_end(&mut bytes)
    });
    let text = String::from_utf8_lossy(&bytes[..read.unwrap_or(0)]);
    let output = text.lines().rev().take_while(|line| !line.starts_with("$ "));
    let mut lines: Vec<_> = output.map(without_colours).filter(|line| !line.trim().is_empty()).collect();
    lines.reverse();
    lines
}

/// Some builds of Maven write colour codes even when told not to.
fn without_colours(line: &str) -> String {
    // The crate would drop tabs too, and run the words on either side together.
    strip_ansi_escapes::strip_str(line.replace('\t', "    "))
}

/// The lines of a log that best say what went wrong, indented, and then where the rest is.
pub fn log_excerpt(log: &Path) -> String {
    const LINES: usize = 8;
    const WIDTH: usize = 400;
    let mut tail = log_tail(log);
    // Before a build's own verdict, the errors are those of failing tests.
    let verdict =
        tail.iter().rposition(|line| line.contains("BUILD FAILURE") || line.starts_with("FAILURE: "));
    let has_compiler_error = tail.iter().any(|line| line.contains(": error:"));
    tail.drain(..verdict.filter(|_| !has_compiler_error).unwrap_or(0));
    let signs = ["error:", "[ERROR]", "* What went wrong", "Error: ", "Exception in thread", "Unrecognized"];
    let first_sign = tail.iter().position(|line| signs.iter().any(|sign| line.contains(sign)));
    let lines = tail.iter().skip(first_sign.unwrap_or(tail.len().saturating_sub(LINES))).take(LINES);
    let excerpt: String = lines.map(|line| format!("\n  {line:.WIDTH$}")).collect();
    format!("{excerpt}\nThe whole log is {}", log.display())
}
