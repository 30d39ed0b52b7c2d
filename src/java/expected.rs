//! The right value, as a user types it.

use super::GeneratedTest;
use super::claims::{Reading, Subject};
use super::constant::{Constant, quote, string_literal, unquote};
use super::method::LoneMethod;
use super::names::{is_primitive, unboxed};
use super::tokens::tokens;

/// Types whose variables can hold a literal of more than one kind.
const OPEN_TYPES: [&str; 4] = ["Object", "Number", "Comparable", "Serializable"];

impl GeneratedTest {
    /// The oracle whose right value a user can type.
    pub fn correctable(&self) -> Option<usize> {
        correctable(&LoneMethod::parse(&self.source)?.read()).map(|(index, _)| index)
    }
}

pub fn correctable(reading: &Reading) -> Option<(usize, &Subject)> {
    let index = reading.main_finding();
    let subject = reading.findings[index].subject.as_ref()?;
    let has_literals = |name: &str| {
        let element = unboxed(name.strip_suffix("[]").unwrap_or(name));
        is_primitive(element) || ["String", "CharSequence"].contains(&element) || OPEN_TYPES.contains(&name)
    };
    subject.value_type.as_deref().is_none_or(has_literals).then_some((index, subject))
}

/// Turns what was typed into a Java expression, or says why it cannot be the right value.
///
/// Only literals come of it, never code, and what it gives passes it unchanged.
pub fn check_expected(test: &GeneratedTest, typed: &str) -> Result<String, String> {
    let reading = LoneMethod::parse(&test.source).map(|method| method.read());
    let (_, subject) = reading.as_ref().and_then(correctable).ok_or("this test has no value to correct")?;
    if typed.trim().is_empty() {
        return Err("type a value; the empty string is \"\"".into());
    }
    let value_type = subject.value_type.as_deref().unwrap_or("Object");
    let value = expression(typed, value_type)?;
    if subject.recorded.as_deref().is_some_and(|old| expression(old, value_type).as_ref() == Ok(&value)) {
        return Err(format!("{value} is what the program gives now"));
    }
    Ok(value)
}

/// Whether two literals, or arrays of them, are one value however each is spelt.
pub fn same_value(one: &str, other: &str) -> bool {
    let plain = |text: &str| {
        let literal = any_literal(text.trim()).map_or_else(|| text.trim().to_owned(), |it| it.text);
        // The call's type decides a number's, so its suffix says nothing.
        let is_number = literal.starts_with(|c: char| c == '-' || c.is_ascii_digit());
        if is_number { literal.trim_end_matches(['L', 'F']).to_owned() } else { literal }
    };
    let parts = |text| {
        elements(text).map_or((false, vec![plain(text)]), |all| (true, all.into_iter().map(plain).collect()))
    };
    parts(one) == parts(other)
}

fn expression(typed: &str, value_type: &str) -> Result<String, String> {
    let typed = typed.trim();
    match value_type.strip_suffix("[]") {
        Some(element) if typed != "null" => {
            let elements = elements(typed).ok_or("write an array as {1, 2, 3}")?;
            let values = elements.into_iter().map(|it| Ok(literal(it.trim(), element)?.java()));
            Ok(format!("new {value_type} {{{}}}", values.collect::<Result<Vec<_>, String>>()?.join(", ")))
        }
        _ => literal(typed, value_type).map(|value| value.java()),
    }
}

/// What stands between the commas of `{a, b}`, `[a, b]` or `new T[] {a, b}`.
fn elements(typed: &str) -> Option<Vec<&str>> {
    let list = if typed.starts_with("new ") { &typed[typed.find('{')?..] } else { typed };
    let inside = list.strip_prefix(['{', '['])?.strip_suffix(['}', ']'])?;
    let mut elements = Vec::new();
    let mut start = 0;
    for (comma, _) in tokens(inside).filter(|&(_, token)| token == ",") {
        elements.push(&inside[start..comma]);
        start = comma + 1;
    }
    elements.extend(Some(&inside[start..]).filter(|last| !last.trim().is_empty()));
    Some(elements)
}

