//! Where in each run the culprit lies, for each line that may be the faulty one.

use std::array;

use super::layout::{CallId, Site};
use super::{CallParameters, Judged, Layout, Said};
use crate::rank::posterior::LEVELS;
use crate::rank::posterior::changes::ChangeClues;
use crate::spectrum::{CandidateId, MethodId, Observation, Place, Spectrum};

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
    pub logs: Vec<Levels>,
    /// By site: the chance that it holds its run's culprit, if its line is the faulty one.
    sites: Vec<Levels>,
}

impl<'a> Exposures<'a> {
    fn place(&self, call: CallId) -> Option<&'a Place> {
        self.spectrum.candidates[self.layout.calls[call].candidate].place.as_deref()
    }

    /// The chance that a call which runs a faulty line goes wrong: if it holds the culprit, and by level if not.
    fn goes_wrong(&self, call: CallId, line: usize) -> (f64, Levels) {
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
            _ if call.method == method => by.shows_own,
            _ => by.shows,
        };
        (shows, by.also.map(|also| also * shows))
    }

    /// The chance that a call is seen to have been handed a wrong value, by the site of the culprit.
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

    /// The chance of an answer. A Correct is taken to say nothing of the inputs, as that is not the question.
    fn chance(&self, said: Said, goes_wrong: f64, handed: f64) -> f64 {
        let CallParameters { miss, slip, blamed, .. } = *self.by;
        let incorrect = |blame: f64| goes_wrong * (1.0 - miss) + (1.0 - goes_wrong) * blame;
        match said {
            Said::Correct => 1.0 - incorrect(slip),
            Said::Incorrect => incorrect(slip + blamed * handed),
            Said::WrongInput => self.by.unhanded + handed,
        }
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
        let sites = shares.iter().map(|&share| [share; LEVELS]).collect();
        let mut culprits = Self { logs: vec![[0.0; LEVELS]; layout.methods.len()], sites };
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

        let mut sums: Vec<Option<Levels>> = vec![None; self.logs.len()];
        for (&site, chances) in sites.iter().zip(&mut *chances) {
            let is_held = site.call.is_some_and(|it| twins.iter().any(|&twin| layout.holds(twin, it)));
            let ((with_culprit, without), handed) = (goes_wrong[site.line], handed(site));
            let sums = sums[site.line].get_or_insert_default();
            for level in 0..LEVELS {
                let chance =
                    exposures.chance(said, if is_held { with_culprit } else { without[level] }, handed);
                // A Correct clears its twins in other runs too, but one slip must not count twice over.
                chances[level] *= if is_own_run {
                    chance
                } else if is_held {
                    chance.sqrt()
                } else {
                    1.0
                };
                sums[level] += chances[level];
            }
        }
        let elsewhere = [if is_own_run { exposures.chance(said, stray, 0.0) } else { 1.0 }; LEVELS];
        let sums = Vec::from_iter(sums.into_iter().map(|sums| sums.unwrap_or(elsewhere)));
        for (site, chances) in sites.iter().zip(chances) {
            *chances = array::from_fn(|level| chances[level] / sums[site.line][level]);
        }
        for (logs, sums) in self.logs.iter_mut().zip(sums) {
            *logs = array::from_fn(|level| logs[level] + sums[level].ln());
        }
    }

    /// For each line that a call runs: its method, its probability, and the chance that besides the call is judged
    /// Incorrect. `lines` has each line's probability by level.
    pub fn outlook(
        &self,
        exposures: Exposures,
        candidate: CandidateId,
        lines: &[Levels],
    ) -> Vec<(MethodId, f64, f64)> {
        let layout = exposures.layout;
        let Some(id) = layout.call_of(candidate) else { return Vec::new() };
        let call = &layout.calls[id];
        let mut held = vec![[0.0; LEVELS]; call.lines.len()];
        for (site, chances) in layout.sites[call.sites.clone()].iter().zip(&self.sites[call.sites.clone()]) {
            if let Ok(at) = call.lines.binary_search(&site.line) {
                held[at] = array::from_fn(|level| held[at][level] + chances[level]);
            }
        }
        let outlook = call.lines.iter().zip(held).map(|(&line, held)| {
            let (with_culprit, without) = exposures.goes_wrong(id, line);
            let both = (0..LEVELS).map(|level| {
                let goes_wrong = held[level] * with_culprit + (1.0 - held[level]) * without[level];
                lines[line][level] * exposures.chance(Said::Incorrect, goes_wrong, 0.0)
            });
            (layout.methods[line], lines[line].iter().sum(), both.sum())
        });
        outlook.collect()
    }
}
