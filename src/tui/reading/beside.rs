//! The key that shows a passing test's call beside the one whose source is on show.

use super::Lens;
use crate::debugging::reading::{Beside, Rounds, Spot};
use crate::run::steps::LineRun;
use crate::tui::app::App;

pub struct Passing {
    pub test: String,
    /// Its arguments and its outcome.
    pub call: String,
    /// Where the two part.
    pub sentence: String,
    pub rounds: Rounds,
}

impl App {
    pub(super) fn toggle_passing(&mut self) {
        let Some(Lens::Steps(steps)) = self.reader.lenses.last_mut() else { return };
        if steps.passing.take().is_some() {
            return;
        }
        match self.bug.record_passing(steps.method_id) {
            Ok(test) => {
                self.reader.awaited_passing = Some((test, steps.call));
                self.say("Running a passing test, to record its steps. You can go on meanwhile.");
                self.take_recorded_passing();
            }
            Err(why) => self.say(format!("{why:#}.")),
        }
    }

    pub(super) fn take_recorded_passing(&mut self) {
        let awaited = self.reader.awaited_passing.take_if(|(test, _)| !self.bug.is_recording(test));
        let Some((test, call)) = awaited else { return };
        if let Some(why) = self.bug.refusal(&test) {
            return self.complain(format!("{test} cannot be recorded: {why}"));
        }
        let on_show = self.lens().and_then(|lens| match lens {
            Lens::Steps(steps) if steps.call == call => steps.method_id,
            _ => None,
        });
        let Some(method) = on_show else { return self.say("The passing test is recorded.") };
        self.with_reading(
            None,
            move |case, reading| {
                let own = reading.traced(case, Spot::Traced(call))?.0.body(call);
                Ok((Beside::new(case, &test, method, &own)?, own))
            },
            move |app, (beside, own)| {
                let Some(Lens::Steps(steps)) = app.reader.lenses.last_mut() else { return };
                if steps.call != call {
                    return;
                }
                let (call, Beside { test, body, shared, parts_after, sentence, .. }) =
                    (beside.call(), beside);
                let parting = |lines: &[LineRun]| lines.get(shared.saturating_sub(1)).cloned();
                let (here, there) = (parting(&own.lines), parting(&body.lines));
                let mut rounds = Rounds::new(body);
                if let Some(line) = parts_after {
                    let is = |run: &LineRun, other: &Option<LineRun>| {
                        other.as_ref().is_some_and(|it| (it.line, &it.rounds) == (run.line, &run.rounds))
                    };
                    steps.rounds.go_to(|run| is(run, &here));
                    rounds.go_to(|run| is(run, &there));
                    steps.line = line;
                }
                steps.passing = Some(Passing { test, call, sentence, rounds });
                app.notice = None;
            },
        );
    }
}
