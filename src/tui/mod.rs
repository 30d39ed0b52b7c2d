//! The labelling screen. Events become commands, commands change the [`App`], and `view` only reads it.

mod actions;
mod app;
mod aside;
mod autoplay;
mod editor;
mod event_loop;
mod exporting;
mod fixing;
mod guard;
mod input;
mod keyboard;
mod keys;
mod live;
mod question;
mod reading;
mod source_text;
mod suspects;
mod syntax;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod view;

pub use app::{App, Tour};
pub use event_loop::{Closed, run};
pub use keys::{Command, Keymap};
pub use terminal::is_available;
pub use theme::ThemeName;

/// What the user's config says about the screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Preferences {
    pub theme: ThemeName,
    pub mouse: bool,
    pub keys: Keymap,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { theme: ThemeName::default(), mouse: true, keys: Keymap::default() }
    }
}
