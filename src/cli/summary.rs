//! `fdg summary`: from a red build to a few lines of Markdown.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueHint;

use super::collect::ProjectArgs;
use super::options::SettingArgs;
use super::output::print;
use super::workspace;
use crate::case::labels::Answers;
use crate::debugging::Debugging;
use crate::{collect, replies};

#[derive(clap::Args)]
pub struct Args {
    /// Where the case goes [default: a folder for this project in your cache]
    #[arg(long, short, value_name = "CASE", value_hint = ValueHint::AnyPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    settings: SettingArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.project.options(args.out, false)?.with_calls_by_default();
    let settings = args.settings.resolve_on_model(&options.project)?.settings;
    let mut bug = Debugging::new(Default::default(), Answers::default(), settings);
    bug.follow(collect::start(options));
    workspace::wait(&mut bug)?;
    if let Some(failure) = bug.collection().and_then(|collection| collection.failure.as_ref()) {
        bail!("{failure}");
    }
    // The flags are left out, as they may hold a password, and the summary is for everybody to read.
    print(|out| writeln!(out, "{}", replies::summary(&bug, "fdg run")))
}
