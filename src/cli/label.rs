//! `fdg label`: the labelling screen on a case.

use anyhow::{Result, ensure};

use super::options::{CaseArgs, SessionArgs};
use super::screen::{AutoplayArgs, honour_no_color, require_terminal, sum_up};
use super::workspace::{open_with, session_path};
use crate::case::labels::Answers;
use crate::tui::{self, App};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    autoplay: AutoplayArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let path = &args.case.path;
    let config = args.session.resolve(path)?;
    let mut bug = open_with(&args.case.request(), config.settings, args.session.choice(), || {
        require_terminal(&path.to_string_lossy())?;
        // The truth's answers are not the user's, and must not end up among them unasked.
        if args.autoplay.autoplay && args.session.session.is_none() {
            return Ok(Answers::default());
        }
        Answers::open(&session_path(&args.session, path)?)
    })?;
    ensure!(
        !args.autoplay.autoplay || !bug.case().truth.labels.is_empty(),
        "{}: --autoplay needs the candidates' truth, and the case has none. Add a truth.json, or collect with --fixed",
        path.display()
    );
    if !args.autoplay.autoplay {
        bug.record_after_answers();
    }
    let app = App::new(bug, honour_no_color(config.preferences));
    sum_up(&tui::run(args.autoplay.apply(app))?)
}
