//! Questions about the calls inside a failing run. See docs/calls.md.
//!
//! A failing test is recorded twice, each time in a new JVM. The first run gives its tree of calls, `choice` picks
//! some, and the second gives their values.

mod choice;
mod origins;
mod own_steps;
mod question;
mod trail;
mod witness;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use self::choice::Suspicion;
use self::origins::Origins;
use self::question::Batch;
use self::witness::OldVersion;
use super::job::{Generator, Job};
use crate::case::run_store::Delivery;
use crate::collect::live::control::{Errand, Feedback};
use crate::collect::record::{
    Captured, Elsewhere, Found, Probes, Recorder, Recording, SameRun, Task, TestEnding, Version, limit_for,
    recall_ways, save_way,
};
use crate::plural::counted;
use crate::run::{CallNames, NodeId, Tree};
use crate::spectrum::{Outcome, Run, Test};

pub const GENERATOR: Generator = Generator {
    name: "calls",
    title: "Calls",
    summary: "Built in: asks about the calls inside the failing tests' runs",
    is_default: true,
    writes_tests: false,
    generate,
};

/// How many failing tests are recorded before any answer, and how many may be tried for that.
const TESTS_AT_FIRST: usize = 3;
const MOST_TRIED: usize = 8;

/// How many calls are recorded of the first test, of each other, and after an answer.
const FIRST_CALLS: usize = 450;
const OTHER_CALLS: usize = 200;
const CALLS_AFTER_ANSWER: usize = 40;

/// Past this many calls, a tree holds only ever rarer examples of each route.
const MOST_CALLS: usize = 12_000_000;
const MOST_ENDLESS_CALLS: usize = 200_000;
/// A tree up to this size is taken again with the values, which then need not match the first run's calls.
const SMALL_TREE: usize = 1_000_000;
/// A slower test is not run once more for its objects' own words.
const QUICK_RUN: Duration = Duration::from_secs(5);

fn generate(job: &Job) -> Result<()> {
    let probes = Arc::new(Probes::new(job.subject));
    let mut calls = Calls {
        job,
        origins: Origins::new(job, Arc::clone(&probes)),
        probes,
        names: CallNames::new(&job.subject.probed.program),
        fixed: None,
        old_version: OldVersion::new(job),
        tried: HashSet::new(),
        wanted: HashMap::new(),
        deadline: job.deadline,
    };
    recall_ways(job.subject, &job.case());
    if !job.options().fixed.is_empty() {
        let fixed = calls.fixed.insert(Version::new(job.subject, &job.options().fixed, "--fixed")?);
        fixed.limit.iter().for_each(|limit| job.warn(limit));
    }
    calls.record_first()?;
    calls.old_version.catch_up(&Feedback::default());
    calls.origins.catch_up()?;
    while let Some(errand) = job.next_errand() {
        match errand {
            Errand::Answered(answers) => {
                if let Err(error) = own_steps::deliver(job, &answers) {
                    job.warn(format!("The steps of the call that was found are not asked about: {error:#}."));
                }
                calls.record_more(&answers)?;
                calls.old_version.catch_up(&answers);
            }
            Errand::Record(names) => {
                let refusal = calls.record_named(&names).unwrap_or_else(|error| Err(format!("{error:#}")));
                job.tell_recorded(names, refusal.err());
            }
        }
        calls.origins.catch_up()?;
    }
    Ok(())
}

struct Calls<'a> {
    job: &'a Job<'a>,
    probes: Arc<Probes>,
    names: CallNames,
    fixed: Option<Version>,
    old_version: OldVersion<'a>,
    origins: Origins<'a>,
    /// It moves on by the time that the fixed version takes, which must not decide what is asked.
    deadline: Instant,
    /// The tests that have been recorded, or cannot be.
    tried: HashSet<String>,
    /// By test: the calls that this collection has asked a JVM for.
    wanted: HashMap<String, HashSet<NodeId>>,
}

const NOT_ASKED: &str = "are not asked about";

/// The error says why a test gave no question.
type Refusal = Result<(), String>;

/// Whether the test failed in a loop or a recursion that has no end.
fn never_ends(test: &Test) -> bool {
    let message =
        test.failure.as_ref().and_then(|failure| failure.message.lines().next()).unwrap_or_default();
    ["still running after", "StackOverflowError", "timed out", "TimeoutException"]
        .iter()
        .any(|sign| message.contains(sign))
}

