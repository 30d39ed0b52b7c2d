//! docs/research/model.md, transcribed for spectra without names, traces or sources. Slow and obvious.

use crate::rank::Answer;
use crate::rank::posterior::Parameters;
use crate::spectrum::{Candidate, Coverage, LineId, Outcome, Spectrum};

/// One way that things may be, and its probability.
struct World {
    line: LineId,
    level: f64,
    error: f64,
    probability: f64,
}

pub struct Plain(Vec<World>);

impl Plain {
    pub fn new(spectrum: &Spectrum, answers: &[Answer]) -> Self {
        let by = Parameters::default();
        let failing = Vec::from_iter(spectrum.failing_tests().map(|test| &test.coverage));
        let failures = |line| failing.iter().filter(|test| test.covers(line)).count() as f64;
        let suspects =
            Vec::from_iter((0..spectrum.program.line_count()).filter(|&line| failures(line) > 0.0));
        let likeness = |test: &Coverage| {
            let both = suspects.iter().filter(|&&line| test.covers(line)).count();
            (both as f64 / (suspects.len() + test.lines().count() - both) as f64).max(0.02)
        };

        let mut worlds = Vec::new();
        for &line in &suspects {
            let passing =
                spectrum.tests.iter().filter(|it| it.outcome == Outcome::Pass && it.coverage.covers(line));
            let passes: f64 = passing.map(|test| likeness(&test.coverage).powf(by.likeness)).sum();
            let method = spectrum.program.lines_of(spectrum.program.method_of(line));
            let run = suspects.iter().filter(|line| method.contains(line)).count();
            let prior = (method.len() as f64 / run as f64).powf(by.passed_over);
            let weight = prior * failures(line).powf(by.failing_tests) / (1.0 + by.passing_tests * passes);
            for (error, judge) in [(by.slip, 1.0 - by.unsure), (by.guess, by.unsure)] {
                for level in [1.0, 0.3, 0.1] {
                    let mut world = World { line, level, error, probability: weight * judge };
                    for &(id, answer) in answers {
                        let incorrect = world.incorrect(&spectrum.candidates[id], error);
                        world.probability *=
                            if answer == Outcome::Fail { incorrect } else { 1.0 - incorrect };
                    }
                    worlds.push(world);
                }
            }
        }

        let weighed = Self(worlds);
        let weight = |line| weighed.probability(line);
        let totals = failing.iter().map(|test| (test, test.lines().map(weight).sum::<f64>()));
        let totals = Vec::from_iter(totals.filter(|&(_, total)| total > 0.0));
        let reserves: f64 = suspects.iter().map(|&line| weight(line).powf(0.1)).sum();
        let shared = weighed.0.iter().map(|world| {
            let weight = weight(world.line);
            let parts =
                totals.iter().filter(|(test, _)| test.covers(world.line)).map(|(_, total)| weight / total);
            let line = 0.999 * parts.sum::<f64>() / totals.len() as f64 + 0.001 * weight.powf(0.1) / reserves;
            World { probability: line * world.probability / weight, ..*world }
        });
        Self(shared.collect())
    }

    pub fn probability(&self, line: LineId) -> f64 {
        self.0.iter().filter(|world| world.line == line).map(|world| world.probability).sum()
    }

    /// Summed over the four cells of the table of (runs the faulty line, answer).
    pub fn gain(&self, candidate: &Candidate) -> f64 {
        let error = self.0.iter().map(|world| world.probability * world.error).sum();
        let mut joint = [[0.0; 2]; 2];
        for world in &self.0 {
            let row = &mut joint[usize::from(candidate.coverage.covers(world.line))];
            row[0] += world.probability * world.incorrect(candidate, error);
            row[1] += world.probability * (1.0 - world.incorrect(candidate, error));
        }
        let term = |(runs, answer): (usize, usize)| {
            let both: f64 = joint[runs][answer];
            let apart = (joint[runs][0] + joint[runs][1]) * (joint[0][answer] + joint[1][answer]);
            if both > 0.0 { both * (both / apart).log2() } else { 0.0 }
        };
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(term).iter().sum()
    }
}

impl World {
    fn incorrect(&self, candidate: &Candidate, error: f64) -> f64 {
        let Parameters { generated, stray, .. } = Parameters::default();
        let sensitivity = if candidate.coverage.covers(self.line) { generated * self.level } else { 0.0 };
        let behaves = (1.0 - stray) * (-sensitivity).exp();
        behaves * error + (1.0 - behaves) * (1.0 - error)
    }
}
