//! Colours. Each meaning also has a glyph or a weight, so that nothing depends on colour alone.

use ratatui::style::{Color, Style};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ThemeName {
    #[default]
    Auto,
    Dark,
    Light,
    Mono,
}

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub accent: Style,
    pub muted: Style,
    pub good: Style,
    pub bad: Style,
    pub caution: Style,
    pub keyword: Style,
    pub type_name: Style,
    /// An assertion, or the suspect's line.
    pub marked: Style,
    pub selected: Style,
}

impl Theme {
    pub fn new(name: ThemeName) -> Self {
        match name {
            // Mid-tones, which keep their contrast against both black and white.
            ThemeName::Auto => Self::coloured([32, 244, 28, 167, 166, 133, 30], None),
            ThemeName::Dark => Self::coloured([75, 246, 114, 203, 215, 176, 80], Some(236)),
            ThemeName::Light => Self::coloured([25, 242, 28, 160, 130, 90, 30], Some(255)),
            ThemeName::Mono => Self::mono(),
        }
    }

    fn coloured(palette: [u8; 7], tint: Option<u8>) -> Self {
        let [accent, muted, good, bad, caution, keyword, type_name] =
            palette.map(|index| Style::new().fg(Color::Indexed(index)));
        let plain = Self::mono();
        let marked = tint.map_or(plain.marked, |index| plain.marked.bg(Color::Indexed(index)));
        Self { accent, muted, good, bad, caution, keyword, type_name, marked, ..plain }
    }

    fn mono() -> Self {
        let plain = Style::new();
        Self {
            accent: plain,
            muted: plain.dim(),
            good: plain,
            bad: plain,
            caution: plain,
            keyword: plain,
            type_name: plain,
            marked: plain.bold(),
            selected: plain.reversed(),
        }
    }
}