impl Calls<'_> {
    fn record_first(&mut self) -> Result<()> {
        let case = self.job.case();
        self.tried.extend(case.spectrum.runs.iter().map(|run| run.test.clone()));
        // Those tests are tried again.
        self.job.withdraw_warnings(NOT_ASKED)?;
        let mut troubles = Vec::new();
        // What the first collection left out, it had reason to.
        while !self.job.options().is_resumed {
            let spectrum = Arc::clone(&self.job.case().spectrum);
            let recorded = spectrum.runs.len();
            let is_late = Instant::now() >= self.deadline && recorded > 0;
            if recorded >= TESTS_AT_FIRST || self.tried.len() >= MOST_TRIED || is_late {
                break;
            }
            let suspicion = Suspicion::new(&spectrum, &Feedback::default());
            let Some((test, _)) = suspicion.next_test(&self.tried) else { break };
            let most = if recorded == 0 { FIRST_CALLS } else { OTHER_CALLS };
            troubles.extend(self.record(test, &suspicion, most)?.err());
        }
        if let Some(first) = troubles.first() {
            let others = match troubles.len() - 1 {
                0 => String::new(),
                count => format!(" Nor are those of {count} more."),
            };
            self.job.warn_in_case(format!("{first}.{others}"))?;
        }
        Ok(())
    }

    /// Turns to a test that was not recorded if the suspicion now lies there, and otherwise looks closer at one that was.
    fn record_more(&mut self, answers: &Feedback) -> Result<()> {
        let spectrum = Arc::clone(&self.job.case().spectrum);
        let suspicion = Suspicion::new(&spectrum, answers);
        let (test, most) = match suspicion.next_test(&self.tried) {
            Some((test, unrecorded)) if unrecorded > choice::WORTH_RECORDING => (test, OTHER_CALLS),
            _ => match suspicion.likeliest_recorded_test() {
                Some(test) => (test, CALLS_AFTER_ANSWER),
                None => return Ok(()),
            },
        };
        if let Err(trouble) = self.record(test, &suspicion, most)? {
            self.job.warn_in_case(format!("{trouble}."))?;
        }
        Ok(())
    }

    fn record(&mut self, test: &Test, suspicion: &Suspicion, most: usize) -> Result<Refusal> {
        let (case, name) = (self.job.case(), &test.name);
        self.tried.insert(name.clone());
        self.job.progress(0, None, format!("recording {name}"));
        let recorded = match case.tree(name)? {
            None => self.record_run(test, suspicion, most)?,
            Some(tree) => {
                let wanted = self.wanted.entry(name.clone()).or_default();
                wanted.extend(
                    (0..case.questions.len())
                        .filter_map(|id| case.call(id).filter(|it| it.test == *name)?.node),
                );
                let nodes = suspicion.choose(&tree, wanted, most, false, never_ends(test));
                wanted.extend(&nodes);
                self.record_calls(test, tree, &nodes, &HashSet::new())?
            }
        };
        Ok(recorded.map_err(|why| format!("The calls of {name} {NOT_ASKED}: {why}")))
    }

    /// Makes a question of each of these calls of a recorded run. The error says why one could not be had.
    fn record_named(&mut self, names: &[String]) -> Result<Refusal> {
        let case = self.job.case();
        for test in case.spectrum.tests.iter().filter(|test| names.contains(&test.name)) {
            if test.outcome == Outcome::Pass {
                self.origins.follow_passing(test)?;
                continue;
            }
            let suspicion = Suspicion::new(&case.spectrum, &Feedback::default());
            if case.tree(&test.name)?.is_none()
                && let Err(why) = self.record(test, &suspicion, OTHER_CALLS)?
            {
                return Ok(Err(why));
            }
        }
        let names = Vec::from_iter(
            names
                .iter()
                .filter(|name| case.spectrum.tests.iter().all(|test| test.name != **name))
                .filter(|name| case.spectrum.candidates.iter().all(|it| it.name != **name)),
        );
        for test in case.spectrum.failing_tests() {
            let Some(tree) = case.tree(&test.name)? else { continue };
            let nodes =
                Vec::from_iter(names.iter().filter_map(|name| self.names.find(&test.name, &tree, name)));
            if let Err(why) = self.record_calls(test, tree, &nodes, &nodes.iter().copied().collect())? {
                return Ok(Err(why));
            }
        }
        let case = self.job.case();
        Ok(match names.iter().find(|name| case.spectrum.candidates.iter().all(|it| it.name != ***name)) {
            Some(name) => {
                Err(format!("{name} did not end, or did not recur in the same way when its test ran again"))
            }
            None => Ok(()),
        })
    }

    fn recorder(&self, test: &Test) -> Result<Recorder> {
        Recorder::start(self.job.subject, Arc::clone(&self.probes), &test.name, self.limit(test))
    }

    fn limit(&self, test: &Test) -> Duration {
        limit_for(test, self.job.options().test_timeout)
    }

    /// A test's first recording.
    fn record_run(&mut self, test: &Test, suspicion: &Suspicion, most: usize) -> Result<Refusal> {
        let (job, name, never_ends) = (self.job, &test.name, never_ends(test));
        // The second JVM starts meanwhile.
        let (way, mut recorder) = (job.subject.way(name), self.recorder(test)?);
        let most_calls = if never_ends { MOST_ENDLESS_CALLS } else { MOST_CALLS };
        let same_run = SameRun { subject: job.subject, probes: &self.probes, test, limit: self.limit(test) };
        let Found { recording: survey, doubt } =
            match same_run.find(Task { tree: most_calls, ..Task::default() })? {
                Ok(found) => found,
                Err(why) => return Ok(Err(why)),
            };
        doubt.map_or(Ok(()), |doubt| job.warn_in_case(format!("{doubt}.")))?;
        if job.subject.way(name) != way {
            recorder = self.recorder(test)?;
        }
        let is_cut = survey.ending == TestEnding::Cut;
        if is_cut {
            job.warn(format!(
                "Only the calls that {name} makes in its first {} s are asked about.",
                self.limit(test).as_secs()
            ));
        } else if survey.tree.left_out() > 0 && !never_ends {
            job.warn(format!(
                "{name} makes too many calls to keep. After the first {MOST_CALLS}, {} are left out.",
                survey.tree.left_out()
            ));
        }

        let mut nodes = suspicion.choose(&survey.tree, &HashSet::new(), most, true, never_ends || is_cut);
        // An earlier collection recorded these, and they may have been answered since.
        let earlier = job.done_beneath(&format!("{name}/")).into_iter().map(|call| format!("{name}/{call}"));
        nodes.extend(
            earlier
                .chain(job.worded_calls().names())
                .filter_map(|it| self.names.find(name, &survey.tree, &it)),
        );
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.is_empty() {
            return Ok(Err("it calls no method that anybody wrote, or none that ends".to_owned()));
        }
        let is_small = survey.tree.nodes().len() <= SMALL_TREE;
        let task =
            Task { tree: if is_small { most_calls } else { 0 }, phases: &survey.phases, ..Task::default() };
        let recording = match capture(&mut recorder, test, &survey.tree, &nodes, task)? {
            Ok(recording) => recording,
            Err(why) => return Ok(Err(why)),
        };
        let (tree, calls) = if is_small {
            (
                recording.tree,
                recording.calls.into_iter().filter_map(|call| Some((call.node?, call))).collect(),
            )
        } else {
            let calls = repeats(&recording, &survey.tree, &nodes);
            (survey.tree, calls)
        };
        let mut batch =
            Batch::new(test, Arc::new(tree), calls, &recording.secrets, &self.names, &self.probes);
        self.wanted.insert(name.clone(), batch.captured().into_iter().map(|(node, _)| node).collect());
        self.origins.secrets.add_all(&recording.secrets);
        let run = batch.run(recording.totals, &self.probes);
        batch.keep_questions(&job.worded_calls(), &HashSet::new());
        if batch.calls.is_empty() {
            return Ok(Err("none of them returned".to_owned()));
        }
        let is_unnamed = |call: &Captured| call.values.signature.parameters.iter().any(String::is_empty);
        let with_parameters =
            || batch.calls.iter().map(|it| &it.0).filter(|it| !it.values.arguments.is_empty());
        if with_parameters().next().is_some() && with_parameters().all(is_unnamed) {
            job.warn_in_case("The classes do not name their parameters, so a secret that is only a parameter is not masked. Compile with -g or -parameters.".to_owned())?;
        }
        drop(recorder);
        self.deliver(batch, Some(run))?;
        save_way(job.subject, &job.case(), name).map(Ok)
    }

    /// More calls of a recorded run.
    fn record_calls(
        &mut self,
        test: &Test,
        tree: Arc<Tree>,
        nodes: &[NodeId],
        named: &HashSet<NodeId>,
    ) -> Result<Refusal> {
        if nodes.is_empty() {
            return Ok(Ok(()));
        }
        let recording = match capture(&mut self.recorder(test)?, test, &tree, nodes, Task::default())? {
            Ok(recording) => recording,
            Err(why) => return Ok(Err(why)),
        };
        self.origins.secrets.add_all(&recording.secrets);
        let calls = repeats(&recording, &tree, nodes);
        let mut batch = Batch::new(test, tree, calls, &recording.secrets, &self.names, &self.probes);
        batch.keep_questions(&self.job.worded_calls(), named);
        self.job.mark_all_done(batch.calls.iter().map(|(_, new)| new.name.as_str()));
        self.deliver(batch, None).map(Ok)
    }

    fn deliver(&mut self, mut batch: Batch, run: Option<Run>) -> Result<()> {
        self.add_truth(&mut batch)?;
        self.old_version.note(&batch);
        self.origins.add_slices(&batch.test.name, &batch.tree, batch.calls.iter_mut().map(|(_, new)| new));
        let tree = run.is_some().then_some(batch.tree);
        self.job.deliver_calls(Delivery {
            run,
            tree,
            calls: batch.calls.into_iter().map(|(_, new)| new).collect(),
            steps: Vec::new(),
        })?;
        self.probes.take_warnings().into_iter().for_each(|warning| self.job.warn(warning));
        Ok(())
    }

    fn add_truth(&mut self, batch: &mut Batch) -> Result<()> {
        let (job, Some(fixed)) = (self.job, &self.fixed) else { return Ok(()) };
        let (name, began) = (&batch.test.name, Instant::now());
        job.progress(0, None, format!("trying each call of {name} on the fixed version"));
        let results =
            fixed.try_calls(job.subject, name, self.limit(&batch.test), &batch.tree, &batch.captured())?;
        self.deadline += began.elapsed();
        let unknown = results.iter().filter(|it| matches!(it, Elsewhere::Unknown)).count();
        if unknown > 0 {
            let calls = counted(unknown, "call");
            job.warn(format!("--fixed gives no truth for {calls} of {name}, which did not recur or shared the run with other threads."));
        }
        for ((_, new), result) in batch.calls.iter_mut().zip(results) {
            match result {
                Elsewhere::TheSame => new.is_correct = Some(true),
                Elsewhere::Otherwise(other, paths) => {
                    let piece = other.and_then(|other| new.values.wrong_piece(&other));
                    let piece = piece.filter(|_| paths.iter().any(|path| path == "result"));
                    let wrong = new.call.values.iter().filter(|row| paths.iter().any(|path| row.holds(path)));
                    (new.is_correct, new.wrong_values) =
                        (Some(false), piece.into_iter().chain(wrong.map(|row| row.path.clone())).collect());
                }
                Elsewhere::Unknown => {}
            }
        }
        Ok(())
    }
}

