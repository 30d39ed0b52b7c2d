//! Which failing test to record, and which of its calls.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use crate::collect::live::control::Feedback;
use crate::rank::Formula;
use crate::run::{Ending, NodeId, Route, Tree};
use crate::session::Settings;
use crate::spectrum::{MethodId, Nature, Phase, Spectrum, Test};

/// Another test is recorded after an answer if this much of the probability lies in lines that only it runs.
pub const WORTH_RECORDING: f64 = 0.25;

/// How many calls are wanted of a method, by its rank: the likelier it is, the more ways to see it go wrong.
const QUOTAS: [(usize, usize); 3] = [(6, 16), (24, 6), (usize::MAX, 2)];

/// After an answer, more calls are wanted only of methods that are at least this likely.
const WORTH_MORE_CALLS: f64 = 0.05;

/// Of each likely method, this many calls are recorded with their caller and their first few callees.
const WITH_CALLEES: usize = 4;
const FEW_CALLEES: usize = 8;
/// The first rounds of a loop or a recursion that has no end.
const EARLY_CALLS: NodeId = 40;

/// The model's probability for each line, whichever formula is on the screen.
pub struct Suspicion<'a> {
    spectrum: &'a Spectrum,
    lines: Vec<f64>,
}

impl<'a> Suspicion<'a> {
    pub fn new(spectrum: &'a Arc<Spectrum>, answers: &Feedback) -> Self {
        let settings = Settings { formula: Formula::Posterior, ..answers.settings };
        let session = Feedback { settings, labels: answers.labels.clone() }.session(Arc::clone(spectrum));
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
        self.spectrum
            .program
            .lines_of(route.method)
            .filter(|&line| route.ran(line))
            .map(|line| self.lines[line])
            .sum()
    }

    /// At `is_first`, every method gets one call before any gets a second: an unlikely one may still divide the others.
    /// Of a run that `never_ends`, only early calls are sure to recur.
    pub fn choose(
        &self,
        tree: &Tree,
        known: &HashSet<NodeId>,
        most: usize,
        is_first: bool,
        never_ends: bool,
    ) -> Vec<NodeId> {
        let is_askable = |node: &NodeId| {
            let is_written = self.spectrum.program.method(tree.method(*node)).nature != Nature::Generated;
            is_written && tree.phase(*node) != Phase::After && tree.route(*node).ending != Ending::Unfinished
        };
        if is_first && tree.nodes().len() <= most {
            return tree.nodes().filter(is_askable).collect();
        }
        let examples = Examples::all(tree, if never_ends { EARLY_CALLS } else { NodeId::MAX });
        let examples = Vec::from_iter(examples.into_iter().filter(|it| is_askable(&it.last)));
        let mut by_method: BTreeMap<MethodId, Vec<&Examples>> = BTreeMap::new();
        examples.iter().for_each(|it| by_method.entry(tree.method(it.last)).or_default().push(it));
        let mut methods =
            Vec::from_iter(by_method.into_iter().map(|(id, routes)| (self.of_method(id), routes)));
        methods.retain(|&(probability, _)| is_first || probability >= WORTH_MORE_CALLS);
        methods.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_new = |node: &NodeId| !known.contains(node) && is_askable(node);
        let wanted = Vec::from_iter(methods.into_iter().enumerate().map(|(rank, (_, routes))| {
            let quota = QUOTAS.iter().find(|(ranks, _)| rank < *ranks).map_or(1, |&(_, quota)| quota);
            Vec::from_iter(self.calls(tree, routes).filter(is_new).take(quota))
        }));

        // The calls that hold most of the run divide the suspects best, however unlikely their own methods are.
        let mut large = Vec::from_iter(examples.iter().map(|it| it.last).filter(|&node| tree.size(node) > 0));
        large.sort_by_key(|&node| {
            Reverse((tree.phase(node) >= Phase::Late, tree.parent(node).is_none(), tree.size(node)))
        });
        let mut methods = HashSet::new();
        let large = large.into_iter().filter(|&node| methods.insert(tree.method(node)));
        let (with_one, of_large) = if is_first { (most / 2, most / 6) } else { (0, 0) };
        let firsts = wanted
            .iter()
            .take(with_one)
            .filter_map(|calls| calls.first())
            .copied()
            .chain(large.take(of_large));
        // A call is the fault if it is Incorrect and its callees are not, so the likeliest come with theirs.
        let likeliest = (0..WITH_CALLEES)
            .flat_map(|turn| wanted.iter().take(QUOTAS[1].0).filter_map(move |calls| calls.get(turn)));
        let around =
            likeliest.flat_map(|&node| tree.children(node).take(FEW_CALLEES).chain(tree.parent(node)));
        let mut seen = HashSet::new();
        let all = firsts.chain(wanted.iter().flatten().copied()).chain(around.filter(is_new));
        all.filter(|&call| seen.insert(call)).take(most).collect()
    }

