//! `fdg next`: the question that the screen would ask now.

use std::io::{self, Write};

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable};
use super::workspace::Workspace;
use crate::printable::printable_lines;
use crate::session::Question;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    session: SessionArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<()> {
    let workspace = Workspace::read(&args.case.request(), &args.session)?;
    let question = workspace.session.next();
    print(|out| match (args.format, question) {
        (Format::Json, Some(question)) => write_json(out, &workspace, question),
        (Format::Json, None) => writeln!(out, "{}", json!({ "test": null })),
        (Format::Text, Some(question)) => write_text(out, &workspace, question),
        (Format::Text, None) if workspace.session.remaining() == 0 => {
            writeln!(out, "No candidate is left to ask about.")
        }
        (Format::Text, None) => writeln!(out, "The budget is spent. Raise --budget for more questions."),
    })
}

#[derive(Serialize)]
struct QuestionJson<'a> {
    test: &'a str,
    score: f64,
    source: &'a str,
    oracles: Vec<OracleJson<'a>>,
}

#[derive(Serialize)]
struct OracleJson<'a> {
    line: u32,
    text: &'a str,
    claim: &'a str,
}

fn write_json(out: &mut dyn Write, workspace: &Workspace, question: Question) -> io::Result<()> {
    let test = workspace.case.scripts[question.candidate].as_ref().map(|script| &script.test);
    let oracles = test.iter().flat_map(|test| &test.oracles);
    let json = QuestionJson {
        test: &workspace.case.spectrum.candidates[question.candidate].name,
        score: question.score,
        source: test.map_or("", |test| &test.source),
        oracles: oracles
            .map(|oracle| OracleJson { line: oracle.line, text: &oracle.text, claim: &oracle.claim })
            .collect(),
    };
    writeln!(out, "{}", serde_json::to_string(&json)?)
}

fn write_text(out: &mut dyn Write, workspace: &Workspace, question: Question) -> io::Result<()> {
    let Workspace { case, session, .. } = workspace;
    let settings = session.settings();
    writeln!(out, "{}", printable(&case.spectrum.candidates[question.candidate].name))?;
    let number = session.answered() + 1;
    writeln!(out, "Question {number} of {}, {} {:.3}", settings.budget, settings.metric, question.score)?;
    let Some(script) = &case.scripts[question.candidate] else {
        return writeln!(out, "\nThe case has no source for this test.");
    };
    writeln!(out, "\n{}\n\nIs this what the program should do?", printable_lines(&script.test.source))?;
    for oracle in &script.test.oracles {
        writeln!(out, "  {}", printable(&oracle.claim))?;
    }
    match &script.variation {
        Some(variation) => writeln!(out, "Against the failing test: {}", printable(variation)),
        None => Ok(()),
    }
}
