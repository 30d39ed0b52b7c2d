//! The commands, and the keys bound to them.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Result, anyhow, bail};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    Correct,
    Incorrect,
    RightValue,
    WrongInput,
    NoneWrong,
    Skip,
    SkipMethod,
    Undo,
    History,
    More,
    Up,
    Down,
    First,
    Last,
    Search,
    Level,
    Model,
    Code,
    Called,
    Open,
    Tree,
    Calls,
    Steps,
    Passing,
    Values,
    Origin,
    Writes,
    Finding,
    Left,
    Right,
    Previous,
    Next,
    PreviousMatch,
    NextMatch,
    ScrollUp,
    ScrollDown,
    Edit,
    Why,
    Failing,
    SetAside,
    NextGroup,
    Warnings,
    Recheck,
    WholeSuite,
    Confirm,
    Export,
    Pause,
    Back,
    Help,
    Quit,
}

/// Each command's default keys and its line in the help.
const COMMANDS: &[(Command, &[&str], &str)] = &[
    (Command::Correct, &["c"], "Correct: the program should do just what is shown"),
    (Command::Incorrect, &["i"], "Incorrect: something shown is not what it should do"),
    (Command::RightValue, &["v"], "Incorrect, and type the right value for the exported test"),
    (Command::WrongInput, &["a"], "the call's input is already wrong, so the fault came before it"),
    (Command::NoneWrong, &["0"], "of a wrong call's callees, none is wrong; a number picks one that is"),
    (Command::Skip, &["s"], "skip: you cannot tell; it costs no question"),
    (Command::SkipMethod, &["S"], "skip every call of this method, now and later"),
    (Command::Undo, &["u"], "take the last answer back"),
    (Command::History, &["h"], "your answers; any of them can be changed"),
    (Command::More, &["+"], "ask five more questions"),
    (Command::Up, &["up", "k"], "the row above"),
    (Command::Down, &["down", "j"], "the row below"),
    (Command::First, &["home", "g"], "the first row"),
    (Command::Last, &["end", "G"], "the last row"),
    (Command::Search, &["/"], "search the suspects, or the tree by method or value"),
    (Command::Level, &["l"], "rank lines, or methods"),
    (Command::Model, &["m"], "switch between scores and probabilities, keeping the answers"),
    (Command::Code, &["enter", "tab"], "read the chosen suspect's code, or go back"),
    (Command::Called, &["d"], "read the docs and code of the method that is called"),
    (Command::Open, &["o"], "open the call's values, Javadoc and path in full"),
    (Command::Tree, &["t"], "the failing run's tree of calls; any of them can be answered"),
    (Command::Calls, &["T"], "the calls of the chosen suspect, or those that ran the line"),
    (Command::Steps, &["b"], "the call's body: its source, with what happened on each line"),
    (Command::Passing, &["P"], "beside the body, a call of its method in a test that passes"),
    (Command::Values, &["p"], "the call's values as trees, to point at the wrong part"),
    (Command::Origin, &["O"], "origin: where the value, or else the failure, came from"),
    (Command::Writes, &["W"], "every write to the chosen field"),
    (Command::Finding, &["F"], "once the fault is found: its line, and the way to the failure"),
    (Command::Left, &["left"], "close, or go to the caller; in a body, the value before"),
    (Command::Right, &["right"], "open, or go to the callee; in a body, the next value"),
    (Command::Previous, &["["], "the caller's call before; in a body, the loop's round before"),
    (Command::Next, &["]"], "the caller's next call; in a body, the loop's next round"),
    (Command::PreviousMatch, &[","], "the call before, of those that were found"),
    (Command::NextMatch, &["."], "the next call of those that were found"),
    (Command::ScrollUp, &["pgup", "K"], "scroll the question or the code up"),
    (Command::ScrollDown, &["pgdn", "J"], "scroll the question or the code down"),
    (Command::Edit, &["e"], "open the suspect's line, or a compile error, in $EDITOR"),
    (Command::Why, &["w"], "why this question was chosen, and what each answer would do"),
    (Command::Failing, &["f"], "the failing tests and their messages"),
    (Command::SetAside, &["x"], "set a failing test aside, or bring it back"),
    (Command::NextGroup, &["n"], "work on the next group of failing tests"),
    (Command::Warnings, &["!"], "warnings: what was left out"),
    (Command::Recheck, &["r"], "after an edit, rerun the tests that failed or that it touches"),
    (Command::WholeSuite, &["R"], "after an edit, rerun the whole suite"),
    (Command::Confirm, &["y"], "after an edit, confirm that a call's new result is right"),
    (Command::Export, &["E"], "write your answers into the project as tests"),
    (Command::Pause, &["space"], "pause or resume autoplay"),
    (Command::Back, &["esc"], "go back, or clear the search"),
    (Command::Help, &["?"], "this help"),
    (Command::Quit, &["q"], "quit; every answer is already saved"),
];

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        COMMANDS.iter().map(|&(command, ..)| command)
    }

    pub fn help(self) -> &'static str {
        COMMANDS.iter().find(|(command, ..)| *command == self).map_or("", |(.., help)| help)
    }

    /// Whether it judges the question on the screen.
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Correct | Self::Incorrect | Self::WrongInput | Self::Skip | Self::SkipMethod)
    }

    pub fn changes_answers(self) -> bool {
        self.is_verdict() || matches!(self, Self::Undo | Self::NoneWrong)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    code: KeyCode,
    modifiers: KeyModifiers,
}

