//! Config files: the user's, then the case's or project's, then the one named by `--config`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use etcetera::BaseStrategy;
use serde::Deserialize;

use crate::case::read_text;
use crate::rank::Formula;
use crate::select::Metric;
use crate::session::Settings;
use crate::tui::{Command, Preferences, ThemeName};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub settings: Settings,
    pub preferences: Preferences,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    budget: Option<usize>,
    metric: Option<Metric>,
    alpha: Option<f64>,
    formula: Option<Formula>,
    theme: Option<ThemeName>,
    mouse: Option<bool>,
    #[serde(default)]
    keys: BTreeMap<Command, Keys>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key such as \"y\", or a list such as [\"y\", \"ctrl-y\"]")]
enum Keys {
    One(String),
    Several(Vec<String>),
}

impl Config {
    pub fn load(case: &Path, named: Option<&Path>, defaults: Settings) -> Result<Self> {
        let found =
            [user_file(), Some(case.join("fdg.toml"))].into_iter().flatten().filter(|path| path.exists());
        let mut config = Self { settings: defaults, ..Self::default() };
        for path in found.chain(named.map(Path::to_owned)) {
            config.overlay(&read_text(&path)?).with_context(|| path.display().to_string())?;
        }
        Ok(config)
    }

    fn overlay(&mut self, text: &str) -> Result<()> {
        // The version comes first, as a newer file's settings would otherwise look like typing errors.
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        let version = parse::<Versioned>(text)?.version.unwrap_or(VERSION);
        if version != VERSION {
            bail!("config version {version} is not known to this fdg, which reads {VERSION}. Upgrade fdg");
        }

        let file: File = parse(text)?;
        let Self { settings, preferences } = self;
        settings.budget = file.budget.unwrap_or(settings.budget);
        settings.metric = file.metric.unwrap_or(settings.metric);
        settings.alpha = check_alpha(file.alpha.unwrap_or(settings.alpha)).map_err(anyhow::Error::msg)?;
        settings.formula = file.formula.unwrap_or(settings.formula);
        preferences.theme = file.theme.unwrap_or(preferences.theme);
        preferences.mouse = file.mouse.unwrap_or(preferences.mouse);
        let keys = file.keys.into_iter().map(|(command, keys)| match keys {
            Keys::One(key) => (command, vec![key]),
            Keys::Several(keys) => (command, keys),
        });
        preferences.keys.rebind(keys).context("[keys]")
    }
}

fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let curly = text.contains(['“', '”', '‘', '’']);
        let remedy =
            if curly { "Use straight quotes (\")" } else { "config.example.toml shows every setting" };
        anyhow!("{}\n{remedy}", error.to_string().trim_end())
    })
}

fn user_file() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.config_dir().join("fdg").join("config.toml"))
}

pub fn check_alpha(alpha: f64) -> Result<f64, String> {
    if (0.0..=1.0).contains(&alpha) {
        Ok(alpha)
    } else {
        Err(format!("alpha is {alpha}, and must be from 0 to 1"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXAMPLE: &str = include_str!("../../config.example.toml");

    fn load(layers: &[&str]) -> Result<Config> {
        let mut config = Config::default();
        layers.iter().try_for_each(|text| config.overlay(text))?;
        Ok(config)
    }

    #[test]
    fn the_example_states_the_defaults() {
        assert_eq!(load(&[EXAMPLE]).unwrap(), Config::default());
    }

    #[test]
    fn the_example_has_every_setting() {
        let File { _version: version, budget, metric, alpha, formula, theme, mouse, keys } =
            parse(EXAMPLE).unwrap();
        assert!(version.and(budget).and(metric).and(alpha).and(formula).and(theme).and(mouse).is_some());
        assert_eq!(keys.into_keys().collect::<Vec<_>>(), Command::all().collect::<Vec<_>>());
    }

    #[test]
    fn a_later_file_changes_only_what_it_names() {
        let settings = load(&["budget = 3\nalpha = 1", "budget = 4"]).unwrap().settings;
        assert_eq!(settings, Settings { budget: 4, alpha: 1.0, ..Settings::default() });
    }

    #[test]
    fn a_config_keeps_a_key_that_has_since_become_a_default() {
        let keys = load(&["[keys]\ncorrect = 'a'\nskip = ['S', 'o']"]).unwrap().preferences.keys;
        assert_eq!([Command::Correct, Command::Skip].map(|command| keys.name(command)), ["a", "S"]);
        for newer in [Command::WrongInput, Command::SkipMethod, Command::Open] {
            assert_eq!(keys.keys(newer), []);
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (text, cause) in [
            ("budgte = 3", "unknown field `budgte`"),
            ("budget = -1", "line 1"),
            ("alpha = 1.5", "from 0 to 1"),
            ("alpha = nan", "from 0 to 1"),
            ("theme = “dark”", "straight quotes"),
            ("version = 2\nnew = 1", "Upgrade fdg"),
            ("[keys]\ncorect = 'y'", "corect"),
            ("[keys]\ncorrect = 'hyper-y'", "hyper-y"),
            ("[keys]\ncorrect = 'y'\nincorrect = 'y'", "both"),
            ("[keys]\ncorrect = 'esc'", "cannot"),
        ] {
            let error = format!("{:#}", load(&[text]).unwrap_err());
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