/// The values of these calls. The inner error says how this run of the test differed from the suite's.
fn capture(
    recorder: &mut Recorder,
    test: &Test,
    tree: &Tree,
    nodes: &[NodeId],
    task: Task,
) -> Result<Result<Recording, String>> {
    let (calls, began) = (Vec::from_iter(nodes.iter().flat_map(|&node| tree.ids(node))), Instant::now());
    let mut recording = recorder.record(Task { calls: &calls, ..task })?;
    if let Err(why) = recording.ending.is_like(test, recorder) {
        return Ok(Err(why));
    }
    let may_print_better = |id: &_| recording.find(*id).is_some_and(|call| call.values.may_print_better());
    let calls = Vec::from_iter(calls.into_iter().filter(may_print_better));
    if !calls.is_empty()
        && began.elapsed() < QUICK_RUN
        && matches!(recording.ending, TestEnding::Failed(_))
        && !never_ends(test)
    {
        let printed = recorder.record(Task { calls: &calls, prints: true, ..Task::default() })?;
        if printed.ending.is_like(test, recorder).is_ok() {
            recording.take_printed(&printed);
        }
    }
    Ok(Ok(recording))
}

fn repeats(recording: &Recording, tree: &Tree, nodes: &[NodeId]) -> Vec<(NodeId, Captured)> {
    nodes.iter().filter_map(|&node| Some((node, recording.repeat_of(tree, node)?.1.clone()))).collect()
}
