//! What passes between fdg and the recording JVM. `fdg.calls.Message` is the other side.

use std::str::FromStr;

use anyhow::{Context, Result, bail};

use super::recorder::Recorder;
use super::trail::{is_reported, trail};
use crate::case::call::{Role, Value};
use crate::spectrum::{LineId, MethodId, PHASES, Phase, Run, Test, TrailCall};

/// A method's id, class, name and descriptor, whether it is private, and its parameters' names.
pub const METHOD: &str = "METHOD";
/// The test, the time limit, the number of methods, and those that may word a failure.
pub const CENSUS: &str = "CENSUS";
/// The test, the time limit, the numbers of methods and lines, the phases, and `method:ordinal:switch` for each call.
pub const CAPTURE: &str = "CAPTURE";
/// The methods that run the other version's code throughout the next capture, or `*` for all.
pub const UNDO: &str = "UNDO";
pub const QUIT: &str = "QUIT";

/// A call of a test's run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId {
    pub method: MethodId,
    /// Which call of the method it is, from 1.
    pub ordinal: u64,
}

/// The calls of one method that ran the same lines.
#[derive(Clone, Debug)]
pub struct Route {
    pub method: MethodId,
    /// A bit for each of the method's lines that they ran, by its id modulo 64.
    pub own_lines: u64,
    pub count: u64,
    /// Ordinals: of the last, of the first that followed the same assertion, and of the first.
    pub examples: [u64; 3],
    /// Of the last.
    pub phase: Phase,
    /// How many calls the last made, at any depth.
    pub size: u64,
    /// The fewest calls of the program that stood between one of them and the test.
    pub depth: u32,
}

#[derive(Debug, Default)]
pub struct Census {
    pub routes: Vec<Route>,
    /// Only the JVM reads this.
    pub phases: String,
}

#[derive(Clone, Debug)]
pub struct Captured {
    pub id: CallId,
    pub span: [u64; 2],
    pub phase: Phase,
    pub lines_before: usize,
    /// Ascending, each with how often it ran.
    pub lines: Vec<(LineId, u64)>,
    /// A line for each caller, innermost first: class, method and line.
    pub stack: String,
    pub is_abridged: bool,
    /// The call in Java, and its result or its exception's class; or nothing, and why.
    pub java: [String; 2],
    pub values: Vec<Value>,
}

#[derive(Debug, Default)]
pub struct Capture {
    /// In the order that they ended.
    pub calls: Vec<Captured>,
    pub totals: Vec<(LineId, [u64; PHASES])>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    NotRun,
    Passed,
    /// With the exception's class.
    Failed(String),
    /// At the time limit.
    Cut,
    Exited,
    /// The JVM ended or froze without a word.
    Lost,
}

/// All that one run of a test reports.
#[derive(Default)]
pub struct Report {
    pub census: Census,
    pub capture: Capture,
}

impl Report {
    /// Gives the ending once that has come.
    pub fn take(&mut self, message: &[String]) -> Result<Option<Ending>> {
        let fields = Vec::from_iter(message.iter().map(String::as_str));
        match fields[..] {
            ["PHASES", phases] => self.census.phases = phases.to_owned(),
            ["ROUTE", method, own_lines, count, first, latest, last, size, depth, phase] => {
                self.census.routes.push(Route {
                    method: number(method)?,
                    own_lines: number(own_lines)?,
                    count: number(count)?,
                    examples: [number(last)?, number(latest)?, number(first)?],
                    phase: phase_of(phase)?,
                    size: number(size)?,
                    depth: number(depth)?,
                })
            }
            ["CALL", method, ordinal, began, ended, phase, before, counts, stack, abridged, call, result] => {
                let mut lines =
                    Vec::from_iter(tuples(counts)?.into_iter().map(|[line, n]| (line as usize, n)));
                lines.sort_unstable();
                self.capture.calls.push(Captured {
                    id: CallId { method: number(method)?, ordinal: number(ordinal)? },
                    span: [number(began)?, number(ended)?],
                    phase: phase_of(phase)?,
                    lines_before: number(before)?,
                    lines,
                    stack: stack.to_owned(),
                    is_abridged: number(abridged)?,
                    java: [call, result].map(str::to_owned),
                    values: Vec::new(),
                });
            }
            ["VALUE", role, name, short, full] => {
                let role: Role = serde_json::from_value(role.into())?;
                let full = Some(full.to_owned()).filter(|full| !full.is_empty());
                let call = self.capture.calls.last_mut().context("a value came before any call")?;
                call.values.push(Value { role, name: name.to_owned(), short: short.to_owned(), full });
            }
            ["TOTALS", totals] => {
                let totals = tuples::<{ PHASES + 1 }>(totals)?.into_iter();
                self.capture.totals = totals.map(|[line, counts @ ..]| (line as usize, counts)).collect();
            }
            ["END", "NOT_RUN", _] => return Ok(Some(Ending::NotRun)),
            ["END", "PASSED", _] => return Ok(Some(Ending::Passed)),
            ["END", "FAILED", class] => return Ok(Some(Ending::Failed(class.to_owned()))),
            ["END", "CUT", _] => return Ok(Some(Ending::Cut)),
            ["END", "EXITED", _] => return Ok(Some(Ending::Exited)),
            _ => bail!("the recording JVM sent a message that fdg does not know: {:.60}", fields.join(" ")),
        }
        Ok(None)
    }
}

