//! Fits the clues of recorded runs on all libraries but one, and tries the model on that one.

use std::sync::Arc;

use fdg::internals::rank::posterior::{Belief, Model, Parameters, Suspects};
use fdg::internals::rank::{Answer, Formula};
use fdg::internals::select::Metric;
use fdg::internals::session::{Session, Settings, Verdict};
use fdg::internals::simulate::calibration::{Band, calibration};
use fdg::internals::simulate::{Answers, Experiment, Run, Setting, Subject, Trial};
use fdg::internals::spectrum::{Outcome, Spectrum};
use rayon::prelude::*;

use super::climb::{self, HeldOut, Knob, Range, Scored, climb, knob, log_probability};

/// Fitted to the faulty methods before any answer. Each starts from a round value, or from its value without runs.
const METHOD_KNOBS: &[Knob] = &[
    knob!(plain, Any, 1.0),
    knob!(calls.apart, Any, -2.0),
    knob!(calls.sharing, Any, -1.0),
    knob!(calls.late, Any, -0.5),
    knob!(calls.repeated, Any, 0.0),
    knob!(calls.depth, Any, 0.0),
    knob!(calls.in_origin, Any, 0.0),
    knob!(calls.initialiser, Any, 0.12),
    knob!(calls.passed_over, Any, 0.35),
    knob!(calls.passing_tests, Positive, 0.18),
];

/// Fitted to the faulty lines after five answers.
const LINE_KNOBS: &[Knob] = &[
    knob!(calls.lines.opens, Any, 0.0),
    knob!(calls.lines.closes, Any, 0.0),
    knob!(calls.lines.branches, Any, 0.0),
    knob!(calls.lines.rejoins, Any, 0.0),
    knob!(calls.lines.size, Any, 0.0),
    knob!(calls.lines.delegates, Any, 0.0),
    knob!(calls.lines.on_trace, Any, 0.0),
    knob!(calls.lines.in_slice, Any, 0.5),
    knob!(calls.lines.near_failure, Any, 0.5),
    knob!(calls.lines.in_wrong, Any, 0.5),
    knob!(calls.lines.near_wrong, Any, 0.5),
    knob!(calls.lines.in_right, Any, -0.5),
];

/// The precision of the prior that holds each parameter to its start.
const PULL: f64 = 0.5;

const ANSWERS: usize = 5;
const STEPS: [usize; 5] = [0, 1, 3, 5, 10];
const REPEATS: usize = 10;

/// Each is named `LIBRARY-anything`, and starts from the whole suite.
pub fn study(bugs: &[Subject]) {
    let examples: Vec<Example> = bugs.par_iter().map(Example::new).collect();
    let mut held_out = HeldOut::new();
    for bug in bugs {
        let others = || Vec::from_iter(examples.iter().filter(|it| library(it.bug) != library(bug)));
        held_out.entry(library(bug).to_owned()).or_insert_with(|| fit(&others()));
    }
    climb::print(METHOD_KNOBS.iter().chain(LINE_KNOBS), fit(&Vec::from_iter(&examples)), &held_out);
    print_tables("Held out", bugs, &|bug| held_out[library(bug)]);
    print_tables("Shipped", bugs, &|_| Parameters::default());
}

fn library(bug: &Subject) -> &str {
    bug.name.split('-').next().unwrap_or_default()
}

fn start() -> Parameters {
    let mut parameters = Parameters::default();
    METHOD_KNOBS.iter().chain(LINE_KNOBS).for_each(|(_, place, _, start)| *place(&mut parameters) = *start);
    parameters
}

fn fit(examples: &[&Example]) -> Parameters {
    let methods = Vec::from_iter(examples.iter().map(|&example| Methods(example)));
    let lines = Vec::from_iter(examples.iter().map(|&example| Lines(example)));
    let parameters = climb(start(), METHOD_KNOBS, &Vec::from_iter(&methods), PULL);
    climb(parameters, LINE_KNOBS, &Vec::from_iter(&lines), PULL)
}

/// A bug, reduced to the candidates that one session asked about.
struct Example<'a> {
    bug: &'a Subject,
    spectrum: Spectrum,
    suspects: Arc<Suspects>,
    answers: Vec<Answer>,
}

struct Methods<'a>(&'a Example<'a>);
struct Lines<'a>(&'a Example<'a>);

impl<'a> Example<'a> {
    /// The questions are chosen under the starting values, so that no fit carries over into another.
    fn new(bug: &'a Subject) -> Self {
        let Trial { spectrum, truth } = &bug.trials[0];
        let settings =
            Settings { formula: Formula::Posterior, metric: Metric::Gain, alpha: 0.5, budget: ANSWERS };
        let mut session = Session::with_parameters(Arc::clone(spectrum), settings, start());
        let (mut candidates, mut answers) = (Vec::new(), Vec::new());
        while let Some(id) = session.next().map(|question| question.candidate) {
            session.label(id, truth[id].map_or(Verdict::Skip, Verdict::from));
            answers.extend(truth[id].map(|outcome| (candidates.len(), outcome)));
            candidates.push(spectrum.candidates[id].clone());
        }
        let spectrum = Spectrum { candidates, ..Spectrum::clone(spectrum) };
        Self { bug, suspects: Arc::new(Suspects::new(&spectrum)), spectrum, answers }
    }