fn literal(typed: &str, value_type: &str) -> Result<Constant, String> {
    if typed == "null" && !is_primitive(value_type) {
        return Ok(Constant::new("null", typed));
    }
    let (value, wanted) = match unboxed(value_type) {
        "String" | "CharSequence" => (string(typed), r#"text; within quotes, write " as \" and \ as \\"#),
        "boolean" => (boolean(typed), "true or false"),
        "char" => (character(typed), "one character, such as 'a'"),
        "byte" => (integer(typed, "byte"), "a whole number from -128 to 127"),
        "short" => (integer(typed, "short"), "a whole number from -32768 to 32767"),
        "int" => (integer(typed, "int"), "a whole number that fits an int"),
        "long" => (integer(typed, "long"), "a whole number that fits a long"),
        "float" => (decimal(typed, "float"), "a number, such as 1.5"),
        "double" => (decimal(typed, "double"), "a number, such as 1.5"),
        _ => (any_literal(typed), r#"a Java literal, such as 3, 3L, 1.5, true, 'c', "text" or null"#),
    };
    value.ok_or(format!("expected {wanted}"))
}

fn any_literal(typed: &str) -> Option<Constant> {
    match typed {
        _ if typed.starts_with('"') => string(typed),
        _ if typed.starts_with('\'') => character(typed),
        _ if typed.starts_with("(byte)") => integer(typed, "byte"),
        _ if typed.starts_with("(short)") => integer(typed, "short"),
        _ if typed.ends_with(['L', 'l']) => integer(typed, "long"),
        _ => (boolean(typed).or_else(|| integer(typed, "int")).or_else(|| integer(typed, "long"))).or_else(
            || {
                decimal(
                    typed,
                    if typed.ends_with(['F', 'f']) || typed.starts_with("Float.") {
                        "float"
                    } else {
                        "double"
                    },
                )
            },
        ),
    }
}

/// Text without quotes is taken letter for letter.
fn string(typed: &str) -> Option<Constant> {
    let text = if typed.starts_with('"') { quote(unquote(typed, '"')?, '"') } else { string_literal(typed) };
    Some(Constant::new("String", text))
}

fn boolean(typed: &str) -> Option<Constant> {
    Some(Constant::new("boolean", typed.to_lowercase().parse::<bool>().ok()?.to_string()))
}

fn character(typed: &str) -> Option<Constant> {
    let units = unquote(typed, '\'').unwrap_or_else(|| typed.encode_utf16().collect());
    (units.len() == 1).then(|| Constant::new("char", quote(units, '\'')))
}

fn integer(typed: &str, kind: &str) -> Option<Constant> {
    let number = typed.strip_prefix(&format!("({kind})")).unwrap_or(typed).trim();
    let digits = number.trim_end_matches(['L', 'l']).replace('_', "").to_lowercase();
    let value = match digits.split_once("0x") {
        Some((sign @ ("" | "-"), hex)) => i64::from_str_radix(&format!("{sign}{hex}"), 16),
        _ => digits.parse(),
    };
    let value = value.ok()?;
    Constant::from_integer(kind, value).filter(|constant| constant.integer() == Some(value))
}

fn decimal(typed: &str, kind: &'static str) -> Option<Constant> {
    let (class, suffix) = if kind == "float" { ("Float", "F") } else { ("Double", "") };
    let named = match typed.strip_prefix(class).and_then(|name| name.strip_prefix('.')).unwrap_or(typed) {
        "NaN" => "NaN",
        "Infinity" | "POSITIVE_INFINITY" => "POSITIVE_INFINITY",
        "-Infinity" | "NEGATIVE_INFINITY" => "NEGATIVE_INFINITY",
        number => {
            let value: f64 = number.trim_end_matches(['f', 'F', 'd', 'D']).parse().ok()?;
            let narrowed = if kind == "float" { f64::from(value as f32) } else { value };
            let fits = narrowed.is_finite() && (narrowed == 0.0) == (value == 0.0);
            return fits.then(|| Constant::new(kind, format!("{value:?}{suffix}")));
        }
    };
    Some(Constant::new(kind, format!("{class}.{named}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::java::parse_test_method;

    fn checked(declared: &str, recorded: &str, typed: &str) -> Result<String, String> {
        let source = format!("void t() {{ {declared} x = A.f(); assertEquals({recorded}, x); }}");
        check_expected(&parse_test_method("t", &source), typed)
    }

    #[test]
    fn typed_values_become_literals_of_the_right_type() {
        for (declared, recorded, typed, java) in [
            ("String", "\"a\"", "Y000", "\"Y000\""),
            ("String", "\"a\"", "\" é\\n\"", "\" \\u00e9\\n\""),
            ("String", "\"a\"", "a\"); evil(); //\\u0022", r#""a\"); evil(); //\\u0022""#),
            ("String", "\"a\"", "null", "null"),
            ("long", "1L", " -0x10 ", "-16L"),
            ("byte", "(byte)1", "-3", "(byte) -3"),
            ("Character", "'a'", "'", r"'\''"),
            ("float", "1.0F", "2", "2.0F"),
            ("double", "1.0", "NaN", "Double.NaN"),
            ("Number", "3", "2147483648", "2147483648L"),
            ("boolean", "true", "False", "false"),
            ("byte[]", "null", "[1, -2]", "new byte[] {(byte) 1, (byte) -2}"),
            ("String[]", "null", "{\"a,b\", null}", "new String[] {\"a,b\", null}"),
        ] {
            assert_eq!(checked(declared, recorded, typed).as_deref(), Ok(java));
            assert_eq!(checked(declared, recorded, java).as_deref(), Ok(java));
        }
    }

    #[test]
    fn a_value_is_the_same_in_any_spelling() {
        for (one, other) in [
            ("\"é\"", "\"\\u00e9\""),
            ("(byte)1", "(byte) 1"),
            ("2.0f", "2.0F"),
            ("new int[]{1,2}", "{1, 2}"),
        ] {
            assert!(same_value(one, other), "{one}");
        }
        for (one, other) in
            [("1", "\"1\""), ("1", "{1}"), ("\"aL\"", "\"a\""), ("null", "\"null\""), ("1", "-1")]
        {
            assert!(!same_value(one, other), "{one}");
        }
    }

    #[test]
    fn what_cannot_be_right_is_refused() {
        for (declared, recorded, typed, reason) in [
            ("int", "1", "1", "gives now"),
            ("int", "1", "2147483648", "fits an int"),
            ("int", "1", "null", "whole number"),
            ("byte", "(byte)1", "200", "-128 to 127"),
            ("float", "1.0F", "1e300", "a number"),
            ("String", "\"a\"", "\"a\" + evil() + \"b\"", "within quotes"),
            ("String", "\"a\"", " ", "empty string"),
            ("Object", "1", "evil()", "Java literal"),
            ("Day", "null", "3", "no value to correct"),
        ] {
            let refusal = checked(declared, recorded, typed).unwrap_err();
            assert!(refusal.contains(reason), "{typed}: {refusal}");
        }
    }
}
