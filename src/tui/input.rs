//! Terminal events become commands, typed text, or nothing.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::actions::Effect;
use super::app::{App, Mode, Prompt};
use super::guard::Admission;
use super::keys::{Command, Key};
use super::view::Panel;
use crate::debugging::reading::Wanted;

const WHEEL_ROWS: isize = 2;
const MAX_TYPED_CHARS: usize = 2000;
/// Nobody types this many keys between two frames by hand.
const BURST_KEYS: usize = 3;
/// Nor this many by holding one down.
const PASTE_KEYS: usize = 200;

impl App {
    /// Takes all the events that arrived since the last draw.
    pub fn handle(&mut self, events: &[Event], now: Instant) -> Option<Effect> {
        let keys: Vec<Key> = events.iter().filter_map(pressed).collect();
        if keys.contains(&Key::INTERRUPT) {
            self.release_waiting_key(now, |_| false);
            return Some(Effect::Quit);
        }
        let is_pasted = self.prompt.is_none() && self.reads_as_text(&keys);
        for event in events {
            let effect = match (event, pressed(event)) {
                (_, Some(_)) if is_pasted => self.paste(""),
                (_, Some(key)) => self.press(key, now),
                (Event::Paste(text), _) => self.paste(text),
                (Event::Mouse(mouse), _) => self.point(*mouse),
                _ => None,
            };
            self.follow_cursor();
            if effect.is_some() {
                return effect;
            }
        }
        None
    }

    /// When [`App::tick`] next has something to do.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.guard.deadline().into_iter().chain(self.autoplay_deadline()).min()
    }

    /// Lets time pass, after each draw and at the deadline. Says whether there is anything new to draw.
    pub fn tick(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|deadline| deadline <= now);
        self.guard.time_swap(now);
        self.release_waiting_key(now, |_| true);
        self.play(now);
        self.finish_reading() || is_due
    }

    fn release_waiting_key(&mut self, now: Instant, repeated: impl Fn(Command) -> bool) {
        if let Some(command) = self.guard.release(now, repeated) {
            self.perform(command);
        }
    }

    /// Not every terminal marks a paste. Text gives itself away by its length, or by keys that mean nothing here.
    fn reads_as_text(&self, keys: &[Key]) -> bool {
        let command = |key: &&Key| self.preferences.keys.command(**key);
        let opens_prompt = |key: &&Key| {
            matches!(command(key), Some(Command::Search | Command::RightValue | Command::Export))
        };
        // The keys of these commands are, by default, too common in text to count against it.
        let is_common = |command| {
            use Command::*;
            matches!(command, Pause | WrongInput | Open | Tree | Calls | Steps | Values | Origin | Writes)
        };
        let is_prose = |key: &Key| key.character().is_some() && command(&key).is_none_or(is_common);
        keys.len() >= BURST_KEYS
            && !keys.first().is_some_and(|key| opens_prompt(&key))
            && (keys.len() >= PASTE_KEYS || keys.iter().any(is_prose))
    }

    fn press(&mut self, key: Key, now: Instant) -> Option<Effect> {
        if key == Key::SUSPEND {
            return Some(Effect::Suspend);
        }
        if self.prompt.is_some() {
            self.type_key(key);
            return None;
        }
        let command = self.preferences.keys.command(key).or_else(|| self.pick(key))?;
        self.release_waiting_key(now, |waiting| waiting == command);
        if !command.changes_answers() {
            return self.perform(command);
        }
        let judges = command != Command::Undo;
        if judges && !self.drawn.test_seen {
            self.guard.refuse(command, now);
            self.explain_no_answer();
            return None;
        }
        if judges && self.guard.follows_swap(now) {
            self.say("The question had just changed, so that key did not answer it.");
            return None;
        }
        match self.guard.admit(command, now) {
            Admission::Now => return self.perform(command),
            Admission::Later => {}
            Admission::Held => self.say(format!("{key} is held down, and counted once.")),
        }
        None
    }

    fn type_key(&mut self, key: Key) {
        match key.code() {
            KeyCode::Enter => match self.prompt.take() {
                Some(Prompt::RightValue { typed, .. }) => self.submit_right_value(typed),
                Some(Prompt::ExportFolder { typed, .. }) => self.export_to(typed),
                Some(Prompt::ReportFile { typed, .. }) => self.write_report(typed),
                Some(Prompt::FindCalls(typed)) if typed.trim().is_empty() => {}
                Some(Prompt::FindCalls(typed)) => self.find_calls(None, Wanted::Text(typed)),
                Some(Prompt::Search) | None => {}
            },
            KeyCode::Esc => {
                if let Some(Prompt::Search) = self.prompt.take() {
                    self.set_search(String::new());
                }
            }
            KeyCode::Up => self.move_in(Panel::Ranking, -1),
            KeyCode::Down => self.move_in(Panel::Ranking, 1),
            KeyCode::Backspace => self.edit_prompt(|text| _ = text.pop()),
            _ if key == Key::ERASE_LINE => self.edit_prompt(String::clear),
            _ => self.edit_prompt(|text| text.extend(key.character())),
        }
    }

    fn paste(&mut self, pasted: &str) -> Option<Effect> {
        match self.prompt {
            Some(_) => self.edit_prompt(|text| text.extend(pasted.trim().chars().take(MAX_TYPED_CHARS))),
            None => self.say("Pasted text is ignored here."),
        }
        None
    }

    fn edit_prompt(&mut self, edit: impl FnOnce(&mut String)) {
        match &mut self.prompt {
            Some(
                Prompt::RightValue { typed, problem }
                | Prompt::ExportFolder { typed, problem }
                | Prompt::ReportFile { typed, problem },
            ) => {
                edit(typed);
                *problem = None;
            }
            Some(Prompt::FindCalls(typed)) => edit(typed),
            Some(Prompt::Search) => {
                let mut search = self.suspects.search.clone();
                edit(&mut search);
                self.set_search(search);
            }
            None => {}
        }
    }

    fn point(&mut self, mouse: MouseEvent) -> Option<Effect> {
        let (panel, viewport) = self.drawn.at(Position::new(mouse.column, mouse.row))?;
        // The test must not change beneath a value that is being typed for it, or a key that is waiting.
        if matches!(panel, Panel::History | Panel::Run)
            && (self.prompt.is_some() || self.guard.deadline().is_some())
        {
            return None;
        }
        let cursor = match (panel, self.mode) {
            (Panel::Ranking, _) => Some(self.suspects.cursor),
            (Panel::History, Mode::History(chosen)) => Some(chosen),
            (Panel::Run, _) => self.cursor_in_run(),
            _ => None,
        };
        let notch = if cursor.is_some() || panel == Panel::Run { 1 } else { WHEEL_ROWS };
        match mouse.kind {
            MouseEventKind::ScrollUp => self.move_in(panel, -notch),
            MouseEventKind::ScrollDown => self.move_in(panel, notch),
            MouseEventKind::Down(MouseButton::Left) => {
                let clicked =
                    viewport.offset + usize::from(mouse.row - viewport.area.y) / viewport.row_height;
                self.move_in(panel, clicked.cast_signed() - cursor?.cast_signed());
            }
            _ => {}
        }
        None
    }
}

fn pressed(event: &Event) -> Option<Key> {
    event.as_key_event().filter(|key| key.kind != KeyEventKind::Release).map(Key::from)
}
