//! A recording counts only if the test failed as it did in the suite. Until it does, more is run before it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::{Probes, Recorder, Recording, Task, TestEnding};
use crate::case::Case;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::questions::subject::Subject;
use crate::collect::suite::likeness::{Difference, Limit, difference, exception, ran_out_of};
use crate::collect::suite::order::{Before, Way};
use crate::collect::suite::turns::TURNS;
use crate::plural::counted;
use crate::spectrum::{Failure, Test};

/// The kind of entry in the run store.
const WAY: &str = "way";

/// Records one failing test, each time in a new JVM.
#[derive(Clone, Copy)]
pub struct SameRun<'a> {
    pub subject: &'a Subject,
    pub probes: &'a Arc<Probes>,
    pub test: &'a Test,
    pub limit: Duration,
}

pub struct Found {
    pub recording: Recording,
    /// Why it may not be the suite's run after all.
    pub doubt: Option<String>,
}

/// How a run differs from the suite's.
#[derive(Debug, PartialEq, Eq)]
enum Unlike {
    Ending,
    Failure(Difference),
    /// Only under the probes.
    RanOutOf(Limit),
    /// It was cut off, so nothing is known of its end.
    Unfinished,
}

impl SameRun<'_> {
    /// Later JVMs for the test run it in the way that was found. The inner error says how every way differed.
    pub fn find(&self, task: Task) -> Result<Result<Found, String>> {
        let shares_the_machine = TURNS.has_suite_jvms();
        let mut found = self.try_each_way(task)?;
        if found.is_err() && shares_the_machine {
            self.wait_until(|| !TURNS.has_suite_jvms())?;
            found = self.try_each_way(task)?;
        }
        Ok(match found {
            Err(trouble) => self.try_the_build(task)?.ok_or(trouble),
            found => found,
        })
    }

    fn wait_until(&self, is_ready: impl Fn() -> bool) -> Result<()> {
        while !is_ready() {
            self.subject.toolchain.children.check()?;
            thread::sleep(Duration::from_millis(100));
        }
        Ok(())
    }

    fn try_the_build(&self, task: Task) -> Result<Option<Found>> {
        let Self { subject, test, .. } = *self;
        if !subject.has_build() || subject.has_build_failed.load(Ordering::Relaxed) {
            return Ok(None);
        }
        self.wait_until(|| subject.has_suite_ended())?;
        subject.set_way(&test.name, Way { before: Before::TheBuild, varies: false });
        let recording = self.recorder()?.record(task)?;
        let is_alike = unlike(failure_of(test), &recording.ending, &owner(&subject.probed)).is_none();
        subject.has_build_failed.store(!is_alike, Ordering::Relaxed);
        Ok(is_alike.then_some(Found { recording, doubt: None }))
    }

    fn try_each_way(&self, task: Task) -> Result<Result<Found, String>> {
        let (Self { subject, test, .. }, name) = (*self, &self.test.name);
        let (mut nearest, mut trouble) = (None, "it has not run".to_owned());
        for (before, count) in subject.ways_to_run(name) {
            subject.set_way(name, Way { before, varies: false });
            let mut recorder = self.recorder()?;
            let recording = recorder.record(task)?;
            let Some(unlike) = unlike(failure_of(test), &recording.ending, &owner(&subject.probed)) else {
                return Ok(Ok(Found { recording, doubt: None }));
            };
            let after = match before {
                Before::Nothing => String::new(),
                _ if count == 0 => ", even in its suite".to_owned(),
                _ => format!(", even after the {} before it", counted(count, "test")),
            };
            trouble = words(&unlike, &recording.ending, &after, &recorder);
            // The more that ran before it, the more is like the suite.
            if unlike == Unlike::Failure(Difference::Message)
                || unlike == Unlike::Unfinished && nearest.is_none()
            {
                nearest = Some((before, recording));
            }
        }
        let Some((before, recording)) = nearest else { return Ok(Err(trouble)) };
        subject.set_way(name, Way { before, varies: false });
        let doubt = match &recording.ending {
            TestEnding::Failed(failure) if self.varies(failure)? => {
                subject.set_way(name, Way { before, varies: true });
                format!(
                    "{name} fails with another message each time. The calls are those of a later run, which gave {}",
                    headline(failure)
                )
            }
            TestEnding::Failed(_) => return Ok(Err(trouble)),
            _ => {
                format!("{name} did not end while it was recorded, so its calls may not be those that failed")
            }
        };
        Ok(Ok(Found { recording, doubt: Some(doubt) }))
    }

    /// A message that differs between two runs that were made alike says nothing of how they were made.
    fn varies(&self, first: &Failure) -> Result<bool> {
        let TestEnding::Failed(second) = self.recorder()?.record(Task::default())?.ending else {
            return Ok(false);
        };
        Ok(difference(first, &second, &owner(&self.subject.probed)) == Some(Difference::Message))
    }

    fn recorder(&self) -> Result<Recorder> {
        Recorder::start(self.subject, Arc::clone(self.probes), &self.test.name, self.limit)
    }
}

