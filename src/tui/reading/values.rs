//! The keys of a call's values, which open as trees and can be pointed at.

use super::Lens;
use super::chain::Query;
use crate::case::call::{Role, Value};
use crate::case::labels::Applied;
use crate::debugging::reading::{MISSING, Spot};
use crate::run::CallValues;
use crate::session::Verdict;
use crate::spectrum::CandidateId;
use crate::tui::app::App;
use crate::tui::keys::Command;

pub struct ValuesLens {
    pub candidate: CandidateId,
    /// `None` where the case holds only the rows.
    graph: Option<Box<CallValues>>,
    /// The last stands for what is missing.
    pub rows: Vec<ValueRow>,
    pub cursor: usize,
}

pub struct ValueRow {
    pub depth: usize,
    pub value: Value,
    pub has_parts: bool,
}

impl ValuesLens {
    fn new(candidate: CandidateId, values: Vec<Value>, graph: Option<CallValues>) -> Self {
        let mut lens = Self { candidate, graph: graph.map(Box::new), rows: Vec::new(), cursor: 0 };
        let missing = Value {
            role: Role::Changed,
            short: "something is missing".to_owned(),
            path: MISSING.to_owned(),
            ..Value::default()
        };
        lens.rows = values.into_iter().chain([missing]).map(|value| lens.row(0, value)).collect();
        lens.cursor = lens.rows.iter().position(|row| row.value.role.is_output()).unwrap_or(0);
        lens
    }

    fn row(&self, depth: usize, value: Value) -> ValueRow {
        ValueRow { depth, has_parts: self.graph.as_ref().is_some_and(|it| it.has_parts(&value.path)), value }
    }

    /// How many rows lie beneath this one.
    pub fn beneath(&self, at: usize) -> usize {
        self.rows[at + 1..].iter().take_while(|row| row.depth > self.rows[at].depth).count()
    }

    fn go_in(&mut self) {
        let ValueRow { depth, value, .. } = &self.rows[self.cursor];
        if self.beneath(self.cursor) == 0 {
            let parts = self.graph.as_ref().and_then(|graph| graph.parts(&value.path)).unwrap_or_default();
            let rows = Vec::from_iter(
                parts.into_iter().map(|part| self.row(depth + 1, Value { role: value.role, ..part })),
            );
            self.rows.splice(self.cursor + 1..self.cursor + 1, rows);
        }
        self.cursor += usize::from(self.beneath(self.cursor) > 0);
    }

    fn go_out(&mut self) {
        let (at, depth) = (self.cursor, self.rows[self.cursor].depth);
        match self.beneath(at) {
            0 => self.cursor = self.rows[..at].iter().rposition(|row| row.depth < depth).unwrap_or(at),
            beneath => drop(self.rows.drain(at + 1..=at + beneath)),
        }
    }
}

impl App {
    pub(super) fn in_values(&mut self, command: Command) -> bool {
        let rows = self.rows_for(command);
        let Some(Lens::Values(values)) = self.reader.lenses.last_mut() else { return false };
        let chosen = values.rows[values.cursor].value.clone();
        let path = Some(chosen.path.clone()).filter(|path| !path.is_empty());
        match (command, rows) {
            (_, Some(rows)) => self.move_in_run(rows),
            (Command::Right | Command::Code, _) => values.go_in(),
            (Command::Left, _) => values.go_out(),
            (Command::Values, _) => self.close_lens(),
            (Command::Incorrect, _) if !chosen.role.is_output() => {
                self.say_key(Command::WrongInput, "says that this input is already wrong.");
            }
            (Command::WrongInput, _) if chosen.role.is_output() => {
                self.say_key(Command::Incorrect, "says that this is wrong. It is no input.");
            }
            (Command::Incorrect | Command::WrongInput, _) => {
                let verdict =
                    if command == Command::Incorrect { Verdict::Incorrect } else { Verdict::WrongInput };
                self.record(|candidate| Applied { value: path, ..Applied::new(candidate, verdict) });
            }
            (Command::Origin | Command::Writes, _) => match (self.spot(), path) {
                (Some(spot @ Spot::Node(_)), Some(path)) => {
                    let name = path.trim_start_matches("changed:").to_owned();
                    self.open_chain(spot, Query::new(command, path, name));
                }
                _ => self.say("This case holds only the text of the call. `fdg run` records more."),
            },
            _ => return false,
        }
        true
    }

    pub(super) fn open_values(&mut self) {
        let Some((shown, call)) = self.test.as_ref().and_then(|test| Some((test, test.call()?))) else {
            return self.say("That key is for a call in the failing run, and none is on show.");
        };
        let (candidate, rows, earlier) = (shown.candidate, call.values.clone(), self.case.clone());
        self.in_background(
            "Reading the values…",
            move |case| case.values(candidate),
            move |app, graph| {
                if let Some(candidate) = app.case.find_again(&earlier, candidate) {
                    app.open_lens(Lens::Values(ValuesLens::new(candidate, rows, graph)));
                }
            },
        );
    }
}
