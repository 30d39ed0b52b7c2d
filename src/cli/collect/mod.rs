//! `fdg collect`.

mod bars;
mod project_args;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::ValueHint;

use super::output::{self, printable};
use crate::case::Case;
use crate::collect::{self, Link, Request, Update};
use crate::signals::Signals;
pub use bars::Bars;
pub use project_args::ProjectArgs;

const FAILURES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Where the case goes: a folder, or a file whose name ends in .json or .json.gz
    #[arg(long, short, value_name = "CASE", value_hint = ValueHint::AnyPath)]
    out: PathBuf,
    #[command(flatten)]
    project: ProjectArgs,
}

#[derive(Default)]
struct Collected {
    case: Option<Arc<Case>>,
    is_complete: bool,
    failure: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.project.options(Some(args.out.clone()), false)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let Collected { case, is_complete, failure } = runtime.block_on(async {
        // Before any child starts, so that no signal can leave one behind.
        let signals = Signals::listen()?;
        anyhow::Ok(watch(collect::start(options), signals).await)
    })?;

    let out = args.out.to_string_lossy();
    let saved = case.map(|case| {
        let (tests, failing) = (case.spectrum.tests.len(), case.spectrum.failing_tests().count());
        format!("{out}: tests {tests}, failing {failing}, candidates {}", case.spectrum.candidates.len())
    });
    match (failure, saved) {
        (None, Some(saved)) if is_complete => output::print(|stdout| {
            writeln!(
                stdout,
                "Saved {}\nNext: fdg label {}",
                printable(&saved),
                printable(&shell_words::quote(&out))
            )
        }),
        (failure, Some(saved)) => {
            bail!("{}\nWhat was measured is saved in {saved}", failure.as_deref().unwrap_or("interrupted"))
        }
        (failure, None) => {
            bail!("{}", failure.as_deref().unwrap_or("interrupted before any failing test had run"))
        }
    }
}

/// Follows a collection until it has ended every child.
async fn watch(mut link: Link, mut signals: Signals) -> Collected {
    let (mut bars, mut collected) = (Bars::default(), Collected::default());
    let mut is_interrupted = false;
    loop {
        let update = tokio::select! {
            update = link.updates.recv() => update,
            () = signals.received(), if !is_interrupted => {
                is_interrupted = true;
                link.requests.send(Request::Stop).ok();
                continue;
            }
        };
        match update {
            Some(Update::Progress(progress)) => bars.show(progress),
            Some(Update::Case(case)) => {
                if collected.case.is_none() {
                    list_failures(&case, &bars);
                }
                collected.case = Some(case);
            }
            Some(Update::Warning(warning)) => bars.above(|| output::warn(warning)),
            Some(Update::Failed(failure)) => collected.failure = Some(failure),
            Some(Update::Idle) => collected.is_complete = true,
            Some(Update::Rechecked(_) | Update::Recorded { .. } | Update::Provisional(_)) => {}
            None => return collected,
        }
    }
}

fn list_failures(case: &Case, bars: &Bars) {
    for test in case.spectrum.failing_tests().take(FAILURES_SHOWN) {
        let message = test.failure.as_ref().map(|failure| failure.gist()).unwrap_or_default();
        bars.note(&format!("  failed: {}: {message:.200}", test.name));
    }
    if let more @ 1.. = case.spectrum.failing_tests().count().saturating_sub(FAILURES_SHOWN) {
        bars.note(&format!("  and {more} more"));
    }
}
