//! The kinds of message between fdg and its JVMs, each with its fields. `fdg.Message` is the other side.

use anyhow::{Result, anyhow};
use serde::de::IntoDeserializer;
use serde::de::value::Error;
use serde::{Deserialize, Serialize};

/// What fdg sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ToJvm {
    /// To the agent, in reply to `Hello`: the names of the classes to rewrite.
    Welcome,
    /// To the agent, in reply to `Rewrite`: the new class file, or nothing to leave it as it is.
    Class,
}

/// What a JVM sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FromJvm {
    /// The agent's first message: its label.
    Hello,
    /// A class's name and its class file.
    Rewrite,
    /// Something that the user should know.
    Note,
    /// The agent's heartbeat.
    Alive,
}

impl ToJvm {
    pub fn word(self) -> String {
        serde_json::to_value(self).ok().and_then(|word| word.as_str().map(str::to_owned)).unwrap_or_default()
    }
}

impl FromJvm {
    pub fn of(word: &str) -> Result<Self> {
        Self::deserialize(IntoDeserializer::<Error>::into_deserializer(word))
            .map_err(|_| anyhow!("a JVM sent a message that fdg does not know: {word:.40}"))
    }
}
