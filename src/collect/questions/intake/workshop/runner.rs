//! Runs generated tests in a JVM that is restarted whenever one ends it.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::jvm::protocol::{FromJvm, ToJvm};
use crate::collect::os::files::text;
use crate::collect::os::logs::log_excerpt;
use crate::collect::questions::subject::Subject;
use crate::collect::suite::runs::{GRACE, Status, TestRun};

const TIMEOUT: Duration = Duration::from_secs(5);
const START_TIMEOUT: Duration = Duration::from_secs(120);

// The requests of `fdg.tools.CandidateRunner`, which describes their fields.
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
    pub fn run(
        &mut self,
        subject: &Subject,
        class_path: &[PathBuf],
        names: &[String],
    ) -> Result<Vec<TestRun>> {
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

    fn run_one(&mut self, subject: &Subject, class_path: &[PathBuf], name: &str) -> Result<TestRun> {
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
        let mut run = TestRun::begun(method.to_owned(), name.to_owned(), String::new());
        while let Reply::Message(message) = jvm.receive(TIMEOUT + GRACE)? {
            match FromJvm::of(&message[0])? {
                FromJvm::End => {
                    run.end(|index| message.get(index + 1).cloned().unwrap_or_default())?;
                    break;
                }
                FromJvm::Enter | FromJvm::Begin | FromJvm::Done => {}
                other => bail!("the candidates' JVM sent the unexpected message {other:?}"),
            }
        }
        self.is_loaded = !run.status.ends_the_jvm();
        self.jvm = self.is_loaded.then_some(jvm);
        Ok(run)
    }
}

fn start(subject: &Subject) -> Result<Jvm> {
    let mut jvm = subject.scratch_jvm("candidates", "fdg.tools.CandidateRunner", &[])?;
    jvm.send(&[ToJvm::Configure.word(), TIMEOUT.as_secs().to_string()]);
    match jvm.receive(START_TIMEOUT)? {
        Reply::Message(message) if FromJvm::of(&message[0])? == FromJvm::Ready => Ok(jvm),
        _ => bail!(
            "the JVM for generated tests does not start:{}\nCheck the build's JVM flags, and any --jvm-arg",
            log_excerpt(jvm.log())
        ),
    }
}
