//! Tells a key that is held down from one that is pressed twice.
//!
//! Terminals report both alike: a held key is one press, a pause, and then a quick stream. So a press that
//! could be the start of that stream waits a moment, and counts only if no stream follows.

use std::time::{Duration, Instant};

use super::keys::Command;

/// Longer than systems wait before they repeat a key.
const FIRST_REPEAT: Duration = Duration::from_millis(1200);
/// Longer than they leave between repeats.
const NEXT_REPEAT: Duration = Duration::from_millis(120);
/// Longer than it takes to notice that the screen has changed.
const REACTION: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Now,
    /// It comes out of [`Guard::release`], unless the key turns out to be held.
    Later,
    Held,
}

#[derive(Debug, Default)]
pub struct Guard {
    last: Option<(Command, Instant, Admission)>,
    is_swap_untimed: bool,
    swapped_at: Option<Instant>,
}

impl Guard {
    /// For a new question. It `is_swapped` if it took the place of one that was being read, with no key pressed.
    pub fn start_afresh(&mut self, is_swapped: bool) {
        *self = Self { is_swap_untimed: is_swapped, swapped_at: self.swapped_at, last: None };
    }

    /// To be called after each draw.
    pub fn time_swap(&mut self, now: Instant) {
        if std::mem::take(&mut self.is_swap_untimed) {
            self.swapped_at = Some(now);
        }
    }

    /// A key pressed now was meant for the question before.
    pub fn follows_swap(&self, now: Instant) -> bool {
        self.swapped_at.is_some_and(|at| now < at + REACTION)
    }

    pub fn admit(&mut self, command: Command, now: Instant) -> Admission {
        let admission = match self.last.filter(|(last, ..)| *last == command) {
            Some((_, at, Admission::Later | Admission::Held)) if now < at + NEXT_REPEAT => Admission::Held,
            Some((_, at, _)) if now < at + FIRST_REPEAT => Admission::Later,
            _ => Admission::Now,
        };
        self.last = Some((command, now, admission));
        admission
    }

    /// Records a press that must not count, as it may still be the start of a stream.
    pub fn refuse(&mut self, command: Command, now: Instant) {
        self.last = Some((command, now, Admission::Held));
    }

    /// When the waiting press, if any, is known to stand alone.
    pub fn deadline(&self) -> Option<Instant> {
        self.last.filter(|(.., admission)| *admission == Admission::Later).map(|(_, at, _)| at + NEXT_REPEAT)
    }

    /// The waiting press, unless it is `repeated` before its deadline.
    pub fn release(&mut self, now: Instant, repeated: impl Fn(Command) -> bool) -> Option<Command> {
        let deadline = self.deadline()?;
        let (command, _, admission) = self.last.as_mut()?;
        if now < deadline && repeated(*command) {
            return None;
        }
        *admission = Admission::Now;
        Some(*command)
    }
}
