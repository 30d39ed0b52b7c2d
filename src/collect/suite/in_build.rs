//! Has Maven or Gradle run the tests, with fdg's agent in each of their JVMs.

use std::collections::BTreeSet;
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::pattern::TestPattern;
use super::reports;
use super::results::Repeats;
use super::tracker::{Pass, PassResult, SERIALISED, Tracker, Watcher};
use crate::collect::project::exchange::{LABEL, Orders};
use crate::collect::project::failure::BuildFailure;
use crate::collect::project::{Builder, ToolBuild};

pub struct InBuild<'a> {
    pub builder: &'a Builder<'a>,
    pub build: &'a ToolBuild,
    /// Empty for the tests that the build would run.
    pub patterns: &'a [TestPattern],
    /// The other test tasks, and not the usual one.
    pub others: bool,
}

impl InBuild<'_> {
    /// A test that ends its JVM takes the rest of its suite with it, so the build runs again for those.
    pub fn run(&self, tracker: &mut Tracker, watcher: &mut dyn Watcher) -> Result<()> {
        let Self { builder, build, .. } = *self;
        let (mut done, mut is_first) = (Vec::from_iter(tracker.results.suites.keys().cloned()), true);
        loop {
            let started = SystemTime::now();
            let (ending, failure) = self.pass(tracker, watcher, &done, is_first)?;
            let (facts, results) = (build.exchange.facts()?, &mut tracker.results);
            results.notes.extend(facts.pairs("note").map(|(note, _)| note.to_owned()));
            results.notes.extend(facts.pairs("serialised").map(|_| SERIALISED.to_owned()));
            results.other_suites.extend(ending.suites.iter().filter(|_| self.others).cloned());

            let died: BTreeSet<_> = ending.deaths.iter().map(|(suite, _)| suite).collect();
            let sound: Vec<_> = ending.suites.iter().filter(|suite| !died.contains(suite)).cloned().collect();
            if is_first {
                let heard =
                    ending.heard.iter().filter(|(suite, _)| sound.contains(suite)).map(|(_, run)| run);
                let folders: Vec<_> = sound.iter().filter_map(|suite| facts.reports(suite)).collect();
                results.notes.extend(reports::difference(&folders, started, heard));
            }
            done.extend(sound);
            for suite in died.iter().filter(|&&suite| !ending.deaths.contains(&(suite.clone(), true))) {
                results.problems.push(format!("{suite}: the JVM ended where fdg cannot go on from"));
                done.push(suite.to_string());
            }
            if died.is_empty() {
                let own_paths = |text: &str| build.mirror.with_own_paths(text);
                let failure =
                    failure.map(|it| BuildFailure::new(builder, &it, &own_paths).with_remedy(builder));
                return failure.map_or(Ok(()), |failure| Err(failure.into()));
            }
            is_first = false;
        }
    }

    fn pass(
        &self,
        tracker: &mut Tracker,
        watcher: &mut dyn Watcher,
        done: &[String],
        is_first: bool,
    ) -> Result<(PassResult, Option<String>)> {
        let Self { builder, build: ToolBuild { tool, exchange, .. }, patterns, others } = *self;
        let orders =
            Orders { agent_flags: &tracker.agent_flags(LABEL)?, tests: patterns, done, others, fetch: &[] };
        let pass = Pass {
            log: &builder.toolchain.log("build"),
            suite_of: &|label| {
                exchange.facts()?.suite(label).with_context(|| format!("the build did not describe {label}"))
            },
            building: Some(builder.stage),
            like: None,
            only: patterns,
            repeats: if is_first && patterns.is_empty() { Repeats::Count } else { Repeats::Drop },
            progress: None,
        };
        let mut ending = PassResult::default();
        let failure = tool.run(builder, exchange, &orders, &mut |command| {
            ending = tracker.follow(command, &pass, watcher)?;
            Ok(ending.has_succeeded)
        })?;
        Ok((ending, failure))
    }
}
