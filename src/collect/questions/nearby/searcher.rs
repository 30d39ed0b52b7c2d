//! The JVM that records, varies and writes tests.

use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow, bail};

use super::choice::{Finding, suspect_lines};
use super::literals;
use super::protocol::{FromSearcher, ToSearcher, Written};
use crate::collect::bytecode::{ClassFile, HAZARDS, Origin, for_nearby};
use crate::collect::jvm::agent::{AgentPipe, AgentServer};
use crate::collect::jvm::connection::{self, Jvm};
use crate::collect::questions::subject::Subject;
use crate::spectrum::{LineId, Spectrum};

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

impl Searcher {
    /// It may borrow the literals of the test classes in `similar_tests`.
    pub fn start(subject: &Subject, spectrum: &Spectrum, similar_tests: &[&str], seed: u64) -> Result<Self> {
        let mut class_path = vec![subject.toolchain.helper("nearby", &[])?];
        class_path.extend(subject.probed_class_path.iter().cloned());
        let mut jvm = subject.scratch_jvm("nearby", "fdg.nearby.Main", &class_path)?;
        let server = AgentServer::open(guard_classes)?;
        jvm.send(&[server.folder().to_string_lossy()]);
        let mut searcher = Self { jvm: jvm.served_by(server) };

        let roots = subject.probed_class_path.iter().flat_map(|root| {
            let origin = if subject.test_roots.contains(root) {
                Origin::Test
            } else if subject.program_roots.contains(root) || !subject.class_path.contains(root) {
                Origin::Program
            } else {
                Origin::Library
            };
            [origin.name().to_owned(), root.to_string_lossy().into_owned()]
        });
        searcher.ask(ToSearcher::Start, std::iter::once(seed.to_string()).chain(roots))?;
        let hazards = HAZARDS.iter().flat_map(|(hazard, calls)| [hazard.name(), calls]);
        searcher.ask(ToSearcher::Hazards, hazards.map(str::to_owned))?;
        searcher.ask(ToSearcher::Suspects, suspect_methods(spectrum))?;
        let literals = literals::to_borrow(&subject.probed, similar_tests, &suspect_lines(spectrum));
        searcher.ask(ToSearcher::Borrow, literals)?;
        Ok(searcher)
    }

    pub fn weigh(&mut self, weights: &[(LineId, f64)]) -> Result<()> {
        let fields = weights.iter().flat_map(|(line, weight)| [line.to_string(), format!("{weight:.4}")]);
        self.ask(ToSearcher::Weigh, fields).map(drop)
    }

    /// Takes `pkg.Class::method`, and the stack traces with which it failed.
    pub fn record(&mut self, test: &str, traces: String) -> Result<Recording> {
        let (class, method) = test.split_once("::").unwrap_or((test, ""));
        Ok(match self.exchange(ToSearcher::Record, [class.to_owned(), method.to_owned(), traces])? {
            Ok(mut replies) => match replies.pop() {
                None => Recording::Done,
                Some(FromSearcher::Unusable(reason)) => Recording::Unusable(reason),
                Some(other) => return Err(out_of_turn(&other)),
            },
            Err(trouble) => Recording::Fatal(trouble),
        })
    }

    /// Searches on from a variant that the user called Incorrect.
    pub fn follow(&mut self, number: usize) -> Result<()> {
        self.ask(ToSearcher::Follow, [number.to_string()]).map(drop)
    }

    /// The best variant of each coverage, those of earlier searches included.
    pub fn search(&mut self, subject: &Subject, tries: usize, deadline: Instant) -> Result<Vec<Finding>> {
        let time = deadline.saturating_duration_since(Instant::now()).min(LONGEST_SEARCH);
        let replies = self.ask(ToSearcher::Search, [tries.to_string(), time.as_millis().to_string()])?;
        let finding = |reply| match reply {
            FromSearcher::Finding { number, effort, observes, lines } => {
                Ok(Finding { number, effort, observes, coverage: subject.coverage(&lines) })
            }
            other => Err(out_of_turn(&other)),
        };
        replies.into_iter().map(finding).collect()
    }

    /// Each may come back shortened, with the same coverage. One that proves unstable is left out.
    pub fn write(&mut self, numbers: impl Iterator<Item = usize>) -> Result<Vec<Written>> {
        let replies = self.ask(ToSearcher::Write, numbers.map(|number| number.to_string()))?;
        let written = |reply| match reply {
            FromSearcher::Test(written) => Ok(written),
            other => Err(out_of_turn(&other)),
        };
        replies.into_iter().map(written).collect()
    }

    fn ask(
        &mut self,
        request: ToSearcher,
        fields: impl IntoIterator<Item = String>,
    ) -> Result<Vec<FromSearcher>> {
        match self.exchange(request, fields)? {
            Ok(replies) => Ok(replies),
            Err(trouble) => bail!("{trouble}"),
        }
    }

    /// The inner error says how the JVM was lost; the outer one ends the search.
    fn exchange(
        &mut self,
        request: ToSearcher,
        fields: impl IntoIterator<Item = String>,
    ) -> Result<Result<Vec<FromSearcher>, String>> {
        let message: Vec<String> = std::iter::once(request.name().to_owned()).chain(fields).collect();
        self.jvm.send(&message);
        let mut replies = Vec::new();
        let trouble = loop {
            match self.jvm.receive(PATIENCE)? {
                connection::Reply::Message(message) => {
                    match FromSearcher::parse(&message)
                        .with_context(|| format!("nearby's JVM sent {message:?}"))?
                    {
                        FromSearcher::Done => return Ok(Ok(replies)),
                        reply => replies.push(reply),
                    }
                }
                connection::Reply::TimedOut => break "stopped answering",
                connection::Reply::Exited => break "ended",
            }
        };
        Ok(Err(format!("the JVM {trouble}; its log is {}", self.jvm.log().display())))
    }
}

fn out_of_turn(reply: &FromSearcher) -> Error {
    anyhow!("nearby's JVM sent {reply:?}, which does not answer the request")
}

/// Serves the JVM's class loader, which sends each class's origin with it.
fn guard_classes(mut line: AgentPipe) {
    while let Ok(Some(request)) = line.receive() {
        line.rewrite(&request, |origin, bytes| {
            for_nearby(&ClassFile::parse(bytes).ok()?, Origin::named(origin)?).ok()
        });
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
