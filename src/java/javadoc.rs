//! Javadoc as plain text.

/// What stands for `{@inheritDoc}`.
pub const INHERITED_DOC: &str = "(As the method that it overrides.)";

/// A line for each paragraph, list item and tag. Preformatted text keeps its lines.
pub fn plain_text(comment: &str) -> String {
    let inside = comment.trim_start_matches('/').trim_end_matches('/').trim_matches('*');
    let mut text = String::new();
    let mut tag = "";
    for line in inside.lines() {
        let line = line.trim_start().trim_start_matches('*');
        match line.trim_start().strip_prefix('@') {
            Some(tagged) => {
                let (name, rest) = first_word(tagged);
                tag = name;
                text.extend(block_tag(name, rest).map(|line| format!("<br>{line}")));
            }
            None if UNHELPFUL_TAGS.contains(&tag) => {}
            None => text.push_str(line),
        }
        text.push('\n');
    }
    let resolved = resolve_markup(&text);
    resolved.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// They say nothing of what a method should do.
const UNHELPFUL_TAGS: [&str; 4] = ["author", "since", "version", "serialData"];

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn block_tag(name: &str, text: &str) -> Option<String> {
    let (word, rest) = first_word(text);
    Some(match name {
        _ if UNHELPFUL_TAGS.contains(&name) => return None,
        "param" => format!("{{@code {word}}}: {rest}"),
        "return" => format!("Returns {text}"),
        "throws" | "exception" => format!("Throws {text}"),
        "see" => format!("See {}", text.trim_start_matches('#')),
        _ => format!("@{name} {text}"),
    })
}

fn resolve_markup(mut rest: &str) -> String {
    let mut text = String::new();
    let mut preformatted = false;
    while let Some(first) = rest.chars().next() {
        let (piece, after) = if let Some((inside, after)) = inline_tag(rest) {
            (inside, after)
        } else if let Some((name, after)) = html_tag(rest) {
            preformatted = name == "pre" || (preformatted && name != "/pre");
            text.push_str(html_layout(&name));
            (String::new(), after)
        } else if let Some((character, after)) = entity(rest) {
            (character.into(), after)
        } else {
            (first.into(), &rest[first.len_utf8()..])
        };
        for c in piece.chars() {
            if preformatted || !c.is_whitespace() {
                text.push(c);
            } else if text.ends_with(|last: char| !last.is_whitespace()) {
                text.push(' ');
            }
        }
        rest = after;
    }
    text
}

fn inline_tag(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix("{@")?;
    let mut depth = 1;
    let end = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    let (inside, after) = end.map_or((text, ""), |end| (&text[..end], &text[end + 1..]));
    let shown = match first_word(inside) {
        ("link" | "linkplain" | "value", link) => {
            let parameters_end = link.find(')').filter(|_| first_word(link).0.contains('('));
            let (target, label) = parameters_end.map_or(first_word(link), |end| link.split_at(end + 1));
            match label.trim() {
                "" => target.trim_start_matches('#').replace('#', "."),
                label => label.to_owned(),
            }
        }
        ("inheritDoc", _) => INHERITED_DOC.to_owned(),
        ("return", value) => format!("Returns {value}."),
        (_, content) => content.to_owned(),
    };
    Some((shown, after))
}

const HTML_TAGS: &str = "a b blockquote br caption cite code dd div dl dt em h1 h2 h3 h4 h5 h6 hr i li ol p pre \
    span strong sub sup table tbody td th thead tr tt u ul var";

/// Only known tags count, so that `List<String>` and `a < b` stay.
fn html_tag(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix('<')?;
    let end = text.find(['<', '>']).filter(|&end| text[end..].starts_with('>'))?;
    let name = text[..end].split(char::is_whitespace).next()?.trim_end_matches('/').to_ascii_lowercase();
    HTML_TAGS.split(' ').any(|tag| tag == name.trim_start_matches('/')).then(|| (name, &text[end + 1..]))
}

fn html_layout(tag: &str) -> &'static str {
    match tag {
        "li" => "\n- ",
        "/td" | "/th" => "  ",
        "sup" => "^",
        _ => match tag.trim_start_matches('/') {
            "p" | "br" | "pre" | "ul" | "ol" | "tr" | "table" | "dt" | "dd" | "div" | "blockquote" => "\n",
            heading if heading.starts_with('h') => "\n",
            _ => "",
        },
    }
}

fn entity(text: &str) -> Option<(char, &str)> {
    let text = text.strip_prefix('&')?;
    let end = text.bytes().take(10).position(|byte| byte == b';')?;
    let character = match &text[..end] {
        "lt" => '<',
        "gt" => '>',
        "le" => '≤',
        "ge" => '≥',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        name => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
    };
    Some((character, &text[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_resolved() {
        let comment = r#"/**
         * <p>Finds a <code>List<String></code> where {@code a < {b}}
         * &amp; {@link Map#get(int, int)} or {@link #x the x}.</p>
         * <pre>
         * f("")  = 0
         * f("a") = 1
         * </pre>
         * <ul><li>one<li>two</ul>
         * @param <T>  its type
         * @return the index,
         *     or &#45;1
         * @since 2.0, and
         *     more
         * @throws E if bad
         */"#;
        let plain = "Finds a List<String> where a < {b} & Map.get(int, int) or the x.\n f(\"\")  = 0\n \
            f(\"a\") = 1\n- one\n- two\n<T>: its type\nReturns the index, or -1\nThrows E if bad";
        assert_eq!(plain_text(comment), plain);
    }
}
