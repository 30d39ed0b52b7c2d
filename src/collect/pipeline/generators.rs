//! Runs the generators side by side, on one version of the program and its failing tests.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, anyhow};

use crate::collect::live::{Request, Update};
use crate::collect::options::Options;
use crate::collect::os::digest::Digest;
use crate::collect::questions::intake::Tally;
use crate::collect::questions::job::Generation;
use crate::collect::questions::{self, Generator};

pub fn chosen(options: &Options) -> Vec<Generator> {
    let mut chosen = questions::generators(options.generators.as_deref());
    chosen.retain(|generator| !options.is_resumed || generator.name == questions::calls::GENERATOR.name);
    chosen
}

impl Options {
    /// Where no generator is named, it only records calls: that is quick, and runs nothing but the project's tests.
    pub fn with_calls_by_default(mut self) -> Self {
        self.generators.get_or_insert_with(|| vec![questions::calls::GENERATOR.name.to_owned()]);
        self
    }

    pub fn records_calls(&self) -> bool {
        chosen(self).iter().any(|generator| generator.name == questions::calls::GENERATOR.name)
    }
}

/// The parts of fdg's Java that the generators are sure to need.
pub fn helpers(options: &Options) -> Vec<&'static str> {
    let names = Vec::from_iter(chosen(options).iter().map(|generator| generator.name));
    let is_sure = |name: &&str| options.generators.is_some() || *name == questions::calls::GENERATOR.name;
    names.first().map(|_| "standins").into_iter().chain(names.into_iter().filter(is_sure)).collect()
}

/// What a case's candidates stand for. Empty where its tests' key is.
pub fn candidates_key(options: &Options, tests_key: &str) -> String {
    let mut digest = Digest::default();
    digest.add((tests_key, Vec::from_iter(chosen(options).iter().map(|it| it.name)), options.seed));
    options.fixed.iter().for_each(|entry| _ = digest.add_stamps(entry));
    options.since.iter().for_each(|baseline| _ = digest.add(&baseline.commit));
    if tests_key.is_empty() { String::new() } else { digest.finish() }
}

/// Measures again the tests that earlier runs generated.
fn restore(generation: &Generation, key: String) -> Result<()> {
    let Generation { options, intake, reporter, .. } = generation;
    let (generators, mut tally) = (chosen(options), Tally::default());
    intake.restore(
        |file| file.seed == options.seed && generators.iter().any(|it| it.name == file.generator),
        key,
        &mut tally,
    )?;
    if !tally.is_empty() {
        reporter.stage("Earlier tests").finish(tally.summary());
    }
    Ok(())
}

/// They run for as long as `meanwhile` does, and are stopped then. With a key, earlier runs' tests are restored.
pub fn run_during<T>(
    generation: &Generation,
    mut key: Option<String>,
    meanwhile: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let Generation { options, control, reporter, subject, .. } = *generation;
    let (generators, failures, children) =
        (chosen(options), AtomicUsize::new(0), &subject.toolchain.children);
    // With a person waiting, or another generator at work, there is still something to go on with.
    let is_fatal =
        |failed: usize| !options.interactive && options.generators.is_some() && failed == generators.len();
    control.dismiss_generators(false);
    // Alone, it keeps the candidates in a fixed order. A person would rather have the first question sooner.
    key.take_if(|_| !options.interactive).map(|key| restore(generation, key)).transpose()?;
    if generators.iter().all(|generator| generator.writes_tests) {
        generation.let_writers_start();
    }
    (0..=generators.len()).for_each(|_| control.begin_work());
    thread::scope(|scope| {
        scope.spawn(|| {
            // Earlier tests wait like new ones, or one of them would be the first question.
            generation.writers_turn.wait();
            if let (Some(Err(error)), Ok(())) = (key.map(|key| restore(generation, key)), children.check()) {
                reporter.warn(format!("earlier tests are left out: {error:#}"));
            }
            control.end_work();
        });
        for &generator in &generators {
            let (failures, is_fatal) = (&failures, &is_fatal);
            scope.spawn(move || {
                // A generator that died without `end_work` would keep the collection waiting for ever.
                let result = catch_unwind(AssertUnwindSafe(|| generation.run(generator)));
                let result = result.unwrap_or_else(|_| Err(anyhow!("it stopped on a bug in fdg")));
                generation.let_writers_start();
                if let (Err(error), Ok(())) = (result, children.check()) {
                    let failure = format!("{}: {error:#}", generator.title);
                    if is_fatal(failures.fetch_add(1, Ordering::Relaxed) + 1) {
                        reporter.send(Update::Failed(failure));
                        control.serve(Request::Stop);
                    } else {
                        reporter.warn(failure);
                    }
                }
                control.end_work();
            });
        }
        let result = meanwhile();
        children.stop();
        control.dismiss_generators(true);
        result
    })
}
