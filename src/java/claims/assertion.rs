//! What an assertion checks, whichever JUnit it is written for and whichever way round.

use super::expr::{Expr, Kind};
use super::history::History;
use crate::java::constant::{Constant, unquote};
use crate::java::names::{is_primitive, unboxed};
use crate::java::outline::Junit;

pub struct Check<'a> {
    pub actual: &'a Expr,
    pub expected: Expected<'a>,
}

pub enum Expected<'a> {
    /// `boxed` where it is compared as an object.
    Constant {
        value: Constant,
        delta: Option<&'a Constant>,
        boxed: bool,
    },
    /// An array's elements, in braces or brackets, and its type where the assertion names it.
    Elements(String, Option<&'a str>),
    Equal(&'a Expr),
    Same(&'a Expr),
    NotSame(&'a Expr),
    NotNull,
}

impl Expected<'_> {
    fn constant(kind: &'static str, text: impl Into<String>) -> Self {
        Self::Constant { value: Constant::new(kind, text), delta: None, boxed: false }
    }
}

/// `None` for an assertion that we do not know, or whose message cannot be told from its values.
pub fn check<'a>(assertion: &'a Expr, history: &'a History, junit: Option<Junit>) -> Option<Check<'a>> {
    let name = assertion.method()?;
    let junit = match assertion.receiver().map(|class| &class.kind) {
        Some(Kind::Name(class)) if class == "Assertions" => Some(Junit::Five),
        Some(Kind::Name(class)) if class == "Assert" => Some(Junit::Four),
        Some(_) => return None,
        None => junit,
    };
    let reader = Reader { history };
    let count = if name.ends_with("Equals") || name.ends_with("Same") { 2 } else { 1 };
    let values = without_message(assertion.arguments(), count, junit)?;
    let check = match (name, values) {
        ("assertTrue", [condition]) => reader.condition(condition, true),
        ("assertFalse", [condition]) => reader.condition(condition, false),
        ("assertNull", [actual]) => Check { actual, expected: Expected::constant("null", "null") },
        ("assertNotNull", [actual]) => Check { actual, expected: Expected::NotNull },
        ("assertEquals", [a, b]) => reader.equality(a, b, None),
        ("assertEquals", [a, b, delta]) => {
            let check = reader.equality(a, b, Some(delta.uncast().constant()?));
            matches!(check.expected, Expected::Constant { .. }).then_some(check)?
        }
        ("assertArrayEquals" | "assertBooleanArrayEquals", [a, b, delta @ ..]) => {
            reader.arrays(a, b, delta)?
        }
        ("assertSame" | "assertNotSame", [a, b]) => {
            let (other, actual) = reader.expected_first(a, b);
            let expected =
                if name == "assertSame" { Expected::Same(other) } else { Expected::NotSame(other) };
            Check { actual, expected }
        }
        _ => return None,
    };
    let actual = reader.without_idle_casts(check.actual);
    history.resolve(actual).uncast().constant().is_none().then_some(Check { actual, ..check })
}

/// JUnit 5 puts a message last, and its elders first. Past `count` values, a number is a delta.
fn without_message(arguments: &[Expr], count: usize, junit: Option<Junit>) -> Option<&[Expr]> {
    if arguments.len() <= count {
        return Some(arguments);
    }
    let is_text = |expr: &Expr| match &expr.kind {
        Kind::Constant(constant) => constant.kind == "String",
        Kind::Infix(_) => expr.any(&|part| part.constant().is_some_and(|it| it.kind == "String")),
        _ => false,
    };
    let (last, but_last) = arguments.split_last()?;
    match (is_text(&arguments[0]), is_text(last), junit) {
        (true, false, _) | (true, true, Some(Junit::Three | Junit::Four)) => Some(&arguments[1..]),
        (_, true, Some(Junit::Five)) | (false, true, None) => Some(but_last),
        (false, false, _) => {
            let is_number = |expr: &Expr| expr.uncast().constant().is_some_and(Constant::is_number);
            (is_number(last) && but_last.iter().any(|it| is_number(it) || is_array(it))).then_some(arguments)
        }
        _ => None,
    }
}

fn is_array(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Array(_))
}

struct Reader<'a> {
    history: &'a History,
}

