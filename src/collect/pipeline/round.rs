//! One version of the project, from its tests to the last answer, or to an edit that still fails.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::thread;

use anyhow::{Result, ensure};

use super::changes;
use super::early::Early;
use super::generators::{self, candidates_key};
use super::measure::{self, LastRun, Measured, State};
use crate::case::Case;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::kept::Kept;
use crate::collect::live::Update;
use crate::collect::live::control::{Busy, Control, Duty};
use crate::collect::os::digest::Digest;
use crate::collect::program::overlays::Overlays;
use crate::collect::project::failure::BuildFailure;
use crate::collect::project::{Build, Builder};
use crate::collect::questions::intake::Intake;
use crate::collect::questions::job::Generation;
use crate::collect::questions::subject::Subject;
use crate::collect::recheck::{self, Before, Snapshot};
use crate::collect::since;
use crate::collect::store::Store;
use crate::collect::suite::likeness;

pub enum Next {
    Stop,
    /// The project was edited, and these tests fail.
    Round(BTreeSet<String>),
    /// The suite has other failing tests, modules or classes than the generators were given.
    Generation(Box<Measured>),
}

struct Round<'a> {
    builder: &'a Builder<'a>,
    build: &'a Build,
    control: &'a Control,
    /// The project's files as the build read them, from a thread of its own.
    snapshot: &'a OnceLock<Snapshot>,
    is_first: bool,
    /// From the thread that runs the tests: provisional cases, and then the final one.
    news: Receiver<Result<Measured>>,
    /// Held until the final case has been taken in.
    suite: Cell<Option<Busy<'a>>>,
}

/// `failing_now` is `None` in a collection's first round.
pub fn run(builder: &Builder, control: &Control, failing_now: Option<BTreeSet<String>>) -> Result<Next> {
    let (options, snapshot) = (builder.options, &OnceLock::new());
    let build = &builder.prepare()?;
    let last = LastRun::load(builder);
    let store = Store::open(&options.out, builder.folder)?;
    let reused = last.as_ref().and_then(|last| measure::reuse(builder, build, &store, last));
    ensure!(
        reused.is_some() || !options.is_resumed,
        "no more calls are recorded, as they might come from another version: the project, its JDK or its \
         environment has changed since the case was collected, or that collection did not finish. Collect it again"
    );
    let toolchain = &Toolchain { children: control.children.branch(), ..builder.toolchain.clone() };
    let is_first = failing_now.is_none();
    let (post, news) = mpsc::channel();
    let checkpoint = store.checkpoint();
    let store = &store;
    let next = thread::scope(|scope| {
        scope.spawn(move || {
            let earlier = Before::load(store).ok().flatten().unwrap_or_default();
            snapshot.get_or_init(|| Snapshot::take(builder, build, &earlier.snapshot));
        });
        scope.spawn(move || {
            let builder = &Builder { toolchain, ..*builder };
            let tell = |news| {
                post.send(news).ok();
                control.tell_news();
            };
            let failed = failing_now
                .or(last.as_ref().map(|last| last.launches.tests.keys().cloned().collect()))
                .unwrap_or_default();
            let announce = |provisional| tell(Ok(provisional));
            tell(match reused {
                Some(reused) => Ok(reused),
                None if options.interactive && !generators::chosen(options).is_empty() => {
                    let mut early = Early::new(builder, build, failed, &announce);
                    last.iter()
                        .filter(|_| !options.fresh)
                        .for_each(|last| early.start_before_the_build(last));
                    measure::run_tests(builder, build, &mut early)
                }
                None => measure::run_tests(builder, build, &mut ()),
            });
        });
        let round = Round {
            builder,
            build,
            control,
            snapshot,
            is_first,
            news,
            suite: Cell::new(Some(Busy::new(control))),
        };
        let next = round.serve(is_first && options.fresh);
        toolchain.children.stop();
        next
    });
    // A provisional case may have come before the build did.
    if next.as_ref().is_err_and(|error| error.is::<BuildFailure>()) {
        checkpoint.restore()?;
    }
    next
}

