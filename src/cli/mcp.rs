//! `fdg mcp`.

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;

use super::collect::ProjectArgs;
use super::options::SessionArgs;
use super::workspace::session_path;
use crate::mcp::{self, Setup};

#[derive(clap::Args)]
pub struct Args {
    /// Where the case goes [default: the folder that `fdg run` uses for this project]
    #[arg(long, short, value_name = "CASE", value_hint = ValueHint::AnyPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.project.options(args.out, false)?.with_calls_by_default();
    let settings = args.session.settings.resolve_on_model(&options.project)?.settings;
    mcp::serve(Setup {
        answers: session_path(&args.session, &options.out)?,
        choice: args.session.choice(),
        options,
        settings,
    })
}
