//! What `demo`, `label` and `run` share: the terminal check, autoplay's flags and the closing summary.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, ensure};

use super::output::{print, printable};
use crate::case::Case;
use crate::export::{Level, Report};
use crate::session::{Session, Settings, Verdict};
use crate::tui::{self, App, Closed, Preferences, ThemeName};

const TOP_SUSPECTS: usize = 5;

#[derive(clap::Args)]
pub struct AutoplayArgs {
    /// Let the case's recorded truth answer. Nothing is saved without --session
    #[arg(long)]
    pub autoplay: bool,
    /// How long autoplay shows each question
    #[arg(long, value_name = "SECONDS", default_value = "3", requires = "autoplay", value_parser = parse_pace)]
    pace: Duration,
}

impl AutoplayArgs {
    pub fn apply(&self, app: App) -> App {
        if self.autoplay { app.with_autoplay(self.pace) } else { app }
    }
}

fn parse_pace(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds from 0 to 3600")
}

/// `case` is the case as the user would type it.
pub fn require_terminal(case: &str) -> Result<()> {
    let case = shell_words::quote(case);
    ensure!(
        tui::is_available(),
        "the screen needs a terminal, and there is none. These do the same from a script:\n  \
         fdg next {case}\n  fdg answer {case} TEST correct|incorrect|skip\n  fdg rank {case}"
    );
    Ok(())
}

/// The preferences, as `NO_COLOR` leaves them.
pub fn honour_no_color(preferences: Preferences) -> Preferences {
    match std::env::var_os("NO_COLOR") {
        Some(value) if !value.is_empty() => Preferences { theme: ThemeName::Mono, ..preferences },
        _ => preferences,
    }
}

/// The top suspects, and how to go on from here.
pub fn sum_up(closed: &Closed) -> Result<()> {
    sum_up_on(closed.bug.case(), closed)
}

/// With the suspects' files as `case` finds them.
pub fn sum_up_on(case: &Case, closed: &Closed) -> Result<()> {
    let Closed { bug, opened_with, exported } = closed;
    print(|out| {
        write_suspects(out, case, bug.session())?;
        if bug.is_provisional() {
            writeln!(out, "This ranking is provisional: not every test had run.")?;
        }
        if let Some(verdict) = bug.fix_that_holds() {
            writeln!(out, "Your fix holds. {}", printable(&verdict.scope))?;
        }
        for file in exported {
            writeln!(out, "Wrote {}", printable(&file.to_string_lossy()))?;
        }
        let Some(path) = bug.saved_in() else { return Ok(()) };
        if !bug.session().labels().is_empty() {
            writeln!(out, "\nYour answers are in {}", printable(&path.to_string_lossy()))?;
        }
        let typed = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
        let arguments = resuming(typed.collect(), *opened_with, bug.session().settings());
        writeln!(out, "To resume: fdg {}", printable(&shell_words::join(arguments)))
    })
}

/// The arguments that were typed, changed to open on the ranking and the budget that were left.
fn resuming(mut arguments: Vec<String>, opened: Settings, left: Settings) -> Vec<String> {
    // That would throw away the tests that the answers are about.
    arguments.retain(|argument| argument != "--fresh");
    let flags = |it: Settings| {
        [
            ("--formula", it.formula.to_string()),
            ("--metric", it.metric.to_string()),
            ("--budget", it.budget.to_string()),
        ]
    };
    for (flag, value) in flags(left).into_iter().filter(|setting| !flags(opened).contains(setting)) {
        if let Some(at) = arguments.iter().position(|argument| argument == flag) {
            arguments.drain(at..arguments.len().min(at + 2));
        }
        arguments.retain(|argument| !argument.starts_with(&format!("{flag}=")));
        let end = arguments.iter().position(|argument| argument == "--").unwrap_or(arguments.len());
        arguments.splice(end..end, [flag.to_owned(), value]);
    }
    arguments
}

fn write_suspects(out: &mut dyn Write, case: &Case, session: &Session) -> io::Result<()> {
    let given = |verdict| session.labels().iter().filter(|label| label.verdict == verdict).count();
    let (correct, incorrect) = (given(Verdict::Correct), given(Verdict::Incorrect));
    writeln!(out, "Top suspects, after {correct} Correct and {incorrect} Incorrect:")?;
    let report = Report::new(case, session, Level::Method, Some(TOP_SUSPECTS));
    let columns = crossterm::terminal::size().map_or(usize::MAX, |(columns, _)| columns.into());
    report.write_within(columns, out)?;
    report.remainder().map_or(Ok(()), |remainder| writeln!(out, "and {remainder}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rank::Formula;
    use crate::select::Metric;

    #[test]
    fn resuming_names_what_was_changed_on_the_screen() {
        let typed =
            "run --fresh --formula ochiai --metric=fdg --budget 10 -- shop".split(' ').map(str::to_owned);
        let left = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
        let arguments = resuming(typed.collect(), Settings::default(), left);
        assert_eq!(arguments.join(" "), "run --budget 10 --formula posterior --metric gain -- shop");
    }
}
