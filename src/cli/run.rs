//! `fdg run`: `collect` and `label`, on one screen.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use clap::ValueHint;

use super::collect::ProjectArgs;
use super::options::SessionArgs;
use super::output::{print, printable, warn};
use super::screen::{honour_no_color, require_terminal, sum_up};
use super::workspace::session_path;
use crate::case::labels::Answers;
use crate::collect;
use crate::debugging::Debugging;
use crate::tui::{self, App};

#[derive(clap::Args)]
pub struct Args {
    /// Where the case goes [default: a folder for this project in your cache]
    #[arg(long, short, value_name = "CASE", value_hint = ValueHint::AnyPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.project.options(args.out, true)?;
    let config = args.session.settings.resolve_on_model(&options.project)?;
    require_terminal("CASE").context("use `fdg collect --out CASE` in place of `fdg run`")?;
    let answers = Answers::open(&session_path(&args.session, &options.out)?)?;
    let out = options.out.to_string_lossy().into_owned();

    let mut bug = Debugging::new(Arc::default(), answers, config.settings);
    bug.choose_by_patterns(args.session.choice())?;
    bug.follow(collect::start(options));
    let closed = tui::run(App::new(bug, honour_no_color(config.preferences)))?;
    let failure = closed.bug.collection().and_then(|collection| collection.failure.as_ref());
    closed.bug.warnings().iter().filter(|&warning| Some(warning) != failure).for_each(warn);
    if closed.bug.has_case() {
        sum_up(&closed)?;
        let formula = closed.bug.session().settings().formula.to_string();
        let session = args.session.session.as_ref().map(|file| file.to_string_lossy());
        let session = session.iter().flat_map(|file| ["--session", file]);
        let rank = shell_words::join(["fdg", "rank", &out, "--formula", &formula].into_iter().chain(session));
        print(|stdout| {
            writeln!(stdout, "The case, for `fdg rank` or `fdg export`: {}", printable(&out))?;
            writeln!(stdout, "This ranking in full: {}", printable(&rank))
        })?;
    }
    match failure {
        Some(failure) => bail!("{failure}"),
        None => Ok(()),
    }
}
