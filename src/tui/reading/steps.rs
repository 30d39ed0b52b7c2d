//! The keys of a call's source with its values.

use std::sync::Arc;

use super::chain::Query;
use super::{Lens, Passing};
use crate::debugging::reading::{Rounds, Spot, Wanted};
use crate::run::NodeId;
use crate::run::steps::{CallId, Link, Shown};
use crate::spectrum::{LineId, Method, MethodId, Program};
use crate::tui::app::App;
use crate::tui::keys::Command;
use crate::tui::source_text::SourceText;

pub struct StepsLens {
    pub call: CallId,
    /// `None` for a method of the tests.
    pub node: Option<NodeId>,
    pub method_id: Option<MethodId>,
    pub method: Method,
    pub name: String,
    pub source: Option<Arc<SourceText>>,
    pub rounds: Rounds,
    pub passing: Option<Passing>,
    /// The cursor: a line that ran, and one of its values.
    pub line: u32,
    value: usize,
}

impl StepsLens {
    pub fn chosen(&self) -> Option<&Shown> {
        self.rounds.values(self.line).take(self.value.saturating_add(1)).last()
    }

    pub fn line_id(&self, program: &Program, number: u32) -> Option<LineId> {
        program.lines_of(self.method_id?).find(|&line| program.line_number(line) == number)
    }

    pub(super) fn move_by(&mut self, rows: isize) {
        let lines = Vec::from_iter(self.rounds.lines().iter().copied());
        let at = lines.partition_point(|&line| line < self.line).saturating_add_signed(rows);
        (self.line, self.value) = (lines.get(at).or(lines.last()).copied().unwrap_or(0), 0);
    }

    /// In the passing call too. False where neither has another round on that side.
    fn step_round(&mut self, by: isize) -> bool {
        self.rounds.step(self.line, by)
            | self.passing.as_mut().is_some_and(|it| it.rounds.step(self.line, by))
    }

    fn move_along(&mut self, by: isize) {
        let last = self.rounds.values(self.line).count().saturating_sub(1);
        self.value = self.value.min(last).saturating_add_signed(by).min(last);
    }
}

impl App {
    pub(super) fn in_steps(&mut self, command: Command) -> bool {
        let rows = self.rows_for(command);
        let Some(Lens::Steps(steps)) = self.reader.lenses.last_mut() else { return false };
        let (call, chosen) = (Spot::Traced(steps.call), steps.chosen().cloned());
        match (command, rows) {
            (Command::First | Command::Last, Some(rows)) if steps.step_round(rows) => {}
            (_, Some(rows)) => steps.move_by(rows),
            (Command::Left, _) => steps.move_along(-1),
            (Command::Right, _) => steps.move_along(1),
            (Command::Previous | Command::Next, _) => {
                if !steps.step_round(if command == Command::Next { 1 } else { -1 }) {
                    self.say("There is no other round on that side.");
                }
            }
            (Command::Code, _) => {
                let on_line = || steps.rounds.values(steps.line).find_map(|value| value.callee);
                match chosen.and_then(|value| value.callee).or_else(on_line) {
                    Some(callee) => self.open_steps(Spot::Traced(callee), None),
                    None => self.say("This line shows no call of the program."),
                }
            }
            (Command::Origin | Command::Writes, _) => match chosen {
                Some(value) => self.open_chain(call, Query::new(command, value.path, value.name)),
                None => self.say("This line shows no value."),
            },
            (Command::Calls, _) => match steps.line_id(&self.case.spectrum.program, steps.line) {
                Some(line) => self.find_calls(None, Wanted::Line(line)),
                None => self.say("That is no line of the program."),
            },
            (Command::Passing, _) => self.toggle_passing(),
            (Command::Steps, _) => self.close_lens(),
            _ => return false,
        }
        true
    }

    /// At the link's value, or else at the most suspicious line, or where the test failed.
    pub(super) fn open_steps(&mut self, spot: Spot, link: Option<Link>) {
        self.open_steps_then(spot, link, |_| {});
    }

    pub(super) fn open_steps_then(&mut self, spot: Spot, link: Option<Link>, then: fn(&mut Self)) {
        self.with_reading(
            None,
            move |case, reading| {
                let (trace, call) = reading.traced(case, spot)?;
                let (method, name) = reading.method_of(case, trace, call);
                let mut rounds = Rounds::new(trace.body(call));
                let linked = link.as_ref().and_then(|link| {
                    let step = crate::run::steps::step_at(&link.path);
                    let is_no_later = |value: &Shown| value.step() <= step;
                    let exact =
                        rounds.go_to(|run| run.line == link.line && run.values.iter().any(is_no_later));
                    exact.or_else(|| rounds.go_to(|run| run.line == link.line))
                });
                let line = linked.or_else(|| rounds.go_to(|_| spot == Spot::Test)).unwrap_or(0);
                let value =
                    rounds.values(line).position(|it| link.as_ref().is_some_and(|link| link.path == it.path));
                let node =
                    if let Spot::Node(node) = spot { Some(node) } else { trace.node(&reading.tree, call) };
                let method_id =
                    trace.method(call).id.filter(|&id| id < case.spectrum.program.methods().len());
                Ok(StepsLens {
                    call,
                    node,
                    method_id,
                    method,
                    name,
                    source: None,
                    rounds,
                    passing: None,
                    line,
                    value: value.unwrap_or(0),
                })
            },
            move |app, mut steps| {
                steps.source = app.texts.of_method(&app.case, &steps.method);
                if steps.line == 0 {
                    let ranking = app.bug.session().ranking();
                    let rank = |&number: &u32| {
                        steps
                            .line_id(app.program(), number)
                            .and_then(|line| ranking.line_rank(line))
                            .unwrap_or(usize::MAX)
                    };
                    steps.line = steps.rounds.lines().iter().copied().min_by_key(rank).unwrap_or(0);
                    let line = steps.line;
                    if !steps.rounds.shows(line) {
                        steps.rounds.go_to(|run| run.line == line);
                    }
                }
                app.open_lens(Lens::Steps(Box::new(steps)));
                then(app);
            },
        );
    }
}
