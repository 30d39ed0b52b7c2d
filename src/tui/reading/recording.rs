//! A call that was not kept is recorded when a key needs it. The key takes effect once it is.

use super::Reader;
use crate::case::call::Role;
use crate::case::labels::Applied;
use crate::run::NodeId;
use crate::session::Verdict;
use crate::spectrum::CandidateId;
use crate::tui::app::App;
use crate::tui::keys::Command;

pub struct Awaited {
    test: String,
    node: NodeId,
    name: String,
    command: Command,
    /// Its row showed values when the key was pressed.
    was_seen: bool,
}

impl Reader {
    pub fn is_awaited(&self, node: NodeId) -> bool {
        let test = self.run.as_ref().map(|run| &run.reading.test);
        self.awaited.iter().any(|it| it.node == node && Some(&it.test) == test)
    }
}

impl App {
    /// False if the command needs no recording.
    pub(super) fn record_for(&mut self, command: Command) -> bool {
        let needs_values =
            command.is_verdict() || matches!(command, Command::Open | Command::Values | Command::RightValue);
        let is_missing = needs_values && self.lens().is_some() && self.reader.candidate().is_none();
        let (Some(node), Some(run)) = (self.reader.node().filter(|_| is_missing), &mut self.reader.run)
        else {
            return false;
        };
        run.refused.remove(&node);
        let name = self.bug.call_names().of(&run.reading.test, &run.reading.tree, node);
        let was_seen = run.reading.glance(node).arguments.is_some();
        self.bug.record([name.clone()]);
        self.reader.awaited.retain(|it| it.name != name);
        self.reader.awaited.push(Awaited { test: run.reading.test.clone(), node, name, command, was_seen });
        self.say("Running the test again, to record this call. You can go on meanwhile.");
        self.take_recorded_calls();
        true
    }

    pub(in crate::tui) fn take_recorded_calls(&mut self) {
        self.take_recorded_passing();
        let has_ended = |it: &mut Awaited| !self.bug.is_recording(&it.name);
        for awaited in Vec::from_iter(self.reader.awaited.extract_if(.., has_ended)) {
            match self.bug.recorded(&awaited.name) {
                Ok(candidate) => self.carry_out(&awaited, candidate),
                Err(error) => {
                    let why =
                        self.bug.refusal(&awaited.name).map_or_else(|| error.to_string(), str::to_owned);
                    self.complain(format!("The call cannot be recorded, so it takes no answer: {why}"));
                    if let Some(run) = self.reader.run.as_mut().filter(|run| run.reading.test == awaited.test)
                    {
                        run.refused.insert(awaited.node, why);
                    }
                }
            }
        }
    }

    /// False if no answer waits for its call.
    pub(in crate::tui) fn take_back_waiting_answer(&mut self) -> bool {
        let waiting = self.reader.awaited.iter().rposition(|it| it.command.is_verdict());
        waiting.map(|at| self.reader.awaited.remove(at)).is_some()
    }

    fn carry_out(&mut self, awaited: &Awaited, candidate: CandidateId) {
        // A row has no room for what a call changed, and Correct speaks for that too.
        let has_changes = self.case.call(candidate).is_some_and(|it| it.with_role(Role::Changed).count() > 0);
        let is_on_show = self.lens().is_some() && self.reader.candidate() == Some(candidate);
        let verdict = match awaited.command {
            Command::Open | Command::Values if is_on_show && self.prompt.is_none() => {
                return drop(self.perform(awaited.command));
            }
            Command::Open | Command::Values => return self.say("The call is recorded."),
            Command::Correct if awaited.was_seen && !has_changes => Verdict::Correct,
            Command::Incorrect if awaited.was_seen => Verdict::Incorrect,
            Command::WrongInput if awaited.was_seen => Verdict::WrongInput,
            _ => return self.say("The call is recorded, but NOT answered: look at all its values first."),
        };
        let was_being_read = self.drawn.test_seen;
        self.save(Applied::new(candidate, verdict));
        if was_being_read && !self.drawn.test_seen {
            self.forget_waiting_keys(true);
        }
    }
}
