//! A recorded run for each failing test of a made case, with as many calls as a collection keeps.

use std::ops::Range;
use std::sync::Arc;

use fdg::internals::case::Case;
use fdg::internals::spectrum::{Candidate, Coverage, Observation, Outcome, PHASES, Phase, Place, Run};

const CALLS: [usize; 3] = [450, 200, 200];

/// The calls that a test makes at the top before it branches, each of which runs nearly all of it.
const WRAPPERS: usize = 20;

/// Each call runs a stretch of its test's lines, and makes two calls that share the stretch.
pub fn record(case: &mut Case) {
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let faulty = spectrum.program.lines_of(case.truth.faulty[0]);
    for (test, calls) in spectrum.tests.iter().filter(|test| test.outcome == Outcome::Fail).zip(CALLS) {
        let lines = Vec::from_iter(test.coverage.lines());
        let mut stretches: Vec<Range<usize>> = (0..WRAPPERS).map(|depth| depth..lines.len()).collect();
        for parent in WRAPPERS - 1..WRAPPERS - 1 + (calls - WRAPPERS) / 2 {
            let Range { start, end } = stretches[parent];
            stretches.extend([start + 1..start.midpoint(end), start.midpoint(end)..end]);
        }
        // Lines of one method run different numbers of times, as in loops.
        let count = |line: usize| 1 + (line / 3 % 5) as u64;
        for (number, stretch) in stretches.into_iter().enumerate() {
            let (name, own) = (format!("{}/call#{number}", test.name), &lines[stretch.clone()]);
            let place = Place {
                test: test.name.clone(),
                method: spectrum.program.method_of(own[0]),
                span: [stretch.start as u64, stretch.end as u64],
                counts: own.iter().map(|&line| count(line)).collect(),
                ..Place::default()
            };
            let fails = own.iter().any(|line| faulty.contains(line));
            case.truth.labels.insert(name.clone(), if fails { Outcome::Fail } else { Outcome::Pass });
            case.questions.push(None);
            spectrum.candidates.push(Candidate {
                name,
                coverage: Coverage::from_lines(spectrum.program.line_count(), own.iter().copied()),
                observes: Observation::Result,
                place: Some(Arc::new(place)),
                ..Candidate::default()
            });
        }
        let totals = |line| {
            std::array::from_fn::<_, PHASES, _>(|at| count(line) * u64::from(at == Phase::Late as usize))
        };
        let lines = lines.iter().map(|&line| (line, totals(line))).collect();
        spectrum.runs.push(Arc::new(Run { test: test.name.clone(), lines, ..Run::default() }));
    }
}
