//! `fdg simulate`: lets the recorded truth answer, and scores the rankings.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use clap::{ValueEnum, ValueHint};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::prelude::*;

use super::options::{PartArgs, SettingArgs, parse_alpha};
use super::output;
use crate::case;
use crate::rank::Formula;
use crate::select::Metric;
use crate::simulate::{self, Answers, Experiment, Results, Setting, Start, Subject};

const SETTINGS: &str = "Settings, each a comma-separated list";

#[derive(clap::Args)]
pub struct Args {
    /// Cases that have a truth; a folder of spectrum files or of cases stands for all of them
    #[arg(value_name = "CASE", required = true, value_hint = ValueHint::AnyPath)]
    cases: Vec<PathBuf>,
    /// What is known at first, and what is asked about
    #[arg(long, value_enum, default_value_t = Start::Suite)]
    start: Start,
    /// How many questions each run asks [default: 10]
    #[arg(long, alias = "budget", value_name = "N", value_parser = clap::value_parser!(u32).range(..=MOST_QUERIES))]
    queries: Option<u32>,
    /// Who answers
    #[arg(long, value_enum, value_name = "KIND", default_value_t = Answers::Verdicts)]
    answers: Answers,
    /// After an Incorrect call, let one query pick among its few callees
    #[arg(long)]
    pick_callees: bool,
    /// Decides which answers the noise flips, and where the person errs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How often to repeat each run, with other answers flipped
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    repeats: u32,
    /// JSON has every run and the summary; CSV has the summary
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Also draw mAP by queries, as an SVG picture
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Settings that beat those in fdg.toml and in your own config
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// How the next question is chosen [default: fdg]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, help_heading = SETTINGS)]
    metric: Vec<Metric>,
    /// FDG's weight on Split against Cover, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "A", value_delimiter = ',', value_parser = parse_alpha, help_heading = SETTINGS)]
    alpha: Vec<f64>,
    /// The chance that an answer is wrong, from 0 to 1 [default: 0]
    #[arg(long, value_name = "P", value_delimiter = ',', value_parser = parse_noise, help_heading = SETTINGS)]
    noise: Vec<f64>,
    /// How suspects are scored [default: ochiai]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, help_heading = SETTINGS)]
    formula: Vec<Formula>,
    /// Generated tests that lie outside the case: a folder, a Java file or a .tar.bz2 (repeatable)
    #[arg(long, value_name = "PATH")]
    tests: Vec<PathBuf>,
    #[command(flatten)]
    parts: PartArgs,
}

/// The output has a row for each number of queries, asked or not.
const MOST_QUERIES: i64 = 100_000;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
}

