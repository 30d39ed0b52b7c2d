//! `fdg recheck`: whether an edit fixes the bug.

use std::io::{self, Write};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, printable, warn};
use super::workspace;
use crate::case;
use crate::case::labels::{Answers, Choice};
use crate::collect::Rechecked;
use crate::debugging::Debugging;
use crate::debugging::verdict::{FixVerdict, Item};
use crate::spectrum::Failure;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// Run the whole suite, whatever --test said when the case was collected
    #[arg(long)]
    all: bool,
    /// Say that what this Incorrect call or test does now is right (repeatable)
    #[arg(long, value_name = "CALL")]
    confirm: Vec<String>,
    /// How to print the verdict
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let (path, choice) = (&args.case.path, args.session.choice());
    let settings = args.session.resolve(path)?.settings;
    let case = Arc::new(case::open(&args.case.request())?);
    let answers = Answers::open(&workspace::session_path(&args.session, path)?)?;
    let mut bug = Debugging::new(case, answers, settings).stored_at(&args.case.request());
    // That the project has been edited is no news here.
    let outdated = bug.outdated();
    bug.warnings().iter().filter(|&warning| Some(warning) != outdated.as_ref()).for_each(warn);
    // A test that the case lacks is known only once it has run.
    let late_choice = bug.choose_by_patterns(choice.clone()).map_or(choice, |()| Choice::default());
    bug.recheck(args.all, false).with_context(|| path.display().to_string())?;
    workspace::wait(&mut bug)?;
    if let Some(Err(error)) = &bug.fixing().result {
        bail!("{}", error.message);
    }
    bug.choose_by_patterns(late_choice)?;
    args.confirm.iter().try_for_each(|name| bug.confirm(name))?;
    let fixing = bug.fixing();
    let (verdict, seen) =
        fixing.verdict.as_ref().zip(fixing.seen()).context("the rerun ended without a result")?;
    fixing.warning.iter().for_each(warn);
    print(|out| match args.format {
        Format::Text => write_text(out, verdict),
        Format::Json => writeln!(out, "{:#}", to_json(verdict, seen)),
    })?;
    ensure!(verdict.holds(), "no fix was shown to hold");
    Ok(())
}

pub fn to_json(verdict: &FixVerdict, seen: &Rechecked) -> Value {
    let list = |of_answers: bool| {
        let items = verdict.items.iter().filter(|item| item.is_answer == of_answers);
        Vec::from_iter(items.map(|Item { name, finding, words, detail, .. }| {
            json!({"test": name, "finding": finding, "summary": words, "message": detail})
        }))
    };
    json!({
        "holds": verdict.holds(),
        "verdict": verdict.conclusion,
        "summary": format!("{} {}", verdict.headline, verdict.scope),
        "scope": seen.scope,
        "passed": seen.passed,
        "not_run": seen.left_out,
        "edited": seen.edits,
        "tests": list(false),
        "answers": list(true),
    })
}

pub fn write_text(out: &mut dyn Write, verdict: &FixVerdict) -> io::Result<()> {
    writeln!(out, "{}\n{}", printable(&verdict.headline), printable(&verdict.scope))?;
    for items in verdict.items.chunk_by(|one, next| one.finding == next.finding) {
        writeln!(out, "\n{}: {}", items[0].finding.title(), items.len())?;
        for Item { name, words, detail, .. } in items {
            let gist = Failure { message: detail.clone(), ..Failure::default() }.gist();
            let gist = if gist.is_empty() { gist } else { format!(": {gist:.200}") };
            writeln!(out, "  {}", printable(&format!("{name} {words}{gist}")))?;
        }
    }
    match verdict.to_confirm() {
        Some(item) => writeln!(
            out,
            "\nIf a new result is right, add --confirm {}",
            printable(&shell_words::quote(&item.name))
        ),
        None => Ok(()),
    }
}
