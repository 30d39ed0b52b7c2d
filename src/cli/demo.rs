//! `fdg demo`: the labelling screen on the built-in case.

use std::sync::Arc;

use anyhow::{Context, Result};
use include_dir::{Dir, include_dir};

use super::options::SettingArgs;
use super::output::print;
use super::screen::{AutoplayArgs, honour_no_color, require_terminal, sum_up_on};
use crate::case::labels::Answers;
use crate::case::{self, Request};
use crate::debugging::Debugging;
use crate::java::short_name;
use crate::tui::{self, App, Tour};

/// A project, and the case that `.ci/record-demo` collects from it.
static CASE: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/garage");

const EXPLANATION: &str = "Its last line adds 12 to every hour of the afternoon, so 12:30 pm becomes 24:30.";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    autoplay: AutoplayArgs,
    #[command(flatten)]
    settings: SettingArgs,
}

pub fn run(args: Args) -> Result<()> {
    require_terminal("CASE")?;
    // As files, it is read like any other case, and its sources open in an editor.
    let folder = tempfile::Builder::new().prefix("fdg-demo-").tempdir();
    let unpacked = folder.and_then(|folder| CASE.extract(folder.path()).map(|()| folder));
    let folder = unpacked.context("cannot unpack the demo; set TMPDIR to a folder that you can write to")?;
    let config = args.settings.resolve_on_model(folder.path())?;
    let mut case = case::open(&Request { path: folder.path().to_owned(), ..Request::default() })?;
    let method = *case.truth.faulty.first().context("the demo names no fault")?;
    let fault = case.spectrum.program.lines_of(method).last().context("the demo's fault has no lines")?;

    let bug = Debugging::new(Arc::new(case.clone()), Answers::default(), config.settings);
    let app = App::new(bug, honour_no_color(config.preferences));
    let closed = tui::run(args.autoplay.apply(app.with_tour(Tour { fault, explanation: EXPLANATION })))?;
    // The summary must not point into a folder that is about to go.
    case.source_roots.clear();
    sum_up_on(&case, &closed)?;
    print(|out| {
        writeln!(
            out,
            "\nThe fault is in {}.\n{EXPLANATION}",
            short_name(case.spectrum.program.method(method))
        )?;
        writeln!(out, "\nFor a bug of your own, use `fdg run` in a Java project with a failing test.")
    })
}
