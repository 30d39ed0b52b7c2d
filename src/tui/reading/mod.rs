//! Reading the failing run. Each way of looking at it lies over the one that it was opened from.
//!
//! Whatever may take long is done on another thread, and shows when it is ready.

mod beside;
mod chain;
mod recording;
mod steps;
mod together;
mod tree;
mod values;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use anyhow::Result;

pub use self::beside::Passing;
pub use self::chain::ChainLens;
use self::recording::Awaited;
pub use self::steps::StepsLens;
pub use self::together::Together;
pub use self::tree::Found;
pub use self::values::ValuesLens;
use super::app::{App, Mode, Page, Prompt};
use super::keys::Command;
use super::view::Panel;
use crate::case::Case;
use crate::debugging::reading::{Reading, Spot};
use crate::run::steps::CallId;
use crate::run::{Item, NodeId, Outline};
use crate::spectrum::{CandidateId, Method};

#[derive(Default)]
pub struct Reader {
    /// The last is on show.
    pub lenses: Vec<Lens>,
    pub run: Option<OpenRun>,
    /// What is being done, in words, and what to do with it then.
    job: Option<(&'static str, Receiver<Sequel>)>,
    awaited: Vec<Awaited>,
    /// A passing test, and the call that it is to be shown beside.
    awaited_passing: Option<(String, CallId)>,
}

type Sequel = Box<dyn FnOnce(&mut App) + Send>;

pub enum Lens {
    Tree,
    Steps(Box<StepsLens>),
    Values(ValuesLens),
    Chain(ChainLens),
    Together(Together),
}

pub struct OpenRun {
    pub reading: Arc<Reading>,
    pub outline: Outline,
    pub recorded: HashMap<NodeId, CandidateId>,
    pub found: Option<Found>,
    /// Why a call could not be recorded.
    pub refused: HashMap<NodeId, String>,
}

impl Reader {
    pub fn doing(&self) -> Option<&'static str> {
        self.job.as_ref().map(|job| job.0)
    }

    /// The call of the tree that the keys are about.
    pub fn node(&self) -> Option<NodeId> {
        match (self.lenses.last()?, self.run.as_ref()?.outline.chosen()) {
            (Lens::Tree, Item::Call(node)) => Some(node),
            (Lens::Steps(steps), _) => steps.node,
            _ => None,
        }
    }

    pub fn candidate(&self) -> Option<CandidateId> {
        match self.lenses.last()? {
            Lens::Values(values) => Some(values.candidate),
            Lens::Together(together) => together.calls.get(together.cursor).copied(),
            _ => self.run.as_ref()?.recorded.get(&self.node()?).copied(),
        }
    }
}

impl App {
    /// Whether something that a key asked for has yet to show.
    pub fn is_reading(&self) -> bool {
        self.reader.job.is_some()
    }

    /// The lens on show.
    pub(super) fn lens(&self) -> Option<&Lens> {
        self.reader.lenses.last().filter(|_| self.mode == Mode::Run && !self.is_opened)
    }

    /// False if the command has only its usual meaning here.
    pub(super) fn perform_in_run(&mut self, command: Command) -> bool {
        let is_done = match self.lens() {
            Some(Lens::Tree) => self.in_tree(command),
            Some(Lens::Steps(_)) => self.in_steps(command),
            Some(Lens::Values(_)) => self.in_values(command),
            Some(Lens::Chain(_)) => self.in_chain(command),
            Some(Lens::Together(_)) => self.in_together(command),
            None => false,
        };
        if is_done || self.record_for(command) {
            return true;
        }
        match command {
            Command::Back if self.reader.job.take().is_some() => {}
            Command::Back if self.lens().is_some() => self.close_lens(),
            Command::Search if self.lens().is_some() => self.prompt = Some(Prompt::FindCalls(String::new())),
            Command::Tree => self.open_tree(self.spot()),
            Command::Calls => self.find_calls_of_suspect(),
            Command::Steps => self.open_steps(self.spot().unwrap_or(Spot::Test), None),
            Command::Passing => {
                self.open_steps_then(self.spot().unwrap_or(Spot::Test), None, Self::toggle_passing)
            }
            Command::Values => self.open_values(),
            Command::Finding => self.open_finding(),
            Command::Origin => self.open_origin_of_outcome(),
            Command::Writes => self.say_key(Command::Values, "opens the values. Choose a field there first."),
            _ => return false,
        }
        true
    }

