//! JUnit XML, as Surefire, Gradle, Ant, pytest, Jest and others write it.

use anyhow::{Result, bail, ensure};

use super::{Reported, Status, append_bounded, failure_from};
use crate::case::formats::xml::{self, Tag, Visitor};
use crate::case::input::remarks::OddRecord;
use crate::case::input::text::Text;

/// Every `testcase`, in order. A test that ran twice is there twice.
pub fn read(text: &mut Text) -> Result<Vec<Reported>> {
    Ok(xml::visit(text, Reader::default())?.tests)
}

pub fn read_file(path: &std::path::Path) -> Result<Vec<Reported>> {
    read(&mut Text::open(path, Default::default())?)
}

#[derive(Default)]
struct Reader {
    tests: Vec<Reported>,
    bytes: usize,
    suites: Vec<String>,
    test: Option<Reported>,
    is_nameless: bool,
    /// Inside the test's first failure: what its attributes say, and its text so far.
    failure: Option<(String, String)>,
}

impl Visitor for Reader {
    fn open(&mut self, tag: &Tag) -> Result<()> {
        match (tag.name(), self.test.as_mut().map(|test| &mut test.status)) {
            ("testsuite", _) => {
                let mut name = String::new();
                append_bounded(&mut name, &tag.values(["name"])?[0]);
                self.suites.push(name);
            }
            ("testcase", _) => {
                let [class, name, status, result] = tag.values(["classname", "name", "status", "result"])?;
                self.is_nameless = class.is_empty() && name.is_empty();
                let suite = self.suites.last().map_or("", String::as_str);
                let class = if class.is_empty() { suite } else { &class };
                self.test = Some(Reported {
                    name: joined(class.trim(), name.trim()),
                    status: stated(&status, &result),
                });
            }
            // Surefire's flakyFailure and rerunFailure are earlier and later tries, which these sum up.
            ("failure" | "error", Some(status)) if !matches!(status, Status::Failed(Some(_))) => {
                let [kind, message] = tag.values(["type", "message"])?;
                let separator = if kind.is_empty() || message.is_empty() { "" } else { ": " };
                let mut summary = String::new();
                append_bounded(&mut summary, &format!("{kind}{separator}{message}"));
                self.failure = Some((summary, String::new()));
            }
            ("skipped" | "ignored" | "disabled", Some(status @ Status::Passed)) => *status = Status::Skipped,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match name {
            "testsuite" => drop(self.suites.pop()),
            "testcase" if self.is_nameless => {
                let failed = self.test.take().is_some_and(|test| matches!(test.status, Status::Failed(_)));
                ensure!(!failed, "a failing testcase has no name. Make the file again");
                bail!(OddRecord("a testcase has no name".into()));
            }
            "testcase" => {
                self.test.take().map_or(Ok(()), |test| test.add_to(&mut self.tests, &mut self.bytes))?
            }
            "failure" | "error" => {
                if let (Some((summary, body)), Some(test)) = (self.failure.take(), &mut self.test) {
                    let mut failure = failure_from(&body);
                    // Without Java's frames there is no telling a message from a trace, so the attribute serves.
                    if !summary.is_empty()
                        && failure.as_ref().is_none_or(|it| it.trace.is_empty() || it.message.is_empty())
                    {
                        let failure = failure.get_or_insert_default();
                        failure.trace = body.trim_matches('\n').trim_end().to_owned();
                        failure.message = summary;
                    }
                    test.status = Status::Failed(failure);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some((_, body)) = &mut self.failure {
            append_bounded(body, text);
        }
    }
}

/// GoogleTest, CTest and others give the outcome in an attribute.
fn stated(status: &str, result: &str) -> Status {
    let says = |words: &[&str]| {
        words.iter().any(|word| [status, result].iter().any(|it| it.eq_ignore_ascii_case(word)))
    };
    if says(&["fail", "failed", "failure", "error", "errored"]) {
        Status::Failed(None)
    } else if says(&["skip", "skipped", "disabled", "ignored", "notrun", "suppressed", "pending", "untested"])
    {
        Status::Skipped
    } else {
        Status::Passed
    }
}

/// Jest and CTest repeat the name as the class, and some runners put the class in the name.
fn joined(class: &str, name: &str) -> String {
    let after_class =
        name.strip_prefix(class).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '#', ':']));
    if class.is_empty() || after_class {
        return name.to_owned();
    }
    let name = name.strip_suffix(&format!("({class})")).unwrap_or(name);
    if name.is_empty() { class.to_owned() } else { format!("{class}::{name}") }
}
