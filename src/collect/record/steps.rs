//! One more run of a test, with probes that log its steps (`assets/java/steps`).

use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Error, Result, ensure};
use rustc_hash::FxHashMap;

use super::{Probes, Recorder, TestEnding, messages};
use crate::collect::bytecode::{Events, SteppedClass, with_step_probes};
use crate::collect::os::locks::lock;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::questions::subject::Subject;
use crate::run::steps::Trace;
use crate::run::{Ending, Secrets, Tree};
use crate::spectrum::{Outcome, Test};

/// The JVM keeps this many of the latest values. A call logs at least four.
const MOST_EVENTS: u64 = 1 << 20;
const MOST_CALLS: u64 = MOST_EVENTS / 4;

/// The classes that the JVM has loaded.
#[derive(Default)]
struct Loaded {
    rewritten: FxHashMap<String, Vec<u8>>,
    classes: Vec<SteppedClass>,
}

/// Masked, with the `secrets` of an earlier recording too. That gave the `tree`, which a passing test lacks.
pub fn trace(
    subject: &Subject,
    probes: &Arc<Probes>,
    test: &Test,
    limit: Duration,
    tree: Option<&Tree>,
    mut secrets: Secrets,
) -> Result<Trace> {
    let (loaded, probed) = (Arc::new(Mutex::new(Loaded::default())), Arc::clone(&subject.probed));
    let (loading, calls) = (Arc::clone(&loaded), subject.toolchain.helper("calls", &[])?);
    let mut start = probes.jvm(Arc::new(move |name, _| lock(&loading).rewrite(name, &probed)));
    start.boot_class_path = vec![subject.toolchain.helper("steps", std::slice::from_ref(&calls))?, calls];
    (start.main_class, start.log) = ("fdg.steps.Main", "steps");
    let mut recorder = Recorder::in_jvm(start, subject, Arc::clone(probes), &test.name, limit)?;

    // Logging is slower than counting, so it starts only where the log could reach back to. A run that was cut
    // off may not get so far again.
    let whole = tree.filter(|tree| tree.routes().iter().all(|route| route.ending != Ending::Unfinished));
    let skipped = whole.map_or(0, |it| (it.nodes().len() as u64 + it.left_out()).saturating_sub(MOST_CALLS));
    let numbers = [limit.as_millis() as u64, probes.program().methods().len() as u64, MOST_EVENTS, skipped];
    let request = [&["TRACE".to_owned(), test.name.clone()][..], &numbers.map(|it| it.to_string())].concat();
    let mut events = Events::default();
    let ending = recorder.ask(&request, |message| {
        if events.take(&message)? { Ok(None) } else { messages::Report::default().take(message) }
    })?;
    let ending = ending.unwrap_or(TestEnding::Lost);
    match test.outcome {
        Outcome::Fail => ending.is_like(test, &recorder).map_err(Error::msg)?,
        Outcome::Pass => ensure!(matches!(ending, TestEnding::Passed), "it does not pass when it runs alone"),
    }
    drop(recorder);

    let method = test.name.split_once("::").and_then(|(_, method)| method.split(['[', '(']).next());
    let classes = std::mem::take(&mut lock(&loaded).classes);
    let mut trace = events.replay(&classes, &subject.probed.numbering, method.unwrap_or_default())?;
    probes.secret_constants().iter().for_each(|text| secrets.follow(text));
    trace.mask(&mut secrets);
    Ok(trace)
}

impl Loaded {
    /// A class that cannot take probes is as a library's is.
    fn rewrite(&mut self, name: &str, probed: &ProbedProgram) -> Option<Vec<u8>> {
        if !self.rewritten.contains_key(name) {
            let first_site = self.classes.last().map_or(0, |last| last.sites.end);
            let (bytes, class) =
                with_step_probes(&probed.class(name)?.bytes, &probed.numbering, first_site).ok()?;
            self.classes.push(class);
            self.rewritten.insert(name.to_owned(), bytes);
        }
        self.rewritten.get(name).cloned()
    }
}
