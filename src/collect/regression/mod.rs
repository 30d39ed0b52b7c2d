//! Once the failing tests pass: a test for each answered call, which is tried on the program before and after the fix.
//!
//! The `history` of the call is recorded on the fixed program. Each `attempt` writes it, or one of its callers, as a
//! `script` with its `values`. A `trial` finds what the fix changed there, and runs the finished test.
//! A `generated` test is only ported to the project's framework, and tried.

mod attempt;
mod generated;
mod history;
mod script;
mod trial;
mod values;

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use self::attempt::Attempt;
use self::history::{History, SetUp};
use self::script::Written;
use self::trial::{DOES_NOT_COMPILE, End, Trial, Version, qualified};
use crate::case::Case;
use crate::collect::live::RecheckRequest;
use crate::collect::program::roots::Root;
use crate::collect::questions::subject::Subject;
use crate::collect::record::Probes;
use crate::collect::suite::runs::class_of;
use crate::java::{Framework, Tried, TriedTest, short_name};
use crate::run::NodeId;

/// No attempt begins after this, as the verdict waits for them.
const TIME: Duration = Duration::from_secs(90);
const OUT_OF_TIME: &str = "the time for trying tests ran out";

/// One for each answer about a recorded call or a generated test. Whatever goes wrong here is no reason to withhold
/// the verdict.
pub fn write(
    subject: &Subject,
    old_classes: &[PathBuf],
    case: &Case,
    request: &RecheckRequest,
) -> Vec<Tried> {
    let incorrect = request.incorrect.iter().map(|(name, expected)| (name, true, expected.clone()));
    let mut scripts = Vec::new();
    let mut by_test: Vec<(&str, Vec<(_, Tried)>)> = Vec::new();
    for (name, is_incorrect, expected) in
        incorrect.chain(request.correct.iter().map(|name| (name, false, None)))
    {
        let Some(id) = case.spectrum.candidates.iter().position(|it| it.name == *name) else { continue };
        let tried = Tried { answer: name.clone(), is_incorrect, expected, test: Err(OUT_OF_TIME.to_owned()) };
        if let Some(script) = case.script(id) {
            scripts.push((script, tried));
            continue;
        }
        let Some((call, node)) = case.call(id).and_then(|call| Some((call, call.node?))) else { continue };
        let answer = ((node, id), tried);
        match by_test.iter_mut().find(|it| it.0 == call.test) {
            Some((_, answers)) => answers.push(answer),
            None => by_test.push((&call.test, vec![answer])),
        }
    }
    let (probes, deadline) = (Arc::new(Probes::new(subject)), Instant::now() + TIME);
    let mut trial = Trial::new(subject, old_classes);
    for (test, answers) in by_test.iter_mut().take_while(|_| Instant::now() < deadline) {
        let mut try_all = || {
            let answered = Vec::from_iter(answers.iter().map(|it| it.0));
            trial.compiler()?;
            let history = &History::record(subject, &probes, case, test, &answered)?;
            let framework = framework_of(subject, class_of(test));
            let mut writer =
                Writer { case, probes: &probes, history, test, framework, deadline, trial: &mut trial };
            for ((node, _), tried) in answers.iter_mut() {
                tried.test = writer.test_for(*node, tried.is_incorrect)?;
            }
            anyhow::Ok(())
        };
        if let Err(error) = try_all() {
            let untried =
                answers.iter_mut().filter(|it| it.1.test.as_ref().is_err_and(|why| why == OUT_OF_TIME));
            untried.for_each(|it| it.1.test = Err(format!("{error:#}")));
        }
    }
    let failing = case.spectrum.failing_tests().next().map_or("", |test| class_of(&test.name));
    let framework = LazyCell::new(|| framework_of(subject, failing));
    for (script, tried) in scripts.iter_mut().take_while(|_| Instant::now() < deadline) {
        let test = generated::try_test(&mut trial, *framework, script, tried);
        tried.test = test.unwrap_or_else(|error| Err(format!("{error:#}")));
    }
    by_test.into_iter().flat_map(|it| it.1).map(|it| it.1).chain(scripts.into_iter().map(|it| it.1)).collect()
}

struct Writer<'a, 't> {
    case: &'a Case,
    probes: &'a Probes,
    history: &'a History,
    test: &'a str,
    framework: Framework,
    deadline: Instant,
    trial: &'a mut Trial<'t>,
}

