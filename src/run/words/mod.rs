//! A call's values in words that fit a small screen.

mod differences;
mod outline;
mod parts;
mod rows;
mod text;
mod unfolding;

use serde::{Deserialize, Serialize};
pub(super) use text::java_char;
pub use text::{quoted_char, quoted_string};

/// One row of a call, or one part of a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Value {
    pub role: Role,
    /// A parameter, a field, or a call of a mock. Empty for the result and the exception.
    pub name: String,
    /// One line. A change reads `old → new`.
    pub short: String,
    /// Where there is more to it than `short`. It may have many lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub full: Option<String>,
    /// Names it among the call's values: `result`, `text`, `this.items[2]`, `changed:this.total`. Empty where the
    /// case holds only the text.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub path: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// An argument, as it was on entry.
    #[default]
    Given,
    /// The receiver, or a field of it or of its class that the call read, as it was on entry.
    Read,
    /// What a mock gave the call.
    Mock,
    /// For a constructor, the new object.
    Returned,
    Threw,
    Changed,
    /// What one of its lines made, where a step is asked about.
    Line,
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
            Self::Line => "on line",
        }
    }

    /// What the call did, as against what it had to work with.
    pub fn is_output(self) -> bool {
        self >= Self::Returned
    }
}

impl Value {
    fn new(role: Role, name: &str, path: &str, short: String, full: String) -> Self {
        let full = Some(full).filter(|full| !full.is_empty() && *full != short);
        Self { role, name: name.to_owned(), short, full, path: path.to_owned() }
    }

    /// Without its role.
    pub fn text(&self) -> String {
        match self.role {
            _ if self.name.is_empty() => self.short.clone(),
            Role::Mock => format!("{} → {}", self.name, self.short),
            Role::Changed => format!("{}: {}", self.name, self.short),
            _ => format!("{} = {}", self.name, self.short),
        }
    }

    /// Whether `path` names this value or a part of it.
    pub fn holds(&self, path: &str) -> bool {
        let rest = path.strip_prefix(&self.path).filter(|_| !self.path.is_empty());
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[', '(']))
    }
}
