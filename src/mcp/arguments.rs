//! What each tool takes. The comments become its schema's descriptions.

use rmcp::schemars::{self, JsonSchema};
use serde::Deserialize;

use crate::session::Verdict;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Start {
    /// Run only these tests: `Class` or `Class::method`, with * for anything. The whole suite ranks better.
    #[serde(default)]
    pub tests: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Suspects {
    /// Rank lines, not methods.
    #[serde(default)]
    pub lines: bool,
    /// Where to go on, as a reply that was cut says.
    #[serde(default)]
    pub from: usize,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Calls {
    /// List the calls that this call, or this failing test, made. Without it, those that the failing tests made.
    pub call: Option<String>,
    /// List every call of this method, at any depth: `name` or `Class.name`.
    pub method: Option<String>,
    /// Where to go on, as a reply that was cut says.
    #[serde(default)]
    pub from: usize,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Show {
    /// A call's name, as another tool gave it. `Class.method#3` is that method's third call, and `Class.method` its most suspect one. A failing test's name
    /// gives the steps of its own body.
    pub call: String,
    /// Show only this value, in full and with its parts: `result`, `this.items[2]`.
    pub value: Option<String>,
    /// Show the likest call of the same method in a test that passes, and the line at which the two part.
    #[serde(default)]
    pub passing: bool,
    /// Where to go on, as a reply that was cut says.
    #[serde(default)]
    pub from: usize,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    /// A call's name, or a failing test's. Without it, the first failing test.
    pub call: Option<String>,
    /// A path that `show` or `origin` gave for that call: `result`, `this.items[2]`, `step:41`. Without it, the call's
    /// result, or what failed the test.
    pub value: Option<String>,
    /// For a field or an element: list every write to it, in the order of the run.
    #[serde(default)]
    pub writes: bool,
    /// Where to go on, as a reply that was cut says.
    #[serde(default)]
    pub from: usize,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    /// A call's name, as another tool gave it.
    pub call: String,
    /// `correct` or `incorrect`, given its inputs; `wrong-input` if what it was given is already wrong; or `skip`.
    pub verdict: Judgement,
    /// With `incorrect` or `wrong-input`, the path of the value that is wrong, such as `result.total`. It narrows the lines.
    /// With `incorrect`, `missing` says that the call left something undone.
    pub value: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Recheck {
    /// Run the whole suite, even if `start` picked some tests.
    #[serde(default)]
    pub all: bool,
    /// Calls that you answered `incorrect`, and whose new result, as the last `recheck` gave it, is right.
    #[serde(default)]
    pub confirm: Vec<String>,
    /// Where to go on in the last verdict, as a reply that was cut says. Nothing is run.
    #[serde(default)]
    pub from: usize,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Judgement {
    Correct,
    Incorrect,
    WrongInput,
    Skip,
}

impl From<Judgement> for Verdict {
    fn from(judgement: Judgement) -> Self {
        match judgement {
            Judgement::Correct => Self::Correct,
            Judgement::Incorrect => Self::Incorrect,
            Judgement::WrongInput => Self::WrongInput,
            Judgement::Skip => Self::Skip,
        }
    }
}
