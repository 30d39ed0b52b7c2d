//! `fdg show`: one call in full.

use anyhow::Result;

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, print_json};
use super::workspace;
use crate::replies::{self, QuestionJson, ValueJson};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// A call, as `fdg calls` or `fdg next` names it. One that was not recorded is recorded now
    call: String,
    /// Show only this value, with its parts: result, this.items[2]
    #[arg(long, value_name = "PATH")]
    value: Option<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    let candidate = workspace::candidate(&mut bug, &args.case.path, &args.call)?;
    let reply = match (&args.value, args.format) {
        (Some(path), Format::Json) => {
            let (value, values) = (bug.find_value(candidate, path)?.0, bug.case().values(candidate)?);
            return print_json(&ValueJson::new(value, values.as_ref()));
        }
        (Some(path), Format::Text) => replies::value(&bug, candidate, path)?,
        (None, Format::Json) => {
            return print_json(&QuestionJson::new(&bug, candidate, bug.session().gain_of(candidate).score));
        }
        (None, Format::Text) => replies::call(&bug, candidate),
    };
    print(|out| writeln!(out, "{}", reply.whole()))
}
