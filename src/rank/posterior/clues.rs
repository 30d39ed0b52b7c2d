//! What the failing tests' names, paths and stack traces say about the methods that they run.
//!
//! A clue that singles out k of n suspects is worth ln(n / k): the fewer it points at, the more it says.

use rustc_hash::FxHashMap;

use super::Parameters;
use super::names::{TestName, alike, method_stems, simple_name, stems, words};
use super::trace::methods_on;
use crate::spectrum::{Method, Nature, Test};

/// One value for each parameter of the prior, by the same names; 0 where the clue is absent.
#[derive(Clone, Debug, Default)]
pub struct Clues {
    pub named_class: Clue,
    pub named_method: Clue,
    pub stack_trace: Clue,
    pub namesakes: f64,
    pub initialiser: f64,
    pub passed_over: f64,
    pub nature: Nature,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Clue {
    /// The mean over the witnesses that run the method.
    pub value: f64,
    /// The witness that says it most strongly.
    pub witness: usize,
    strongest: f64,
}

impl Clue {
    fn add(&mut self, witness: usize, value: f64, witnesses: u32) {
        self.value += value / f64::from(witnesses);
        if value > self.strongest {
            (self.strongest, self.witness) = (value, witness);
        }
    }
}

impl Clues {
    /// The logarithm of the prior weight of each of the method's lines.
    pub fn weigh(&self, by: &Parameters) -> f64 {
        by.named_class * self.named_class.value
            + by.named_method * self.named_method.value
            + by.stack_trace * self.stack_trace.value
            + by.passed_over * self.passed_over
            - by.namesakes * self.namesakes
            - by.initialiser * self.initialiser
            - match self.nature {
                Nature::Ordinary => 0.0,
                Nature::Generated => by.unwritten,
                Nature::Plain => by.plain,
            }
    }
}

/// A method that failing tests run.
pub struct Seen<'a> {
    pub method: &'a Method,
    /// How many of its lines they run.
    pub lines: usize,
    /// A bit for each witness that runs it.
    pub witnesses: u64,
}

/// The clues for each of `seen`.
pub fn read(seen: &[Seen], witnesses: &[&Test]) -> Vec<Clues> {
    let methods = Vec::from_iter(seen.iter().map(|seen| seen.method));
    let class_words = Vec::from_iter(methods.iter().map(|method| words(outer_class(method))));
    let method_stems = Vec::from_iter(methods.iter().map(|method| method_stems(own_name(method))));
    let mut name_counts: FxHashMap<&String, usize> = FxHashMap::default();
    methods.iter().for_each(|method| *name_counts.entry(&method.name).or_default() += 1);
    let singles_out = |few: usize| (seen.len() as f64 / few as f64).ln();

    let mut clues = Vec::from_iter(seen.iter().map(|Seen { method, lines, .. }| Clues {
        namesakes: (name_counts[&method.name] as f64).ln(),
        initialiser: if method.name == "<clinit>" { (*lines as f64).ln() } else { 0.0 },
        passed_over: (method.lines.len() as f64 / *lines as f64).ln(),
        nature: method.nature,
        ..Clues::default()
    }));
    for (witness, test) in witnesses.iter().enumerate() {
        let run = Vec::from_iter((0..seen.len()).filter(|&at| seen[at].witnesses >> witness & 1 == 1));
        let among = |at: usize| seen[at].witnesses.count_ones();
        let name = TestName::parse(&test.name);

        let named = in_named_class(&name, &run, &class_words);
        for &at in &named {
            clues[at].named_class.add(witness, singles_out(named.len()), among(at));
        }
        let test_stems = stems(name.case);
        for &at in &run {
            let used = method_stems[at].iter().filter(|stem| test_stems.iter().any(|it| alike(it, stem)));
            let share = used.count() as f64 / method_stems[at].len().max(1) as f64;
            clues[at].named_method.add(witness, share, among(at));
        }
        let trace = test.failure.as_ref().map_or("", |failure| &failure.trace);
        let frames = methods_on(trace, &methods).into_iter().filter(|at| run.binary_search(at).is_ok());
        for (depth, at) in frames.enumerate() {
            clues[at].stack_trace.add(witness, singles_out(depth + 1), among(at));
        }
    }
    clues
}

/// Those of `run` in the class with the longest name that the test's suite spells out.
fn in_named_class(test: &TestName, run: &[usize], class_words: &[Vec<String>]) -> Vec<usize> {
    let suites = Vec::from_iter(test.suites.iter().map(|suite| words(suite)));
    let spelt_out = |class: &[String]| {
        !class.is_empty() && suites.iter().any(|suite| suite.windows(class.len()).any(|part| part == class))
    };
    let mut named = Vec::from_iter(run.iter().copied().filter(|&at| spelt_out(&class_words[at])));
    let longest = named.iter().map(|&at| class_words[at].len()).max();
    named.retain(|&at| Some(class_words[at].len()) == longest);
    named
}

/// A file that stands in as a method goes by its name, without its folders.
fn own_name(method: &Method) -> &str {
    if method.name == method.file { simple_name(&method.file) } else { &method.name }
}

/// The file stands in where a language has no classes.
fn outer_class(method: &Method) -> &str {
    let name = simple_name(if method.class.is_empty() { &method.file } else { &method.class });
    name.split('$').find(|part| !part.is_empty()).unwrap_or(name)
}