impl TestEnding {
    /// Whether a later run ended as the suite's did. If not, its calls are not those that failed.
    pub fn is_like(&self, test: &Test, recorder: &Recorder) -> Result<(), String> {
        match unlike(failure_of(test), self, &owner(&recorder.probed)) {
            None | Some(Unlike::Unfinished) => Ok(()),
            Some(Unlike::Failure(Difference::Message)) if recorder.way.varies => Ok(()),
            Some(unlike) => Err(words(&unlike, self, "", recorder)),
        }
    }

    /// For another version of the program, whose lines and values are its own.
    pub fn has_the_exception_of(&self, test: &Test) -> bool {
        match self {
            Self::Failed(failure) => {
                let class = exception(failure_of(test));
                !class.contains('.') || class == exception(failure)
            }
            other => matches!(other, Self::Cut | Self::Exited),
        }
    }
}

/// Keeps the way that was found with the test's recorded run.
pub fn save_way(subject: &Subject, case: &Case, test: &str) -> Result<()> {
    let way = serde_json::to_vec(&subject.way(test))?;
    case.run_store().map_or(Ok(()), |store| store.put(vec![(WAY, test, way)]))
}

/// How a recorded test was run.
fn saved_way(case: &Case, test: &str) -> Way {
    let saved = case.run_store().and_then(|store| store.get(WAY, test).ok()?);
    saved.and_then(|way| serde_json::from_slice(&way).ok()).unwrap_or_default()
}

/// Such a test may pass on its own, whatever the program does.
pub fn needs_earlier_tests(case: &Case, test: &str) -> bool {
    saved_way(case, test).before != Before::Nothing
}

/// Has each recorded test run as it did then, also in a later collection or on an edited program.
pub fn recall_ways(subject: &Subject, case: &Case) {
    case.spectrum.runs.iter().for_each(|run| subject.set_way(&run.test, saved_way(case, &run.test)));
}

fn failure_of(test: &Test) -> &Failure {
    static UNKNOWN: Failure =
        Failure { message: String::new(), trace: String::new(), parameters: String::new() };
    test.failure.as_ref().unwrap_or(&UNKNOWN)
}

fn owner(probed: &ProbedProgram) -> impl Fn(&str) -> bool {
    |class| probed.class(&class.replace('.', "/")).is_some()
}

fn words(unlike: &Unlike, ending: &TestEnding, after: &str, recorder: &Recorder) -> String {
    let log = recorder.log();
    let log = log.display();
    let how = match (unlike, ending) {
        (Unlike::RanOutOf(limit), _) => {
            let lack = format!("{limit:?}").to_lowercase();
            return format!("it runs out of {lack} under fdg's probes, which is no fault of the test's");
        }
        (Unlike::Failure(Difference::Place), _) => "it fails at another place".to_owned(),
        (_, TestEnding::Failed(failure)) => format!("it fails in another way, with {}", headline(failure)),
        (_, TestEnding::Passed) => "it passes".to_owned(),
        (_, TestEnding::Cut) => "it does not end".to_owned(),
        (_, TestEnding::Exited) => "it calls System.exit".to_owned(),
        (_, TestEnding::NotRun) => return format!("fdg cannot run it again. See {log}"),
        (_, TestEnding::Lost) => return format!("its JVM ended or froze. See {log}"),
    };
    format!(
        "when it runs again{after}, {how}. It may depend on chance, on the build, or on what a run leaves behind"
    )
}

fn headline(failure: &Failure) -> String {
    format!("{:.120}", failure.message.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn unlike(first: &Failure, ending: &TestEnding, is_own: &dyn Fn(&str) -> bool) -> Option<Unlike> {
    let has_hung = first.message.starts_with("still running after");
    match ending {
        TestEnding::Failed(again) => {
            match ran_out_of(again).filter(|_| ran_out_of(first) != ran_out_of(again)) {
                // What never ends runs out of something.
                Some(limit) => (!has_hung).then_some(Unlike::RanOutOf(limit)),
                None => difference(first, again, is_own).map(Unlike::Failure),
            }
        }
        TestEnding::Cut => (!has_hung).then_some(Unlike::Unfinished),
        TestEnding::Exited if first.message == "called System.exit" => None,
        _ => Some(Unlike::Ending),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_must_end_as_the_suite_s_did_and_a_lack_under_probes_is_told_apart() {
        let failure = |message: &str| Failure { message: message.to_owned(), ..Failure::default() };
        let after = |first, ending| unlike(&failure(first), &ending, &|_| true);
        assert_eq!(after("still running after 5 s", TestEnding::Cut), None);
        assert_eq!(after("called System.exit", TestEnding::Exited), None);
        assert_eq!(after("E: 1", TestEnding::Exited), Some(Unlike::Ending));
        assert_eq!(after("E: 1", TestEnding::Cut), Some(Unlike::Unfinished));
        let overflow = || TestEnding::Failed(failure("java.lang.StackOverflowError"));
        assert_eq!(after("E: 1", overflow()), Some(Unlike::RanOutOf(Limit::Stack)));
        assert_eq!(after("java.lang.StackOverflowError", overflow()), None);
    }
}
