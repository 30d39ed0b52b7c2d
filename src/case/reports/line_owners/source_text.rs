//! Where a function ends and what it is called, going by the layout of its source.
//!
//! Indents serve for every language, and the reports say which lines start a statement, so no grammar is needed.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FileFacts;

/// `const name =`, `a.name =`, `static name =` or `name:`.
static ASSIGNED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"^(?:[a-z]+ +)*['"]?([\w$#.-]+)['"]? *(?:(?::[^=(]+)?=|:) *(?:async\b *)?(.*)"#)
        .expect("the pattern is sound")
});
/// `static async name(`, or `name<T>(`.
static METHOD: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:[a-z]+ +)*\*? *([\w$#]+) *(?:<[^(]*>)? *(\(.*)").expect("the pattern is sound")
});
const KEYWORDS: [&str; 9] = ["async", "await", "catch", "for", "function", "if", "return", "switch", "while"];

pub struct SourceText<'a> {
    lines: Vec<&'a str>,
    /// Those that the reports list, or that a function starts on.
    statements: FxHashSet<u32>,
    starts: FxHashSet<u32>,
    has_template_strings: bool,
    ends: FxHashMap<u32, Option<u32>>,
    named: FxHashSet<u32>,
}

impl<'a> SourceText<'a> {
    /// `None` where the text cannot be what was measured.
    pub fn new(text: &'a str, file: &FileFacts, compiled: bool) -> Option<Self> {
        let lines: Vec<_> = text.lines().collect();
        let starts: FxHashSet<u32> = file.functions.iter().map(|function| function.start).collect();
        let is_code =
            |&line: &u32| line > 0 && lines.get(line as usize - 1).is_some_and(|it| !it.trim().is_empty());
        let fits = starts.iter().all(is_code)
            && file.lines.last().is_none_or(|&last| last as usize <= lines.len() + 1);
        let statements = file.lines.iter().chain(&starts).copied().collect();
        let (ends, named) = Default::default();
        fits.then_some(Self { lines, statements, starts, has_template_strings: !compiled, ends, named })
    }

    /// `None` where the body is not indented.
    pub fn last_line(&mut self, start: u32) -> Option<u32> {
        if !self.ends.contains_key(&start) {
            self.ends.insert(start, self.find_last_line(start));
        }
        self.ends[&start]
    }

    fn find_last_line(&self, start: u32) -> Option<u32> {
        let first = self.lines[start as usize - 1];
        let depth = indent(first);
        let count = |mark| code(first).matches(mark).count();
        if code(first).ends_with([';', '}']) && count('{') <= count('}') {
            return Some(start);
        }
        let toggles_string = |line: &str| {
            self.has_template_strings && code(line).replace("\\`", "").matches('`').count() % 2 == 1
        };
        let mut in_string = toggles_string(first);
        let mut awaits_body = code(first).ends_with('{');
        for (number, &line) in (start + 1..).zip(&self.lines[start as usize..]) {
            let text = code(line);
            if text.is_empty()
                || text.starts_with("/*")
                || text.starts_with(['*', '#']) && !self.starts.contains(&number)
            {
                continue;
            }
            // A stray backtick must not hide the next function.
            let is_text = in_string && !self.starts.contains(&number);
            in_string ^= toggles_string(line);
            if is_text || indent(line) > depth {
                awaits_body = false;
            } else if self.starts.contains(&number) {
                return (!awaits_body).then_some(number - 1);
            } else if text.starts_with(['}', ')', ']', '{', ':', ','])
                && text.ends_with(['{', '('])
                && indent(line) == depth
            {
                awaits_body = text.ends_with('{');
            } else if text.starts_with('}') {
                return Some(if indent(line) == depth { number } else { number - 1 });
            } else if (self.statements.contains(&number) || is_declaration(text))
                && !text.starts_with([')', ':', ',', '{'])
                && !text.ends_with(':')
            {
                return (!awaits_body).then_some(number - 1);
            }
        }
        u32::try_from(self.lines.len()).ok()
    }

    /// The name that the line gives to the first function that starts on it.
    pub fn claim_name(&mut self, start: u32) -> Option<String> {
        let line = self.named.insert(start).then(|| code(self.lines[start as usize - 1]))?;
        let assigned = ASSIGNED.captures(line).filter(|found| starts_a_function(&found[2]));
        let method = || {
            METHOD.captures(line).filter(|found| {
                // A call that is given a function looks much the same.
                let is_declared = match after_brackets(&found[2]) {
                    Some(rest) => rest.is_empty() && !holds_a_function(line) || rest.starts_with(['{', ':']),
                    None => !holds_a_function(line),
                };
                is_declared && !KEYWORDS.contains(&&found[1])
            })
        };
        assigned.or_else(method).map(|found| found[1].to_owned())
    }
}

fn indent(line: &str) -> usize {
    line.chars().map_while(|c| [(' ', 1), ('\t', 8)].iter().find(|it| it.0 == c).map(|it| it.1)).sum()
}

/// Without its indent, and without a comment at its end.
fn code(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with("//") { "" } else { line.split(" // ").next().unwrap_or_default().trim_end() }
}

/// These end the function before them, though no report lists them.
fn is_declaration(code: &str) -> bool {
    ["abstract class ", "class ", "export "].iter().any(|word| code.starts_with(word))
}

fn holds_a_function(code: &str) -> bool {
    code.contains("=>") || code.contains("function")
}

/// `function`, `x =>`, `(x) =>`, `<T>(x): T =>`, or parameters that go on to the next line.
fn starts_a_function(value: &str) -> bool {
    let after_word = value.trim_start_matches(|c: char| c.is_alphanumeric() || "_$".contains(c));
    if value.starts_with(['(', '<']) {
        after_brackets(value).is_none_or(|rest| rest.starts_with("=>") || rest.starts_with(':'))
    } else {
        &value[..value.len() - after_word.len()] == "function" || after_word.trim_start().starts_with("=>")
    }
}

/// What follows the first round brackets, if they close.
fn after_brackets(code: &str) -> Option<&str> {
    let mut depth = 0_isize;
    let end = code.find(|c| {
        depth += isize::from(c == '(') - isize::from(c == ')');
        c == ')' && depth == 0
    })?;
    Some(code[end + 1..].trim_start())
}