impl Round<'_> {
    fn serve(&self, mut forgets: bool) -> Result<Next> {
        let mut measured = self.news.recv()??;
        loop {
            match self.generate(measured, std::mem::take(&mut forgets))? {
                Next::Generation(next) => measured = *next,
                other => return Ok(other),
            }
        }
    }

    fn generate(&self, mut measured: Measured, forgets: bool) -> Result<Next> {
        let Builder { options, reporter, folder, .. } = *self.builder;
        let mut store = Store::open(&options.out, folder)?;
        if forgets {
            store.forget();
        }
        let has_candidates = options.is_resumed || self.save(&mut measured, &mut store)?;
        if !options.is_resumed
            && let Err(error) = Kept::new(options, &measured.case).save()
        {
            reporter.warn(format!("later commands cannot add to this case or check a fix: {error:#}"));
        }
        let case = Arc::new(measured.case.clone());
        if let State::Provisional = measured.state {
            reporter.send(Update::Provisional(true));
        }
        reporter.send(Update::Case(case.clone()));
        match measured.state {
            State::Interrupted(error) => return Err(error),
            State::Provisional => {}
            _ => self.conclude(&case),
        }
        if generators::chosen(options).is_empty() {
            return self.attend(measured, None);
        }

        let key = candidates_key(options, &store.record.tests_key);
        let subject = Arc::new(self.subject(&measured)?);
        if !matches!(measured.state, State::Provisional) {
            subject.take_whole_suite(&measured.launches);
        }
        let intake = Intake::new(case, store, subject.clone(), options.fixed.clone(), reporter.clone());
        let generation = Generation {
            subject: &subject,
            options,
            intake: &intake,
            control: self.control,
            reporter,
            writers_turn: OnceLock::new(),
        };
        generators::run_during(&generation, (!has_candidates).then_some(key), || {
            self.attend(measured, Some((&intake, &subject)))
        })
    }

    /// Says whether the case has the candidates that earlier runs made for it.
    fn save(&self, measured: &mut Measured, store: &mut Store) -> Result<bool> {
        let Measured { case, state, .. } = measured;
        let has_candidates = matches!(state, State::Reused)
            && store.record.candidates_key == candidates_key(self.builder.options, &store.record.tests_key);
        changes::mark(self.builder, case, has_candidates);
        match state {
            State::Reused if has_candidates => {
                return if case.spectrum.changes.is_some() {
                    store.save(case).map(|()| true)
                } else {
                    Ok(true)
                };
            }
            State::Reused => {
                Arc::make_mut(&mut case.spectrum).candidates.clear();
                Arc::make_mut(&mut case.spectrum).runs.clear();
                case.questions.clear();
                case.truth.labels.clear();
            }
            State::Complete { key } => store.record.tests_key = key.clone(),
            State::Provisional | State::Interrupted(_) => store.record.tests_key.clear(),
        }
        if !matches!(state, State::Reused) {
            Before::discard(store)?;
        }
        store.record.candidates_key.clear();
        store.save(case).map(|()| false)
    }

    /// The case is worth having without it.
    fn keep_baseline(&self, measured: &Measured) {
        let roots =
            if matches!(measured.state, State::Provisional) { &[][..] } else { &measured.probed.roots };
        let is_reused = matches!(measured.state, State::Reused);
        if let Err(error) =
            Before::keep(self.builder, self.snapshot.wait(), &measured.launches, roots, is_reused)
        {
            self.builder.reporter.warn(format!("a fix cannot be checked: {error:#}"));
        }
    }

    fn conclude(&self, case: &Case) {
        self.suite.take();
        self.builder.reporter.send(Update::Provisional(false));
        if self.builder.options.is_resumed {
            return;
        }
        case.warnings.iter().for_each(|warning| self.builder.reporter.warn(warning));
        if self.is_first && self.builder.options.since.is_none() {
            since::suggestion(case).into_iter().for_each(|hint| self.builder.reporter.warn(hint));
        }
    }

    fn subject(&self, measured: &Measured) -> Result<Subject> {
        let Measured { case, probed, launches, .. } = measured;
        let toolchain =
            &Toolchain { children: self.control.children.branch(), ..self.builder.toolchain.clone() };
        let builder = Builder { toolchain, ..*self.builder };
        let overlays = Overlays::write(probed, &builder.folder.join("probed"))?;
        let mut digest = Digest::default();
        probed.classes().iter().for_each(|class| _ = digest.add_bytes(&class.bytes));
        let fingerprint = digest.add((measure::inputs(&builder, self.build), failing(case))).finish();
        Subject::new(&builder, self.build, launches, probed.clone(), &overlays, fingerprint)
    }

    /// Serves requests, and takes in the suite's progress.
    fn attend(&self, mut measured: Measured, generation: Option<(&Intake, &Subject)>) -> Result<Next> {
        let Builder { options, reporter, .. } = *self.builder;
        self.keep_baseline(&measured);
        loop {
            match self.control.next_duty() {
                Duty::Stop => return Ok(Next::Stop),
                Duty::TellIdle => {
                    reporter.send(Update::Idle);
                    if !options.interactive {
                        return Ok(Next::Stop);
                    }
                }
                Duty::Recheck(request) => {
                    let case = generation.map_or_else(|| Arc::new(measured.case.clone()), |it| it.0.case());
                    let rechecked = recheck::run(self.builder, &case, &request);
                    let failing_now = rechecked
                        .as_ref()
                        .ok()
                        .filter(|it| it.goes_on)
                        .map(|it| it.failing().cloned().collect());
                    reporter.send(Update::Rechecked(rechecked));
                    if let Some(failing_now) = failing_now {
                        return Ok(Next::Round(failing_now));
                    }
                }
                Duty::Refuse(names) => {
                    let refusal = Some(
                        "this collection records no calls. See its warnings, and --generator".to_owned(),
                    );
                    reporter.send(Update::Recorded { names, refusal });
                }
                Duty::News => {
                    let (Some(news), Some((intake, subject))) =
                        (self.news.try_iter().last().transpose()?, generation)
                    else {
                        continue;
                    };
                    let is_same_subject = news.probed.program == measured.probed.program
                        && news.probed.includes(&measured.probed)
                        && failing(&news.case) == failing(&measured.case)
                        && fails_alike(&measured, &news);
                    match &news.state {
                        // The generators keep what they started with until the suite ends.
                        State::Provisional if Arc::ptr_eq(&news.probed, &measured.probed) => {
                            intake.replace_tests(&news.case, String::new(), String::new())?
                        }
                        State::Complete { key } if is_same_subject => {
                            subject.take_whole_suite(&news.launches);
                            intake.replace_tests(&news.case, key.clone(), candidates_key(options, key))?;
                            self.keep_baseline(&news);
                            self.conclude(&news.case);
                            measured = news;
                        }
                        State::Interrupted(_) => return Ok(Next::Stop),
                        _ => return Ok(Next::Generation(Box::new(news))),
                    }
                }
            }
        }
    }
}

fn failing(case: &Case) -> BTreeSet<&str> {
    case.spectrum.failing_tests().map(|test| test.name.as_str()).collect()
}

/// A test that ran early may fail otherwise in the build, and its questions are then about another run.
fn fails_alike(early: &Measured, later: &Measured) -> bool {
    let is_ours = |class: &str| later.probed.class(&class.replace('.', "/")).is_some();
    later.case.spectrum.failing_tests().all(|test| {
        let before = early.case.spectrum.failing_tests().find(|it| it.name == test.name);
        let failures = before.and_then(|it| it.failure.as_ref()).zip(test.failure.as_ref());
        failures.is_none_or(|(before, now)| likeness::difference(before, now, &is_ours).is_none())
    })
}
