//! Reads what `fdg.steps.Report` sends.

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;

use crate::run::steps::{Content, Object, ObjectId};

/// As in `fdg.steps.Chunk`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EventKind {
    /// Its number says which call of its method by its caller this is.
    Enter,
    Leave,
    Threw,
    Caught,
    /// An operand, or at a method's own site a parameter.
    Before,
    After,
    /// The events that follow are those of the thread that stands in place of the site.
    Thread,
    /// As `Enter`, for a call that was under way where the log begins.
    Open,
}

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub kind: EventKind,
    pub site: usize,
    /// A primitive's bits, or an object's number from 1, or 0 for `null`.
    pub number: i64,
}

/// One run's log. The JVM keeps it within a limit.
#[derive(Default)]
pub struct Events {
    pub(super) objects: Vec<Object>,
    /// By object, for telling calls apart by their arguments.
    pub(super) hashes: Vec<i32>,
    pub(super) classes: Vec<String>,
    pub(super) is_cut: bool,
    pub(super) failure: Option<ObjectId>,
    class_numbers: FxHashMap<String, u32>,
    encoded: String,
    is_whole: bool,
}

impl Events {
    /// False for a message that is not one of the log's.
    pub fn take(&mut self, message: &[String]) -> Result<bool> {
        match message {
            [kind, objects @ ..] if kind == "OBJECTS" => {
                objects
                    .as_chunks()
                    .0
                    .iter()
                    .try_for_each(|[class, content, hash]| self.add_object(class, content, hash))?;
            }
            [kind, events] if kind == "EVENTS" => self.encoded.push_str(events),
            [kind, is_cut, failure] if kind == "TRACED" => {
                (self.is_cut, self.failure) = (is_cut.parse()?, failure.parse::<u32>()?.checked_sub(1));
                self.is_whole = true;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_object(&mut self, class: &str, content: &str, hash: &str) -> Result<()> {
        self.hashes.push(hash.parse()?);
        if !self.class_numbers.contains_key(class) {
            self.class_numbers.insert(class.to_owned(), self.classes.len().try_into()?);
            self.classes.push(class.to_owned());
        }
        let content = match content.split_at_checked(1) {
            Some(("[", length)) => Content::Array(length.parse()?),
            Some((_, text)) => Content::Text(text.into()),
            None => Content::Opaque,
        };
        self.objects.push(Object { class: self.class_numbers[class], content });
        Ok(())
    }

    pub(super) fn each(&self, mut take: impl FnMut(Event) -> Result<()>) -> Result<()> {
        use EventKind::*;
        ensure!(self.is_whole, "the JVM ended before it had sent them");
        let mut rest = self.encoded.as_bytes();
        while !rest.is_empty() {
            let (head, folded) = (number(&mut rest)?, number(&mut rest)?);
            take(Event {
                kind: [Enter, Leave, Threw, Caught, Before, After, Thread, Open][head as usize & 7],
                site: (head >> 3).try_into()?,
                number: (folded >> 1).cast_signed() ^ -(folded & 1).cast_signed(),
            })?;
        }
        Ok(())
    }
}

fn number(rest: &mut &[u8]) -> Result<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        match (*rest.split_off_first().context("an event is cut short")?, shift) {
            (last @ b'0'..=b'O', ..64) => return Ok(number | u64::from(last - b'0') << shift),
            (more @ b'^'..=b'}', ..64) => number |= u64::from(more - b'^') << shift,
            _ => bail!("an event is malformed"),
        }
        shift += 5;
    }
}