impl<'a> Reader<'a> {
    fn condition(&self, condition: &'a Expr, holds: bool) -> Check<'a> {
        let literal = |expr: &Expr| expr.uncast().constant().is_some();
        let is_null = |expr: &Expr| expr.uncast().constant().is_some_and(|it| it.kind == "null");
        match (&condition.kind, condition.parts.as_slice()) {
            (Kind::Prefix(not), [inner]) if not == "!" => self.condition(inner, !holds),
            (Kind::Infix(operator), [a, b]) if operator == "==" && holds && (literal(a) || literal(b)) => {
                self.equality(a, b, None)
            }
            (Kind::Infix(operator), [actual, b]) if operator == "!=" && holds && is_null(b) => {
                Check { actual, expected: Expected::NotNull }
            }
            (Kind::Call(method), [a, b]) if holds && method == "equals" && self.is_value(a, b) => {
                self.equality(b, a, None)
            }
            (Kind::Call(method), [class, actual])
                if holds && method == "isNaN" && is_class(class, &["Double", "Float"]) =>
            {
                Check { actual, expected: Expected::constant("double", "NaN") }
            }
            _ => Check { actual: condition, expected: Expected::constant("boolean", holds.to_string()) },
        }
    }

    /// Whether `a.equals(b)` only compares, and is not itself the call under test.
    fn is_value(&self, a: &Expr, b: &Expr) -> bool {
        b.is_fixed() && self.history.origin(a).method().is_some() && a.variable().is_some()
    }

    /// Randoop writes the actual value first, so the plainer of the two is taken as the expected.
    fn expected_first(&self, a: &'a Expr, b: &'a Expr) -> (&'a Expr, &'a Expr) {
        let activity = |expr: &'a Expr| {
            let value = self.history.resolve(expr.uncast()).uncast();
            let fixed = value.is_fixed() || (is_array(value) && value.is_inert());
            let step = expr.uncast().variable();
            let spelled_out = step.is_none() && value.parts.iter().all(Expr::is_fixed);
            (value.constant().is_none(), !fixed, !spelled_out, value.method().is_some(), step)
        };
        if activity(a) <= activity(b) { (a.uncast(), b) } else { (b.uncast(), a) }
    }

    fn equality(&self, a: &'a Expr, b: &'a Expr, delta: Option<&'a Constant>) -> Check<'a> {
        // A primitive cast that could not be worked out has to stay.
        let keeps_cast = |it: &Expr| matches!(&it.kind, Kind::Cast(to) if is_primitive(to));
        let (expected, actual) = self.expected_first(a, b);
        let written = if std::ptr::eq(actual, b) { a } else { b };
        let value = self.history.resolve(expected);
        let Some(constant) = value.uncast().constant().filter(|_| !keeps_cast(written) && !keeps_cast(value))
        else {
            return Check { actual, expected: Expected::Equal(written) };
        };
        if let ([class, array], Some("toString" | "deepToString")) =
            (actual.parts.as_slice(), actual.method())
            && is_class(class, &["Arrays"])
            && unquote(&constant.text, '"').is_some()
            && constant.text.starts_with("\"[")
        {
            return Check {
                actual: array,
                expected: Expected::Elements(constant.text.trim_matches('"').into(), None),
            };
        }
        Check {
            actual,
            expected: Expected::Constant {
                value: constant.clone(),
                delta,
                boxed: self.history.resolve(written).constant().is_none(),
            },
        }
    }

    fn arrays(&self, a: &'a Expr, b: &'a Expr, delta: &[Expr]) -> Option<Check<'a>> {
        let (array, actual) = self.expected_first(a, b);
        let text = |element: &Expr| match &element.kind {
            Kind::Constant(constant) => Some(constant.text.clone()),
            Kind::Name(path) => Some(path.clone()),
            _ => None,
        };
        let elements: Vec<_> =
            array.parts.iter().map(text).collect::<Option<_>>().filter(|_| is_array(array))?;
        let tolerance = delta.first().map_or(Some(String::new()), |it| it.constant().map(tolerance))?;
        Some(Check {
            actual,
            expected: Expected::Elements(
                format!("{{{}}}{tolerance}", elements.join(", ")),
                self.history.type_of(array),
            ),
        })
    }

    /// Casts that only unbox or widen are there for JUnit's overloads.
    fn without_idle_casts(&self, actual: &'a Expr) -> &'a Expr {
        let Kind::Cast(to) = &actual.kind else { return actual };
        let from = self.history.type_of(&actual.parts[0]).map(unboxed).unwrap_or_default();
        let widens =
            matches!((from, to.as_str()), ("byte" | "short" | "int", "int" | "long") | ("float", "double"));
        if !is_primitive(to) || from == to || widens {
            self.without_idle_casts(&actual.parts[0])
        } else {
            actual
        }
    }
}

fn is_class(expr: &Expr, names: &[&str]) -> bool {
    matches!(&expr.kind, Kind::Name(name) if names.contains(&name.as_str()))
}

/// ` ± 0.01`, or nothing for a delta of zero.
pub fn tolerance(delta: &Constant) -> String {
    let number = delta.text.trim_end_matches(['f', 'F', 'd', 'D', 'L']);
    if number.parse() == Ok(0.0) { String::new() } else { format!(" ± {number}") }
}
