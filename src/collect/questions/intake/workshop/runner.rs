//! Runs generated tests in a JVM that is restarted whenever one ends it.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::collect::jvm::connection::Jvm;
use crate::collect::os::files::text;
use crate::collect::questions::subject::Subject;
use crate::collect::suite::runs::{self, Event, Run, Status};
use crate::spectrum::Failure;

const TIMEOUT: Duration = Duration::from_secs(5);

// The requests of `fdg.CandidateRunner`, which describes their fields.
const LOAD: &str = "LOAD";
const RUN: &str = "RUN";

#[derive(Default)]
pub struct Runner {
    jvm: Option<Jvm>,
    /// Whether the JVM's class loader has the class path of the tests in hand.
    is_loaded: bool,
}

impl Runner {
    /// A run for each name, in order. The tests share a class loader, and so static state; one that fails
    /// gets a second chance in a new loader, in case an earlier test had spoilt that state.
    pub fn run(&mut self, subject: &Subject, class_path: &[PathBuf], names: &[String]) -> Result<Vec<Run>> {
        self.is_loaded = false;
        let run_with_retry = |name: &String| {
            let was_alone = !self.is_loaded;
            let run = self.run_one(subject, class_path, name)?;
            if run.status != Status::Fail || was_alone {
                return Ok(run);
            }
            self.is_loaded = false;
            self.run_one(subject, class_path, name)
        };
        names.iter().map(run_with_retry).collect()
    }

    fn run_one(&mut self, subject: &Subject, class_path: &[PathBuf], name: &str) -> Result<Run> {
        let mut jvm = self.jvm.take().map_or_else(|| start(subject), Ok)?;
        if !self.is_loaded {
            jvm.send(
                &[LOAD.to_owned()]
                    .into_iter()
                    .chain(class_path.iter().map(|entry| text(entry)))
                    .collect::<Vec<_>>(),
            );
        }
        let (class, method) = name.split_once("::").unwrap_or((name, ""));
        jvm.send(&[RUN, class, method]);
        let mut result = None;
        self.is_loaded = runs::follow(&mut jvm, TIMEOUT, |event| {
            if let Event::Ran(run) = event {
                result.get_or_insert(run);
            }
        })?;
        self.jvm = self.is_loaded.then_some(jvm);
        let lost = || Run {
            id: String::new(),
            name: String::new(),
            status: Status::Crash,
            lines: String::new(),
            failure: Failure::default(),
        };
        Ok(Run { name: name.to_owned(), ..result.unwrap_or_else(lost) })
    }
}

fn start(subject: &Subject) -> Result<Jvm> {
    let mut jvm = subject.scratch_jvm("candidates", "fdg.CandidateRunner", &[])?;
    runs::configure(&mut jvm, TIMEOUT, &[]).map(|()| jvm)
}
