//! `fdg show`: one call in full.

use anyhow::{Context, Result};
use serde::Serialize;

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, print_json};
use super::workspace;
use crate::debugging::Debugging;
use crate::replies::{self, QuestionJson, Steps, ValueJson};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// A call, as `fdg calls` or `fdg next` names it, or a failing test. One that was not recorded is recorded now
    call: String,
    /// Show only this value, with its parts: result, this.items[2]
    #[arg(long, value_name = "PATH")]
    value: Option<String>,
    /// Show the likest call of its method in a passing test, and where the two part
    #[arg(long, conflicts_with = "value")]
    passing: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

#[derive(Serialize)]
struct Shown<'a> {
    /// For a failing test, which has only its steps.
    #[serde(skip_serializing_if = "Option::is_none")]
    test: Option<&'a str>,
    #[serde(flatten)]
    call: Option<QuestionJson<'a>>,
    #[serde(flatten)]
    steps: Steps,
}

#[derive(Serialize)]
struct Passing {
    test: String,
    summary: String,
    /// The last line that the two calls share, unless they never part.
    parts_after: Option<u32>,
    #[serde(flatten)]
    steps: Steps,
}

fn show_passing(bug: &mut Debugging, name: &str, format: Format) -> Result<()> {
    let test = bug.record_beside(name)?;
    workspace::wait(bug)?;
    if let Format::Text = format {
        let reply = replies::passing(bug, name, &test)?;
        return print(|out| writeln!(out, "{}", reply.whole()));
    }
    let beside = bug.beside(name, &test)?;
    let (summary, parts_after) = (beside.call(), beside.parts_after);
    print_json(&Passing { test, summary, parts_after, steps: Steps::of_passing(beside) })
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    let name = workspace::in_full(&mut bug, &args.case.path, Some(&args.call))?;
    if args.passing {
        return show_passing(&mut bug, &name, args.format)
            .with_context(|| args.case.path.display().to_string());
    }
    let candidate = bug.recorded(&name).with_context(|| args.case.path.display().to_string());
    let reply = match (&args.value, args.format) {
        (Some(path), Format::Json) => {
            let candidate = candidate?;
            let (value, values) = (bug.find_value(candidate, path)?.0, bug.case().values(candidate)?);
            return print_json(&ValueJson::new(value, values.as_ref()));
        }
        (Some(path), Format::Text) => replies::value(&bug, candidate?, path)?,
        (None, Format::Json) => {
            let candidate = bug.find_failing_test(&name).is_none().then_some(candidate).transpose()?;
            let call = candidate.map(|id| QuestionJson::new(&bug, id, bug.session().gain_of(id).score));
            let test = call.is_none().then_some(&*name);
            return print_json(&Shown { test, call, steps: Steps::new(&bug, &name) });
        }
        (None, Format::Text) => replies::show(&bug, &name)?,
    };
    print(|out| writeln!(out, "{}", reply.whole()))
}
