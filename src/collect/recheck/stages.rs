//! Runs the failing tests, and then the others, with a report after the first and as the others go.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::compare::compare;
use super::edits::{Parts, classes_to_run, is_unreached};
use super::snapshot::Snapshot;
use super::test_edits::TestEdits;
use super::versions::Before;
use crate::collect::live::{RecheckRequest, Rechecked, Scope, Seen, Update};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::{Build, Builder};
use crate::collect::suite::pattern::TestPattern;
use crate::collect::suite::results::Results;
use crate::collect::suite::runs::{TestRun, class_of};
use crate::collect::suite::tracker::Watcher;
use crate::collect::suite::{self, Plan, Ran};
use crate::spectrum::{Outcome, Spectrum, Test};

/// Between reports of the count.
const INTERVAL: Duration = Duration::from_millis(250);

pub struct Stages<'a> {
    pub builder: &'a Builder<'a>,
    pub build: &'a Build,
    pub before: &'a Spectrum,
    pub baseline: &'a Before,
    pub now: &'a Snapshot,
    pub request: &'a RecheckRequest,
    /// A failing test needs those that ran before it, so a run of fewer would show a fix where there is none.
    pub fails_only_in_the_suite: bool,
}

impl Stages<'_> {
    /// Gives the last stage's run too.
    pub fn run(&self) -> Result<(Rechecked, Ran)> {
        // Which tests run the edit is not known unless all had run.
        let is_complete = !self.baseline.classes.is_empty();
        let Self { builder, build, before, now, request, .. } = *self;
        let (options, old) = (builder.options, &self.baseline.snapshot);
        let everything =
            if options.tests.is_empty() || request.whole_suite { Scope::WholeSuite } else { Scope::Named };
        let first = if self.fails_only_in_the_suite { everything } else { Scope::Failing };
        let mut ran = self.run_scope(first, &BTreeSet::new(), &mut ())?;
        // A build tells where its sources are only as it runs.
        let project = build.project(options, &Vec::from_iter(ran.results.suites.values()))?;
        let parts = Parts {
            options,
            spectrum: before,
            source_roots: &project.source_roots,
            test_source_roots: &project.test_source_roots,
            has_build_tool: matches!(build, Build::Tool(_)),
        };
        let edits = parts.sort(now.changes_since(old));
        let test_edits = TestEdits::new(old, now, &edits.tests, |file| parts.is_of_tests(file));
        let classes = classes_to_run(before, &edits, [old, now]).filter(|_| is_complete);
        let mut next = match &classes {
            _ if first == everything => None,
            Some(classes) if !request.whole_suite => (!classes.is_empty()).then_some(Scope::Edit),
            _ => Some(everything),
        };
        let classes = classes.unwrap_or_default();
        let mut report = Rechecked {
            scope: first,
            edits: edits.clone(),
            is_edit_unreached: is_unreached(before, &Vec::from_iter(self.failing()), &edits, [old, now]),
            is_narrowed: !options.tests.is_empty(),
            ..Rechecked::default()
        };
        loop {
            let (runs, scope) = (Vec::<TestRun>::from_iter(ran.results.runs().cloned()), report.scope);
            compare(&mut report, before, &runs, &test_edits, |test| self.asks(scope, &classes, test));
            report.problems = ran.results.problems.clone();
            // Some tests cannot be picked by name, such as those that only a suite runs.
            let is_lost = report.tests.iter().any(|it| it.now == Seen::Gone && it.edited.is_none());
            let Some(scope) = next.take().or((is_lost && scope != everything).then_some(everything)) else {
                return Ok((report, ran));
            };
            report.scope = scope;
            let total = before.tests.iter().filter(|test| self.asks(scope, &classes, test)).count();
            let is_known = is_complete && !(scope == Scope::WholeSuite && report.is_narrowed);
            let mut so_far = report.clone();
            so_far.tests.retain(|it| it.before == Some(Outcome::Fail) && it.now != Seen::Gone);
            let mut counter =
                Counter { builder, report: so_far, total: is_known.then_some(total), told: Instant::now() };
            counter.tell(0);
            ran = self.run_scope(scope, &classes, &mut counter)?;
        }
    }

    fn failing(&self) -> impl Iterator<Item = &Test> {
        self.before.failing_tests().filter(|test| !self.request.aside.contains(&test.name))
    }

    fn asks(&self, scope: Scope, classes: &BTreeSet<String>, test: &Test) -> bool {
        let is_failing = test.outcome == Outcome::Fail && !self.request.aside.contains(&test.name);
        match scope {
            Scope::Failing => is_failing,
            Scope::Edit => is_failing || classes.contains(class_of(&test.name)),
            Scope::Named | Scope::WholeSuite => true,
        }
    }

    fn run_scope(&self, scope: Scope, classes: &BTreeSet<String>, watcher: &mut dyn Watcher) -> Result<Ran> {
        let Self { builder, build, baseline, .. } = *self;
        let patterns = |of_others: bool| {
            let is_its = |class: &str| baseline.other_classes.contains(class) == of_others;
            let whole = Vec::from_iter(classes.iter().filter(|class| scope == Scope::Edit && is_its(class)));
            let failing = self.failing().map(|test| test.name.as_str());
            let failing =
                failing.filter(|name| is_its(class_of(name)) && whole.iter().all(|it| *it != class_of(name)));
            let mut patterns = Vec::from_iter(failing.map(TestPattern::of_test));
            patterns.extend(whole.iter().map(|class| TestPattern::of_class(class)));
            patterns.dedup();
            match scope {
                Scope::Failing | Scope::Edit => Some(patterns).filter(|it| !it.is_empty()),
                Scope::Named => {
                    (!of_others || !baseline.other_classes.is_empty()).then(|| builder.options.tests.clone())
                }
                Scope::WholeSuite => Some(Vec::new()),
            }
        };
        let (usual, others) = (patterns(false), patterns(true));
        let plan = Plan { usual: usual.as_deref(), others: others.as_deref(), stops_at_failure: false };
        let mut ran = suite::run(builder, build, builder.stage, &plan, watcher)?;
        ran.error.take().map_or(Ok(ran), Err)
    }
}

/// Repeats the report on the failing tests, with how far the others are.
struct Counter<'a> {
    builder: &'a Builder<'a>,
    report: Rechecked,
    total: Option<usize>,
    told: Instant,
}

impl Counter<'_> {
    fn tell(&mut self, done: usize) {
        self.told = Instant::now();
        let running = Some((done, self.total.map(|total| total.max(done))));
        self.builder.reporter.send(Update::Rechecked(Ok(Rechecked { running, ..self.report.clone() })));
    }
}

impl Watcher for Counter<'_> {
    fn advanced(&mut self, results: &Results, _: &Arc<ProbedProgram>) {
        if self.told.elapsed() > INTERVAL {
            self.tell(results.entries.len());
        }
    }
}