    fn say_key(&mut self, command: Command, words: &str) {
        self.say(format!("{} {words}", self.preferences.keys.name(command)));
    }

    /// The call on show. On a page there is none.
    fn spot(&self) -> Option<Spot> {
        match self.lens() {
            Some(Lens::Steps(steps)) => Some(Spot::Traced(steps.call)),
            Some(Lens::Chain(chain)) => chain.chosen().map(|link| Spot::Traced(link.call)),
            Some(Lens::Tree) => self.reader.node().map(Spot::Node),
            _ if matches!(self.mode, Mode::Page(_)) => None,
            _ => self.test.as_ref()?.call()?.node.map(Spot::Node),
        }
    }

    /// For the editor.
    pub(super) fn line_in_run(&self) -> Option<(&Method, Option<u32>)> {
        match self.lens()? {
            Lens::Steps(steps) => Some((&steps.method, Some(steps.line))),
            Lens::Chain(chain) => chain.links.get(chain.cursor).map(|it| (&it.method, Some(it.link.line))),
            _ => {
                let in_tree = || Some(self.reader.run.as_ref()?.reading.tree.method(self.reader.node()?));
                let method = in_tree().or_else(|| self.case.called_method(self.reader.candidate()?))?;
                Some((self.program().method(method), None))
            }
        }
    }

    fn open_lens(&mut self, lens: Lens) {
        self.reader.lenses.push(lens);
        self.look_afresh();
    }

    fn close_lens(&mut self) {
        self.reader.lenses.pop();
        self.look_afresh();
    }

    fn look_afresh(&mut self) {
        (self.mode, self.is_opened, self.drawn.test_seen) = (Mode::Run, false, false);
    }

    /// The rows that a key moves by in the lens on show.
    fn rows_for(&self, command: Command) -> Option<isize> {
        let page =
            self.drawn.viewport(Panel::Run).map_or(1, |it| it.rows.saturating_sub(1).max(1)).cast_signed();
        Some(match command {
            Command::Up => -1,
            Command::Down => 1,
            Command::ScrollUp => -page,
            Command::ScrollDown => page,
            Command::First => isize::MIN,
            Command::Last => isize::MAX,
            _ => return None,
        })
    }

    /// Where the lens on show has a cursor for each row.
    pub(super) fn cursor_in_run(&self) -> Option<usize> {
        match self.lens()? {
            Lens::Tree => Some(self.reader.run.as_ref()?.outline.cursor()),
            Lens::Values(values) => Some(values.cursor),
            Lens::Together(together) => Some(together.cursor),
            Lens::Steps(_) | Lens::Chain(_) => None,
        }
    }

    pub(super) fn move_in_run(&mut self, rows: isize) {
        let moved =
            |cursor: usize, count: usize| cursor.saturating_add_signed(rows).min(count.saturating_sub(1));
        match self.reader.lenses.last_mut() {
            Some(Lens::Tree) => self.reader.run.iter_mut().for_each(|run| run.outline.move_by(rows)),
            Some(Lens::Steps(steps)) => steps.move_by(rows),
            Some(Lens::Values(values)) => values.cursor = moved(values.cursor, values.rows.len()),
            Some(Lens::Chain(chain)) => chain.cursor = moved(chain.cursor, chain.links.len()),
            Some(Lens::Together(together)) => together.cursor = moved(together.cursor, together.calls.len()),
            None => {}
        }
        self.drawn.test_seen = false;
    }

    /// The test whose run the keys are about.
    fn test_to_read(&self) -> Option<String> {
        let shown = self.test.as_ref().and_then(|test| test.call()).map(|call| &call.test);
        let open =
            self.reader.run.as_ref().filter(|_| !self.reader.lenses.is_empty()).map(|run| &run.reading.test);
        let is_recorded = |test: &&String| self.case.spectrum.runs.iter().any(|run| run.test == **test);
        let failing = self.bug.failures().iter().map(|report| &report.test).find(is_recorded);
        let listed = self.chosen_test().filter(|_| self.mode == Mode::Page(Page::Failing)).map(str::to_owned);
        listed.as_ref().or(shown).or(open).or(failing).cloned()
    }

