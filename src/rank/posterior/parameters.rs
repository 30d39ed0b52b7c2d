//! The model's parameters. `cargo bench --features internals --bench posterior -- study` fits most of them.

use super::calls::CallParameters;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    // The prior. Each multiplies a clue, and their sum is the logarithm of a line's weight.
    /// For the class that a failing test is named for.
    pub named_class: f64,
    /// For the share of a method's words that a failing test's name uses.
    pub named_method: f64,
    /// Against a name that many suspects have: constructors, overloads, overrides.
    pub namesakes: f64,
    /// Against the lines of a long static initialiser, which is mostly a table.
    pub initialiser: f64,
    /// For a method that failing tests run only part of: the fault may be the branch that they took.
    pub passed_over: f64,
    /// For a method on a failure's stack trace.
    pub stack_trace: f64,
    /// Against a method that nobody wrote.
    pub unwritten: f64,
    /// Against one that only moves values between fields and parameters.
    pub plain: f64,

    // The project's own tests.
    /// A line's weight goes as the share of the failing tests that run it, to this power.
    pub failing_tests: f64,
    /// How much one passing test, just like the failing ones, counts against the lines it runs.
    pub passing_tests: f64,
    /// A written test counts as its likeness to the failing ones, to this power.
    pub likeness: f64,

    // The answers. A test of sensitivity s that runs a plain fault shows it with probability 1 − exp(−s).
    /// The sensitivity of a written test.
    pub written: f64,
    /// The sensitivity of a variation on a failing test.
    pub variation: f64,
    /// The sensitivity of any other generated test.
    pub generated: f64,
    /// The share of its sensitivity that is left to a test that asserts nothing about a value.
    pub vacuous: f64,
    /// The chance that a test fails although it does not run the faulty line.
    pub stray: f64,
    /// The chance of a wrong answer from someone who can judge the test.
    pub slip: f64,
    /// The chance of a wrong answer from someone who is unsure what a generator's odd inputs should give.
    pub guess: f64,
    /// The chance of being unsure, until the answers say otherwise.
    pub unsure: f64,

    pub calls: CallParameters,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            named_class: 0.62,
            named_method: 1.55,
            namesakes: 0.34,
            initialiser: 0.12,
            passed_over: 0.35,
            stack_trace: 0.68,
            failing_tests: 2.42,
            passing_tests: 0.18,
            likeness: 0.55,
            written: 3.2,
            variation: 2.0,
            generated: 2.33,
            vacuous: 0.5,
            stray: 0.02,
            slip: 0.03,
            guess: 0.32,
            unsure: 0.84,
            unwritten: 6.0,
            plain: 1.57,
            calls: CallParameters::default(),
        }
    }
}

impl Parameters {
    /// As they are for a case with recorded runs.
    pub(super) fn beside_runs(self) -> Self {
        let CallParameters { initialiser, passed_over, failing_tests, passing_tests, .. } = self.calls;
        Self { initialiser, passed_over, failing_tests, passing_tests, ..self }
    }
}
