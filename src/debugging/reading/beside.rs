//! A call of the failing run beside a call of the same method in a test that passes.

use anyhow::{Context, Result};

use crate::case::Case;
use crate::debugging::Debugging;
use crate::run::steps::{Body, Summary};
use crate::spectrum::MethodId;

pub struct Beside {
    pub test: String,
    pub summary: Summary,
    pub body: Body,
    pub file: String,
    /// How many runs of lines the two calls have in common, from their starts.
    pub shared: usize,
    /// The last line of those, unless they never part.
    pub parts_after: Option<u32>,
    pub sentence: String,
}

impl Debugging {
    /// The passing test to compare with. Its steps are recorded in the background, unless the case has them.
    pub fn record_passing(&mut self, method: Option<MethodId>) -> Result<String> {
        let method = method.context("This is the tests' own code")?;
        let test = self.whole_case().spectrum.passing_neighbours().get(&method).map(|test| test.name.clone());
        let test = test.context("No passing test runs this method")?;
        if !self.case().run_store().map_or(Ok(false), |store| store.has_trace(&test))? {
            self.record([test.clone()]);
        }
        Ok(test)
    }

    /// The same, for a call by its name.
    pub fn record_beside(&mut self, name: &str) -> Result<String> {
        let traced = self.traced(name)?;
        self.record_passing(traced.trace.method(traced.call).id)
    }

    /// For when the recording of the passing `test` is over.
    pub fn beside(&self, name: &str, test: &str) -> Result<Beside> {
        if let Some(why) = self.refusal(test) {
            anyhow::bail!("{test} cannot be recorded: {why}");
        }
        let traced = self.traced(name)?;
        let method = traced.trace.method(traced.call).id.context("This is the tests' own code")?;
        Beside::new(self.case(), test, method, &traced.trace.body(traced.call))
    }
}

impl Beside {
    /// This reads the passing test's whole trace.
    pub fn new(case: &Case, test: &str, method: MethodId, own: &Body) -> Result<Self> {
        let trace =
            case.trace(test)?.with_context(|| format!("The steps of {test} have not been recorded"))?;
        let (call, body) = trace
            .likest_call(method, own)
            .with_context(|| format!("{test} did not call this method in the steps that were kept"))?;
        let shared = own.shared_with(&body);
        let last = shared.checked_sub(1).map(|at| own.lines[at].line).filter(|_| own.parts_from(&body));
        let [here, there] = [own, &body].map(|body| match body.lines.get(shared) {
            Some(run) => format!("goes to line {}", run.line),
            None => "ends".to_owned(),
        });
        let sentence = match last {
            Some(line) => {
                format!("They part after line {line}: this call {here}, and the passing one {there}.")
            }
            None if own.parts_from(&body) => "They start on different lines.".to_owned(),
            None => "Both run the same lines, so only their values differ.".to_owned(),
        };
        Ok(Self {
            test: test.to_owned(),
            summary: trace.summary(call),
            file: trace.method(call).file.clone(),
            body,
            shared,
            parts_after: last,
            sentence,
        })
    }

    /// `(1800, 2) → 28`.
    pub fn call(&self) -> String {
        let Summary { arguments, returned, threw } = &self.summary;
        let outcome = threw.as_ref().map(|it| format!(" threw {it}"));
        let outcome = outcome.or_else(|| Some(format!(" → {}", returned.as_ref()?))).unwrap_or_default();
        format!("({}){outcome}", arguments.join(", "))
    }
}
