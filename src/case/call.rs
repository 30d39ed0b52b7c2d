//! A call inside a failing run, as a person is asked about it.

use serde::{Deserialize, Serialize};

use super::Script;
use crate::java::{GeneratedTest, Oracle, short_name};
use crate::spectrum::{Method, MethodId, Observation};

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
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Value {
    pub role: Role,
    /// A parameter, a field, or a call of a mock. Empty for the result and the exception.
    pub name: String,
    /// One line. A change reads `old → new`.
    pub short: String,
    /// Where there is more to it than `short`. It may have many lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub full: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// An argument, as it was on entry.
    Given,
    /// The receiver, or a field of it or of its class that the call read, as it was on entry.
    Read,
    /// What a mock gave the call.
    Mock,
    /// For a constructor, the new object.
    Returned,
    Threw,
    Changed,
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

impl Role {
    pub fn word(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::Read => "read",
            Self::Mock => "mock",
            Self::Returned => "returned",
            Self::Threw => "threw",
            Self::Changed => "changed",
        }
    }

    /// What the call did, as against what it had to work with.
    pub fn is_output(self) -> bool {
        self >= Self::Returned
    }
}

impl Value {
    /// Without its role.
    pub fn text(&self) -> String {
        match self.role {
            _ if self.name.is_empty() => self.short.clone(),
            Role::Mock => format!("{} → {}", self.name, self.short),
            Role::Changed => format!("{}: {}", self.name, self.short),
            _ => format!("{} = {}", self.name, self.short),
        }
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

    /// All that is shown at a glance: the heading, then a line for each value that it does not hold.
    pub fn text(&self, method: &Method) -> String {
        let rows = self.rows().map(|value| format!("  {:8} {}", value.role.word(), value.text()));
        Vec::from_iter([self.heading(method)].into_iter().chain(rows)).join("\n")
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

    /// For a call that another program wrote down, of which only the text is known.
    pub fn of_text(name: String, source: String) -> Script {
        let (statements, claim) =
            (source.lines().count(), source.lines().next().unwrap_or_default().to_owned());
        let oracle = Oracle { line: 1, last_line: 1, text: claim.clone(), claim, ..Oracle::default() };
        let test = GeneratedTest {
            name,
            source,
            first_line: 1,
            oracles: vec![oracle],
            statements,
            ..GeneratedTest::default()
        };
        Script { test, call: Some(Self::default()), ..Script::default() }
    }

    pub fn into_script(self, name: String, method: &Method) -> Script {
        let observes = match self.values.iter().map(|value| value.role).find(|role| role.is_output()) {
            Some(Role::Returned) => Observation::Result,
            Some(Role::Threw) => Observation::Exception,
            Some(_) => Observation::State,
            None => Observation::Nothing,
        };
        let source = self.text(method);
        let statements = source.lines().count();
        let oracle = Oracle {
            line: 1,
            last_line: statements as u32,
            text: self.heading(method),
            claim: self.claim(method),
            observes,
        };
        let test = GeneratedTest {
            name,
            source,
            first_line: 1,
            oracles: vec![oracle],
            observes,
            statements,
            ..GeneratedTest::default()
        };
        Script { test, call: Some(self), ..Script::default() }
    }
}

fn is_short(value: &Value) -> bool {
    value.full.is_none() && value.short.chars().count() <= WIDEST_IN_CLAIM
}