    fn with_reading<T: Send + 'static>(
        &mut self,
        test: Option<String>,
        work: impl FnOnce(&Case, &Reading) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let Some(test) = test.or_else(|| self.test_to_read()).filter(|_| self.case.run_store().is_some())
        else {
            return self.say(match self.bug.is_collecting() {
                true => "The failing run has not been recorded yet.",
                false => "This case holds no recorded run. `fdg run` records one.",
            });
        };
        let open = self.reader.run.as_ref().map(|run| Arc::clone(&run.reading)).filter(|it| it.test == test);
        let work = move |case: &Case| {
            let reading = open.map_or_else(|| Reading::open(case, &test).map(Arc::new), Ok)?;
            Ok((work(case, &reading)?, reading))
        };
        self.in_background("Reading the run…", work, |app, (result, reading)| {
            app.take_reading(reading);
            then(app, result);
        });
    }

    /// It takes the place of any other such work.
    fn in_background<T: Send + 'static>(
        &mut self,
        doing: &'static str,
        work: impl FnOnce(&Case) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let (case, (sender, receiver)) = (Arc::clone(&self.case), channel::<Sequel>());
        self.reader.job = Some((doing, receiver));
        self.texts.in_background(move |_| {
            let result = work(&case);
            let _ = sender.send(Box::new(|app| match result {
                Ok(result) => then(app, result),
                Err(error) => app.complain(format!("{error:#}.")),
            }));
        });
    }

    /// Says whether any work had ended.
    pub(super) fn finish_reading(&mut self) -> bool {
        let Some(sequel) = self.reader.job.as_ref().and_then(|job| job.1.try_recv().ok()) else {
            return false;
        };
        self.reader.job = None;
        let shown = |app: &Self| app.test.as_ref().map(|test| test.candidate);
        let before = shown(self);
        sequel(self);
        self.follow_cursor();
        if before != shown(self) {
            self.forget_waiting_keys(false);
        }
        true
    }

    fn take_reading(&mut self, reading: Arc<Reading>) {
        let calls = self.bug.applied().iter().filter_map(|answer| self.case.call(answer.candidate));
        let answered = calls.filter(|call| call.test == reading.test).filter_map(|call| call.node).collect();
        if let Some(run) = self.reader.run.as_mut().filter(|run| Arc::ptr_eq(&run.reading, &reading)) {
            return run.outline.keep(answered);
        }
        let recorded = reading.recorded(&self.case);
        let outline = Outline::new(Arc::clone(&reading.folds), answered);
        self.reader.lenses.retain(|lens| matches!(lens, Lens::Values(_) | Lens::Together(_)));
        self.reader.run = Some(OpenRun { reading, outline, recorded, found: None, refused: HashMap::new() });
        self.look_for_steps();
    }

    /// They are recorded after the calls, and give every row its values.
    pub(super) fn look_for_steps(&self) {
        if let Some(run) = self.reader.run.as_ref().filter(|run| run.reading.trace().is_none()) {
            let (reading, case) = (Arc::clone(&run.reading), Arc::clone(&self.case));
            self.texts.in_background(move |_| drop(reading.load_trace(&case)));
        }
    }

    /// What is on show stays, unless it is of another version of the program or of a test that is set aside.
    pub(super) fn read_new_case(&mut self, earlier: &Case) {
        let (case, reader) = (&self.case, &mut self.reader);
        let version = |case: &Case| case.runs.as_ref().map(|store| store.id);
        let is_aside = reader.run.as_ref().is_some_and(|run| self.bug.aside().contains(&run.reading.test));
        if is_aside || version(case) != version(earlier) || case.spectrum.program != earlier.spectrum.program
        {
            *reader = Reader::default();
        }
        reader.run.iter_mut().for_each(|run| run.recorded = run.reading.recorded(case));
        let find_again = |id: &mut CandidateId| case.find_again(earlier, *id).map(|new| *id = new).is_some();
        reader.lenses.retain_mut(|lens| match lens {
            Lens::Values(values) => find_again(&mut values.candidate),
            Lens::Together(together) => together.calls.iter_mut().chain(&mut together.caller).all(find_again),
            _ => true,
        });
    }
}
