//! Why a method is suspected, in words.

use super::Belief;
use super::clues::Clue;
use super::names::TestName;
use super::suspects::SuspectMethod;
use crate::rank::Answer;
use crate::spectrum::{Coverage, MethodId, Outcome, Spectrum};

/// A reason is given only if it raises the method's weight by about a tenth or more.
const WEAKEST: f64 = 0.1;

/// The logarithm of the factor by which it raises a method above the others, and the words for it.
type Reason = (f64, String);

impl Belief {
    /// Strongest first; none for a method that no failing test runs.
    pub fn reasons(&self, spectrum: &Spectrum, answers: &[Answer], method: MethodId) -> Vec<String> {
        let methods = &self.model.suspects.methods;
        let Ok(at) = methods.binary_search_by_key(&method, |method| method.id) else { return Vec::new() };
        let mut reasons = self.clue_reasons(spectrum, &methods[at]);
        reasons.extend(self.coverage_reasons(spectrum, answers, &methods[at]));
        reasons.retain(|&(strength, _)| strength >= WEAKEST);
        reasons.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        if reasons.is_empty() {
            return vec!["a failing test runs it".into()];
        }
        reasons.into_iter().map(|(_, words)| words).collect()
    }

    fn clue_reasons(&self, spectrum: &Spectrum, method: &SuspectMethod) -> Vec<Reason> {
        let (by, clues) = (&self.model.parameters, &method.clues);
        let test =
            |clue: Clue| TestName::parse(&spectrum.tests[self.model.suspects.witnesses[clue.witness]].name);
        let unit = if spectrum.program.method(method.id).descriptor.is_empty() { "file" } else { "class" };
        vec![
            (
                by.stack_trace * clues.stack_trace.value,
                format!("on the stack trace of {}", test(clues.stack_trace).case),
            ),
            (
                by.named_class * clues.named_class.value,
                format!("its {unit} is named by {}", test(clues.named_class).suites.join("::")),
            ),
            (
                by.named_method * clues.named_method.value,
                format!("its name is echoed in {}", test(clues.named_method).case),
            ),
        ]
    }

    /// Each compares the method's likeliest line with the mean suspect line.
    fn coverage_reasons(
        &self,
        spectrum: &Spectrum,
        answers: &[Answer],
        method: &SuspectMethod,
    ) -> Vec<Reason> {
        let (suspects, weights) = (&self.model.suspects, &self.model.weights);
        let likelier =
            |&a: &usize, &b: &usize| self.lines[a].probability.total_cmp(&self.lines[b].probability);
        let Some(best) = method.lines.clone().rev().max_by(likelier) else { return Vec::new() };
        let lead = |log: &dyn Fn(usize) -> f64| {
            log(best) - (0..weights.len()).map(log).sum::<f64>() / weights.len() as f64
        };
        let line = suspects.lines[best].id;
        let number = spectrum.program.line_number(line);
        let running = |tests: &mut dyn Iterator<Item = &Coverage>| {
            tests.fold((0, 0), |(running, all), test| (running + usize::from(test.covers(line)), all + 1))
        };
        let written = |outcome| {
            running(&mut spectrum.tests.iter().filter(|it| it.outcome == outcome).map(|it| &it.coverage))
        };
        let judged = |outcome| {
            running(
                &mut answers
                    .iter()
                    .filter(|it| it.1 == outcome)
                    .map(|it| &spectrum.candidates[it.0].coverage),
            )
        };
        let runs_in = |tests, kind| format!("line {number} runs in {}", share(tests, kind));
        let answered = match judged(Outcome::Fail) {
            (0, _) if judged(Outcome::Pass).1 > 0 => runs_in(judged(Outcome::Pass), "Correct"),
            incorrect => runs_in(incorrect, "Incorrect"),
        };
        let by = &self.model.parameters;
        let (length, whole) = (method.lines.len(), spectrum.program.lines_of(method.id).len());
        let mean_length = suspects.lines.len() as f64 / suspects.methods.len() as f64;
        vec![
            (lead(&|at| self.lines[at].answers), answered),
            (lead(&|at| weights[at].failing), runs_in(written(Outcome::Fail), "failing")),
            (lead(&|at| weights[at].passing), runs_in(written(Outcome::Pass), "passing")),
            (
                (length as f64 / mean_length).ln() + by.passed_over * method.clues.passed_over
                    - by.initialiser * method.clues.initialiser,
                format!("failing tests run {length} of its {whole} lines"),
            ),
        ]
    }
}

fn share((some, all): (usize, usize), kind: &str) -> String {
    match (some, all) {
        (0, _) => format!("no {kind} test"),
        (1, 1) => format!("the {kind} test"),
        (2, 2) => format!("both {kind} tests"),
        _ if some == all => format!("all {all} {kind} tests"),
        _ => format!("{some} of {all} {kind} tests"),
    }
}
