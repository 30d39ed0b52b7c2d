//! The JVM that records, varies and writes tests. `fdg.nearby.Main` is the other end of these requests.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::choice::{Find, suspect_lines};
use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::questions::subject::Subject;
use crate::spectrum::{LineId, Observation, Spectrum};

/// A search is bounded by counts, so that it repeats. This is for programs whose every call is slow.
pub const LONGEST_SEARCH: Duration = Duration::from_secs(20);
/// The JVM times out whatever it runs, so a longer silence means that it is itself stuck.
const PATIENCE: Duration = Duration::from_secs(90);

pub struct Searcher {
    jvm: Jvm,
}

pub enum Recording {
    Done,
    Unusable(String),
    /// The JVM is of no more use.
    Fatal(String),
}

/// A variant as a JUnit file.
pub struct Written {
    pub number: usize,
    /// `pkg.Class::method`.
    pub name: String,
    /// The failing test method that it was made from.
    pub origin: String,
    pub variation: String,
    pub text: String,
}

type Replies = Vec<Vec<String>>;

impl Searcher {
    /// `lenders` are the test classes whose literals it may borrow.
    pub fn start(subject: &Subject, spectrum: &Spectrum, lenders: &[&str], seed: u64) -> Result<Self> {
        let mut class_path = vec![subject.toolchain.helper("nearby", &[])?];
        class_path.extend(subject.probed_class_path.iter().cloned());
        let mut searcher = Self { jvm: subject.scratch_jvm("nearby", "fdg.nearby.Main", &class_path)? };

        let roots = subject.probed_class_path.iter().flat_map(|root| {
            let origin = if subject.test_roots.contains(root) {
                "TEST"
            } else if subject.program_roots.contains(root) || !subject.class_path.contains(root) {
                "PROGRAM"
            } else {
                "LIBRARY"
            };
            [origin.to_owned(), root.to_string_lossy().into_owned()]
        });
        searcher.ask("start", std::iter::once(seed.to_string()).chain(roots))?;
        searcher.ask("suspects", suspect_methods(spectrum))?;
        searcher.ask("borrow", lenders.iter().map(|&class| class.to_owned()))?;
        Ok(searcher)
    }

    pub fn weigh(&mut self, weights: &[(LineId, f64)]) -> Result<()> {
        let fields = weights.iter().flat_map(|(line, weight)| [line.to_string(), format!("{weight:.4}")]);
        self.ask("weigh", fields).map(drop)
    }

    /// Takes `pkg.Class::method`.
    pub fn record(&mut self, test: &str) -> Result<Recording> {
        let (class, method) = test.split_once("::").unwrap_or((test, ""));
        Ok(match self.exchange("record", [class.to_owned(), method.to_owned()])? {
            Ok(mut replies) => {
                replies.pop().and_then(|mut reply| reply.pop()).map_or(Recording::Done, Recording::Unusable)
            }
            Err(trouble) => Recording::Fatal(trouble),
        })
    }

    /// Cuts in at the suspects that recording, being hurried, left out.
    pub fn deepen(&mut self) -> Result<()> {
        self.ask("deepen", []).map(drop)
    }

    /// Searches on from a variant that the user called Incorrect.
    pub fn follow(&mut self, number: usize) -> Result<()> {
        self.ask("follow", [number.to_string()]).map(drop)
    }

    /// The best variant of each coverage, those of earlier searches included.
    pub fn search(&mut self, subject: &Subject, tries: usize, deadline: Instant) -> Result<Vec<Find>> {
        let time = deadline.saturating_duration_since(Instant::now()).min(LONGEST_SEARCH);
        let replies = self.ask("search", [tries.to_string(), time.as_millis().to_string()])?;
        let find = |reply: &Vec<String>| {
            let [_, number, effort, observes, lines] = reply.as_slice() else { return None };
            let observes = match observes.as_str() {
                "exception" => Observation::Exception,
                "nothing" => Observation::Nothing,
                "state" => Observation::State,
                _ => Observation::Result,
            };
            let coverage = subject.coverage(lines);
            Some(Find { number: number.parse().ok()?, effort: effort.parse().ok()?, observes, coverage })
        };
        replies.iter().map(find).collect::<Option<_>>().context("nearby's JVM sent a malformed variant")
    }

    /// Each may come back shortened, with the same coverage. One that proves unstable is left out.
    pub fn write(&mut self, numbers: impl Iterator<Item = usize>) -> Result<Vec<Written>> {
        let replies = self.ask("write", numbers.map(|number| number.to_string()))?;
        let written = |reply: Vec<String>| {
            let [_, number, name, origin, variation, text] = reply.try_into().ok()?;
            Some(Written { number: number.parse().ok()?, name, origin, variation, text })
        };
        replies.into_iter().map(written).collect::<Option<_>>().context("nearby's JVM sent a malformed test")
    }

    fn ask(&mut self, request: &str, fields: impl IntoIterator<Item = String>) -> Result<Replies> {
        match self.exchange(request, fields)? {
            Ok(replies) => Ok(replies),
            Err(trouble) => bail!("{trouble}"),
        }
    }

    /// The inner error says how the JVM was lost; the outer one means that the collection was stopped.
    fn exchange(
        &mut self,
        request: &str,
        fields: impl IntoIterator<Item = String>,
    ) -> Result<Result<Replies, String>> {
        let message: Vec<String> = std::iter::once(request.to_owned()).chain(fields).collect();
        self.jvm.send(&message);
        let mut replies = Vec::new();
        let trouble = loop {
            match self.jvm.receive(PATIENCE)? {
                Reply::Message(reply) if reply == ["done"] => return Ok(Ok(replies)),
                Reply::Message(reply) => replies.push(reply),
                Reply::TimedOut => break "stopped answering",
                Reply::Exited => break "ended",
            }
        };
        Ok(Err(format!("the JVM {trouble}; its log is {}", self.jvm.log().display())))
    }
}

/// Two fields for each method that a failing test runs: its name, and the lines that are run.
fn suspect_methods(spectrum: &Spectrum) -> Vec<String> {
    let suspects = suspect_lines(spectrum);
    let mut fields = Vec::new();
    for (id, method) in spectrum.program.methods().iter().enumerate() {
        let run = spectrum.program.lines_of(id).filter(|&line| suspects.covers(line));
        let lines: Vec<String> = run.map(|line| line.to_string()).collect();
        if !lines.is_empty() {
            fields.push(format!("{}.{}{}", method.class, method.name, method.descriptor));
            fields.push(lines.join(","));
        }
    }
    fields
}
