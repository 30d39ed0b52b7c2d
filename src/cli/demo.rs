//! `fdg demo`: the labelling screen on the built-in case.

use std::sync::Arc;

use anyhow::{Context, Result};
use include_dir::{Dir, include_dir};

use super::options::SettingArgs;
use super::output::print;
use super::screen::{AutoplayArgs, honour_no_color, require_terminal, sum_up};
use crate::case::labels::Answers;
use crate::case::{self, Case, Request};
use crate::java::short_name;
use crate::tui::{self, App, Tour};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

const EXPLANATION: &str = "Its last line has `year % 400 != 0` for `== 0`, so 1800 gets a 29 February.";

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
    let folder = folder.and_then(|folder| FILES.extract(folder.path()).map(|()| folder));
    let folder = folder.context("cannot unpack the demo; set TMPDIR to a folder that you can write to")?;
    let config = args.settings.resolve(folder.path())?;
    let case = case::open(&Request { path: folder.path().to_owned(), ..Request::default() })?;
    let case = Arc::new(Case { name: "demo".to_owned(), ..case });
    let method = *case.truth.faulty.first().context("the demo names no fault")?;
    let fault = case.spectrum.program.lines_of(method).last().context("the demo's fault has no lines")?;

    let app =
        App::new(case.clone(), Answers::default(), config.settings, honour_no_color(config.preferences));
    let app = args.autoplay.apply(app.with_tour(Tour { fault, explanation: EXPLANATION }));
    let mut ending = tui::run(app, None)?;
    // The summary must not point into a folder that is about to go.
    Arc::make_mut(&mut ending.case).source_roots.clear();
    sum_up(&ending)?;
    print(|out| {
        writeln!(
            out,
            "\nThe fault is in {}.\n{EXPLANATION}",
            short_name(case.spectrum.program.method(method))
        )?;
        writeln!(out, "\nFor a bug of your own, use `fdg run` in a Java project with a failing test.")
    })
}
