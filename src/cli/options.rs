//! The flags that several commands share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueHint;

use super::config::{Config, check_alpha};
use crate::case::Request;
use crate::case::labels::Choice;
use crate::rank::Formula;
use crate::select::Metric;
use crate::session::Settings;

const PARTS: &str = "Parts of the case that lie elsewhere";
const SESSION: &str = "Session";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Debug, clap::Args)]
pub struct CaseArgs {
    /// A case: a folder, or a spectrum file
    #[arg(value_name = "CASE", value_hint = ValueHint::AnyPath)]
    pub path: PathBuf,
    /// Generated tests: a folder, a Java file or a .tar.bz2 (repeatable)
    #[arg(long, alias = "generated-tests", value_name = "PATH", help_heading = PARTS)]
    pub tests: Vec<PathBuf>,
    #[command(flatten)]
    pub parts: PartArgs,
}

impl CaseArgs {
    pub fn request(&self) -> Request {
        self.parts.request(&self.path, &self.tests)
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct PartArgs {
    /// Per-test coverage reports: a folder or a file (repeatable)
    #[arg(long, value_name = "PATH", help_heading = PARTS)]
    pub coverage: Vec<PathBuf>,
    /// Which tests fail: `failing_tests` or JUnit XML, or a folder of them (repeatable)
    #[arg(long, value_name = "PATH", help_heading = PARTS)]
    pub results: Vec<PathBuf>,
    /// The program's sources (repeatable)
    #[arg(long, value_name = "DIR", help_heading = PARTS)]
    pub sources: Vec<PathBuf>,
    /// Ask about the tests whose names match; `*` stands for anything (repeatable)
    #[arg(long, value_name = "PATTERN")]
    pub candidates: Vec<String>,
    /// The encoding of files that neither are UTF-8 nor name their own, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

impl PartArgs {
    pub fn request(&self, case: &Path, generated_tests: &[PathBuf]) -> Request {
        let Self { coverage, results, sources, candidates, encoding } = self.clone();
        let (path, tests) = (case.to_owned(), generated_tests.to_vec());
        Request { path, tests, coverage, results, sources, candidates, encoding }
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SessionArgs {
    /// Where the answers are kept [default: a file for this case in your state folder]
    #[arg(long, value_name = "FILE", help_heading = SESSION)]
    pub session: Option<PathBuf>,
    /// Leave out a test that is not about this bug, as --test names it; saved with the answers (repeatable)
    #[arg(long, value_name = "TEST", help_heading = SESSION)]
    pub set_aside: Vec<String>,
    /// Count a test that was set aside, or that is in another group of failures (repeatable)
    #[arg(long, value_name = "TEST", help_heading = SESSION)]
    pub bring_back: Vec<String>,
    #[command(flatten)]
    pub settings: SettingArgs,
}

impl SessionArgs {
    pub fn choice(&self) -> Choice {
        Choice { set_aside: self.set_aside.clone(), bring_back: self.bring_back.clone() }
    }

    pub fn resolve(&self, case: &Path) -> Result<Config> {
        self.settings.resolve(case)
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SettingArgs {
    /// How many questions to ask [default: 10]
    #[arg(long, value_name = "N", help_heading = SESSION)]
    pub budget: Option<usize>,
    /// How the next question is chosen [default: fdg; in `run` and `demo`, gain]
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = SESSION)]
    pub metric: Option<Metric>,
    /// FDG's weight on Split against Cover, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "A", value_parser = parse_alpha, help_heading = SESSION)]
    pub alpha: Option<f64>,
    /// How suspects are scored [default: ochiai; in `run` and `demo`, posterior]
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = SESSION)]
    pub formula: Option<Formula>,
    /// Settings that beat those in fdg.toml and in your own config
    #[arg(long, value_name = "FILE", help_heading = SESSION)]
    pub config: Option<PathBuf>,
}

impl SettingArgs {
    /// The flags, over the config files of the user and of `case`, which may be a project.
    pub fn resolve(&self, case: &Path) -> Result<Config> {
        self.resolve_over(case, Settings::default())
    }

    /// As [`Self::resolve`], with `posterior` and `gain` where nothing names a formula or a metric.
    pub fn resolve_on_model(&self, case: &Path) -> Result<Config> {
        // Alpha is FDG's own weight, so its flag asks for that metric.
        let metric = if self.alpha.is_some() { Metric::Fdg } else { Metric::Gain };
        self.resolve_over(case, Settings { formula: Formula::Posterior, metric, ..Settings::default() })
    }

    fn resolve_over(&self, case: &Path, defaults: Settings) -> Result<Config> {
        let mut config = Config::load(case, self.config.as_deref(), defaults)?;
        let settings = &mut config.settings;
        settings.budget = self.budget.unwrap_or(settings.budget);
        settings.metric = self.metric.unwrap_or(settings.metric);
        settings.alpha = self.alpha.unwrap_or(settings.alpha);
        settings.formula = self.formula.unwrap_or(settings.formula);
        Ok(config)
    }
}

pub fn parse_alpha(text: &str) -> Result<f64, String> {
    check_alpha(text.trim().parse().map_err(|_| "expected a number from 0 to 1, such as 0.5")?)
}
