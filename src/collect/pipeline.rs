//! The stages of a collection, in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, anyhow};

use crate::case::Case;
use crate::collect::jvm::jdk::Jdk;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::control::{Control, Duty};
use crate::collect::live::reporter::{Reporter, counted};
use crate::collect::live::{Link, Request, Update};
use crate::collect::options::{Options, cache_folder, work_folder};
use crate::collect::os::digest::Digest;
use crate::collect::os::files::create_folder;
use crate::collect::os::locks::take_turn;
use crate::collect::program::overlays::Overlays;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::{Builder, Project};
use crate::collect::questions::intake::{Intake, Tally};
use crate::collect::questions::job::Generation;
use crate::collect::questions::subject::Subject;
use crate::collect::questions::{self, Generator};
use crate::collect::recheck;
use crate::collect::store::Store;
use crate::collect::suite::outcome;
use crate::collect::suite::runner::{Results, TestRunner};

/// Starts a collection on threads of its own. Dropping the link's `requests` stops it.
pub fn start(options: Options) -> Link {
    let (update_sender, updates) = tokio::sync::mpsc::unbounded_channel();
    let (requests, mut request_receiver) = tokio::sync::mpsc::unbounded_channel();
    let control = Arc::new(Control::default());
    let served = control.clone();
    thread::spawn(move || {
        while let Some(request) = request_receiver.blocking_recv() {
            served.serve(request);
        }
        served.serve(Request::Stop);
    });
    thread::spawn(move || {
        let collection = Collection { options, control, reporter: Reporter(update_sender) };
        // Whatever fails once its children have been killed is no news.
        if let Err(error) = collection.run()
            && collection.control.children.check().is_ok()
        {
            collection.reporter.send(Update::Failed(format!("{error:#}")));
        }
    });
    Link { updates, requests }
}

struct Collection {
    options: Options,
    control: Arc<Control>,
    reporter: Reporter,
}

impl Collection {
    fn run(&self) -> Result<()> {
        let Self { options, reporter, control } = self;
        let (jdk, work) = (Jdk::find()?, work_folder(&options.project, &options.plain)?);
        create_folder(&work)?;
        // Build tools report paths with their links resolved.
        let work = if cfg!(unix) { work.canonicalize()? } else { work };
        let stage = reporter.stage("Building");
        // Two collections of one project would build in the same folder.
        let waiting = || stage.show("waiting for another fdg that is working on this project");
        let _turn = take_turn(&work.join("lock"), &control.children, &waiting)?;
        let store = Store::open(&options.out, &work)?;
        store.clear_logs();

        let (children, logs, outputs) = (control.children.clone(), store.logs.clone(), store.outputs());
        let toolchain = &Toolchain { jdk, children, cache: cache_folder()?, logs };
        let builder =
            Builder { options, toolchain, reporter, stage: &stage, folder: &work, outputs: &outputs };
        thread::scope(|scope| {
            // At first use these take seconds, which the build can hide. A failure shows where they are needed.
            let nearby = self.generators().into_iter().map(|it| it.name).find(|&name| name == "nearby");
            scope.spawn(move || {
                ["standins"]
                    .into_iter()
                    .chain(nearby)
                    .try_for_each(|part| toolchain.helper(part, &[]).map(drop))
                    .ok()
            });
            self.collect(&builder, store)
        })
    }

    fn collect(&self, builder: &Builder, mut store: Store) -> Result<()> {
        let Self { options, reporter, control } = self;
        let (project, toolchain) = builder.build()?;
        let probed = Arc::new(ProbedProgram::read(
            &project.program_roots,
            &project.test_roots(),
            toolchain.jdk.version,
        )?);

        let environment = ["TZ", "LANG", "LC_ALL", "JAVA_TOOL_OPTIONS"].map(std::env::var_os);
        let tests_key = Digest::of((
            project.fingerprint(),
            &toolchain.jdk,
            &options.tests,
            options.test_timeout,
            environment,
        ));
        let candidates_key = self.candidates_key(&tests_key);
        let saved = (store.record.tests_key == tests_key && !options.fresh).then(|| store.load()).flatten();
        let case = match saved.filter(|case| case.spectrum.program == probed.program) {
            Some(case) => self.reuse(case, store.record.candidates_key == candidates_key, &mut store)?,
            None => self.run_tests(&project, &toolchain, &probed, &mut store, tests_key)?,
        };
        case.warnings.iter().for_each(|warning| reporter.warn(warning));
        let case = Arc::new(case);
        reporter.send(Update::Case(case.clone()));

        let overlays = Overlays::write(&probed, &builder.folder.join("probed"))?;
        let (suites, scratch) = (project.suites_failing_in(&case.spectrum), builder.folder.join("scratch"));
        let subject = Arc::new(Subject::new(&project, &suites, toolchain, probed, &overlays, scratch)?);
        let is_restored = store.record.candidates_key == candidates_key;
        let intake = Intake::new(case, store, subject.clone(), options.fixed.clone(), reporter.clone());
        if !is_restored {
            self.restore(&intake, candidates_key)?;
        }
        // In a folder of its own, so that the generators go on with the program as it was.
        let (stage, folder) = (reporter.stage("Rechecking"), builder.folder.join("recheck"));
        let rebuilder = Builder { stage: &stage, folder: &folder, ..*builder };
        self.generate(
            &Generation { subject: &subject, options, intake: &intake, control, reporter },
            &rebuilder,
        );
        Ok(())
    }

