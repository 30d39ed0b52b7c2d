//! A call inside a failing run, as a person is asked about it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::shown::shown;
use crate::java::short_name;
use crate::run::NodeId;
pub use crate::run::{Role, Value};
use crate::spectrum::{Candidate, Coverage, Method, MethodId, Observation, Place};

/// A longer value gives way to its name in the claim, which is read as one sentence.
const WIDEST_IN_CLAIM: usize = 48;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecordedCall {
    pub method: MethodId,
    /// The failing test that made it.
    pub test: String,
    /// From the test to the caller, each as `Class.method:line`.
    pub path: Vec<String>,
    /// In the order of their roles.
    pub values: Vec<Value>,
    /// How to make the call again.
    pub java: Rewritten,
    /// In its test's tree. This and the fingerprint are missing where the case holds only the rows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<NodeId>,
    /// Of its values, whatever their wording. Answers are tied to it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
    /// What answers were tied to when it was only text.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier: Vec<String>,
    /// All that a glance shows: the heading, then a line for each value that the heading does not hold.
    #[serde(skip)]
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rewritten {
    /// It compiles in the method's package.
    Expression {
        call: String,
        /// The result as a literal, or `None` where the call throws.
        returns: Option<String>,
        /// The exception's class, as source names it.
        throws: Option<String>,
    },
    /// Why no test can be written, such as "its argument `parcel` is an object that the test built".
    Impossible(String),
}

impl Default for Rewritten {
    fn default() -> Self {
        Self::Impossible("only its text was stored".to_owned())
    }
}

impl RecordedCall {
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Value> {
        self.values.iter().filter(move |value| value.role == role)
    }

    /// The call with its short arguments in place: `Months.length(1800, 2)`.
    pub fn heading(&self, method: &Method) -> String {
        let arguments =
            self.with_role(Role::Given).map(|it| if self.is_in_heading(it) { &*it.short } else { &*it.name });
        format!("{}({})", short_name(method), Vec::from_iter(arguments).join(", "))
    }

    /// The heading and what came of it.
    pub fn claim(&self, method: &Method) -> String {
        if let Some(step) = self.with_role(Role::Line).next() {
            return format!("{} on line {}", self.heading(method), step.short);
        }
        let ending = |role, verb: &str, long: &str| {
            let value = self.with_role(role).next()?;
            Some(format!("{verb} {}", if is_short(value) { &value.short } else { long }))
        };
        let gives = if method.name == "<init>" { "makes" } else { "returns" };
        let ending = ending(Role::Threw, "throws", "this exception")
            .or_else(|| ending(Role::Returned, gives, "this value"));
        let outcome = match (ending, self.with_role(Role::Changed).next()) {
            (Some(ending), None) => ending,
            (Some(ending), Some(_)) => format!("{ending} and makes these changes"),
            (None, Some(_)) => "makes these changes".to_owned(),
            (None, None) => "returns normally".to_owned(),
        };
        format!("{} {outcome}", self.heading(method))
    }

    /// With its text.
    pub fn worded(self, method: &Method) -> Self {
        let rows = self.rows().map(|value| format!("  {:8} {}", value.role.word(), value.text()));
        Self { text: Vec::from_iter([self.heading(method)].into_iter().chain(rows)).join("\n"), ..self }
    }

    /// The values beneath the heading.
    pub fn rows(&self) -> impl Iterator<Item = &Value> {
        self.values.iter().filter(|value| value.role != Role::Given || !self.is_in_heading(value))
    }

    /// An argument that the call changes goes by its name, as the change does.
    fn is_in_heading(&self, argument: &Value) -> bool {
        let is_changed = |change: &Value| change.name.split(['.', '[']).next() == Some(&argument.name);
        is_short(argument) && !self.with_role(Role::Changed).any(is_changed)
    }

    /// Another program may have written a call down as no more than its text.
    pub fn has_method(&self) -> bool {
        !self.test.is_empty()
    }

    pub fn candidate(&self, name: String, coverage: Coverage, place: Arc<Place>) -> Candidate {
        let observes = match self.values.iter().map(|value| value.role).find(|role| role.is_output()) {
            Some(Role::Returned) => Observation::Result,
            Some(Role::Threw) => Observation::Exception,
            Some(_) => Observation::State,
            None if self.has_method() => Observation::Nothing,
            None => Observation::Unknown,
        };
        let (statements, shown) = (self.text.lines().count(), shown(self, &self.text));
        Candidate { name, coverage, observes, statements, varies_failure: false, place: Some(place), shown }
    }

    /// Where it stands for a step.
    pub fn step_candidate(&self, name: String, coverage: Coverage) -> Candidate {
        let statements = self.text.lines().count();
        Candidate { name, coverage, observes: Observation::Step, statements, ..Candidate::default() }
    }

    /// Every character of every row counts, and their layout does not. Saved answers depend on it.
    pub fn text_fingerprint(&self) -> String {
        let values = self.values.iter().flat_map(|value| {
            [value.role.word(), &value.name, &value.short, value.full.as_deref().unwrap_or_default()]
        });
        let mut hash = Sha256::new();
        for part in values.chain(self.values.is_empty().then_some(&*self.text)) {
            hash.update(format!("{}:{part}", part.len()));
        }
        hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

fn is_short(value: &Value) -> bool {
    value.full.is_none() && value.short.chars().count() <= WIDEST_IN_CLAIM
}
