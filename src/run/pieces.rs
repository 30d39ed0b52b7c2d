//! A string as the few pieces that a person can point at.

use std::ops::Range;

const MOST_PIECES: usize = 12;

/// Its lines, or else its words and what lies between them, as ranges of bytes. Empty where that would be one piece.
pub fn pieces(text: &str) -> Vec<Range<usize>> {
    let mut ends =
        Vec::from_iter(text.match_indices('\n').map(|(at, _)| at + 1).filter(|&it| it < text.len()));
    if ends.is_empty() {
        let pairs = text.chars().zip(text.char_indices().skip(1));
        let borders = pairs.filter(|(one, (_, next))| one.is_alphanumeric() != next.is_alphanumeric());
        ends.extend(borders.map(|(_, (at, _))| at));
    }
    if ends.is_empty() {
        return Vec::new();
    }
    ends.push(text.len());
    let ends = Vec::from_iter(ends.chunks(ends.len().div_ceil(MOST_PIECES)).map(|it| it[it.len() - 1]));
    [0].iter().chain(&ends).zip(&ends).map(|(&start, &end)| start..end).collect()
}

/// `[2..5]`, which counts characters and leaves out the last, as `substring` does.
pub fn piece_step(text: &str, piece: &Range<usize>) -> String {
    format!("[{}..{}]", text[..piece.start].chars().count(), text[..piece.end].chars().count())
}

/// The bytes that `2..5` names.
pub(super) fn piece_named(text: &str, index: &str) -> Option<Range<usize>> {
    let byte =
        |count: &str| text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(count.parse().ok()?);
    let (start, end) = index.split_once("..")?;
    Some(byte(start)?..byte(end)?).filter(|piece| !piece.is_empty())
}

/// The bytes of `text` between what it shares with `other` at its start and at its end. Where it only lacks
/// something, those on either side of the gap.
pub(super) fn differing(text: &str, other: &str) -> Range<usize> {
    let start = text.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let rests = [text, other].map(|it| it.as_bytes()[start..].iter().rev());
    let [own, others] = rests;
    let end = text.len() - own.zip(others).take_while(|(a, b)| a == b).count();
    if start < end { start..end } else { start.saturating_sub(1)..text.len().min(end + 1) }
}

/// The step to the first piece of `text` in which it differs from `other`.
pub fn first_differing_piece(text: &str, other: &str) -> Option<String> {
    let at = differing(text, other).start;
    pieces(text).iter().find(|piece| piece.contains(&at) && text != other).map(|it| piece_step(text, it))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(text: &str) -> Vec<&str> {
        pieces(text).into_iter().map(|piece| &text[piece]).collect()
    }

    #[test]
    fn a_string_parts_at_its_lines_or_else_its_words() {
        assert_eq!(of("$20.00 é"), ["$", "20", ".", "00", " ", "é"]);
        assert_eq!(of("a b\nc\n"), ["a b\n", "c\n"]);
        assert!(of("word").is_empty() && of("").is_empty());
        let long = "a b ".repeat(100);
        assert_eq!((of(&long).len(), of(&long).concat()), (MOST_PIECES, long.clone()));
    }

    #[test]
    fn a_piece_is_named_by_characters() {
        assert_eq!(first_differing_piece("é 20.00", "é 4.00").as_deref(), Some("[2..4]"));
        assert_eq!(piece_named("é 20.00", "2..4"), Some(3..5));
        assert_eq!([piece_named("ab", "1..9"), piece_named("ab", "2..1")], [None, None]);
        assert_eq!(differing("ac", "abc"), 0..2);
    }
}
