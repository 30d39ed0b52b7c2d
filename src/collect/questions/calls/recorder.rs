//! A JVM that runs one failing test as the build did, and watches its calls.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use super::messages::{self, CallId, Capture, Census, Ending, Report};
use super::probes::Probes;
use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::questions::subject::{Subject, TestJvm};
use crate::spectrum::MethodId;

/// How long a JVM may stay silent past the limit that it enforces itself.
const GRACE: Duration = Duration::from_secs(30);

/// For the test's shutdown hooks, which clean up after it.
const TIME_TO_QUIT: Duration = Duration::from_secs(3);

pub struct Recorder {
    jvm: Jvm,
    probes: Arc<Probes>,
    test: String,
    limit: Duration,
}

/// Which methods run the other version's code for a whole test.
pub enum Undone<'a> {
    All,
    Only(&'a [MethodId]),
}

impl Recorder {
    pub fn start(subject: &Subject, probes: Arc<Probes>, test: &str, limit: Duration) -> Result<Self> {
        let rewriter = Arc::clone(&probes);
        let start = TestJvm {
            main_class: "fdg.calls.Main",
            boot_class_path: vec![subject.toolchain.helper("calls", &[])?],
            extra_class_path: probes.extra_class_path.clone(),
            // Otherwise an exception that is thrown often loses its message, and one call shows two results.
            flags: vec!["-XX:-OmitStackTraceInFastThrow".to_owned()],
            log: "calls",
            rewrite: Arc::new(move |name, bytes| rewriter.rewrite(name, bytes)),
        };
        Ok(Self { jvm: subject.test_jvm(test, start)?, probes, test: test.to_owned(), limit })
    }

    pub fn log(&self) -> &Path {
        self.jvm.log()
    }

    pub fn census(&mut self) -> Result<(Census, Ending)> {
        let methods = self.probes.program().methods();
        let describers = (0..methods.len()).filter(|&id| methods[id].name == "toString");
        let describers = Vec::from_iter(describers.map(|id| id.to_string())).join(",");
        let (mut report, ending) = self.run(messages::CENSUS, &[describers])?;
        report.census.routes.retain(|route| route.method < self.probes.program().methods().len());
        Ok((report.census, ending))
    }

    /// The other version of the program runs during each of `switched`, which are among the `wishes`.
    pub fn capture(
        &mut self,
        phases: &str,
        wishes: &[CallId],
        switched: &[CallId],
    ) -> Result<(Capture, Ending)> {
        let mut methods = Vec::from_iter(wishes.iter().map(|call| call.method));
        methods.sort_unstable();
        methods.dedup();
        for signature in self.probes.signatures(&methods) {
            self.jvm.send(&[&[messages::METHOD.to_owned()], &signature[..]].concat());
        }
        let wish = |call: &CallId| format!("{}:{}:{}", call.method, call.ordinal, switched.contains(call));
        let lines = self.probes.program().line_count().to_string();
        let fields = [lines, phases.to_owned(), Vec::from_iter(wishes.iter().map(wish)).join(",")];
        let (mut report, ending) = self.run(messages::CAPTURE, &fields)?;
        report.capture.calls.retain(|call| methods.binary_search(&call.id.method).is_ok());
        Ok((report.capture, ending))
    }

    /// A run that keeps no call.
    pub fn capture_with(&mut self, undone: Undone) -> Result<(Capture, Ending)> {
        const NO_PHASES: &str = "0:";
        let methods = match undone {
            Undone::All => "*".to_owned(),
            Undone::Only(methods) => Vec::from_iter(methods.iter().map(ToString::to_string)).join(","),
        };
        self.jvm.send(&[messages::UNDO, &methods]);
        self.capture(NO_PHASES, &[], &[])
    }

    fn run(&mut self, request: &str, fields: &[String]) -> Result<(Report, Ending)> {
        let methods = self.probes.program().methods().len();
        let start =
            [request.to_owned(), self.test.clone(), self.limit.as_millis().to_string(), methods.to_string()];
        self.jvm.send(&[&start, fields].concat());
        let mut report = Report::default();
        while let Reply::Message(message) = self.jvm.receive(self.limit + GRACE)? {
            if let Some(ending) = report.take(&message)? {
                return Ok((report, ending));
            }
        }
        Ok((report, Ending::Lost))
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.jvm.send(&[messages::QUIT]);
        // It is ended in any case.
        let _ = self.jvm.receive(TIME_TO_QUIT);
    }
}
