//! Whether two runs of a test failed in the same way.

use std::sync::LazyLock;
use std::time::{SystemTime, UNIX_EPOCH};

use regex::{Captures, Regex};
use serde::{Deserialize, Serialize};

use crate::spectrum::Failure;

const YEAR: u64 = 31_556_952;

/// The first thing that differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    Exception,
    Place,
    Message,
}

/// What a test can run out of. That happens wherever it has come to, and probes use all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Stack,
    Memory,
    Time,
}

/// `is_own` takes a class's name, and says whether it is of the program or its tests.
pub fn difference(first: &Failure, again: &Failure, is_own: &dyn Fn(&str) -> bool) -> Option<Difference> {
    if exception(first) != exception(again) || ran_out_of(first) != ran_out_of(again) {
        return Some(Difference::Exception);
    }
    // The JVM drops the message and the trace of an exception that it has thrown often.
    let is_bare =
        |failure: &Failure| failure.trace.trim().is_empty() && failure.message == exception(failure);
    if ran_out_of(first).is_some() || is_bare(first) || is_bare(again) {
        return None;
    }
    if place(first, is_own) != place(again, is_own) {
        return Some(Difference::Place);
    }
    (messages(first) != messages(again)).then_some(Difference::Message)
}

/// Empty for an exception that words itself without its class.
pub fn exception(failure: &Failure) -> &str {
    let start = failure.message.split([':', '\n']).next().unwrap_or_default().trim();
    if start.contains(' ') { "" } else { start }
}

fn causes(failure: &Failure) -> impl Iterator<Item = &str> {
    failure.trace.lines().filter_map(|line| line.strip_prefix("Caused by: "))
}

/// Its own message and those of its causes.
fn chain(failure: &Failure) -> impl Iterator<Item = &str> {
    [&*failure.message].into_iter().chain(causes(failure))
}

pub fn ran_out_of(failure: &Failure) -> Option<Limit> {
    let of_one = |message: &str| {
        let class = message.split(':').next().unwrap_or_default();
        if message.contains("java.lang.StackOverflowError") {
            Some(Limit::Stack)
        } else if message.contains("java.lang.OutOfMemoryError") {
            Some(Limit::Memory)
        } else {
            let is_late = ["TimedOutException", "TimeoutException"].iter().any(|end| class.ends_with(end))
                || ["timed out after", "exceeded timeout of"].iter().any(|words| message.contains(words));
            is_late.then_some(Limit::Time)
        }
    };
    chain(failure).find_map(of_one)
}

/// The file and line of the project's own innermost frame, and of the frames that led there without a break.
fn place<'a>(failure: &'a Failure, is_own: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    // A longer trace may have been cut short.
    const MOST_FRAMES: usize = 50;
    let own = |frame: &'a str| {
        let (method, line) = frame.split_once('(')?;
        is_own(method.rsplit('/').next()?.rsplit_once('.')?.0).then_some(line)
    };
    let frames = failure.trace.lines().map_while(|line| line.strip_prefix("\tat ")).map(own);
    let mut lines = Vec::from_iter(frames.skip_while(Option::is_none).map_while(|line| line));
    // Probes may put a method's body in another method, whose caller has no line.
    lines.retain(|line| line.contains(':'));
    lines.truncate(MOST_FRAMES);
    lines
}

fn messages(failure: &Failure) -> Vec<String> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs());
    chain(failure).map(|message| steady(message, now)).collect()
}