impl Writer<'_, '_> {
    /// The first attempt that works, or what was wrong with the last that could be written.
    fn test_for(&mut self, node: NodeId, is_incorrect: bool) -> Result<Written<TriedTest>> {
        let Self { history, probes, .. } = *self;
        let (mut attempts, mut why) = (Vec::<Attempt>::new(), None);
        // That a call is right says nothing of its callers.
        for level in if is_incorrect { history::levels(&history.tree, node) } else { vec![node] } {
            let class = &self.case.spectrum.program.method(history.tree.method(level)).class;
            for set_up in [SetUp::Changing, SetUp::Everything, SetUp::Making] {
                for package in [package_of(class), package_of(class_of(self.test))] {
                    match Attempt::write(history, probes, level, package, set_up) {
                        Ok(attempt) if attempts.iter().any(|it| it.is_like(&attempt)) => {}
                        Ok(attempt) => attempts.push(attempt),
                        Err(reason) => _ = why.get_or_insert((level, reason)),
                    }
                }
            }
        }
        let class = |(at, attempt): (usize, &Attempt)| {
            let name = format!("FdgAttempt{at}");
            (qualified(attempt.package, &name), attempt.class(&name))
        };
        let classes = Vec::from_iter(attempts.iter().enumerate().map(class));
        let (folder, compiled) = self.trial.compile(&classes)?;
        let mut reasons = BTreeMap::from_iter(why);
        for (at, attempt) in attempts.iter().enumerate() {
            let reason = if !compiled.contains(&at) {
                DOES_NOT_COMPILE.to_owned()
            } else if Instant::now() > self.deadline {
                OUT_OF_TIME.to_owned()
            } else {
                match self.finish(attempt, &folder, &classes[at].0, node, is_incorrect)? {
                    Ok(test) => return Ok(Ok(test)),
                    Err(reason) => reason,
                }
            };
            reasons.entry(attempt.node).or_insert(reason);
        }
        let own = reasons.remove(&node).unwrap_or_default();
        Ok(Err(match reasons.last_key_value() {
            Some((&caller, reason)) => {
                format!("{own}. Nor will its caller {} do, as {reason}", self.name(caller))
            }
            None => own,
        }))
    }

    fn finish(
        &mut self,
        attempt: &Attempt,
        folder: &Path,
        class: &str,
        answered: NodeId,
        is_incorrect: bool,
    ) -> Result<Written<TriedTest>> {
        let mut run = |version| self.trial.run(folder, class, "run", version);
        let fixed = run(Version::Fixed)?;
        let old = (is_incorrect || attempt.call.is_old).then(|| run(Version::Old)).transpose()?;
        let recorded_on = old.as_ref().filter(|_| attempt.call.is_old).unwrap_or(&fixed);
        if !attempt.is_faithful(recorded_on) || matches!(fixed.end, End::Lost | End::Unfit) {
            return Ok(Err("it does something else outside the failing test".to_owned()));
        }
        let test = match attempt.body([&fixed, &run(Version::Fixed)?], old.as_ref().filter(|_| is_incorrect))
        {
            Ok(body) => self.test(attempt, body, answered, is_incorrect),
            Err(reason) => return Ok(Err(reason)),
        };
        self.trial.check(test, is_incorrect)
    }

    fn name(&self, node: NodeId) -> String {
        short_name(self.case.spectrum.program.method(self.history.tree.method(node)))
    }

    fn test(&self, attempt: &Attempt, body: Vec<String>, answered: NodeId, is_incorrect: bool) -> TriedTest {
        let word = |name: &str| {
            String::from_iter(name.chars().filter(|it| it.is_ascii_alphanumeric() || *it == '_'))
        };
        let method = &attempt.call.values.signature;
        let outermost =
            method.class.split('$').next().and_then(|it| it.rsplit('.').next()).unwrap_or_default();
        let verb = if method.name == "<init>" { "construct".to_owned() } else { word(&method.name) };
        let prefix = if self.framework == Framework::JUnit3 { "test_" } else { "" };
        let (called, mut comment) = (self.name(answered).replace(|it: char| !it.is_ascii(), "?"), Vec::new());
        if is_incorrect {
            let place = if attempt.node == answered { "" } else { ", within this call," };
            comment.push(format!(
                "{called}{place} was labelled Incorrect. This fails on the program before the fix."
            ));
            comment.push("The expected result is what the fixed program gives.".to_owned());
        } else {
            comment.push(format!("{called} was labelled Correct, and gives this before and after the fix."));
        }
        TriedTest {
            framework: self.framework,
            package: attempt.package.to_owned(),
            class: format!("{}_Calls_LabelledTest", word(outermost)),
            name: format!("{prefix}{verb}_{}", self.history.tree.ordinal(attempt.node)),
            comment,
            body,
            imports: Vec::new(),
            members: Vec::new(),
        }
    }
}

/// That which the test's class, or its nearest superclass, mentions. Failing that, one that the project has.
fn framework_of(subject: &Subject, class: &str) -> Framework {
    const MARKS: [(&str, &str, Framework); 4] = [
        ("org/junit/jupiter/", "org/junit/jupiter/api/Test.class", Framework::Jupiter),
        ("org/testng/annotations/", "org/testng/TestNG.class", Framework::TestNg),
        ("org/junit/Test;", "org/junit/runner/JUnitCore.class", Framework::JUnit4),
        ("junit/framework/TestCase", "junit/framework/TestCase.class", Framework::JUnit3),
    ];
    let class = subject.probed.class(&class.replace('.', "/"));
    let lineage = std::iter::successors(class, |class| {
        subject.probed.class(&crate::collect::bytecode::ClassFile::parse(&class.bytes).ok()?.parent?)
    });
    let mentioned = lineage.take(32).find_map(|class| {
        MARKS.iter().find(|(mark, ..)| memchr::memmem::find(&class.bytes, mark.as_bytes()).is_some())
    });
    let is_there =
        |file| subject.class_path.iter().any(|entry| Root::open(entry).is_ok_and(|it| it.contains(file)));
    mentioned.or_else(|| MARKS.iter().find(|it| is_there(it.1))).map_or(Framework::JUnit4, |it| it.2)
}

fn package_of(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |it| it.0)
}