    fn belief(&self, parameters: Parameters, answers: &[Answer]) -> Belief {
        let model = Model::new(&self.spectrum, Arc::clone(&self.suspects), parameters);
        Belief::new(&self.spectrum, Arc::new(model), answers)
    }
}

impl Scored for Methods<'_> {
    /// With full trust, or the fit would only undo the doubt that is meant for other code.
    fn score(&self, mut parameters: Parameters) -> f64 {
        parameters.calls.trust = 1.0;
        log_probability(&self.0.belief(parameters, &[]), &self.0.spectrum.program, &self.0.bug.faulty)
    }
}

impl Scored for Lines<'_> {
    fn score(&self, parameters: Parameters) -> f64 {
        let belief = self.0.belief(parameters, &self.0.answers);
        let faulty = belief.probabilities().filter(|(line, _)| self.0.bug.faulty_lines.contains(line));
        faulty.map(|(_, probability)| probability).reduce(|a, b| a + b).map_or(0.0, f64::ln)
    }
}

pub fn print_tables(title: &str, bugs: &[Subject], parameters: &(dyn Fn(&Subject) -> Parameters + Sync)) {
    println!(
        "\n| {title}, of {} | First after {STEPS:?} | Top three | Line first | Line top three | Read an answer | Needless |",
        bugs.len()
    );
    let mut by_person = Vec::new();
    for (name, answers, noise, picks_callees) in [
        ("verdicts", Answers::Verdicts, 0.0, false),
        ("values", Answers::Values, 0.0, false),
        ("picking callees", Answers::Verdicts, 0.0, true),
        ("a fifth flipped", Answers::Verdicts, 0.2, false),
        ("person", Answers::Person, 0.0, false),
    ] {
        let errs = noise > 0.0 || answers == Answers::Person;
        let (queries, repeats) = if errs { (ANSWERS, REPEATS) } else { (STEPS[STEPS.len() - 1], 1) };
        let settings = vec![Setting { metric: Metric::Gain, alpha: 0.5, noise, formula: Formula::Posterior }];
        let experiment = Experiment { settings, queries, repeats, seed: 0, answers, picks_callees };
        let play = |bug| experiment.run_with(bug, parameters(bug)).runs.remove(0);
        let played: Vec<Vec<Run>> = bugs.par_iter().map(play).collect();
        let runs = || played.iter().flatten();
        let within = |top: usize, ranks: fn(&Run, usize) -> &[usize]| {
            let count =
                |step| runs().filter(|run| ranks(run, step).first().is_some_and(|&it| it <= top)).count();
            Vec::from_iter(
                STEPS.into_iter().filter(|&step| step <= queries).map(|it| count(it) as f64 / repeats as f64),
            )
        };
        let [first, three] = [1, 3].map(|top| within(top, Run::ranks_after));
        let lines = [1, 3].map(|top| within(top, |run, step| run.line_ranks_after(step).unwrap_or_default()));
        let asked: usize = runs().map(|run| run.asked.len()).sum();
        let read = runs().map(|run| run.read).sum::<usize>() as f64 / asked as f64;
        let needless: usize =
            bugs.iter().zip(&played).map(|(bug, runs)| needless(&bug.trials[0], &runs[0])).sum();
        let needless = if errs { String::new() } else { format!("{needless} of {asked}") };
        println!(
            "| {name} | {first:?} | {three:?} | {:?} | {:?} | {read:.2} | {needless} |",
            lines[0], lines[1]
        );
        by_person = played;
    }
    for Band { from, to, times, right } in calibration(by_person.iter().flatten()) {
        println!("The person's leader, shown at {from} to {to}%: faulty {right} times of {times}");
    }
}

/// How many questions repeat an earlier one, or are about a caller of an earlier one that is Incorrect.
fn needless(Trial { spectrum, truth }: &Trial, run: &Run) -> usize {
    let calls = &spectrum.candidates;
    let asked =
        Vec::from_iter(run.asked.iter().filter_map(|name| calls.iter().position(|it| it.name == *name)));
    let settles = |earlier: usize, later: usize| {
        let places = calls[later].place.as_ref().zip(calls[earlier].place.as_ref());
        let holds = places.is_some_and(|(outer, inner)| {
            outer.test == inner.test && outer.span[0] < inner.span[0] && inner.span[1] <= outer.span[1]
        });
        let repeats =
            calls[later].shown.text.is_some() && calls[later].shown.text == calls[earlier].shown.text;
        repeats || holds && truth[earlier] == Some(Outcome::Fail)
    };
    (0..asked.len()).filter(|&at| asked[..at].iter().any(|&earlier| settles(earlier, asked[at]))).count()
}
