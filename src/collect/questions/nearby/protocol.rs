//! The messages to and from nearby's JVM. `fdg.nearby.ToSearcher` and `FromSearcher` are the other side, and describe
//! the fields.

use anyhow::{Result, bail};

use crate::spectrum::Observation;

#[derive(Clone, Copy)]
pub enum ToSearcher {
    Start,
    Hazards,
    Suspects,
    Weigh,
    Borrow,
    Record,
    Follow,
    Search,
    Write,
}

impl ToSearcher {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "START",
            Self::Hazards => "HAZARDS",
            Self::Suspects => "SUSPECTS",
            Self::Weigh => "WEIGH",
            Self::Borrow => "BORROW",
            Self::Record => "RECORD",
            Self::Follow => "FOLLOW",
            Self::Search => "SEARCH",
            Self::Write => "WRITE",
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum FromSearcher {
    /// Why no variant can be made from a failing test.
    Unusable(String),
    Finding {
        number: usize,
        effort: usize,
        observes: Observation,
        lines: String,
    },
    Test(Written),
    Done,
}

/// A variant as a JUnit file.
#[derive(Debug, PartialEq)]
pub struct Written {
    pub number: usize,
    /// `pkg.Class::method`.
    pub name: String,
    /// The failing test method that it was made from.
    pub origin: String,
    pub variation: String,
    pub text: String,
}

impl FromSearcher {
    pub fn parse(message: &[String]) -> Result<Self> {
        let fields: Vec<&str> = message.iter().map(String::as_str).collect();
        Ok(match fields[..] {
            ["UNUSABLE", reason] => Self::Unusable(reason.into()),
            ["FINDING", number, effort, observes, lines] => Self::Finding {
                number: number.parse()?,
                effort: effort.parse()?,
                observes: observation(observes)?,
                lines: lines.into(),
            },
            ["TEST", number, name, origin, variation, text] => Self::Test(Written {
                number: number.parse()?,
                name: name.into(),
                origin: origin.into(),
                variation: variation.into(),
                text: text.into(),
            }),
            ["DONE"] => Self::Done,
            _ => bail!("the message is unknown"),
        })
    }
}

fn observation(name: &str) -> Result<Observation> {
    Ok(match name {
        "RESULT" => Observation::Result,
        "STATE" => Observation::State,
        "EXCEPTION" => Observation::Exception,
        "NOTHING" => Observation::Nothing,
        _ => bail!("no assertion looks at {name}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(message: &str) -> Result<FromSearcher> {
        FromSearcher::parse(&message.split(' ').map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn only_a_known_message_with_its_own_fields_is_understood() {
        let finding =
            FromSearcher::Finding { number: 3, effort: 2, observes: Observation::State, lines: "0-2".into() };
        assert_eq!(parse("FINDING 3 2 STATE 0-2").unwrap(), finding);
        assert_eq!(parse("DONE").unwrap(), FromSearcher::Done);
        for wrong in ["FINISHED", "DONE 1", "FINDING 3 2 MOOD 0-2", "FINDING x 2 STATE 0-2", ""] {
            assert!(parse(wrong).is_err(), "{wrong}");
        }
    }
}
