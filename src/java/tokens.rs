//! Java's tokens, found without a grammar.
//!
//! Stored labels depend on [`body_fingerprint`], so it must not change when the parser does.

use sha2::{Digest, Sha256};

/// Words, literals and single marks, each with its byte offset. Space and comments are left out.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[offset..].trim_start();
            let start = text.len() - rest.len();
            let token = &rest[..token_length(rest)?];
            offset = start + token.len();
            if !token.starts_with("//") && !token.starts_with("/*") {
                return Some((start, token));
            }
        }
    })
}

fn token_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let through = |from: usize, end: &str| text[from..].find(end).map(|at| from + at + end.len());
    let length = match first {
        '/' if text.starts_with("//") => text.find(['\n', '\r']),
        '/' if text.starts_with("/*") => through(2, "*/"),
        '"' if text.starts_with("\"\"\"") => quoted_length(text, "\"\"\""),
        '"' | '\'' => quoted_length(text, &text[..1]),
        _ if is_word_part(first) => text.find(|c| !is_word_part(c)),
        _ => Some(first.len_utf8()),
    };
    Some(length.unwrap_or(text.len()))
}

fn quoted_length(text: &str, quote: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = quote.len();
    while at < bytes.len() {
        if bytes[at..].starts_with(quote.as_bytes()) {
            return Some(at + quote.len());
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    None
}

pub fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The offset of the brace that opens a method's body. Braces in its annotations do not count.
pub fn body_start(method: &str) -> Option<usize> {
    let mut parentheses = 0_isize;
    tokens(method).find_map(|(offset, token)| {
        parentheses += isize::from(token == "(") - isize::from(token == ")");
        (token == "{" && parentheses == 0).then_some(offset)
    })
}

/// A hash of a test method's body that is blind to layout, line ends and comments.
pub fn body_fingerprint(source: &str) -> String {
    let mut hash = Sha256::new();
    for (_, token) in tokens(&source[body_start(source).unwrap_or(0)..]) {
        // Only a text block has several lines, and their indent is layout.
        for line in token.lines() {
            hash.update(line.trim_start());
            hash.update("\n");
        }
    }
    hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fingerprint_never_changes() {
        // printf '{\nf\n(\n"a"\n)\n;\n}\n' | sha256sum
        assert_eq!(body_fingerprint("void t() { f(\"a\"); }"), "efc0b8941c08f919116e009ee1d322f4");
    }

    #[test]
    fn the_fingerprint_ignores_all_but_the_bodys_tokens() {
        let plain = body_fingerprint("void a() { f(1, \"x // y\"); }");
        let dressed = "@Tags({\"a\"})\r\nvoid b()\r\n{ // note\r\n f( 1,/* } */\"x // y\" ) ;\r\n}";
        assert_eq!(body_fingerprint(dressed), plain);
        for other in ["f(2, \"x // y\");", "f(1, \"x // z\");", "f(1, \"x  // y\");"] {
            assert_ne!(body_fingerprint(&format!("void a() {{ {other} }}")), plain);
        }
    }

    #[test]
    fn literals_keep_their_escaped_quotes() {
        let found: Vec<_> = tokens(r#"f('\'', "a\"b\\", é) "open\"#).map(|(_, token)| token).collect();
        assert_eq!(found, ["f", "(", r"'\''", ",", r#""a\"b\\""#, ",", "é", ")", r#""open\"#]);
    }
}
