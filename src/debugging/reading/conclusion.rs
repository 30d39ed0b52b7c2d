//! The end of the search, as a sentence about one line.

use anyhow::{Context, Result};

use super::{MISSING, Reading, Spot, display_name};
use crate::case::Case;
use crate::case::call::{RecordedCall, Role, Value};
use crate::debugging::Debugging;
use crate::printable::printable;
use crate::run::steps::{Chain, Shown, ShownKind};
use crate::session::Verdict;
use crate::spectrum::{LineId, step_name};

const MOST_INPUTS: usize = 4;
const WIDEST_INPUT: usize = 64;

/// What the answers say of the call that was found.
pub struct Finding {
    pub call: RecordedCall,
    pub reason: &'static str,
    /// The most suspicious of its method's lines that it ran.
    pub line: LineId,
    /// The path of the value that was called wrong.
    pointed: Option<String>,
    /// What that line made, where it was asked about and is Incorrect.
    wrong_step: Option<String>,
}

impl Debugging {
    pub fn finding(&self) -> Option<Finding> {
        let (found, spectrum) = (self.session().found()?, &self.case().spectrum);
        let ran = spectrum
            .program
            .lines_of(found.method)
            .filter(|&it| spectrum.candidates[found.call].coverage.covers(it));
        let line = ran.min_by_key(|&line| self.session().ranking().line_rank(line).unwrap_or(usize::MAX))?;
        let step = step_name(&spectrum.candidates[found.call].name, spectrum.program.line_number(line));
        let mut wrong = self.applied().iter().filter(|it| it.verdict == Verdict::Incorrect);
        let step = wrong.find(|it| spectrum.candidates[it.candidate].name == step);
        Some(Finding {
            wrong_step: step
                .and_then(|it| Some(self.case().call_or_step(it.candidate)?.values.last()?.text())),
            call: self.case().call(found.call)?.clone(),
            reason: found.reason(),
            line,
            pointed: self
                .applied()
                .iter()
                .find(|it| it.candidate == found.call)
                .and_then(|it| it.value.clone()),
        })
    }
}

impl Finding {
    /// Only the call's outcome was called wrong. That a line before it is to blame is the ranking's guess.
    pub fn sentence(&self, number: u32, on_line: &[Shown]) -> String {
        let inputs = self.call.values.iter().filter(|value| !value.role.is_output()).take(MOST_INPUTS);
        let words = |it: &Value| {
            if it.short.chars().count() > WIDEST_INPUT { format!("{} = …", it.name) } else { it.text() }
        };
        let inputs = Vec::from_iter(inputs.map(words)).join(", ");
        let start = if inputs.is_empty() { "Here".to_owned() } else { format!("Given {inputs},") };
        if let Some(step) = &self.wrong_step {
            return format!("{start} on line {step}, which is wrong.");
        }
        let mut outputs = self.call.values.iter().filter(|value| value.role.is_output());
        let wrong = match self.pointed.as_deref() {
            Some(MISSING) => None,
            Some(path) => outputs.find(|value| value.holds(path)),
            None => outputs.next(),
        };
        let Some(wrong) = wrong else {
            return format!("{start} something is missing, most likely near line {number}.");
        };
        let is_ending = |value: &Shown| matches!(value.kind, ShownKind::Returned | ShownKind::Threw);
        let others = self.call.values.iter().filter(|value| value.role.is_output()).count() - 1;
        let (verb, is_made_here) = match wrong.role {
            Role::Changed => ("changed", false),
            Role::Threw => ("threw", on_line.iter().any(is_ending)),
            _ => ("returned", on_line.iter().any(is_ending)),
        };
        let verdict = match self.pointed.as_deref() {
            Some(path) if path != wrong.path => format!("whose {path} is wrong"),
            None if others > 0 => "and this or another of its changes is wrong".to_owned(),
            _ => "which is wrong".to_owned(),
        };
        if is_made_here {
            return format!("{start} line {number} {verb} {}, {verdict}.", wrong.text());
        }
        let made = on_line.iter().rfind(|value| value.kind != ShownKind::Given && !value.short.is_empty());
        let made =
            made.map(|value| format!(", where {} was {}", value.name, value.short)).unwrap_or_default();
        format!("{start} it {verb} {}, {verdict}. The likeliest cause is line {number}{made}.", wrong.text())
    }
}

impl Reading {
    /// For a bug report. What comes from the run stands in indented blocks, where no mark of Markdown's counts.
    pub fn markdown(&self, case: &Case, finding: &Finding, sentence: &str, chain: &Chain) -> String {
        let block = |lines: Vec<String>| {
            String::from_iter(lines.iter().map(|line| format!("    {}\n", printable(line))))
        };
        let method = case.spectrum.program.method(finding.call.method);
        let place = format!("{}:{}", method.file, case.spectrum.program.line_number(finding.line));
        let links = chain.links.iter().filter_map(|link| {
            let (method, name) = self.method_of(case, self.trace()?, link.call);
            let guess = if link.is_guess { " (a guess)" } else { "" };
            Some(format!(
                "{}:{} in {name}: {}{}{}{guess}",
                method.file,
                link.line,
                link.name,
                link.joint(),
                link.value
            ))
        });
        format!(
            "The failing test:\n\n{}\nThe wrong call:\n\n{}\nFrom that line to the failure:\n\n{}",
            block(vec![self.test.clone()]),
            block(vec![format!("{} at {place}", display_name(method)), sentence.to_owned()]),
            block(links.chain(chain.notes.iter().cloned()).collect()),
        )
    }

    /// The finding's sentence, and the way from its line to the failure. As long as [`Self::load_trace`].
    pub fn conclude(&self, case: &Case, finding: &Finding) -> (String, Chain) {
        let number = case.spectrum.program.line_number(finding.line);
        let mut on_line = Vec::new();
        let mut follow = || -> Result<Chain> {
            let node = finding.call.node.context("The case holds only the text of the call")?;
            let (trace, call) = self.traced(case, Spot::Node(node))?;
            let mut runs =
                Vec::from_iter(trace.body(call).lines.into_iter().filter(|run| run.line == number));
            // The last round, which a statement of several lines enters more than once.
            let last = runs.last().map(|run| run.rounds.clone());
            runs.retain(|run| Some(&run.rounds) == last.as_ref());
            on_line.extend(runs.into_iter().flat_map(|run| run.values));
            trace.to_failure(finding.line).context("No way from this line to the failure was seen")
        };
        let chain =
            follow().unwrap_or_else(|error| Chain { links: Vec::new(), notes: vec![format!("{error:#}.")] });
        (finding.sentence(number, &on_line), chain)
    }
}
