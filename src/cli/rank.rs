//! `fdg rank`.

use std::io::{self, IsTerminal, Write};

use anyhow::Result;

use super::options::{CaseArgs, SessionArgs};
use super::output::print;
use super::workspace;
use crate::export::{Format, Level, Report};

/// More would push the best suspects off the screen.
const ROWS_ON_A_TERMINAL: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// What to rank
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    level: Level,
    /// Print only the first N [default: all, but 20 for text on a terminal]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// How to print it
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let bug = workspace::read(&args.case.request(), &args.session)?;
    let is_text = args.format == Format::Text;
    let top = args.top.or((is_text && io::stdout().is_terminal()).then_some(ROWS_ON_A_TERMINAL));
    let report = Report::new(bug.case(), bug.session(), args.level, top);
    print(|out| report.write(args.format, out))?;
    if let Some(remainder) = report.remainder().filter(|_| is_text) {
        // It is only a hint, so it may be lost.
        let _ = writeln!(io::stderr(), "… and {remainder} (--top N shows more)");
    }
    Ok(())
}
