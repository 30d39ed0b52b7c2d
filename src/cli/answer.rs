//! `fdg answer`: one label, without the screen.

use anyhow::{Context, Result, anyhow, bail};

use super::options::{CaseArgs, SessionArgs};
use super::output::{print, printable};
use super::workspace;
use crate::case::Case;
use crate::case::labels::Applied;
use crate::session::Verdict;
use crate::spectrum::CandidateId;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// Any candidate, named as `fdg next` names it
    test: String,
    /// Whether the call or test shows what the program should do; wrong-input says that a call was given bad values
    #[arg(ignore_case = true)]
    verdict: Verdict,
    /// With `incorrect`: the right value, which `fdg export --tests` then asserts
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    expected: Option<String>,
    /// With `skip`, for a call: skip every call of its method, now and later
    #[arg(long)]
    whole_method: bool,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> Result<()> {
    for (is_given, flag, verdict) in [
        (args.expected.is_some(), "--expected", Verdict::Incorrect),
        (args.whole_method, "--whole-method", Verdict::Skip),
    ] {
        if is_given && args.verdict != verdict {
            let message =
                format!("{flag} goes only with the answer `{}`\n", verdict.to_string().to_lowercase());
            clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).exit();
        }
    }
    let mut bug = workspace::open(&args.case.request(), &args.session)?;
    let candidate =
        find_candidate(bug.case(), &args.test).with_context(|| args.case.path.display().to_string())?;
    let expected = args.expected.map(|typed| {
        let expression = bug.right_value(candidate, &typed);
        expression.map_err(|cause| anyhow!("--expected {typed}: {cause}. Nothing was saved"))
    });
    let (expected, whole_method) = (expected.transpose()?, args.whole_method);
    let answer = Applied { expected, whole_method, ..Applied::new(candidate, args.verdict) };
    let subject = answer.skipped_method(bug.case());
    let subject = subject.unwrap_or_else(|| bug.case().spectrum.candidates[candidate].name.clone());
    bug.answer(answer).context("the answer was not saved")?;
    print(|out| writeln!(out, "{}: {}", printable(&subject), args.verdict))
}

fn find_candidate(case: &Case, typed: &str) -> Result<CandidateId> {
    let names = || case.spectrum.candidates.iter().map(|candidate| candidate.name.as_str());
    let respelt =
        |separator| typed.rsplit_once(separator).map(|(class, method)| format!("{class}::{method}"));
    let mut spellings = [Some(typed.to_owned()), respelt('#'), respelt('.')].into_iter().flatten();
    if let Some(found) = spellings.find_map(|spelling| names().position(|name| name == spelling)) {
        return Ok(found);
    }
    if case.spectrum.tests.iter().any(|test| test.name == typed) {
        bail!("{typed} is a test whose outcome is known, not a candidate. --candidates can make it one");
    }
    match names().min_by_key(|name| (!name.ends_with(typed), strsim::levenshtein(name, typed))) {
        Some(nearest) => bail!("no candidate is named {typed}. The nearest is {nearest}"),
        None => bail!("no candidate is named {typed}: the case has none"),
    }
}
