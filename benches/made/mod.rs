//! Seeded cases of any size, shaped like a compiler's test suite.
//!
//! Every test runs a common core and the features of its test class, about a sixth of the lines, in
//! runs of a few lines. Each takes its own branches, so no two are alike and groups end up small.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;
use fdg::internals::case::{Case, Truth};
use fdg::internals::spectrum::{Candidate, Coverage, Method, Observation, Outcome, Program, Spectrum, Test};

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub tests: usize,
    pub lines: usize,
    pub methods: usize,
}

pub const CLOSURE: Size = Size { tests: 6_000, lines: 60_000, methods: 8_000 };
pub const TEN_TIMES_CLOSURE: Size = Size { tests: 20_000, lines: 180_000, methods: 24_000 };

const METHODS_PER_CLASS: usize = 10;
const TESTS_PER_CLASS: usize = 25;
const FAILING_TESTS: usize = 3;

/// Lines that run together, and the chance that they do when their method is called.
type Block = (Range<usize>, f32);

/// The first few written tests fail. So do a third of the candidates that run the faulty method.
pub fn case(size: Size, candidates: usize) -> Case {
    let mut random = Rng::with_seed(2022);
    let program = Arc::new(program(size, &mut random));
    let blocks =
        Vec::from_iter((0..size.methods).map(|method| blocks(program.lines_of(method), &mut random)));
    // A few classes are run by all, and most by few.
    let popularity =
        Vec::from_iter((0..size.methods.div_ceil(METHODS_PER_CLASS)).map(|_| random.f32().powi(3) * 1.3));
    let faulty = (0..size.methods).find(|method| popularity[method / METHODS_PER_CLASS] < 0.1).unwrap_or(0);

    let mut called = Vec::new();
    let mut cover = |test: usize| {
        if test.is_multiple_of(TESTS_PER_CLASS) {
            let classes = popularity.iter().enumerate().filter(|&(_, &popularity)| random.f32() < popularity);
            called = Vec::from_iter(classes.flat_map(|(class, _)| {
                blocks.iter().skip(class * METHODS_PER_CLASS).take(METHODS_PER_CLASS)
            }));
        }
        let mut runs = Vec::from_iter((test < FAILING_TESTS).then(|| program.lines_of(faulty)));
        for method in &called {
            if random.f32() < 0.85 {
                runs.extend(
                    method
                        .iter()
                        .filter(|(_, chance)| random.f32() < *chance)
                        .map(|(lines, _)| lines.clone()),
                );
            }
        }
        Coverage::from_ranges(size.lines, runs)
    };
    let name =
        |test: usize, kind| format!("made.C{}{kind}::test{}", test / TESTS_PER_CLASS, test % TESTS_PER_CLASS);

    let tests = Vec::from_iter((0..size.tests).map(|test| {
        let outcome = if test < FAILING_TESTS { Outcome::Fail } else { Outcome::Pass };
        Test { name: name(test, "Test"), outcome, coverage: cover(test), failure: None }
    }));
    let candidates = Vec::from_iter((0..candidates).map(|test| Candidate {
        name: name(test, "_ESTest"),
        coverage: cover(size.tests + test),
        observes: Observation::Result,
        statements: 2 + test % 9,
        varies_failure: false,
        place: None,
        shown: Default::default(),
    }));
    let labels = candidates.iter().enumerate().map(|(id, candidate)| {
        let fails = id.is_multiple_of(3) && candidate.coverage.covers_any(program.lines_of(faulty));
        (candidate.name.clone(), if fails { Outcome::Fail } else { Outcome::Pass })
    });
    Case {
        name: "made".into(),
        truth: Truth { faulty: vec![faulty], labels: labels.collect(), ..Truth::default() },
        questions: vec![None; candidates.len()],
        spectrum: Arc::new(Spectrum { program, tests, candidates, ..Spectrum::default() }),
        ..Case::default()
    }
}

/// Many short methods and a few long ones.
fn program(size: Size, random: &mut Rng) -> Program {
    let mut lengths = vec![1; size.methods];
    let mut spare = size.lines - size.methods;
    while spare > 0 {
        let more = random.usize(1..12).min(spare);
        lengths[random.usize(..size.methods)] += more;
        spare -= more;
    }
    let methods = lengths.iter().enumerate().map(|(method, &length)| Method {
        class: format!("made.C{}", method / METHODS_PER_CLASS),
        name: format!("m{method}"),
        descriptor: "()V".into(),
        file: format!("made/C{}.java", method / METHODS_PER_CLASS),
        lines: (100 * (method % METHODS_PER_CLASS) as u32 + 1..).take(length).collect(),
        ..Method::default()
    });
    Program::new(methods.collect())
}

/// The first block always runs. Of the others, most nearly always do or nearly never.
fn blocks(mut lines: Range<usize>, random: &mut Rng) -> Vec<Block> {
    let mut blocks = Vec::new();
    while !lines.is_empty() {
        let end = lines.end.min(lines.start + random.usize(1..5));
        let chance = if blocks.is_empty() { 1.0 } else { [0.02, 0.05, 0.5, 0.95, 1.0][random.usize(..5)] };
        blocks.push((lines.start..end, chance));
        lines.start = end;
    }
    blocks
}
