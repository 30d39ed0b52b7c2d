//! `fdg origin`: where a value came from.

use anyhow::{Context, Result};

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, print_json};
use super::workspace;
use crate::replies::Origin;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// A call, as `fdg calls` names it, or a failing test [default: the first failing test]
    call: Option<String>,
    /// One of its values, by the path that `fdg show` gives it [default: the call's result, or what failed the test]
    #[arg(value_name = "PATH")]
    value: Option<String>,
    /// For a field or an element: list every write to it, in the order of the run
    #[arg(long, requires = "value")]
    writes: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    let name = workspace::in_full(&mut bug, &args.case.path, args.call.as_deref())?;
    let found = bug.origin(&name, args.value.as_deref(), args.writes);
    let origin = Origin::new(&bug, found.with_context(|| args.case.path.display().to_string())?);
    match args.format {
        Format::Json => print_json(&origin),
        Format::Text => print(|out| writeln!(out, "{}", origin.reply(&bug).whole())),
    }
}