impl Census {
    /// For a run that was cut off: the next one is slower, and would never reach this one's last calls.
    pub fn keep_to_early_calls(&mut self) {
        for Route { examples, count, .. } in &mut self.routes {
            let first = examples[2];
            *examples =
                [first, first + count.saturating_sub(1).min(1), first + count.saturating_sub(1).min(8)];
        }
    }
}

impl Capture {
    pub fn run(&self, test: &Test, census: &Census) -> Run {
        let message = test.failure.as_ref().map_or("", |failure| &failure.message);
        let reported = self.calls.iter().filter(|call| {
            let short = |role| call.values.iter().find(|value| value.role == role).map(|value| &*value.short);
            call.phase >= Phase::Feeding && is_reported(message, short(Role::Threw), short(Role::Returned))
        });
        let on_trail = |call: &Captured| TrailCall {
            method: call.id.method,
            span: call.span,
            lines: call.lines.clone(),
        };
        let trail = trail(reported.map(on_trail).collect());
        let mut depths = Vec::from_iter(census.routes.iter().map(|route| (route.method, route.depth)));
        depths.sort_unstable();
        depths.dedup_by_key(|(method, _)| *method);
        Run { test: test.name.clone(), lines: self.totals.clone(), depths, trail, ..Run::default() }
    }
}

impl Ending {
    /// Whether the test ended as it had under the build. If not, its calls are not those that failed.
    pub fn is_like(&self, test: &Test, recorder: &Recorder) -> Result<(), String> {
        let before = test.failure.as_ref().map_or("", |failure| failure.message.trim_start());
        let log = recorder.log().display();
        // A message starts with its exception's class, unless the exception words itself.
        let class_before =
            before.split([':', '\n']).next().filter(|it| it.contains('.') && !it.contains(' '));
        match self {
            Self::Failed(class) if class_before.is_some_and(|before| before != class) => {
                Err(format!("run by itself it fails in another way, with {class}. See {log}"))
            }
            Self::Failed(_) | Self::Cut | Self::Exited => Ok(()),
            Self::Passed => {
                Err("it passes when run by itself, so it depends on other tests, or on chance".into())
            }
            Self::NotRun => Err(format!("it cannot be run by itself. See {log}")),
            Self::Lost => Err(format!("its JVM ended or froze. See {log}")),
        }
    }
}

pub fn has_hung(test: &Test) -> bool {
    test.failure.as_ref().is_some_and(|failure| failure.message.starts_with("still running after"))
}

fn number<T: FromStr>(text: &str) -> Result<T> {
    text.parse().ok().with_context(|| format!("the recording JVM sent a malformed value: {text:.40}"))
}

fn phase_of(text: &str) -> Result<Phase> {
    Phase::ALL.get(number::<usize>(text)?).copied().context("the recording JVM sent an unknown phase")
}

/// `1:2,3:4`.
fn tuples<const N: usize>(text: &str) -> Result<Vec<[u64; N]>> {
    let tuple = |text: &str| {
        let numbers: Vec<u64> = text.split(':').map(number).collect::<Result<_>>()?;
        numbers.try_into().ok().context("the recording JVM sent malformed counts")
    };
    text.split(',').filter(|text| !text.is_empty()).map(tuple).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(report: &mut Report, message: &str) -> Result<Option<Ending>> {
        report.take(&Vec::from_iter(message.split('|').map(str::to_owned)))
    }

    #[test]
    fn values_join_the_call_before_them() {
        let mut report = Report::default();
        take(&mut report, "CALL|3|2|10|14|5|7|9:1,4:2||false||its method is private").unwrap();
        take(&mut report, "VALUE|returned||29|").unwrap();
        assert_eq!(take(&mut report, "END|FAILED|a.B").unwrap(), Some(Ending::Failed("a.B".into())));
        let [call] = &report.capture.calls[..] else { panic!() };
        assert_eq!((call.phase, &call.lines[..]), (Phase::Last, &[(4, 2), (9, 1)][..]));
        assert_eq!(call.values[0].short, "29");
    }

    #[test]
    fn what_is_not_known_is_an_error() {
        for message in ["DONE", "END|OVER|", "VALUE|returned||1|", "TOTALS|1:2", "ROUTE|1|1|1|1|1|1|1|1|9"] {
            assert!(take(&mut Report::default(), message).is_err(), "{message}");
        }
    }
}
