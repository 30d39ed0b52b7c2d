//! Runs tests without a build, in a JVM of fdg's own. A test that ends it costs that test alone.

use anyhow::{Result, bail};

use super::pattern::{TestPattern, methods_of};
use super::results::Repeats;
use super::tracker::{Pass, Tracker, Watcher};
use crate::collect::jvm::connection::line;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::os::files::write_file;
use crate::collect::os::logs::log_excerpt;
use crate::collect::program::roots::named_classes;
use crate::collect::project::launch::Launch;

pub struct Direct<'a> {
    /// With fdg's adapters on its class path, and the toolchain with its JDK.
    pub launch: &'a Launch,
    pub toolchain: &'a Toolchain,
    /// What its results are known by.
    pub label: &'a str,
    pub log: &'a str,
    /// Empty for every test.
    pub patterns: &'a [TestPattern],
}

impl Direct<'_> {
    /// Gives how many classes it looked at.
    pub fn run(&self, tracker: &mut Tracker, watcher: &mut dyn Watcher) -> Result<usize> {
        let Self { launch, toolchain, label, patterns, .. } = *self;
        let log = toolchain.log(self.log);
        let classes = named_classes(&launch.suite.test_roots)?.into_iter();
        let targets: Vec<_> =
            classes.filter_map(|class| Some([methods_of(&class, patterns)?, class])).collect();
        let mut done = 0;
        while done < targets.len() {
            let list = log.with_extension(format!("{done}.args"));
            write_file(
                &list,
                String::from_iter(targets[done..].iter().map(|[methods, class]| line(&[class, methods]))),
            )?;
            let mut command = launch.command(toolchain, &tracker.agent_flags(label)?, &[])?;
            command.arg("fdg.tools.TestRunner").arg(list);
            let pass = Pass {
                log: &log,
                suite_of: &|_| Ok(launch.suite.clone()),
                building: None,
                like: Some(launch),
                only: &[],
                repeats: Repeats::Drop,
                progress: Some((targets.len(), done)),
            };
            let ending = tracker.follow(command, &pass, watcher)?;
            if ending.classes == 0 {
                bail!(
                    "the JVM for the tests does not start:{}\nCheck the build's JVM flags, and any --jvm-arg",
                    log_excerpt(&log)
                );
            }
            done += ending.classes;
            match ending.deaths.last() {
                // That class again, with the test that ended the JVM cut short.
                Some((_, true)) => done -= 1,
                Some((_, false)) => {
                    let [_, class] = &targets[done - 1];
                    tracker
                        .results
                        .problems
                        .push(format!("{class}: the JVM ended where fdg cannot go on from"));
                }
                None => {}
            }
        }
        Ok(targets.len())
    }
}
