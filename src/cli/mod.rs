//! The command line: a file for each subcommand. Flags and config become checked options here, once.

mod answer;
mod calls;
mod check;
mod collect;
mod completions;
mod config;
mod demo;
mod export;
mod label;
mod man;
mod mcp;
mod next;
mod options;
mod origin;
mod output;
mod rank;
mod recheck;
mod run;
mod screen;
mod show;
mod simulate;
mod summary;
mod undo;
mod workspace;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Find a bug by judging a few calls and generated tests.
///
/// A failing test leaves many methods equally suspect. fdg shows the call or test whose answer would teach most,
/// takes Correct or Incorrect by keypress, and re-ranks the suspects.
#[derive(Parser)]
#[command(name = "fdg", version, max_term_width = 110, after_help = "New here? Try `fdg demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Try the labelling screen on a small built-in bug
    Demo(demo::Args),
    /// From a Java project with a failing test to the first question
    Run(run::Args),
    /// Judge a case's calls and generated tests on the screen
    Label(label::Args),
    /// Run a Java project's tests, make questions, and save them as a case
    Collect(collect::Args),
    /// Print the ranking, with the answers given so far
    Rank(rank::Args),
    /// Print the call or test that the screen would ask about now
    Next(next::Args),
    /// Record one answer
    Answer(answer::Args),
    /// Take the last answer back
    Undo(undo::Args),
    /// After an edit: rebuild, run the tests again, and say whether the fix holds
    Recheck(recheck::Args),
    /// List the calls of the failing runs
    Calls(calls::Args),
    /// Print one call in full, with the steps of its body
    Show(show::Args),
    /// Follow a value back to the lines that made it
    Origin(origin::Args),
    /// Say what a case holds, and what was left out and why
    Check(check::Args),
    /// Write the answers as JUnit tests, or the case as a spectrum file
    Export(export::Args),
    /// Let the recorded truth answer, and score the rankings
    Simulate(simulate::Args),
    /// Run a Java project's tests, and print the failure and the top suspects as Markdown
    Summary(summary::Args),
    /// Serve a coding agent, as an MCP server on standard input and output
    Mcp(mcp::Args),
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
        Command::Demo(args) => demo::run(args),
        Command::Run(args) => run::run(args),
        Command::Label(args) => label::run(args),
        Command::Collect(args) => collect::run(args),
        Command::Rank(args) => rank::run(args),
        Command::Next(args) => next::run(args),
        Command::Answer(args) => answer::run(args),
        Command::Undo(args) => undo::run(args),
        Command::Recheck(args) => recheck::run(args),
        Command::Calls(args) => calls::run(args),
        Command::Show(args) => show::run(args),
        Command::Origin(args) => origin::run(args),
        Command::Check(args) => check::run(args),
        Command::Export(args) => export::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Summary(args) => summary::run(args),
        Command::Mcp(args) => mcp::run(args),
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
