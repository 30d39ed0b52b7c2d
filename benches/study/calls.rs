//! Fits what the model makes of recorded runs on all libraries but one, and tries it on that one.

use std::sync::Arc;

use fastrand::Rng;
use fdg::internals::rank::posterior::{Belief, Model, Parameters, Suspects};
use fdg::internals::rank::{Answer, Formula};
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings};
use fdg::internals::spectrum::{MethodId, Outcome, Spectrum};
use rayon::prelude::*;

use super::climb::{self, HeldOut, Knob, Range, Scored, climb, knob, log_probability};

pub struct Bug {
    pub name: String,
    pub library: String,
    pub spectrum: Arc<Spectrum>,
    pub truth: Vec<Outcome>,
    pub faulty: Vec<MethodId>,
}

pub const SETTINGS: Settings =
    Settings { formula: Formula::Posterior, metric: Metric::Gain, alpha: 0.5, budget: 10 };

/// Each starts from a round value that was set before any bug was tried, or from its value without runs.
pub const KNOBS: &[Knob] = &[
    knob!(plain, Any, 1.0),
    knob!(calls.apart, Any, -2.0),
    knob!(calls.sharing, Any, -1.0),
    knob!(calls.feeding, Any, -0.5),
    knob!(calls.late, Any, -0.5),
    knob!(calls.passed, Any, 0.0),
    knob!(calls.repeated, Any, 0.0),
    knob!(calls.depth, Any, 0.0),
    knob!(calls.in_origin, Any, 0.0),
    knob!(calls.culprit_apart, Any, -3.0),
    knob!(calls.culprit_sharing, Any, -2.0),
    knob!(calls.culprit_feeding, Any, -0.5),
    knob!(calls.culprit_late, Any, -0.5),
    knob!(calls.culprit_on_trail, Any, 1.0),
    knob!(calls.crowding, Any, 0.5),
    knob!(calls.shows, Any, 2.5),
    knob!(calls.shows_nothing, Any, -2.0),
    knob!(calls.shows_abridged, Any, -1.0),
    knob!(calls.shows_own, Any, 0.0),
    knob!(calls.also, Any, -1.0),
    knob!(calls.also_throws, Any, 1.0),
    knob!(calls.also_passed, Any, -1.0),
    knob!(calls.also_crowd, Any, 0.0),
    knob!(calls.level_step, Any, 2.0),
    knob!(calls.initialiser, Any, 0.12),
    knob!(calls.passed_over, Any, 0.35),
    knob!(calls.passing_tests, Positive, 0.18),
];

/// The precision of the prior that holds each parameter to its start.
const PULL: f64 = 0.5;

/// The sessions that a bug is fitted on: how many, how long, and among how many of the best questions each picks.
const SESSIONS: usize = 4;
const ANSWERS: usize = 5;
const AMONG: usize = 4;

const NOISE: f64 = 0.2;
const NOISY_REPEATS: u64 = 10;
const STEPS: [usize; 5] = [0, 1, 3, 5, 10];

pub fn study(bugs: &[Bug]) {
    let examples = examples(bugs);
    let mut held_out = HeldOut::new();
    for Bug { library, .. } in bugs {
        if !held_out.contains_key(library) {
            let others = Vec::from_iter(examples.iter().filter(|example| example.bug.library != *library));
            held_out.insert(library.clone(), fit(&others));
        }
    }
    climb::print(KNOBS, fit(&Vec::from_iter(&examples)), &held_out);
    println!(
        "\n| Of {} bugs | First after {STEPS:?} answers | In the top three | First, a fifth wrong |\n|---|---|---|---|",
        bugs.len()
    );
    print_row("Held out", bugs, &|bug| held_out[&bug.library]);
    print_row("Not fitted", bugs, &|_| start());
    print_row("Shipped", bugs, &|_| Parameters::default());
}

fn start() -> Parameters {
    let mut parameters = Parameters::default();
    KNOBS.iter().for_each(|(_, place, _, start)| *place(&mut parameters) = *start);
    parameters
}

pub fn fit(examples: &[&Example]) -> Parameters {
    climb(start(), KNOBS, examples, PULL)
}

