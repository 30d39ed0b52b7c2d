//! `fdg undo`: takes the last answer back.

use anyhow::{Context, Result};

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable};
use super::workspace;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::open(&args.case.request(), &args.session)?;
    let undone = bug.undo(None).context("the answer was not taken back")?;
    let undone =
        undone.with_context(|| format!("{}: there is no answer to take back", args.case.path.display()))?;
    let name = undone
        .skipped_method(bug.case())
        .unwrap_or_else(|| bug.case().spectrum.candidates[undone.candidate].name.clone());
    print(|out| writeln!(out, "Took back {} for {}", undone.verdict, printable(&name)))
}
