//! Why a method is suspected, in words.

use super::Belief;
use super::clues::Clue;
use super::names::TestName;
use super::suspects::SuspectMethod;
use crate::rank::Answer;
use crate::spectrum::{LineId, MethodId, Observation, Outcome, Spectrum};

/// A reason is given only if it raises the method's weight by about a tenth or more.
const WEAKEST: f64 = 0.1;

/// The logarithm of the factor by which it raises a method above the others, and the words for it.
type Reason = (f64, Kind, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Answers,
    Clue,
    Length,
}

impl Belief {
    /// The user's answers first, and then the strongest; none for a method that no failing test runs.
    pub fn reasons(&self, spectrum: &Spectrum, answers: &[Answer], method: MethodId) -> Vec<String> {
        let methods = &self.model.suspects.methods;
        let Ok(at) = methods.binary_search_by_key(&method, |method| method.id) else { return Vec::new() };
        let mut reasons = self.clue_reasons(spectrum, &methods[at]);
        reasons.extend(self.coverage_reasons(spectrum, answers, &methods[at]));
        let change = self.model.changes.as_ref().and_then(|changes| changes.reason(method));
        reasons.extend(change.map(|(strength, words)| (strength, Kind::Clue, words)));
        reasons.retain(|&(strength, ..)| strength >= WEAKEST);
        reasons.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        if reasons.is_empty() && self.found().is_none_or(|found| found.method != method) {
            return vec!["a failing test runs it".into()];
        }
        // The user's own answer is the reason that is easiest to check. Length alone persuades nobody.
        let leads = reasons.first().map(|it| it.1);
        reasons.retain(|&(_, kind, _)| kind != Kind::Length || leads == Some(Kind::Length));
        reasons.sort_by_key(|&(_, kind, _)| kind != Kind::Answers);
        let found = self.found().filter(|found| found.method == method);
        reasons.retain(|&(_, kind, _)| kind != Kind::Answers || found.is_none());
        found.map(|it| it.reason().to_owned()).into_iter().chain(reasons.into_iter().map(|it| it.2)).collect()
    }

    fn clue_reasons(&self, spectrum: &Spectrum, method: &SuspectMethod) -> Vec<Reason> {
        let (by, clues) = (&self.model.parameters, &method.clues);
        let test =
            |clue: Clue| TestName::parse(&spectrum.tests[self.model.suspects.witnesses[clue.witness]].name);
        let unit = if spectrum.program.method(method.id).descriptor.is_empty() { "file" } else { "class" };
        vec![
            (
                by.stack_trace * clues.stack_trace.value,
                Kind::Clue,
                format!("it is on the stack trace of {}", test(clues.stack_trace).case),
            ),
            (
                by.named_class * clues.named_class.value,
                Kind::Clue,
                format!("{} is named after its {unit}", test(clues.named_class).suites.join("::")),
            ),
            (
                by.named_method * clues.named_method.value,
                Kind::Clue,
                format!("its name shares a word with {}", test(clues.named_method).case),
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
        let by = &self.model.parameters;
        let length = method.lines.len();
        let mean_length = suspects.lines.len() as f64 / suspects.methods.len() as f64;
        [
            (lead(&|at| self.lines[at].answers), Kind::Answers, by_answers(spectrum, answers, line)),
            (
                lead(&|at| weights[at].failing) + lead(&|at| weights[at].passing),
                Kind::Clue,
                by_tests(spectrum, line),
            ),
            (
                (length as f64 / mean_length).ln() + by.passed_over * method.clues.passed_over
                    - by.initialiser * method.clues.initialiser,
                Kind::Length,
                Some(format!(
                    "it holds {length} of the {} lines that could be at fault",
                    suspects.lines.len()
                )),
            ),
        ]
        .into_iter()
        .filter_map(|(strength, kind, words)| Some((strength, kind, words?)))
        .collect()
    }
}

/// What the answers and the tests say against a line, for formulas that weigh nothing else.
pub fn reasons_by_coverage(spectrum: &Spectrum, answers: &[Answer], line: LineId) -> Vec<String> {
    by_answers(spectrum, answers, line).into_iter().chain(by_tests(spectrum, line)).collect()
}

fn by_tests(spectrum: &Spectrum, line: LineId) -> Option<String> {
    let [(failing, all_failing), (passing, all_passing)] = [Outcome::Fail, Outcome::Pass].map(|outcome| {
        let tests = spectrum.tests.iter().filter(|test| test.outcome == outcome);
        (tests.clone().filter(|test| test.coverage.covers(line)).count(), tests.count())
    });
    let who = match (failing, all_failing) {
        (0, _) => return None,
        (1, 1) => "the failing test runs".to_owned(),
        (2, 2) => "both failing tests run".to_owned(),
        (some, all) if some == all => format!("all {all} failing tests run"),
        (1, all) => format!("1 of {all} failing tests runs"),
        (some, all) => format!("{some} of {all} failing tests run"),
    };
    let number = spectrum.program.line_number(line);
    Some(match (passing, all_passing) {
        (_, 0) => format!("{who} line {number}"),
        (0, _) if all_failing == 1 => format!("only {who} line {number}"),
        (0, _) => format!("{who} line {number}, and no passing one"),
        (some, all) => format!("{who} line {number}, and {some} of {all} passing"),
    })
}

fn by_answers(spectrum: &Spectrum, answers: &[Answer], line: LineId) -> Option<String> {
    let (number, method) = (spectrum.program.line_number(line), spectrum.program.method_of(line));
    let running = |outcome| {
        let judged = answers.iter().filter(|answer| answer.1 == outcome).map(|it| &spectrum.candidates[it.0]);
        Vec::from_iter(judged.filter(|candidate| candidate.coverage.covers(line)))
    };
    let wrong = running(Outcome::Fail);
    if wrong.iter().any(|it| it.observes == Observation::Step) {
        return Some(format!("you called a step wrong that line {number} had a part in"));
    }
    let own_call = wrong.iter().find(|it| it.place.as_ref().is_some_and(|place| place.method == method));
    let calls = wrong.iter().filter(|it| it.place.is_some()).count();
    Some(match (own_call.map(|call| call.observes), wrong.len()) {
        (Some(Observation::Result), _) => "you called its result wrong".to_owned(),
        (Some(Observation::Exception), _) => "you called its exception wrong".to_owned(),
        (Some(_), _) => "you called what it did wrong".to_owned(),
        (None, 0) if running(Outcome::Pass).is_empty() && answers.iter().any(|it| it.1 == Outcome::Pass) => {
            format!("nothing that you called right runs line {number}")
        }
        (None, 0) => return None,
        (None, all) => {
            let judged = match (calls, all) {
                (1, 1) => "a call".to_owned(),
                (0, 1) => "a test".to_owned(),
                (0, _) => format!("{all} tests"),
                _ if calls == all => format!("{all} calls"),
                _ => format!("{all} calls and tests"),
            };
            format!("line {number} runs in {judged} that you called wrong")
        }
    })
}
