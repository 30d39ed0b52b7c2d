//! Java's literals, and what casts make of them.

use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    /// A primitive type, `String` or `null`.
    pub kind: &'static str,
    /// A `byte` or a `short` is a bare number here; see [`Constant::java`].
    pub text: String,
}

impl Constant {
    pub fn new(kind: &'static str, text: impl Into<String>) -> Self {
        Self { kind, text: text.into() }
    }

    /// `None` unless the type is integral or floating. A value out of range wraps, as in a cast.
    pub fn from_integer(kind: &str, value: i64) -> Option<Self> {
        Some(match kind {
            "byte" => Self::new("byte", (value as i8).to_string()),
            "short" => Self::new("short", (value as i16).to_string()),
            "int" => Self::new("int", (value as i32).to_string()),
            "long" => Self::new("long", format!("{value}L")),
            "float" => Self::new("float", format!("{:?}F", value as f32)),
            "double" => Self::new("double", format!("{:?}", value as f64)),
            _ => return None,
        })
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, "byte" | "short" | "int" | "long" | "float" | "double")
    }

    /// The value of a `char`, or of an integer that is written in decimal.
    pub fn integer(&self) -> Option<i64> {
        let digits = self.text.trim_start_matches('-').trim_end_matches(['L', 'l']);
        match self.kind {
            "char" => unquote(&self.text, '\'')?.first().copied().map(i64::from),
            _ if digits.len() > 1 && digits.starts_with('0') => None,
            "byte" | "short" | "int" | "long" => self.text.trim_end_matches(['L', 'l']).parse().ok(),
            _ => None,
        }
    }

    /// `None` where the cast has to stay in sight.
    pub fn cast(&self, to: &str) -> Option<Self> {
        if self.kind == to { Some(self.clone()) } else { Self::from_integer(to, self.integer()?) }
    }

    pub fn negated(&self) -> Option<Self> {
        let negatable =
            matches!(self.kind, "int" | "long" | "float" | "double") && !self.text.starts_with('-');
        negatable.then(|| Self::new(self.kind, format!("-{}", self.text)))
    }

    /// An expression of exactly this type.
    pub fn java(&self) -> String {
        match self.kind {
            "byte" | "short" => format!("({}) {}", self.kind, self.text),
            _ => self.text.clone(),
        }
    }

    /// What a new array of this element type is filled with.
    pub fn default_of(element: &str) -> Self {
        match element {
            "boolean" => Self::new("boolean", "false"),
            "char" => Self::new("char", r"'\0'"),
            _ => Self::from_integer(element, 0).unwrap_or(Self::new("null", "null")),
        }
    }
}

/// The UTF-16 units of a string or character literal. `None` where it is not exactly one such literal.
pub fn unquote(literal: &str, mark: char) -> Option<Vec<u16>> {
    let mut rest = literal.strip_prefix(mark)?.strip_suffix(mark)?;
    let mut units = Vec::new();
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first == mark {
            return None;
        } else if first == '\\' {
            let (unit, length) = escaped(rest)?;
            units.push(unit);
            rest = &rest[length..];
        } else {
            units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
        }
    }
    Some(units)
}

/// What follows a backslash stands for, and its length.
fn escaped(text: &str) -> Option<(u16, usize)> {
    let unit = match text.bytes().next()? {
        b'u' => return Some((u16::from_str_radix(text.get(1..5)?, 16).ok()?, 5)),
        first @ b'0'..=b'7' => {
            let most = if first <= b'3' { 3 } else { 2 };
            let length = text.bytes().take(most).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Some((u16::from_str_radix(&text[..length], 8).ok()?, length));
        }
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b's' => b' ',
        b'b' => 8,
        b'f' => 12,
        mark @ (b'"' | b'\'' | b'\\') => mark,
        _ => return None,
    };
    Some((unit.into(), 1))
}

/// A literal in plain ASCII, so that it means the same in every encoding.
pub fn quote(units: impl IntoIterator<Item = u16>, mark: char) -> String {
    let mut literal = String::from(mark);
    for unit in units {
        match u8::try_from(unit).map(char::from) {
            Ok('\n') => literal.push_str(r"\n"),
            Ok('\r') => literal.push_str(r"\r"),
            Ok('\t') => literal.push_str(r"\t"),
            Ok(c) if c == mark || c == '\\' => literal.extend(['\\', c]),
            Ok(c @ ' '..='~') => literal.push(c),
            _ => write!(literal, r"\u{unit:04x}").expect("a string takes any text"),
        }
    }
    literal.push(mark);
    literal
}

pub fn string_literal(text: &str) -> String {
    quote(text.encode_utf16(), '"')
}
