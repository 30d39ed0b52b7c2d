//! A progress bar for each stage. Where standard error is no terminal, a line as each one finishes.

use std::collections::HashMap;
use std::io::{Write, stderr};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::cli::output::printable;
use crate::collect::Progress;

const UNKNOWN_LENGTH: &str = "{spinner} {prefix:13} {elapsed:>4}  {wide_msg}";
const KNOWN_LENGTH: &str = "{spinner} {prefix:13} {elapsed:>4}  {bar:24} {wide_msg}";

#[derive(Default)]
pub struct Bars {
    all: MultiProgress,
    running: HashMap<String, ProgressBar>,
    /// A stage that waits for answers says how it finished each time that it does.
    results: HashMap<String, String>,
}

impl Bars {
    pub fn show(&mut self, progress: Progress) {
        let Progress { stage, done, total, detail, finished } = progress;
        if finished {
            if let Some(bar) = self.running.remove(&stage) {
                bar.finish_and_clear();
            }
            if self.results.insert(stage.clone(), detail.clone()).as_ref() != Some(&detail) {
                self.note(&format!("{stage}: {detail}"));
            }
            return;
        }
        let bar = self.running.entry(stage).or_insert_with_key(|stage| {
            let bar = self.all.add(ProgressBar::no_length().with_prefix(stage.clone()));
            bar.enable_steady_tick(Duration::from_millis(120));
            bar
        });
        if let Ok(style) =
            ProgressStyle::with_template(if total.is_some() { KNOWN_LENGTH } else { UNKNOWN_LENGTH })
        {
            bar.set_style(style);
        }
        bar.set_length(total.unwrap_or(0));
        bar.set_position(done);
        bar.set_message(printable(&detail).into_owned());
    }

    /// Prints a line above the bars.
    pub fn note(&self, line: &str) {
        // There is nowhere left to report a failure to write here.
        self.above(|| drop(writeln!(stderr(), "{}", printable(line))));
    }

    pub fn above(&self, print: impl FnOnce()) {
        self.all.suspend(print);
    }
}

impl Drop for Bars {
    fn drop(&mut self) {
        self.running.values().for_each(ProgressBar::finish_and_clear);
    }
}