    fn generators(&self) -> Vec<Generator> {
        questions::generators(self.options.generators.as_deref())
    }

    fn candidates_key(&self, tests_key: &str) -> String {
        let mut digest = Digest::default();
        let names = Vec::from_iter(self.generators().iter().map(|it| it.name));
        digest.add((tests_key, names, self.options.seed));
        self.options.fixed.iter().for_each(|entry| _ = digest.add_stamps(entry));
        digest.finish()
    }

    fn reuse(&self, mut case: Case, with_candidates: bool, store: &mut Store) -> Result<Case> {
        let (tests, failed) =
            (counted(case.spectrum.tests.len(), "test"), case.spectrum.failing_tests().count());
        self.reporter.stage("Running tests").finish(format!("unchanged: {tests}, {failed} failed"));
        if !with_candidates {
            Arc::make_mut(&mut case.spectrum).candidates.clear();
            Arc::make_mut(&mut case.spectrum).runs.clear();
            case.scripts.clear();
            case.truth.labels.clear();
            store.record.candidates_key.clear();
            store.save(&case)?;
        }
        Ok(case)
    }

    fn run_tests(
        &self,
        project: &Project,
        toolchain: &Toolchain,
        probed: &Arc<ProbedProgram>,
        store: &mut Store,
        key: String,
    ) -> Result<Case> {
        let stage = self.reporter.stage("Running tests");
        stage.show("starting");
        let runner = TestRunner {
            toolchain,
            stage: &stage,
            log: "tests",
            timeout: self.options.test_timeout,
            patterns: &self.options.tests,
            probed,
        };
        let mut results = Results::default();
        let ran = runner.run(&project.suites, &mut results);
        stage.finish(results.summary());
        let mut case = match outcome::build(&results, project, probed, &self.options, &toolchain.log("tests"))
        {
            Ok(case) => case,
            Err(unusable) => return ran.and(Err(unusable)),
        };
        case.warnings.extend(probed.warnings());
        if ran.is_err() {
            case.warnings.push("the collection ended before every test had run".to_owned());
        }
        if self.options.fresh {
            store.forget();
        }
        store.record.tests_key = if ran.is_ok() { key } else { String::new() };
        store.record.candidates_key.clear();
        store.save(&case)?;
        if ran.is_err() {
            self.reporter.send(Update::Case(Arc::new(case.clone())));
        }
        ran.map(|()| case)
    }

    fn restore(&self, intake: &Intake, key: String) -> Result<()> {
        let (generators, mut tally) = (self.generators(), Tally::default());
        intake.restore(
            |file| file.seed == self.options.seed && generators.iter().any(|it| it.name == file.generator),
            key,
            &mut tally,
        )?;
        if !tally.is_empty() {
            self.reporter.stage("Earlier tests").finish(tally.summary());
        }
        Ok(())
    }

    /// Runs the generators side by side, and serves requests until told to stop.
    fn generate(&self, generation: &Generation, rebuilder: &Builder) {
        let Self { options, control, reporter } = self;
        let generators = self.generators();
        let failures = AtomicUsize::new(0);
        // With a person waiting, or another generator at work, there is still something to go on with.
        let is_fatal = |failed: usize| {
            !options.interactive && options.generators.is_some() && failed == generators.len()
        };
        thread::scope(|scope| {
            if !generators.is_empty() {
                // Whatever goes wrong here goes wrong again, and is reported, at the first batch.
                scope.spawn(|| generation.intake.warm_up().ok());
            }
            for &generator in &generators {
                control.begin_work();
                let failures = &failures;
                scope.spawn(move || {
                    // A generator that died without `end_work` would keep the collection waiting for ever.
                    let result = catch_unwind(AssertUnwindSafe(|| generation.run(generator)));
                    let result = result.unwrap_or_else(|_| Err(anyhow!("it stopped on a bug in fdg")));
                    if let (Err(error), Ok(())) = (result, control.children.check()) {
                        let failure = format!("{}: {error:#}", generator.title);
                        if is_fatal(failures.fetch_add(1, Ordering::Relaxed) + 1) {
                            reporter.send(Update::Failed(failure));
                            control.serve(Request::Stop);
                        } else {
                            reporter.warn(failure);
                        }
                    }
                    control.end_work();
                });
            }
            loop {
                match control.next_duty() {
                    Duty::TellIdle => reporter.send(Update::Idle),
                    Duty::Recheck(incorrect) => {
                        let rechecked = recheck::run(rebuilder, &generation.intake.case(), &incorrect);
                        reporter.send(Update::Rechecked(rechecked));
                    }
                    Duty::Stop => return,
                }
            }
        })
    }
}
