//! A test's oracles, and what each claims.

mod assertion;
mod body;
mod expr;
mod history;
mod meaning;
mod oracles;
mod phrase;
mod throwing;
mod writing;

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;

pub use body::read_body;

use super::{Call, Oracle};
use crate::spectrum::Observation;

/// All that is known of a test's body. Spans are offsets into the text that was parsed.
#[derive(Default)]
pub struct Reading {
    /// In source order, and never empty.
    pub findings: Vec<Finding>,
    /// Those of its statements, the last first.
    pub calls: Vec<Call>,
    pub statements: usize,
    /// The block by which EvoSuite's executor form swallows whatever its body throws.
    pub swallower: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Finding {
    pub oracle: Oracle,
    pub span: Range<usize>,
    /// The calls that gave the checked value, outermost first.
    pub calls: Vec<Call>,
    /// It checks what a call gave, and not a getter of that.
    pub direct: bool,
    /// How many steps had run when its value was settled.
    pub moment: usize,
    /// The test does the same without it.
    pub removable: bool,
    pub subject: Option<Subject>,
}

/// A value that a new assertion could check, in the finding's place.
pub struct Subject {
    pub expression: String,
    /// Its declared type, or else that of the value expected now. `None` where it throws.
    pub value_type: Option<String>,
    /// The value expected now, where that is a literal.
    pub recorded: Option<String>,
    pub delta: Option<String>,
    /// What stands before `assertEquals` in this test, such as `org.junit.Assert.`.
    pub qualifier: String,
}

impl Reading {
    /// The index of the finding that says most about the call under test.
    pub fn main_finding(&self) -> usize {
        let end = self.findings.iter().map(|finding| finding.moment).max();
        let weight = |(index, finding): &(usize, &Finding)| {
            // Even that the last call's result is not null comes before the getters of its receiver.
            let about_last_call = finding.direct && Some(finding.moment) == end;
            let floor = about_last_call.then_some(Observation::State).and_then(telling);
            let is_constant = finding.moment == 0 && finding.calls.is_empty();
            let telling = telling(finding.oracle.observes).max(floor);
            (!is_constant, telling, finding.direct, finding.moment, Reverse(*index))
        };
        self.findings.iter().enumerate().max_by_key(weight).map_or(0, |(index, _)| index)
    }

    pub fn observes(&self) -> Observation {
        self.findings
            .iter()
            .map(|finding| finding.oracle.observes)
            .max_by_key(|&it| telling(it))
            .unwrap_or_default()
    }
}

/// An exception ends what a test does, so all else that it checks is by the way.
fn telling(observation: Observation) -> Option<usize> {
    use Observation::{Exception, Identity, Result, State};
    [Identity, State, Result, Exception].iter().position(|&it| it == observation)
}
