//! The kinds of message between fdg and a JVM that runs tests, each with its fields. `fdg.Message` is the other side.

use anyhow::{Result, anyhow};
use serde::de::IntoDeserializer;
use serde::de::value::Error;
use serde::{Deserialize, Serialize};

/// What fdg sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ToJvm {
    /// To the runner of candidates: the time-out, in seconds.
    Configure,
    /// To the agent, in reply to `Hello`: the fields of `agent::Welcome`.
    Welcome,
    /// To the agent, in reply to `Rewrite`: the new class file, or nothing to leave it as it is.
    Class,
    /// To the agent, in reply to `Launch` or `Turn`.
    Proceed,
}

/// What a JVM sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FromJvm {
    /// In reply to `Configure`.
    Ready,
    /// The agent's first message: its label, and the JVM's version.
    Hello,
    /// A class's name and its class file.
    Rewrite,
    /// What the build asks of the framework from here on, as `fdg.launch.Request` words it.
    Request,
    /// Before the first test: the JDK, the working directory, the JVM's flags, the class path, the environment,
    /// the properties set since the start, and whether the JUnit Platform runs the tests.
    Launch,
    /// Between two classes, where the JVM can wait while tests run in another.
    Turn,
    /// fdg's own runner has come to the next class on its list.
    Next,
    /// The name of a class whose set-up starts.
    Enter,
    /// A test's id, name and label, and the class that the framework was asked to run for it.
    Begin,
    /// The status, lines, message and stack trace of the test that began.
    End,
    /// Where tests could not be found or started, and why.
    Problem,
    /// Tests that would have overlapped run one at a time.
    Serialised,
    /// Something that the user should know.
    Note,
    /// The agent's heartbeat.
    Alive,
    /// The JVM is ending in good order.
    Done,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_message_is_an_error() {
        assert_eq!(FromJvm::of("done").unwrap(), FromJvm::Done);
        assert!(FromJvm::of("finished").unwrap_err().to_string().ends_with("does not know: finished"));
    }

    #[test]
    fn both_sides_name_the_same_messages() {
        let java = include_str!("../../../assets/java/core/fdg/Message.java");
        let constants = java.lines().filter_map(|line| line.trim().strip_suffix([',', ';']));
        let constants = constants.filter(|word| word.chars().all(|c| c.is_ascii_uppercase()));
        let (received, sent): (Vec<_>, Vec<_>) =
            constants.map(str::to_lowercase).partition(|word| FromJvm::of(word).is_ok());
        assert_eq!(sent, [ToJvm::Configure, ToJvm::Welcome, ToJvm::Class, ToJvm::Proceed].map(ToJvm::word));
        assert_eq!(received.len(), FromJvm::Done as usize + 1);
    }
}