/// Each named key as a config file spells it, and as the screen shows it.
const NAMED_KEYS: [(KeyCode, &str, &str); 14] = [
    (KeyCode::Enter, "enter", "Enter"),
    (KeyCode::Esc, "esc", "Esc"),
    (KeyCode::Tab, "tab", "Tab"),
    (KeyCode::Char(' '), "space", "Space"),
    (KeyCode::Backspace, "backspace", "Backspace"),
    (KeyCode::Delete, "delete", "Delete"),
    (KeyCode::Up, "up", "↑"),
    (KeyCode::Down, "down", "↓"),
    (KeyCode::Left, "left", "←"),
    (KeyCode::Right, "right", "→"),
    (KeyCode::PageUp, "pgup", "PgUp"),
    (KeyCode::PageDown, "pgdn", "PgDn"),
    (KeyCode::Home, "home", "Home"),
    (KeyCode::End, "end", "End"),
];

impl Key {
    pub const INTERRUPT: Self = Self { code: KeyCode::Char('c'), modifiers: KeyModifiers::CONTROL };
    pub const SUSPEND: Self = Self { code: KeyCode::Char('z'), modifiers: KeyModifiers::CONTROL };
    pub const ERASE_LINE: Self = Self { code: KeyCode::Char('u'), modifiers: KeyModifiers::CONTROL };

    pub fn code(self) -> KeyCode {
        self.code
    }

    /// The character that it types, if it is plain text.
    pub fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }

    pub fn parse(text: &str) -> Result<Self> {
        let (modifiers, name) = match text.split_once('-') {
            Some((prefix, name)) if prefix.eq_ignore_ascii_case("ctrl") => (KeyModifiers::CONTROL, name),
            Some((prefix, name)) if prefix.eq_ignore_ascii_case("alt") => (KeyModifiers::ALT, name),
            _ => (KeyModifiers::NONE, text),
        };
        // Terminals cannot tell Ctrl-A from Ctrl-a.
        let fold = |c: char| if modifiers == KeyModifiers::CONTROL { c.to_ascii_lowercase() } else { c };
        let character = name.parse().ok().map(fold).map(KeyCode::Char);
        let named = NAMED_KEYS.iter().find(|key| key.1.eq_ignore_ascii_case(name)).map(|key| key.0);
        let function = name.strip_prefix(['f', 'F']).and_then(|number| number.parse().ok());
        let function = function.filter(|number| (1..=12).contains(number)).map(KeyCode::F);
        let code = character.or(named).or(function).ok_or_else(|| {
            anyhow!("\"{text}\" is not a key. Give a character, or a name such as enter, pgdn, f2 or ctrl-y")
        })?;
        Ok(Self { code, modifiers })
    }
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        // A character already says whether Shift was down.
        Self { code: event.code, modifiers: event.modifiers - KeyModifiers::SHIFT }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.modifiers.contains(KeyModifiers::CONTROL) {
            f.write_str("Ctrl-")?;
        }
        if self.modifiers.contains(KeyModifiers::ALT) {
            f.write_str("Alt-")?;
        }
        match NAMED_KEYS.iter().find(|key| key.0 == self.code) {
            Some((.., shown)) => f.write_str(shown),
            None => self.code.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keymap(BTreeMap<Command, Vec<Key>>);

impl Default for Keymap {
    fn default() -> Self {
        let keys = |names: &[&str]| names.iter().filter_map(|name| Key::parse(name).ok()).collect();
        Self(COMMANDS.iter().map(|&(command, names, _)| (command, keys(names))).collect())
    }
}

impl Keymap {
    pub fn command(&self, key: Key) -> Option<Command> {
        self.0.iter().find(|(_, keys)| keys.contains(&key)).map(|(&command, _)| command)
    }

    pub fn keys(&self, command: Command) -> &[Key] {
        self.0.get(&command).map_or(&[], Vec::as_slice)
    }

    /// The command's first key, for use in a sentence.
    pub fn name(&self, command: Command) -> String {
        self.keys(command).first().map_or_else(|| "(no key)".to_owned(), Key::to_string)
    }

    /// A key is taken from whichever command had it, so that new default keys never break an old config.
    pub fn rebind(&mut self, bindings: impl IntoIterator<Item = (Command, Vec<String>)>) -> Result<()> {
        let mut taken: Vec<(Key, Command)> = Vec::new();
        for (command, names) in bindings {
            let keys = names.iter().map(|name| Key::parse(name)).collect::<Result<Vec<_>>>()?;
            for &key in &keys {
                if key == Key::INTERRUPT && command != Command::Quit {
                    bail!("{key} always quits, and cannot be given to {command:?}");
                }
                if key.code == KeyCode::Esc && command.changes_answers() {
                    bail!("{key} cannot give or take back an answer. Choose another key for {command:?}");
                }
                if let Some((_, other)) = taken.iter().find(|&&(had, other)| had == key && other != command) {
                    bail!(
                        "{key} is given to both {other:?} and {command:?}. Choose another key for one of them"
                    );
                }
                taken.push((key, command));
            }
            self.0.values_mut().for_each(|had| had.retain(|key| !keys.contains(key)));
            self.0.insert(command, keys);
        }
        match [Command::Correct, Command::Incorrect].into_iter().find(|&needed| self.keys(needed).is_empty())
        {
            Some(needed) => bail!("{needed:?} is left without a key. Give it one"),
            None => Ok(()),
        }
    }
}
