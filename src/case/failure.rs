//! A failing test's report, as a person reads it: the message's own words, and the project's part of the stack.

use std::collections::{HashMap, HashSet};

use super::Case;
use crate::spectrum::{Failure, Method, Test};

/// The sources of this many failing tests are read. Nobody looks at more.
const MOST_WITH_SOURCE: usize = 50;
const MOST_FRAMES: usize = 30;

/// Their frames are the same in every trace.
const HARNESS: &str = "org.junit. junit.framework. org.opentest4j. org.assertj. org.hamcrest. org.testng. \
    org.spockframework. com.google.common.truth. sun.reflect. jdk.internal.reflect. java.lang.reflect.";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FailureReport {
    pub test: String,
    pub failure: Option<Failure>,
    /// Innermost first.
    pub stack: Vec<StackRow>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StackRow {
    Frame(Frame),
    /// Such as "Caused by", or a line of a trace that is no JVM's.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub owner: Owner,
    /// With its package.
    pub class: String,
    pub method: String,
    /// Its file's name and its line, where the trace has them.
    pub place: Option<(String, u32)>,
    /// That line's text.
    pub source: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Program,
    Test,
    /// Kept only where it threw.
    Library,
}

impl Failure {
    /// The message without the class of an assertion, whose own words say more.
    fn own_words(&self) -> &str {
        let message = self.message.trim_start();
        let is_assertion = |class: &str| {
            let marks = ["Assertion", "ComparisonFailure", "NotSatisfied", "MultipleFailures"];
            !class.contains(char::is_whitespace) && marks.iter().any(|mark| class.contains(mark))
        };
        match message.split_once(':') {
            Some((class, words)) if is_assertion(class) && !words.trim().is_empty() => {
                words.trim_start_matches(' ')
            }
            _ => without_package(message),
        }
    }

    /// Without the frames of a stack trace that it quotes, as AssertJ's does.
    fn own_lines(&self) -> impl Iterator<Item = &str> {
        let is_frame = |line: &str| {
            let line = line.trim_end();
            line.starts_with("\tat ") && line.ends_with(')')
                || line.starts_with("\t...(") && line.contains(" remaining lines")
        };
        self.own_words().split('\n').filter(move |line| !is_frame(line))
    }

    /// Without blank lines.
    pub fn words(&self) -> Vec<&str> {
        self.own_lines().map(str::trim_end).filter(|line| !line.is_empty()).collect()
    }

    /// On one line, with Java's escapes for line breaks and tabs, since the bug may be one of them.
    pub fn spelt_out(&self) -> String {
        let plainly = || {
            Vec::from_iter(self.own_lines())
                .join("\n")
                .trim()
                .replace('\n', "\\n")
                .replace('\r', "\\r")
                .replace('\t', "\\t")
        };
        super::diagram::on_one_line(&self.words()).unwrap_or_else(plainly)
    }

    /// The words on one line.
    pub fn gist(&self) -> String {
        let words = self.words();
        let plainly = || Vec::from_iter(words.iter().map(|line| line.trim_start())).join(" ");
        super::diagram::on_one_line(&words).unwrap_or_else(plainly)
    }
}

/// Where the text starts with an exception's class.
fn without_package(message: &str) -> &str {
    let class = message.split([':', '\n']).next().unwrap_or_default().trim_end();
    match class.rsplit_once('.') {
        Some((package, name)) if name.starts_with(char::is_uppercase) && !class.contains(' ') => {
            &message[package.len() + 1..]
        }
        _ => message,
    }
}

impl Frame {
    fn parse(line: &str) -> Option<Self> {
        let (call, place) = line.trim().strip_prefix("at ")?.rsplit_once('(')?;
        // A class loader and a module may come first. Spock's and Kotlin's methods may hold spaces.
        let class_end = call[..call.find(' ').unwrap_or(call.len())].rfind('.')?;
        let (class, method) = (call[..class_end].rsplit('/').next()?, &call[class_end + 1..]);
        let place = place.split(')').next()?.split_once(':');
        let place = place.and_then(|(file, line)| Some((file.to_owned(), line.parse().ok()?)));
        let (class, method) = (class.to_owned(), method.to_owned());
        (!method.ends_with(' ')).then_some(Self { owner: Owner::Library, class, method, place, source: None })
    }

    /// Beneath a source root.
    pub fn file(&self) -> Option<String> {
        let package = self.class.rfind('.').map_or("", |dot| &self.class[..=dot]);
        Some(package.replace('.', "/") + &self.place.as_ref()?.0)
    }
}

impl FailureReport {
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        frames_among(&self.stack)
    }

    /// The exception that the others wrap, if they do, and the frames from where it was thrown up to the test.
    pub fn origin(&self) -> (Option<&str>, Vec<&Frame>) {
        let cause = self.stack.iter().enumerate().rev().find_map(|(at, row)| match row {
            StackRow::Text(text) => Some((at, without_package(text.strip_prefix("Caused by: ")?))),
            StackRow::Frame(_) => None,
        });
        let frames = frames_among(&self.stack[cause.map_or(0, |(at, _)| at)..]);
        (cause.map(|(_, words)| words), frames.take_while(|frame| frame.owner != Owner::Test).collect())
    }

    /// Where the test's own method stood, rather than a helper of it.
    pub fn failing_line(&self) -> Option<&Frame> {
        let method = self.test.split_once("::").map_or("", |(_, method)| method);
        let method = method.split(['[', '(']).next().unwrap_or_default();
        let in_test = || self.frames().filter(|frame| frame.owner == Owner::Test);
        in_test()
            .find(|frame| frame.method.split('$').any(|part| part == method))
            .or_else(|| in_test().last())
    }
}

