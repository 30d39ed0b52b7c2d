//! The command line.

use std::process::ExitCode;

/// Runs the `fdg` command with this process's arguments.
pub fn main() -> ExitCode {
    ExitCode::SUCCESS
}
