//! `fdg undo`: takes the last answer back.

use anyhow::{Context, Result};

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable};
use super::workspace::open_for_writing;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    // No setting changes what undo does, but a mistyped one should not pass unnoticed.
    args.session.resolve(&args.case.path)?;
    let (case, mut answers) = open_for_writing(&args.case.request(), &args.session)?;
    let undone = answers.undo(&case).context("the answer was not taken back")?;
    let undone =
        undone.with_context(|| format!("{}: there is no answer to take back", args.case.path.display()))?;
    let name = undone
        .skipped_method(&case)
        .unwrap_or_else(|| case.spectrum.candidates[undone.candidate].name.clone());
    print(|out| writeln!(out, "Took back {} for {}", undone.verdict, printable(&name)))
}