pub fn run(args: Args) -> Result<()> {
    let experiment = args.experiment()?;
    let cases = args.cases.iter().flat_map(|path| match simulate::find_cases(path) {
        Ok(cases) => cases.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    });
    let cases: Vec<Result<PathBuf>> = cases.collect();
    let count = cases.len();

    let style = ProgressStyle::with_template("{bar:40} {pos} of {len} subjects, {elapsed}")?;
    let progress = ProgressBar::new(count as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    let outcomes = cases.into_par_iter().with_max_len(1).map(|path| {
        let mut warnings = Vec::new();
        (path.and_then(|path| args.simulate(&path, &experiment, &mut warnings)), warnings)
    });
    let outcomes: Vec<_> = outcomes.inspect(|_| progress.inc(1)).collect();
    drop(progress);

    // Reported only now, so that their order does not depend on the threads.
    let mut results = Vec::new();
    for (outcome, warnings) in outcomes {
        warnings.iter().for_each(output::warn);
        match outcome {
            Ok(subject) => results.push(subject),
            Err(error) if count == 1 => return Err(error),
            Err(error) => output::error(&error),
        }
    }
    if !results.is_empty() {
        args.report(&experiment, &results)?;
    }
    match count - results.len() {
        0 => Ok(()),
        failed if failed == count => bail!("none of the {count} subjects could be run"),
        failed => bail!("{failed} of {count} subjects could not be run; the results leave them out"),
    }
}

impl Args {
    /// Every combination of the lists. A list that is not given has the configured value.
    fn experiment(&self) -> Result<Experiment> {
        // All subjects share the settings, so the first one's fdg.toml speaks for them.
        let flags = SettingArgs { config: self.config.clone(), ..SettingArgs::default() };
        let configured = flags.resolve(&self.cases[0])?.settings;
        let mut settings = Vec::new();
        for formula in distinct(&self.formula, configured.formula) {
            for metric in distinct(&self.metric, configured.metric) {
                for alpha in distinct(&self.alpha, configured.alpha) {
                    let noises = distinct(&self.noise, 0.0).into_iter();
                    settings.extend(noises.map(|noise| Setting { metric, alpha, noise, formula }));
                }
            }
        }
        let queries =
            self.queries.map_or(configured.budget.min(MOST_QUERIES as usize), |queries| queries as usize);
        let (repeats, picks_callees) = (self.repeats as usize, self.pick_callees);
        Ok(Experiment { settings, queries, repeats, seed: self.seed, answers: self.answers, picks_callees })
    }

    /// One subject's results. Its `warnings` often explain an error, so they are given either way.
    fn simulate(&self, path: &Path, experiment: &Experiment, warnings: &mut Vec<String>) -> Result<Results> {
        let mut warn = |warning: &str| warnings.push(format!("{}: {warning}", path.display()));
        let case = Arc::new(case::open(&self.parts.request(path, &self.tests))?);
        // As on the screen, failures that are unrelated to the first are set aside.
        let case = case.without(&case::labels::Answers::default().aside(&case));
        case.warnings.iter().for_each(|warning| warn(warning));
        let subject = Subject::new(&case, self.start).with_context(|| path.display().to_string())?;
        let results = experiment.run(&subject);

        let runs = || results.runs.iter().flatten();
        if runs().all(|run| run.ranks_after(0).is_empty()) {
            warn("nothing runs a faulty method, so it is never ranked and scores 0");
        }
        if self.start != Start::EachFailing
            && experiment.queries > 0
            && runs().all(|run| run.asked.is_empty())
        {
            warn("no candidate to ask about; `--start each-failing` asks about written tests");
        }
        if self.answers == Answers::Values && subject.wrong_values.is_empty() {
            warn("the truth names no wrong value, so `--answers values` gives bare verdicts");
        }
        if self.answers == Answers::Person && case.spectrum.candidates.iter().all(|it| it.place.is_none()) {
            warn("the person errs only about calls, and this case has none");
        }
        Ok(results)
    }

    fn report(&self, experiment: &Experiment, results: &[Results]) -> Result<()> {
        output::print(|out| match self.format {
            Format::Text => simulate::write_text(out, experiment, results),
            Format::Json => simulate::write_json(out, experiment, results),
            Format::Csv => simulate::write_csv(out, experiment, results),
        })?;
        let Some(path) = &self.plot else { return Ok(()) };
        fs::write(path, simulate::plot(experiment, results)?)
            .with_context(|| format!("cannot write the plot to {}", path.display()))
    }
}

/// The list without its repeats, or `default` where it is empty.
fn distinct<T: Copy + PartialEq>(list: &[T], default: T) -> Vec<T> {
    let firsts = list.iter().enumerate().filter(|&(place, item)| !list[..place].contains(item));
    if list.is_empty() { vec![default] } else { firsts.map(|(_, &item)| item).collect() }
}

fn parse_noise(text: &str) -> Result<f64, &'static str> {
    let noise = text.trim().parse().ok().filter(|noise| (0.0..=1.0).contains(noise));
    noise.ok_or("expected a chance from 0 to 1, such as 0.2")
}
