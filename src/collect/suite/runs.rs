//! One run of one test, as `fdg.report.Report` tells it.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use crate::spectrum::Failure;

/// How long a JVM may stay silent past the time-out that it should have enforced itself.
pub const GRACE: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Pass,
    Fail,
    Skip,
    Hang,
    Exit,
    /// It failed, and left too little memory for the JVM to go on.
    Memory,
    /// The JVM ended without a word, so there is no coverage.
    Crash,
}

#[derive(Clone, Debug)]
pub struct TestRun {
    /// The framework's own.
    pub id: String,
    pub name: String,
    /// What the framework shows for it, such as a parameterized test's values.
    pub label: String,
    pub status: Status,
    /// As `Wire.ranges` writes them.
    pub lines: String,
    pub failure: Failure,
    pub began: Instant,
    /// `None` until it has ended.
    pub lasted: Option<Duration>,
}

impl Status {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Fail | Self::Hang | Self::Exit | Self::Memory)
    }

    pub fn ends_the_jvm(self) -> bool {
        matches!(self, Self::Hang | Self::Exit | Self::Memory | Self::Crash)
    }
}

impl TestRun {
    /// It counts as a crash until it ends.
    pub fn begun(id: String, name: String, label: String) -> Self {
        let failure = Failure { message: "ended or froze its JVM".to_owned(), ..Failure::default() };
        Self {
            id,
            name,
            label,
            status: Status::Crash,
            lines: String::new(),
            failure,
            began: Instant::now(),
            lasted: None,
        }
    }

    /// Takes the fields of the message `End`.
    pub fn end(&mut self, field: impl Fn(usize) -> String) -> Result<()> {
        self.lasted = Some(self.began.elapsed());
        self.status = match &*field(0) {
            "pass" => Status::Pass,
            "fail" => Status::Fail,
            "skip" => Status::Skip,
            "hang" => Status::Hang,
            "exit" => Status::Exit,
            "memory" => Status::Memory,
            other => bail!("a JVM gave {} the unknown status {other:.40}", self.name),
        };
        self.lines = field(1);
        let is_numbered = self.name.ends_with(']') && !self.name.ends_with(&self.label);
        let parameters = if is_numbered { self.label.clone() } else { String::new() };
        self.failure = Failure { message: field(2), trace: field(3), parameters };
        Ok(())
    }

    pub fn class(&self) -> &str {
        class_of(&self.name)
    }
}

pub fn class_of(test: &str) -> &str {
    test.split_once("::").map_or(test, |(class, _)| class)
}
