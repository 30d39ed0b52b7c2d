//! A few calls asked about together: the callees of a wrong call, or two whose answers disagree.

use super::Lens;
use crate::case::labels::Applied;
use crate::session::Verdict;
use crate::spectrum::CandidateId;
use crate::tui::app::{App, Mode};
use crate::tui::keys::{Command, Key};

pub struct Together {
    /// The wrong call that made them. `None` for a pair that disagrees.
    pub caller: Option<CandidateId>,
    pub calls: Vec<CandidateId>,
    pub cursor: usize,
}

impl App {
    pub(super) fn in_together(&mut self, command: Command) -> bool {
        let Some(Lens::Together(together)) = self.lens() else { return false };
        match (command, self.rows_for(command)) {
            (_, Some(rows)) => self.move_in_run(rows),
            (Command::NoneWrong, _) if together.caller.is_some() => {
                let calls = together.calls.clone();
                if calls.iter().all(|&call| self.save(Applied::new(call, Verdict::Correct))) {
                    self.say(format!("✓ Correct for all {}.", calls.len()));
                    self.close_lens();
                }
            }
            (Command::Code, _) => {
                self.perform_in_run(Command::Steps);
            }
            (Command::Undo, _) => {
                self.close_lens();
                return false;
            }
            _ => return false,
        }
        true
    }

    /// A row's number chooses it and says Incorrect, if the rows have been drawn.
    pub(in crate::tui) fn pick(&mut self, key: Key) -> Option<Command> {
        let number = key.character()?.to_digit(10)?.checked_sub(1)? as usize;
        let were_seen = self.drawn.test_seen;
        // A key that waits is meant for the row that is chosen now.
        self.lens().filter(|_| self.guard.deadline().is_none())?;
        let Some(Lens::Together(together)) = self.reader.lenses.last_mut() else { return None };
        together.caller?;
        together.cursor = Some(number).filter(|&number| number < together.calls.len())?;
        self.follow_cursor();
        self.drawn.test_seen = were_seen;
        Some(Command::Incorrect)
    }

    /// After an answer by the user. `earlier` are the pairs that disagreed before it.
    pub(in crate::tui) fn follow_up(&mut self, answered: CandidateId, earlier: &[[CandidateId; 2]]) {
        if let Some(Lens::Values(_)) = self.lens() {
            self.close_lens();
        }
        let is_incorrect =
            self.bug.applied().iter().any(|it| it.candidate == answered && it.verdict == Verdict::Incorrect);
        let pairs = &self.bug.advice().disagreements;
        if let Some(Lens::Together(together)) = self.reader.lenses.last_mut() {
            together.calls.retain(|&call| call != answered);
            together.cursor = together.cursor.min(together.calls.len().saturating_sub(1));
            let is_settled = match together.caller {
                Some(_) => is_incorrect,
                None => together.calls.iter().all(|call| pairs.iter().all(|pair| !pair.contains(call))),
            };
            if is_settled || together.calls.is_empty() {
                self.reader.lenses.pop();
            }
        }
        // Whoever steers needs no leading.
        if !self.reader.lenses.is_empty()
            || self.autoplay.is_some()
            || !matches!(self.mode, Mode::Question | Mode::Run)
        {
            return;
        }
        let is_new =
            |pair: &&[CandidateId; 2]| !earlier.iter().any(|old| pair.iter().all(|it| old.contains(it)));
        let callees = self.bug.session().callees_to_pick(answered);
        let together = match pairs.iter().find(is_new) {
            Some(pair) => Together { caller: None, calls: pair.to_vec(), cursor: 0 },
            // They are questions, and the budget may be spent.
            None if callees.len() > 1 && self.bug.question().is_some() => {
                Together { caller: Some(answered), calls: callees, cursor: 0 }
            }
            None => return,
        };
        self.open_lens(Lens::Together(together));
    }
}
