//! `fdg answer`: one label, without the screen.

use anyhow::{Context, Result, anyhow};

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable};
use super::workspace;
use crate::case::labels::{Applied, Author};
use crate::session::Verdict;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// Any candidate or call, named as `fdg next` or `fdg calls` names it
    test: String,
    /// Whether the call or test shows what the program should do; wrong-input says that a call was given bad values
    #[arg(ignore_case = true)]
    verdict: Verdict,
    /// With `incorrect`: the right value, which `fdg export --tests` then asserts
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    expected: Option<String>,
    /// With `incorrect` or `wrong-input`, for a call: the value that is wrong, by the path that `fdg show` gives it
    #[arg(long, value_name = "PATH")]
    value: Option<String>,
    /// With `skip`, for a call: skip every call of its method, now and later
    #[arg(long)]
    whole_method: bool,
    /// Mark the answer as a coding agent's. The screen shows that, and it never overrules a person's
    #[arg(long)]
    agent: bool,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    for (is_given, flag, verdicts, words) in [
        (args.expected.is_some(), "--expected", &[Verdict::Incorrect][..], "`incorrect`"),
        (args.whole_method, "--whole-method", &[Verdict::Skip], "`skip`"),
        (
            args.value.is_some(),
            "--value",
            &[Verdict::Incorrect, Verdict::WrongInput],
            "`incorrect` or `wrong-input`",
        ),
    ] {
        if is_given && !verdicts.contains(&args.verdict) {
            let message = format!("{flag} goes only with the answer {words}\n");
            clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).exit();
        }
    }
    let mut bug = workspace::open(&args.case.request(), &args.session)?;
    let candidate = workspace::candidate(&mut bug, &args.case.path, &args.test)?;
    let expected = args.expected.map(|typed| {
        let expression = bug.right_value(candidate, &typed);
        expression.map_err(|cause| anyhow!("--expected {typed}: {cause}. Nothing was saved"))
    });
    let (expected, whole_method) = (expected.transpose()?, args.whole_method);
    let author = if args.agent { Author::Agent } else { Author::Person };
    let answer = Applied {
        expected,
        whole_method,
        author,
        value: args.value,
        ..Applied::new(candidate, args.verdict)
    };
    let subject = answer.skipped_method(bug.case());
    let subject = subject.unwrap_or_else(|| bug.case().spectrum.candidates[candidate].name.clone());
    bug.answer(answer).context("the answer was not saved")?;
    print(|out| writeln!(out, "{}: {}", printable(&subject), args.verdict))
}
