//! The keys of the tree of calls.

use super::Lens;
use crate::debugging::reading::{Matches, Spot, Wanted, display_name};
use crate::export::Level;
use crate::run::Item;
use crate::tui::app::{App, Mode};
use crate::tui::keys::Command;

/// A call this deep is taken for one of a recursion with no end.
const ENDLESS: usize = 500;

/// The calls that were last looked for.
pub struct Found {
    /// Such as `of Day.next`.
    pub words: String,
    pub matches: Matches,
}

impl App {
    pub(super) fn in_tree(&mut self, command: Command) -> bool {
        let (rows, from) = (self.rows_for(command), self.reader.node());
        let Some(run) = &mut self.reader.run else { return false };
        let before = run.outline.chosen();
        match (command, before) {
            _ if rows.is_some() => run.outline.move_by(rows.unwrap_or(0)),
            (Command::Right, _) | (Command::Code, Item::Folded { .. }) => run.outline.go_in(),
            (Command::Left, _) => run.outline.go_out(),
            (Command::Previous | Command::Next, _) => {
                if !run.outline.go_sideways(if command == Command::Next { 1 } else { -1 }) {
                    self.say("Its caller made no other call on that side.");
                }
            }
            (Command::PreviousMatch | Command::NextMatch, _) => {
                let from = if let Item::Folded { first, .. } = before { first.checked_sub(1) } else { from };
                match run.found.as_ref().and_then(|it| it.matches.next(from, command == Command::NextMatch)) {
                    Some(node) => run.outline.go_to(node),
                    None => self.say_key(Command::Search, "searches the calls."),
                }
            }
            (Command::Calls, Item::Call(node)) => {
                let method = run.reading.tree.method(node);
                self.find_calls(None, Wanted::Method(method));
            }
            (Command::Code, _) => self.open_steps(from.map_or(Spot::Test, Spot::Node), None),
            (Command::Tree, _) => self.reader.lenses.clear(),
            _ => return false,
        }
        self.drawn.test_seen &= self.reader.run.as_ref().is_some_and(|run| run.outline.chosen() == before);
        true
    }

    pub(super) fn open_tree(&mut self, spot: Option<Spot>) {
        self.with_reading(
            None,
            move |case, reading| match spot {
                Some(Spot::Node(node)) => Ok(Some(node).filter(|node| reading.tree.nodes().contains(node))),
                Some(Spot::Traced(call)) => {
                    // A method of the tests is no row, but what called it may be.
                    let trace = reading.load_trace(case)?;
                    let mut callers = std::iter::successors(Some(call), |&call| trace.call(call).caller);
                    Ok(callers.find_map(|call| trace.node(&reading.tree, call)))
                }
                Some(Spot::Test) | None => Ok(None),
            },
            |app, node| {
                app.show_tree();
                match (&mut app.reader.run, node) {
                    (Some(run), Some(node)) => run.outline.go_to(node),
                    (Some(run), None) => run.outline.move_by(isize::MIN),
                    (None, _) => {}
                }
            },
        );
    }

    /// There is one tree, so it comes to the top.
    fn show_tree(&mut self) {
        self.reader.lenses.retain(|lens| !matches!(lens, Lens::Tree));
        self.open_lens(Lens::Tree);
    }

    pub(super) fn find_calls_of_suspect(&mut self) {
        let Some(suspect) = self.suspects.chosen() else { return self.say("No suspect is chosen.") };
        let wanted = match (self.mode, self.suspects.level) {
            (Mode::Called(method), _) => return self.find_calls(None, Wanted::Method(method)),
            (Mode::Code, _) | (_, Level::Line) => Wanted::Line(suspect.line),
            _ => Wanted::Method(suspect.method),
        };
        let (spectrum, usual) = (&self.case.spectrum, self.test_to_read());
        let running = spectrum.failing_tests().filter(|test| test.coverage.covers(suspect.line));
        let recorded =
            running.map(|test| &test.name).filter(|name| spectrum.runs.iter().any(|it| it.test == **name));
        let test = recorded.min_by_key(|&name| Some(name) != usual.as_ref()).cloned();
        self.find_calls(test, wanted);
    }

    pub(in crate::tui) fn find_calls(&mut self, test: Option<String>, wanted: Wanted) {
        let program = self.program();
        let words = match &wanted {
            Wanted::Method(method) => format!("of {}", display_name(program.method(*method))),
            Wanted::Line(line) => format!("that ran line {}", program.line_number(*line)),
            Wanted::Text(text) => format!("with \"{}\"", text.trim()),
        };
        let (from, is_typed) = (self.reader.node(), matches!(wanted, Wanted::Text(_)));
        let show = move |app: &mut Self, matches: Matches| {
            let Some(run) = &mut app.reader.run else { return };
            // Of a suspect's calls, the one nearest the failure says most; of an endless recursion's, the first.
            let tree = &run.reading.tree;
            let of_failure = matches
                .calls
                .last()
                .filter(|&&last| tree.is_of_failure(last) && tree.outwards(last).nth(ENDLESS).is_none());
            let here = from.filter(|from| matches.calls.binary_search(from).is_ok());
            let start = if is_typed { matches.next(from, true) } else { here.or(of_failure.copied()) };
            let note = matches.note.clone().unwrap_or_default();
            let Some(start) = start.or(matches.calls.first().copied()) else {
                return app.say(format!("This run has no call {words}. {note}"));
            };
            run.outline.go_to(start);
            run.found = Some(Found { words, matches });
            app.show_tree();
            if !note.is_empty() {
                app.say(note);
            }
        };
        self.with_reading(test, move |case, reading| Ok(reading.search(case, &wanted)), show);
    }
}