impl Case {
    /// One for each failing test. It reads source files.
    pub fn failure_reports(&self) -> Vec<FailureReport> {
        let program = self.spectrum.program.methods().iter().map(|method| outer(&method.class)).collect();
        let mut reader = StackReader { case: self, program, files: HashMap::new() };
        let report = |(index, test): (usize, &Test)| FailureReport {
            test: test.name.clone(),
            failure: test.failure.clone(),
            stack: reader.stack(test, index < MOST_WITH_SOURCE),
        };
        self.spectrum.failing_tests().enumerate().map(report).collect()
    }
}

fn frames_among(rows: &[StackRow]) -> impl Iterator<Item = &Frame> {
    rows.iter().filter_map(|row| if let StackRow::Frame(frame) = row { Some(frame) } else { None })
}

fn outer(class: &str) -> &str {
    class.split('$').next().unwrap_or(class)
}

struct StackReader<'a> {
    case: &'a Case,
    /// Its top-level classes.
    program: HashSet<&'a str>,
    files: HashMap<String, Option<String>>,
}

impl StackReader<'_> {
    fn stack(&mut self, test: &Test, with_source: bool) -> Vec<StackRow> {
        let test_class = outer(test.name.split("::").next().unwrap_or_default());
        let lines = test.failure.iter().flat_map(|failure| failure.trace.lines()).map(str::trim);
        let mut rows = Vec::new();
        // Where the frames of the latest exception begin: a cause has its own.
        let (mut is_thrower, mut start) = (true, 0);
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with("... ")) {
            let Some(mut frame) = Frame::parse(line) else {
                rows.push(StackRow::Text(line.to_owned()));
                (is_thrower, start) = (true, rows.len());
                continue;
            };
            let text = frame.file().filter(|_| with_source).and_then(|file| self.read(file));
            let index = frame.place.as_ref().and_then(|(_, line)| (*line as usize).checked_sub(1));
            frame.source =
                text.zip(index).and_then(|(text, at)| Some(text.lines().nth(at)?.trim().to_owned()));
            if self.program.contains(outer(&frame.class)) {
                frame.owner = Owner::Program;
            } else if outer(&frame.class) == test_class || frame.source.is_some() {
                frame.owner = Owner::Test;
            }
            let is_harness = HARNESS.split(' ').any(|package| frame.class.starts_with(package));
            let threw = std::mem::take(&mut is_thrower) && !is_harness;
            // Deep recursion repeats a few frames, and must not crowd the test's own out.
            let is_wanted = frame.owner == Owner::Test || rows.len() - start < MOST_FRAMES;
            let is_kept = (frame.owner != Owner::Library || threw) && is_wanted;
            rows.extend(Some(StackRow::Frame(frame)).filter(|row| is_kept && !rows[start..].contains(row)));
        }
        rows
    }

    fn read(&mut self, file: String) -> Option<&str> {
        let case = self.case;
        let read = |file: &String| {
            case.code_page.read(&case.source_path(&Method { file: file.clone(), ..Method::default() })?).ok()
        };
        self.files.entry(file).or_insert_with_key(read).as_deref()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::spectrum::{Outcome, Program, Spectrum};

    #[test]
    fn white_space_can_be_spelt_out() {
        let message = "org.junit.ComparisonFailure: expected:<a\n\n[\t]b> but was:<a\n\n[  ]b>\n".to_owned();
        let words = Failure { message, ..Failure::default() }.spelt_out();
        assert_eq!(words, r"expected:<a\n\n[\t]b> but was:<a\n\n[  ]b>");
    }

    #[test]
    fn the_gist_is_never_blank() {
        for (message, gist) in [
            ("org.opentest4j.AssertionFailedError: \nexpected: 3\n but was: 4", "expected: 3 but was: 4"),
            (
                "java.lang.AssertionError: \r\nExpected: is <3>\r\n     but: was <4>",
                "Expected: is <3> but: was <4>",
            ),
            ("value of: f()\nexpected: a  b\nbut was : a b", "value of: f() expected: a  b but was : a b"),
            (
                "Condition not satisfied:\n\nf(1) == 2\n|    |\n3    false\n",
                "Condition not satisfied: f(1) == 2, where f is 3",
            ),
            ("\nExpecting code to raise a throwable.", "Expecting code to raise a throwable."),
            (
                "but was:\n  a.Oops: 1\n\tat a.B.f(B.java:9)\n\t...(7 remaining lines not displayed)",
                "but was: a.Oops: 1",
            ),
            ("a.b.NoSuchDay: see a.B", "NoSuchDay: see a.B"),
            ("java.lang.AssertionError: \n", "AssertionError:"),
            ("java.lang.IllegalStateException: Assertion: no", "IllegalStateException: Assertion: no"),
        ] {
            assert_eq!(Failure { message: message.into(), ..Failure::default() }.gist(), gist);
        }
    }

    #[test]
    fn the_stack_keeps_the_thrower_and_the_projects_frames() {
        let trace = "\tat java.base/java.lang.Integer.parseInt(Integer.java:668)
            at java.base/java.lang.Integer.valueOf(Integer.java:999)
            at app//a.Day$1.read(Day.java:7)
            at a.DaySpec.check(DaySpec.groovy:30)
            at a.DaySpec.reads a date(DaySpec.groovy:12)
            at org.junit.Runner.run(Runner.java:1)
            Caused by: java.io.IOException: no
            at a.Day.open(Day.java:3)
            ... 23 more";
        let failure = Some(Failure { trace: trace.into(), ..Failure::default() });
        let name = "a.DaySpec::reads a date[2]".into();
        let tests = vec![Test { name, outcome: Outcome::Fail, coverage: Default::default(), failure }];
        let program = Arc::new(Program::new(vec![Method { class: "a.Day".into(), ..Method::default() }]));
        let case = Case {
            spectrum: Arc::new(Spectrum { program, tests, ..Spectrum::default() }),
            ..Case::default()
        };
        let report = &case.failure_reports()[0];
        let frames = Vec::from_iter(report.frames().map(|frame| (frame.owner, &*frame.method)));
        use Owner::{Library, Program as Ours, Test as Theirs};
        assert_eq!(
            frames,
            [
                (Library, "parseInt"),
                (Ours, "read"),
                (Theirs, "check"),
                (Theirs, "reads a date"),
                (Ours, "open")
            ]
        );
        assert!(matches!(report.origin(), (Some("IOException: no"), frames) if frames[0].method == "open"));
        assert_eq!(report.failing_line().unwrap().place, Some(("DaySpec.groovy".into(), 12)));
    }
}
