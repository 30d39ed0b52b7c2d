//! Text as Java source writes it, so that nothing in it is invisible, and cut to a width.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

/// Half a surrogate pair is no Unicode, so the JVM sends it this much higher, among the private characters.
const LONE_SURROGATES: u32 = 0x10_0000;

pub fn java_char(unit: u16) -> char {
    char::from_u32(unit.into()).or(char::from_u32(u32::from(unit) + LONE_SURROGATES)).unwrap_or_default()
}

pub fn quoted_string(text: &str) -> String {
    format!("\"{}\"", escaped(text, "\"\\"))
}

pub fn quoted_char(text: &str) -> String {
    format!("'{}'", escaped(text, "'\\"))
}

pub fn escaped(text: &str, special: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let is_private = matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{fffe}' | '\u{ffff}' | '\u{f0000}'..);
        let is_visible =
            c == ' ' || c.width().is_some_and(|width| width > 0) && !c.is_whitespace() && !is_private;
        match "\n\r\t\u{8}\u{c}".find(c) {
            Some(known) => out.extend(['\\', char::from(b"nrtbf"[known])]),
            None if special.contains(c) => out.extend(['\\', c]),
            None if is_visible => out.push(c),
            None if ('\u{10d800}'..='\u{10dfff}').contains(&c) => {
                _ = write!(out, "\\u{:04x}", u32::from(c) - LONE_SURROGATES)
            }
            None => c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(out, "\\u{unit:04x}")),
        }
    }
    out
}

pub fn width(text: &str) -> usize {
    text.chars().count()
}

/// Keeps both ends, as the end of a text is often what a call has just written.
pub fn shorten(text: &str, most: usize) -> String {
    shorten_around(text, most, None)
}

/// With a `focus`, which is a character's place, it keeps the start and what lies around that.
pub fn shorten_around(text: &str, most: usize, focus: Option<usize>) -> String {
    if text.len() <= most || width(text) <= most {
        return text.to_owned();
    }
    let chars = Vec::from_iter(text.chars());
    let piece =
        |from: usize, to: usize| String::from_iter(&chars[from.min(chars.len())..to.min(chars.len())]);
    let (start, tail) = (most * 2 / 3, (most - most * 2 / 3).saturating_sub(1));
    match focus.filter(|&focus| focus + most / 6 > start && focus < chars.len()) {
        Some(focus) => {
            let (head, around) = (most / 6, most - most / 6);
            let from = focus.saturating_sub(around / 2).clamp(head, (chars.len() - around).max(head));
            let end = if from + around < chars.len() {
                format!("…{}", piece(chars.len() - 1, chars.len()))
            } else {
                String::new()
            };
            format!("{}…{}{end}", piece(0, head), piece(from, from + around))
        }
        None => format!("{}…{}", piece(0, start), piece(chars.len() - tail, chars.len())),
    }
}
