//! Which failing test to record, and which of its calls.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::messages::{CallId, Census, Route};
use crate::collect::live::control::Answers;
use crate::rank::Formula;
use crate::session::Settings;
use crate::spectrum::{MethodId, Nature, Phase, Spectrum, Test};

/// Another test is recorded after an answer if this much of the probability lies in lines that only it runs.
pub const WORTH_RECORDING: f64 = 0.25;

/// How many calls are wanted of a method, by its rank: the likelier it is, the more ways to see it go wrong.
const QUOTAS: [(usize, usize); 3] = [(6, 16), (24, 6), (usize::MAX, 2)];

/// After an answer, more calls are wanted only of methods that are at least this likely.
const WORTH_MORE_CALLS: f64 = 0.05;

/// The model's probability for each line, whichever formula is on the screen.
pub struct Suspicion<'a> {
    spectrum: &'a Spectrum,
    lines: Vec<f64>,
}

impl<'a> Suspicion<'a> {
    pub fn new(spectrum: &'a Arc<Spectrum>, answers: &Answers) -> Self {
        let settings = Settings { formula: Formula::Posterior, ..answers.settings };
        let session = Answers { settings, labels: answers.labels.clone() }.session(Arc::clone(spectrum));
        let mut lines = vec![0.0; spectrum.program.line_count()];
        session.probabilities().for_each(|(line, probability)| lines[line] = probability);
        Self { spectrum, lines }
    }

    fn is_recorded(&self, test: &Test) -> bool {
        self.spectrum.runs.iter().any(|run| run.test == test.name)
    }

    /// The failing test to record next, and the probability of the lines that it would add.
    pub fn next_test(&self, tried: &HashSet<String>) -> Option<(&'a Test, f64)> {
        let recorded = Vec::from_iter(self.spectrum.failing_tests().filter(|test| self.is_recorded(test)));
        let method_of = |test: &'a Test| test.name.split('[').next();
        let unrecorded = |test: &Test| {
            let new =
                test.coverage.lines().filter(|&line| !recorded.iter().any(|it| it.coverage.covers(line)));
            new.map(|line| self.lines[line]).sum::<f64>()
        };
        let tests = self.spectrum.failing_tests();
        let tests = tests.filter(|test| !tried.contains(&test.name) && !test.coverage.covers_nothing());
        // The shortest run has the fewest calls to tell apart, but a second fault may show only in another.
        tests.map(|test| (test, unrecorded(test))).min_by_key(|&(test, unrecorded)| {
            let adds = !recorded.is_empty() && unrecorded > WORTH_RECORDING;
            let is_repeat = recorded.iter().any(|&it| method_of(it) == method_of(test));
            (!adds, is_repeat, test.coverage.lines().count(), &test.name)
        })
    }

    pub fn likeliest_recorded_test(&self) -> Option<&'a Test> {
        let percent =
            |test: &Test| (100.0 * test.coverage.lines().map(|line| self.lines[line]).sum::<f64>()) as u32;
        let recorded = self.spectrum.failing_tests().filter(|test| self.is_recorded(test));
        recorded.min_by_key(|&test| (Reverse(percent(test)), test.coverage.lines().count()))
    }

    pub fn of_method(&self, method: MethodId) -> f64 {
        self.spectrum.program.lines_of(method).map(|line| self.lines[line]).sum()
    }

    fn of_route(&self, route: &Route) -> f64 {
        let lines = self.spectrum.program.lines_of(route.method);
        lines.filter(|line| route.own_lines >> (line % 64) & 1 == 1).map(|line| self.lines[line]).sum()
    }

    /// At `is_first`, every method gets one call before any gets a second: an unlikely one may still divide the others.
    pub fn choose(
        &self,
        census: &Census,
        known: &HashSet<CallId>,
        most: usize,
        is_first: bool,
    ) -> Vec<CallId> {
        let is_written = |method| self.spectrum.program.method(method).nature != Nature::Generated;
        let mut by_method: BTreeMap<MethodId, Vec<&Route>> = BTreeMap::new();
        for route in census.routes.iter().filter(|route| route.phase != Phase::After || route.count > 1) {
            by_method.entry(route.method).or_default().push(route);
        }
        let mut methods =
            Vec::from_iter(by_method.into_iter().map(|(id, routes)| (self.of_method(id), id, routes)));
        methods
            .retain(|&(probability, id, _)| is_written(id) && (is_first || probability >= WORTH_MORE_CALLS));
        methods.sort_by(|a, b| b.0.total_cmp(&a.0));

        let wanted = Vec::from_iter(methods.into_iter().enumerate().map(|(rank, (_, method, routes))| {
            let quota = QUOTAS.iter().find(|(ranks, _)| rank < *ranks).map_or(1, |&(_, quota)| quota);
            let calls = self.ordinals(routes).map(|ordinal| CallId { method, ordinal });
            Vec::from_iter(calls.filter(|call| !known.contains(call)).take(quota))
        }));
        // The calls that hold most of the run divide the suspects best, however unlikely their own methods are.
        let mut large =
            Vec::from_iter(census.routes.iter().filter(|route| is_written(route.method) && route.size > 0));
        large.sort_by_key(|route| Reverse((route.phase >= Phase::Late, route.depth == 0, route.size)));
        let mut methods = HashSet::new();
        let large =
            large.into_iter().filter(|route| route.phase != Phase::After && methods.insert(route.method));
        let large = large.map(|route| CallId { method: route.method, ordinal: route.examples[0] });
        let (with_one, of_large) = if is_first { (most / 2, most / 6) } else { (0, 0) };
        let firsts = wanted
            .iter()
            .take(with_one)
            .filter_map(|calls| calls.first())
            .copied()
            .chain(large.take(of_large));
        let mut seen = HashSet::new();
        firsts.chain(wanted.iter().flatten().copied()).filter(|&call| seen.insert(call)).take(most).collect()
    }

    /// A method's calls, the most promising first: an example of each route, then others spread over the run.
    fn ordinals(&self, mut routes: Vec<&Route>) -> impl Iterator<Item = u64> + use<> {
        const SPREAD: u64 = 64;
        let strength = |route: &Route| (route.phase.min(Phase::Late), self.of_route(route));
        routes.sort_by(|a, b| {
            let ((phase_a, a_lines), (phase_b, b_lines)) = (strength(a), strength(b));
            phase_b.cmp(&phase_a).then(b_lines.total_cmp(&a_lines)).then(b.examples.cmp(&a.examples))
        });
        // Routes that differ only beneath the method wait until each of its own has had a turn.
        let mut own_routes = HashSet::new();
        let (new, repeats): (Vec<&Route>, Vec<&Route>) =
            routes.into_iter().partition(|route| own_routes.insert(route.own_lines));
        let routes = [new, repeats].concat();
        let examples =
            Vec::from_iter((0..3).flat_map(|at| routes.iter().map(move |route| route.examples[at])));

        let last = examples.iter().copied().max().unwrap_or(1);
        let latest =
            routes.iter().filter(|route| route.phase >= Phase::Late).map(|route| route.examples[1]).min();
        // Reversing a counter's bits gives the middle, then the quarters, and so on.
        let spread = move |from: u64| {
            let steps = (1..SPREAD).map(|step| step.reverse_bits() >> (64 - SPREAD.ilog2()));
            steps.map(move |step| from + last.saturating_sub(from) * step / SPREAD)
        };
        let mut seen = HashSet::new();
        let all = examples.into_iter().chain(spread(latest.unwrap_or(1))).chain(spread(1));
        all.filter(move |&ordinal| seen.insert(ordinal))
    }
}