/// A bug, reduced to the candidates that its sessions asked about.
pub struct Example<'a> {
    bug: &'a Bug,
    spectrum: Spectrum,
    suspects: Arc<Suspects>,
    sessions: Vec<Vec<Answer>>,
}

/// The questions are chosen under the starting values, so that no fit carries over into another.
pub fn examples(bugs: &[Bug]) -> Vec<Example<'_>> {
    let example = |bug: &Bug| {
        let (opening, mut rng) =
            (Session::with_parameters(Arc::clone(&bug.spectrum), SETTINGS, start()), bug.rng(0));
        let mut candidates = Vec::new();
        let sessions = Vec::from_iter((0..SESSIONS).map(|_| {
            let mut session = opening.clone();
            let ask = |_| {
                let id = rng.choice(session.scores().into_iter().take(AMONG))?.candidate;
                session.label(id, bug.truth[id].into());
                candidates.push(bug.spectrum.candidates[id].clone());
                Some((candidates.len() - 1, bug.truth[id]))
            };
            (0..ANSWERS).map_while(ask).collect()
        }));
        (Spectrum { candidates, ..Spectrum::clone(&bug.spectrum) }, sessions)
    };
    let examples = bugs.par_iter().map(|bug| {
        let (spectrum, sessions) = example(bug);
        Example { bug, suspects: Arc::new(Suspects::new(&spectrum)), spectrum, sessions }
    });
    examples.collect()
}

impl Scored for Example<'_> {
    fn score(&self, parameters: Parameters) -> f64 {
        let model = Arc::new(Model::new(&self.spectrum, Arc::clone(&self.suspects), parameters));
        let given = |answers: &[Answer]| {
            let belief = Belief::new(&self.spectrum, Arc::clone(&model), answers);
            log_probability(&belief, &self.spectrum.program, &self.bug.faulty)
        };
        let after: f64 = self.sessions.iter().map(|answers| given(answers)).sum();
        given(&[]) / 2.0 + after / SESSIONS as f64
    }

    fn weight(&self) -> f64 {
        1.0
    }
}

impl Bug {
    fn rng(&self, repeat: u64) -> Rng {
        Rng::with_seed(self.name.bytes().fold(repeat, |hash, byte| hash.wrapping_mul(131) ^ u64::from(byte)))
    }

    pub fn rank(&self, session: &Session) -> usize {
        self.faulty
            .iter()
            .filter_map(|&method| session.ranking().method_rank(method))
            .min()
            .unwrap_or(usize::MAX)
    }

    /// The faulty method's rank after each number of answers, up to `most`.
    fn ranks(&self, mut session: Session, most: usize, noise: f64, mut rng: Rng) -> Vec<usize> {
        let mut ranks = vec![self.rank(&session)];
        for _ in 0..most {
            if let Some(question) = session.next() {
                let fails = (self.truth[question.candidate] == Outcome::Fail) != (rng.f64() < noise);
                session.label(question.candidate, if fails { Outcome::Fail } else { Outcome::Pass }.into());
            }
            ranks.push(self.rank(&session));
        }
        ranks
    }
}

pub fn print_row(title: &str, bugs: &[Bug], parameters: &(dyn Fn(&Bug) -> Parameters + Sync)) {
    let play = |bug: &Bug| {
        let session = Session::with_parameters(Arc::clone(&bug.spectrum), SETTINGS, parameters(bug));
        let noisy =
            (0..NOISY_REPEATS).map(|repeat| bug.ranks(session.clone(), ANSWERS, NOISE, bug.rng(repeat)));
        let noisy = noisy.filter(|ranks| ranks[ANSWERS] == 1).count() as f64 / NOISY_REPEATS as f64;
        (bug.ranks(session, SETTINGS.budget, 0.0, bug.rng(0)), noisy)
    };
    let played: Vec<_> = bugs.par_iter().map(play).collect();
    let within = |top| STEPS.map(|step| played.iter().filter(|(ranks, _)| ranks[step] <= top).count());
    let noisy: f64 = played.iter().map(|(_, noisy)| noisy).sum();
    println!("| {title} | {:?} | {:?} | {noisy:.1} |", within(1), within(3));
}
