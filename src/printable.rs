//! Text from outside, made safe to put on a terminal.

use std::borrow::Cow;

/// `text` on one line, with every character that a terminal would obey replaced by a visible one.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            // Unicode's Control Pictures block mirrors the C0 controls.
            '\0'..='\x1f' => shown.extend(char::from_u32(0x2400 + u32::from(c))),
            '\x7f' => shown.push('␡'),
            _ if is_obeyed(c) => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    Cow::Owned(shown)
}

/// Like [`printable`], but line breaks stay and tabs become spaces.
pub fn printable_lines(text: &str) -> String {
    text.lines()
        .map(|line| printable(&line.replace('\t', "    ")).into_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

/// Controls, and the separators and direction marks that can make code read as other code.
fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_shown() {
        assert_eq!(printable("a\x1b[2J\x07\n\x7f"), "a␛[2J␇␊␡");
        assert_eq!(printable("\u{9b}1m\u{202e}é"), "\\u{9b}1m\\u{202e}é");
    }

    #[test]
    fn lines_keep_their_breaks() {
        assert_eq!(printable_lines("a\r\n\tb\x1b"), "a\n    b␛");
    }
}
