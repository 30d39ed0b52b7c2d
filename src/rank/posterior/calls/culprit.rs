//! Where in each run the culprit lies, for each line that may be the faulty one.

use std::array;

use super::layout::{CallId, Site};
use super::{CallParameters, Judged, Layout, Said};
use crate::rank::posterior::changes::ChangeClues;
use crate::rank::posterior::model::{JUDGES, LEVELS, States};
use crate::spectrum::{Observation, Place, Spectrum};

type Levels = [f64; LEVELS];

/// How much likelier an execution is to be the culprit, in a call that handed on what the failure reports.
const ON_TRAIL: f64 = 3.0;

/// How the calls would show a fault, before any answer.
#[derive(Clone, Copy)]
pub struct Exposures<'a> {
    pub spectrum: &'a Spectrum,
    pub layout: &'a Layout,
    pub by: &'a CallParameters,
    pub changes: Option<&'a ChangeClues>,
}

#[derive(Debug, Default)]
pub struct Culprits {
    /// By line: the logarithm of the chance of all the answers about calls, if it is the faulty one.
    pub logs: Vec<States>,
    /// By site: the chance that it holds its run's culprit, if its line is the faulty one.
    pub(super) sites: Vec<States>,
}

impl<'a> Exposures<'a> {
    fn place(&self, call: CallId) -> Option<&'a Place> {
        self.spectrum.candidates[self.layout.calls[call].candidate].place.as_deref()
    }

    /// The chance that a call which runs a faulty line goes wrong: if it holds the culprit, and by level if not.
    pub(super) fn goes_wrong(&self, call: CallId, line: usize) -> (f64, Levels) {
        let (by, method) = (self.by, self.layout.methods[line]);
        let call = &self.layout.calls[call];
        let candidate = &self.spectrum.candidates[call.candidate];
        // If the fault is in a method's change, the calls that show it are known: those that the old code ends otherwise.
        if let Some(has_changed) = self.changes.and_then(|it| it.has_changed(candidate, method)) {
            let chance = if has_changed { 1.0 - by.stray } else { by.stray };
            return (chance, [chance; LEVELS]);
        }
        let is_abridged = candidate.place.as_ref().is_some_and(|place| place.is_abridged);
        let shows = match candidate.observes {
            Observation::Nothing => by.shows_unseen,
            Observation::State if is_abridged => by.shows_unseen,
            _ => by.shows,
        };
        (shows, by.also.map(|also| also * shows))
    }

    /// The chance that a right call is blamed for what it was handed, by the site of the culprit.
    fn handed(&self, id: CallId) -> impl Fn(Site) -> f64 {
        let (layout, by, call) = (self.layout, self.by, &self.layout.calls[id]);
        let lines_before = self.place(id).map_or(0, |place| place.lines_before);
        let throws = self.spectrum.candidates[call.candidate].observes == Observation::Exception;
        let shows_failure = throws || self.is_on_trail(id);
        move |site| match site.call {
            _ if layout.runs[call.run].first_ran[site.line] >= lines_before => 0.0,
            Some(at) if at >= id => 0.0,
            _ if shows_failure => by.handed,
            Some(at) if call.sources.iter().any(|&source| layout.holds(source, at)) => by.handed,
            Some(at) if layout.holds(at, id) => by.handed_down,
            _ => by.handed_far,
        }
    }

    fn is_on_trail(&self, call: CallId) -> bool {
        let trail = &self.spectrum.runs[self.layout.calls[call].run].trail;
        self.place(call).is_some_and(|place| trail.iter().any(|it| it.span == place.span))
    }

    /// The chance of each answer, in the order of [`Said`].
    pub(super) fn chances(&self, judge: usize, goes_wrong: f64, handed: f64) -> [f64; 3] {
        let CallParameters { miss, slip, unhanded, as_incorrect, .. } = *self.by;
        let (is_hasty, goes_right) = (judge == 1, 1.0 - goes_wrong);
        let blame = if is_hasty { as_incorrect * handed } else { 0.0 };
        let incorrect = goes_wrong * (1.0 - miss) + goes_right * (slip[judge] + blame);
        let wrong_input = unhanded + goes_right * (1.0 - as_incorrect) * handed;
        // The strict may well call it Correct whatever it was handed, as that is not the question.
        [1.0 - incorrect - if is_hasty { wrong_input } else { unhanded }, incorrect, wrong_input]
    }

    /// A thousand executions are not a thousand times as likely to hold the culprit as one.
    fn weight(&self, site: Site) -> f64 {
        let weight = self.by.in_phase(site.phase).exp() * (site.count as f64).sqrt();
        if site.call.is_some_and(|call| self.is_on_trail(call)) { ON_TRAIL * weight } else { weight }
    }

    /// Each site's share of its line's chance to hold the culprit, before any answer.
    pub fn shares(&self) -> Vec<f64> {
        let mut shares = Vec::with_capacity(self.layout.sites.len());
        for run in &self.layout.runs {
            let sites = &self.layout.sites[run.sites.clone()];
            let weights = Vec::from_iter(sites.iter().map(|&site| self.weight(site)));
            let mut totals = vec![0.0; self.layout.methods.len()];
            sites.iter().zip(&weights).for_each(|(site, weight)| totals[site.line] += weight);
            shares.extend(sites.iter().zip(weights).map(|(site, weight)| weight / totals[site.line]));
        }
        shares
    }
}

