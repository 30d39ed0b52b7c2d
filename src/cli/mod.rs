//! The command line: a file for each subcommand. Flags and config become checked options here, once.

mod check;
mod collect;
mod completions;
mod export;
mod man;
mod output;
mod rank;
mod simulate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Find a bug by judging a few generated tests.
///
/// A failing test leaves many methods equally suspect. fdg shows the generated test whose answer would teach most,
/// takes Correct or Incorrect by keypress, and re-ranks the suspects.
#[derive(Parser)]
#[command(name = "fdg", version, max_term_width = 110, after_help = "New here? Try `fdg demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a Java project's tests, generate more, and save them as a case
    Collect(collect::Args),
    /// Print the ranking, with the answers given so far
    Rank(rank::Args),
    /// Say what a case holds, and what was left out and why
    Check(check::Args),
    /// Write the answers as JUnit tests, or the case as a spectrum file
    Export(export::Args),
    /// Let the recorded truth answer, and score the rankings
    Simulate(simulate::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Print the manual page
    Man(man::Args),
}

/// The one definition behind help, completions and the manual page.
fn command() -> clap::Command {
    Cli::command()
}

/// Runs the `fdg` command with this process's arguments.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Collect(args) => collect::run(args),
        Command::Rank(args) => rank::run(args),
        Command::Check(args) => check::run(args),
        Command::Export(args) => export::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Man(args) => man::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(&error);
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_are_consistent() {
        super::command().debug_assert();
    }
}