    /// A method's calls, the most promising first: an example of each route, then others spread over the run.
    fn calls<'t>(
        &self,
        tree: &'t Tree,
        mut routes: Vec<&Examples>,
    ) -> impl Iterator<Item = NodeId> + use<'t> {
        const SPREAD: usize = 64;
        let strength =
            |it: &Examples| (tree.phase(it.last).min(Phase::Late), self.of_route(tree.route(it.last)));
        routes.sort_by(|a, b| {
            let ((phase_a, a_lines), (phase_b, b_lines)) = (strength(a), strength(b));
            phase_b.cmp(&phase_a).then(b_lines.total_cmp(&a_lines)).then(b.last.cmp(&a.last))
        });
        // Routes that differ only beneath the method wait until each of its own has had a turn.
        let mut own_routes = HashSet::new();
        let (new, repeats): (Vec<&Examples>, Vec<&Examples>) =
            routes.into_iter().partition(|it| own_routes.insert(tree.route(it.last).own_lines));
        let routes = [new, repeats].concat();
        let examples = Vec::from_iter(
            (0..3).flat_map(|at| routes.iter().map(move |it| [it.last, it.first_of_latest, it.first][at])),
        );

        let last = examples.iter().copied().max();
        let all = last.map_or(&[][..], |last| &tree.calls_of(tree.method(last))[..tree.ordinal(last)]);
        let latest =
            routes.iter().filter(|it| tree.phase(it.last) >= Phase::Late).map(|it| it.first_of_latest).min();
        // Reversing a counter's bits gives the middle, then the quarters, and so on.
        let spread = |calls: &'t [NodeId]| {
            let steps = (1..SPREAD).map(|step| step.reverse_bits() >> (usize::BITS - SPREAD.ilog2()));
            steps.filter_map(move |step| calls.get(calls.len() * step / SPREAD).copied())
        };
        let mut seen = HashSet::new();
        let late = &all[all.partition_point(|&node| Some(node) < latest)..];
        examples.into_iter().chain(spread(late)).chain(spread(all)).filter(move |&node| seen.insert(node))
    }
}

/// Three of the calls that took one route.
#[derive(Clone, Copy)]
struct Examples {
    first: NodeId,
    /// The first that stands to the failure as the last does.
    first_of_latest: NodeId,
    last: NodeId,
}

impl Examples {
    /// Among the calls `before` that one. A route that has none there has its first.
    fn all(tree: &Tree, before: NodeId) -> Vec<Self> {
        let mut all: Vec<Option<Self>> = vec![None; tree.routes().len()];
        let mut latest = vec![Phase::After; all.len()];
        for root in tree.roots().filter(|&root| tree.phase(root) != Phase::After) {
            let phase = tree.phase(root).min(Phase::Late);
            for node in root..tree.end(root) {
                let route = tree.route_number(node);
                let known = all[route].get_or_insert(Self { first: node, first_of_latest: node, last: node });
                if node - root < before {
                    known.last = node;
                    if std::mem::replace(&mut latest[route], phase) != phase {
                        known.first_of_latest = node;
                    }
                }
            }
        }
        all.into_iter().flatten().collect()
    }
}
