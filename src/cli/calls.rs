//! `fdg calls`: the calls of the failing runs.

use anyhow::{Context, Result};

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, print_json};
use super::workspace;
use crate::debugging::Listed;
use crate::replies::Calls;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// List the calls that this call, or this failing test, made [default: those of every failing test]
    call: Option<String>,
    /// List every call of this method, at any depth: max, B.max or a.B.max
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    /// Pass over the first N
    #[arg(long, value_name = "N", default_value_t = 0)]
    from: usize,
    /// List no more than N
    #[arg(long, value_name = "N", default_value_t = 200)]
    limit: usize,
    /// The form of the output
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    let listed = Listed {
        within: args.call.as_deref(),
        method: args.method.as_deref(),
        from: args.from,
        count: args.limit,
    };
    bug.record_run_for(listed);
    workspace::wait(&mut bug)?;
    let page = bug.list_calls(listed).with_context(|| args.case.path.display().to_string())?;
    bug.record_values_for(&page);
    workspace::wait(&mut bug)?;
    let calls = Calls::new(&bug, &page);
    if args.format == Format::Json {
        return print_json(&calls);
    }
    let mut reply = calls.reply(&bug);
    let next = args.from + page.calls.len();
    reply.rows.extend((calls.more > 0).then(|| format!("… and {} more (--from {next} goes on)", calls.more)));
    print(|out| writeln!(out, "{}", reply.whole()))
}
