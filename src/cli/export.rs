//! `fdg export`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{ArgGroup, ValueHint};

use super::options::{PartArgs, SessionArgs};
use super::output::{print, printable, warn};
use super::workspace;
use crate::atomic_file::Batch;
use crate::case::write_spectrum;
use crate::debugging::Debugging;
use crate::export::Exported;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("output").required(true).multiple(true))]
pub struct Args {
    /// A case: a folder, or a spectrum file
    #[arg(value_name = "CASE", value_hint = ValueHint::AnyPath)]
    case: PathBuf,
    /// Write the labelled tests as JUnit classes beneath this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, group = "output")]
    tests: Option<PathBuf>,
    /// Write the case as a spectrum file, gzipped if its name ends in .gz
    #[arg(long, value_name = "FILE", group = "output")]
    spectrum: Option<PathBuf>,
    /// Keep EvoSuite's runner and scaffolding even for tests that do not seem to need them
    #[arg(long, requires = "tests")]
    scaffolding: bool,
    /// Replace files that exist already
    #[arg(long)]
    force: bool,
    /// Generated tests that lie outside the case, as other commands take with --tests (repeatable)
    #[arg(long, value_name = "PATH")]
    generated_tests: Vec<PathBuf>,
    #[command(flatten)]
    parts: PartArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let bug = workspace::read(&args.parts.request(&args.case, &args.generated_tests), &args.session)?;
    let exported = if args.tests.is_some() { tests_of(&bug, &args)? } else { Exported::default() };
    let folder = args.tests.clone().unwrap_or_default();
    let files: Vec<_> = exported.files.iter().map(|(path, text)| (folder.join(path), text)).collect();
    let paths: Vec<_> = files.iter().map(|(path, _)| path).chain(&args.spectrum).collect();
    if let Some(taken) = paths.iter().find(|path| !args.force && path.symlink_metadata().is_ok()) {
        bail!(
            "{} exists already, so nothing was written. Name another place, or add --force",
            taken.display()
        );
    }
    bug.check_export(std::slice::from_ref(&exported), &folder)?;
    let mut batch = Batch::default();
    for (path, text) in &files {
        batch.add(path, |file| Ok(file.write_all(text.as_bytes())?))?;
    }
    if let Some(path) = &args.spectrum {
        write_spectrum(bug.whole_case(), path)?;
    }
    batch.commit()?;
    print(|out| {
        for path in &paths {
            writeln!(out, "Wrote {}", printable(&path.to_string_lossy()))?;
        }
        let Exported { correct, incorrect, tried, .. } = exported;
        match incorrect {
            _ if args.tests.is_none() => {}
            0 => writeln!(out, "Tests: {correct} Correct.")?,
            _ if tried > 0 => writeln!(out, "Tests: {correct} Correct, and {incorrect} Incorrect.")?,
            _ => writeln!(
                out,
                "Tests: {correct} Correct, and {incorrect} Incorrect, failing until the program is fixed."
            )?,
        }
        exported.about_trying().iter().try_for_each(|line| writeln!(out, "{line}"))
    })
}

fn tests_of(bug: &Debugging, args: &Args) -> Result<Exported> {
    let exported = bug.labelled_tests(args.scaffolding).into_iter().next().unwrap_or_default();
    exported.warnings.iter().for_each(warn);
    if exported.files.is_empty() {
        let case = args.case.display();
        if bug.has_labelled() {
            bail!("{case}: none of the answers can be written as a Java test, so nothing was exported");
        }
        bail!(
            "{case}: no Java test is labelled Correct or Incorrect, so there is none to export. \
             Label some with `fdg label {case}`, or name your answers with --session"
        );
    }
    Ok(exported)
}