/// Without what differs between any two runs: identities, temporary paths, ports, durations and readings of the clock.
fn steady(message: &str, now: u64) -> String {
    const ALWAYS: &str = concat!(
        r"@[0-9a-f]{1,8}\b|\b0x[0-9a-f]{8,}\b|hashCode: -?\d+|\$\$Lambda[$/][\w/]+|\$Proxy\d+|\$(MockitoMock|\$Enhancer\w+\$)\$\w+",
        r"|\b[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\b|/[\w.-]*\d{6,}[\w.-]*|(localhost|127\.0\.0\.1|\[::1\]):\d+",
        r"|(?i:thread|worker|pool)-\d+|Thread\[#\d+|\b\d+(\.\d+)? ?(ms|ns|millis\w*|nanos\w*)\b|\d\d:\d\d:\d\d[.,]\d+",
        // The JVM words these from the bytecode, which probes change.
        r#"| because "[^\n]*" is null| because the return value of [^\n]* is null"#,
        // AssertJ puts a stack trace in its message, and the frames beneath the test are those of whatever ran it.
        r"|\n\s*at [\w$./<>]+\((?s:.*)",
    );
    const OF_THE_CLOCK: &str = r"\b\d\d:\d\d(:\d\d)?|T\d\d:\d\d(:\d\d)?|\b\d{10,19}\b";
    static PATTERNS: LazyLock<Option<(Regex, Regex)>> =
        LazyLock::new(|| Regex::new(ALWAYS).ok().zip(Regex::new(OF_THE_CLOCK).ok()));
    let Some((always, of_the_clock)) = &*PATTERNS else { return message.to_owned() };
    // A time that the test chose is part of what it found. Only one near today can have come from the clock.
    let is_of_this_year = message.contains(&(1970 + now / YEAR).to_string());
    let mask = |found: &Captures| {
        let seconds = found[0].get(..10).and_then(|digits| digits.parse::<u64>().ok());
        let is_now = seconds.map_or(is_of_this_year, |it| found[0].len() % 3 == 1 && it.abs_diff(now) < YEAR);
        if is_now { "…".to_owned() } else { found[0].to_owned() }
    };
    of_the_clock.replace_all(&always.replace_all(message, "…"), mask).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(message: &str, frames: &[&str]) -> Failure {
        let trace = frames.iter().map(|frame| format!("\tat {frame}\n")).collect();
        Failure { message: message.to_owned(), trace, ..Failure::default() }
    }

    fn between(first: &Failure, again: &Failure) -> Option<Difference> {
        difference(first, again, &|class| class.starts_with("p."))
    }

    #[test]
    fn a_stack_trace_within_a_message_does_not_count() {
        let run_by = |value, runner| {
            failure(
                &format!("E: but was: F: {value}\n\tat p.A.f(A.java:3)\n\tat {runner}.run(R.java:1)"),
                &[],
            )
        };
        assert_eq!(between(&run_by(1, "build.R"), &run_by(1, "fdg.R")), None);
        assert_eq!(between(&run_by(1, "fdg.R"), &run_by(2, "fdg.R")), Some(Difference::Message));
    }

    #[test]
    fn the_exception_the_place_and_the_message_all_count() {
        let frames =
            ["org.junit.Assert.fail(Assert.java:9)", "app//p.T.a(T.java:5)", "org.Runner.run(Runner.java:1)"];
        let first = failure("E: expected 1800 but was 1980", &frames);
        let other_runner =
            failure(&first.message, &[frames[0], "p.T.a(T.java:5)", "fdg.Main.run(Main.java:7)"]);
        assert_eq!(between(&first, &other_runner), None);
        assert_eq!(
            between(&first, &failure("F: expected 1800 but was 1980", &frames)),
            Some(Difference::Exception)
        );
        assert_eq!(between(&first, &failure(&first.message, &["p.T.a(T.java:6)"])), Some(Difference::Place));
        assert_eq!(
            between(&first, &failure("E: expected 1800 but was 0", &frames)),
            Some(Difference::Message)
        );
        let caused =
            |cause| Failure { trace: format!("{}Caused by: {cause}\n", first.trace), ..first.clone() };
        assert_eq!(between(&caused("A: 1"), &caused("A: 2")), Some(Difference::Message));
    }

    #[test]
    fn a_limit_strikes_anywhere_and_a_frequent_exception_is_bare() {
        for message in [
            "java.lang.StackOverflowError",
            "java.lang.OutOfMemoryError: Java heap space",
            "org.junit.runners.model.TestTimedOutException: test timed out after 50 milliseconds",
        ] {
            assert_eq!(
                between(&failure(message, &["p.A.a(A.java:1)"]), &failure(message, &["p.A.b(A.java:2)"])),
                None
            );
        }
        let whole = failure("java.lang.NullPointerException: Cannot invoke x", &["p.A.a(A.java:1)"]);
        assert_eq!(between(&failure("java.lang.NullPointerException", &[]), &whole), None);
    }

    #[test]
    fn only_what_differs_between_any_two_runs_is_left_out_of_a_message() {
        let are_alike = |[one, other]: [&str; 2]| steady(one, 1_780_000_000) == steady(other, 1_780_000_000);
        for pair in [
            ["was p.A@1b2c3d", "was p.A@77aa"],
            ["no /tmp/junit1234567890/a.txt", "no /tmp/junit987654321/a.txt"],
            ["id 123e4567-e89b-12d3-a456-426614174000", "id 00000000-e89b-12d3-a456-426614174aaa"],
            ["at 2026-05-28T10:15:30Z", "at 2026-05-28T10:15:33Z"],
            ["at 1780000000123", "at 1780000004567"],
            ["localhost:40123 took 12 ms", "localhost:39001 took 340 ms"],
        ] {
            assert!(are_alike(pair), "{pair:?}");
        }
        for pair in [
            ["was 12", "was 13"],
            ["no /tmp/junit1234567890/a.txt", "no /tmp/junit1234567890/b.txt"],
            ["at 2001-05-28T10:15:30Z", "at 2001-05-28T11:15:30Z"],
            ["was 4000000000", "was 4000000001"],
        ] {
            assert!(!are_alike(pair), "{pair:?}");
        }
    }
}
