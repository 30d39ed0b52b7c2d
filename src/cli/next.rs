//! `fdg next`: the question that the screen would ask now.

use std::io::{self, Write};

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable, warn};
use super::workspace;
use crate::case::Case;
use crate::case::call::{RecordedCall, Value};
use crate::debugging::Debugging;
use crate::printable::printable_lines;
use crate::session::Question;
use crate::spectrum::CandidateId;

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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<()> {
    let mut bug = workspace::read(&args.case.request(), &args.session)?;
    if !args.no_record {
        workspace::wait(&mut bug, |bug| {
            bug.record_after_answers();
            Ok(())
        })?;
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
        (Format::Json, Some(question)) => write_json(out, &bug, question),
        (Format::Json, None) => writeln!(out, "{}", json!({ "test": null })),
        (Format::Text, Some(question)) => {
            write_text(out, &bug, question)?;
            remark.iter().try_for_each(|remark| writeln!(out, "\n{remark}"))
        }
        (Format::Text, None) => writeln!(out, "{}", remark.unwrap_or_default()),
    })
}

#[derive(Serialize)]
struct QuestionJson<'a> {
    test: &'a str,
    score: f64,
    source: &'a str,
    oracles: Vec<OracleJson<'a>>,
    #[serde(flatten)]
    call: Option<CallJson<'a>>,
    /// What it did at the revision that `--since` named, where that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<String>,
}

#[derive(Serialize)]
struct CallJson<'a> {
    kind: &'a str,
    path: &'a [String],
    values: &'a [Value],
    /// Empty where there is none.
    javadoc: String,
}

#[derive(Serialize)]
struct OracleJson<'a> {
    line: u32,
    text: &'a str,
    claim: &'a str,
}

fn write_json(out: &mut dyn Write, bug: &Debugging, question: Question) -> io::Result<()> {
    let (case, id) = (bug.case(), question.candidate);
    let claims = case.claims(id);
    let oracles = claims.iter().enumerate().map(|(at, claim)| {
        match case.script(id).map(|script| &script.test.oracles[at]) {
            Some(oracle) => OracleJson { line: oracle.line, text: &oracle.text, claim },
            None => OracleJson { line: 1, text: case.call_heading(id).unwrap_or_default(), claim },
        }
    });
    let json = QuestionJson {
        test: &bug.case().spectrum.candidates[question.candidate].name,
        score: question.score,
        source: case.question(id).map_or("", |it| it.text()),
        oracles: oracles.collect(),
        call: bug.case().call(question.candidate).map(|call| {
            let javadoc = javadoc(bug.case(), question.candidate);
            CallJson { kind: "call", path: &call.path, values: &call.values, javadoc }
        }),
        was: bug.case().was(question.candidate),
    };
    writeln!(out, "{}", serde_json::to_string(&json)?)
}

fn write_text(out: &mut dyn Write, bug: &Debugging, question: Question) -> io::Result<()> {
    let (case, session) = (bug.case(), bug.session());
    let settings = session.settings();
    writeln!(out, "{}", printable(&case.spectrum.candidates[question.candidate].name))?;
    let number = session.answered() + 1;
    writeln!(out, "Question {number} of {}, {} {:.3}", settings.budget, settings.metric, question.score)?;
    if let Some(call) = case.call(question.candidate) {
        let was = case.was(question.candidate).map(|was| format!("\n  ({was})")).unwrap_or_default();
        return write_call(out, call, &(call.text.clone() + &was), &javadoc(case, question.candidate));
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
    section("Reached through:", &call.path.join(" › "))?;
    writeln!(out, "\nIs this right, given its inputs? Answer correct, incorrect, wrong-input or skip.")
}

fn javadoc(case: &Case, call: CandidateId) -> String {
    let method = case.called_method(call).map(|method| case.spectrum.program.method(method));
    method.and_then(|method| case.documentation(method)).map(|it| it.text).unwrap_or_default()
}