impl Culprits {
    pub fn new(exposures: Exposures, shares: &[f64], judged: &Judged) -> Self {
        let layout = exposures.layout;
        let sites = shares.iter().map(|&share| [[share; LEVELS]; JUDGES]).collect();
        let mut culprits = Self { logs: vec![States::default(); layout.methods.len()], sites };
        for &(asked, said) in judged.answers() {
            (0..layout.runs.len()).for_each(|run| culprits.take_in(exposures, run, asked, said));
        }
        culprits
    }

    /// Bayes' rule, for one answer and one run's culprit.
    fn take_in(&mut self, exposures: Exposures, run: usize, asked: CallId, said: Said) {
        let (layout, stray) = (exposures.layout, exposures.by.stray);
        let (is_own_run, run) = (layout.calls[asked].run == run, &layout.runs[run]);
        let twins =
            Vec::from_iter(run.calls.clone().filter(|&it| layout.calls[it].twin == layout.calls[asked].twin));
        if !is_own_run && (twins.is_empty() || said != Said::Correct) {
            return;
        }
        let mut goes_wrong = vec![(stray, [stray; LEVELS]); self.logs.len()];
        layout.calls[asked]
            .lines
            .iter()
            .for_each(|&line| goes_wrong[line] = exposures.goes_wrong(asked, line));
        let handed = exposures.handed(asked);
        let (sites, chances) = (&layout.sites[run.sites.clone()], &mut self.sites[run.sites.clone()]);

        let mut sums: Vec<Option<States>> = vec![None; self.logs.len()];
        for (&site, chances) in sites.iter().zip(&mut *chances) {
            let is_held = site.call.is_some_and(|it| twins.iter().any(|&twin| layout.holds(twin, it)));
            let (with_culprit, without) = goes_wrong[site.line];
            let handed = if is_own_run && !is_held { handed(site) } else { 0.0 };
            let sums = sums[site.line].get_or_insert_default();
            for (judge, level) in states() {
                let goes_wrong = if is_held { with_culprit } else { without[level] };
                let chance = exposures.chances(judge, goes_wrong, handed)[said as usize];
                // A Correct clears its twins in other runs too, but one slip must not count twice over.
                chances[judge][level] *= match (is_own_run, is_held) {
                    (true, _) => chance,
                    (false, true) => chance.sqrt(),
                    (false, false) => 1.0,
                };
                sums[judge][level] += chances[judge][level];
            }
        }
        let elsewhere: States = array::from_fn(|judge| {
            [if is_own_run { exposures.chances(judge, stray, 0.0)[said as usize] } else { 1.0 }; LEVELS]
        });
        let sums = Vec::from_iter(sums.into_iter().map(|sums| sums.unwrap_or(elsewhere)));
        for (site, chances) in sites.iter().zip(chances) {
            states().for_each(|(judge, level)| chances[judge][level] /= sums[site.line][judge][level]);
        }
        for (logs, sums) in self.logs.iter_mut().zip(sums) {
            states().for_each(|(judge, level)| logs[judge][level] += sums[judge][level].ln());
        }
    }
}

/// Each judge with each level.
pub(super) fn states() -> impl Iterator<Item = (usize, usize)> {
    (0..JUDGES * LEVELS).map(|at| (at / LEVELS, at % LEVELS))
}
