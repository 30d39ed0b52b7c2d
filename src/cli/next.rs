//! `fdg next`: the question that the screen would ask now.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::json;

use super::options::{CaseArgs, Format, SessionArgs};
use super::output::{print, printable, warn};
use super::workspace;
use crate::case::call::RecordedCall;
use crate::debugging::Debugging;
use crate::printable::printable_lines;
use crate::replies::{QuestionJson, javadoc};
use crate::session::Question;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Ask only about what the case holds: do not run the failing test to record more calls where the answers point
    #[arg(long)]
    no_record: bool,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    if !args.no_record {
        bug.record_after_answers();
        workspace::wait(&mut bug)?;
        bug.collection().iter().flat_map(|collection| &collection.failure).for_each(warn);
    }
    let question = bug.question();
    let remark = match (question, bug.why_none_is_left()) {
        (Some(_), _) => bug.advice().stop.map(|reason| format!("More answers will change little: {reason}.")),
        (None, Some(reason)) => Some(format!("No candidate is left to ask about.\n{reason}")),
        (None, None) => Some("The budget is spent. Raise --budget for more questions.".to_owned()),
    };
    if let (Format::Json, Some(remark)) = (args.format, &remark) {
        // It is only a hint, so it may be lost.
        let _ = writeln!(io::stderr(), "{remark}");
    }
    print(|out| match (args.format, question) {
        (Format::Json, Some(question)) => writeln!(
            out,
            "{}",
            serde_json::to_string(&QuestionJson::new(&bug, question.candidate, question.score))?
        ),
        (Format::Json, None) => writeln!(out, "{}", json!({ "test": null })),
        (Format::Text, Some(question)) => {
            write_text(out, &bug, question)?;
            remark.iter().try_for_each(|remark| writeln!(out, "\n{remark}"))
        }
        (Format::Text, None) => writeln!(out, "{}", remark.unwrap_or_default()),
    })
}

fn write_text(out: &mut dyn Write, bug: &Debugging, question: Question) -> io::Result<()> {
    let (case, session) = (bug.case(), bug.session());
    let settings = session.settings();
    writeln!(out, "{}", printable(&case.spectrum.candidates[question.candidate].name))?;
    let number = session.answered() + 1;
    writeln!(out, "Question {number} of {}, {} {:.3}", settings.budget, settings.metric, question.score)?;
    if let Some(call) = case.call_or_step(question.candidate) {
        let was = case.was(question.candidate).map(|was| format!("\n  ({was})")).unwrap_or_default();
        write_call(out, call, &(call.text.clone() + &was), &javadoc(bug, question.candidate))?;
        let wrong_input = if case.is_step(question.candidate) { "" } else { ", wrong-input" };
        return writeln!(
            out,
            "\nIs this right, given its inputs? Answer correct, incorrect{wrong_input} or skip."
        );
    }
    let Some(script) = case.script(question.candidate) else {
        return writeln!(out, "\nThe case has no source for this test.");
    };
    writeln!(out, "\n{}\n\nIs this what the program should do?", printable_lines(&script.test.source))?;
    for oracle in &script.test.oracles {
        writeln!(out, "  {}", printable(&oracle.claim))?;
    }
    if let Some(was) = case.was(question.candidate) {
        writeln!(out, "  ({})", printable(&was))?;
    }
    match &script.variation {
        Some(variation) => writeln!(out, "Against the failing test: {}", printable(variation)),
        None => Ok(()),
    }
}

fn write_call(out: &mut dyn Write, call: &RecordedCall, text: &str, javadoc: &str) -> io::Result<()> {
    let mut section = |title: &str, text: &str| {
        let lines = Vec::from_iter(printable_lines(text).lines().map(|line| format!("\n  {line}")));
        if lines.is_empty() { Ok(()) } else { writeln!(out, "\n{}{}", printable(title), lines.concat()) }
    };
    section("The call:", text)?;
    for value in &call.values {
        let title = format!("In full, {} {}", value.role.word(), value.name);
        section(&format!("{}:", title.trim_end()), value.full.as_deref().unwrap_or_default())?;
    }
    section("Its Javadoc:", javadoc)?;
    section("Reached through:", &call.path.join(" › "))
}
