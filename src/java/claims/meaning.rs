//! What a check claims, and how much it says about the call under test.

use super::assertion::{Check, Expected, tolerance};
use super::expr::{Expr, Kind, StepId};
use super::history::History;
use super::phrase::phrase;
use crate::spectrum::Observation;

/// `None` where no faithful claim can be made.
pub fn claim(check: &Check, history: &History) -> Option<String> {
    let mut operands = vec![check.actual];
    if let Expected::Equal(other) | Expected::Same(other) | Expected::NotSame(other) = check.expected {
        operands.push(other);
    }
    let measured =
        measured_array(check.actual, history).filter(|_| matches!(check.expected, Expected::Constant { .. }));
    operands[0] = measured.unwrap_or(check.actual);
    let phrase = phrase(history, &operands, moment(check, history))?;
    let (actual, other) = (&phrase.operands[0], phrase.operands.last()?);
    let verb = if phrase.is_call { "returns" } else { "is" };
    let statement = match &check.expected {
        Expected::Constant { value, .. } if measured.is_some() => {
            format!("{verb} an array of length {}", value.text)
        }
        Expected::Constant { value, delta, .. } => {
            format!("{verb} {}{}", value.text, delta.map(tolerance).unwrap_or_default())
        }
        Expected::Elements(elements, _) => {
            format!("{} {elements}", if phrase.is_call { verb } else { "holds" })
        }
        Expected::Equal(value) | Expected::Same(value) if history.resolve(value).is_fixed() => {
            format!("{verb} {other}")
        }
        Expected::Equal(_) if phrase.is_call => format!("returns a value equal to {other}"),
        Expected::Equal(_) => format!("equals {other}"),
        Expected::Same(_) => format!("{verb} the same object as {other}"),
        Expected::NotSame(_) => format!("{verb} a different object from {other}"),
        Expected::NotNull if phrase.is_call => "returns non-null".to_owned(),
        Expected::NotNull => "is not null".to_owned(),
    };
    Some(format!("{}{actual} {statement}", phrase.context))
}

/// The array whose length this is.
fn measured_array<'a>(actual: &'a Expr, history: &History) -> Option<&'a Expr> {
    let is_length = matches!(&actual.kind, Kind::Field(name) if name == "length");
    actual.receiver().filter(|array| is_length && history.type_of(array).is_some_and(|it| it.ends_with("[]")))
}

/// How many steps had run when the checked value was settled. Later ones cannot bear on it.
pub fn moment(check: &Check, history: &History) -> StepId {
    let settled = |expr: &Expr| match measured_array(expr, history).unwrap_or(expr).uncast() {
        value if history.resolve(value).is_fixed() => 0,
        value => value.variable().map_or(history.steps.len(), |step| step + 1),
    };
    match check.expected {
        Expected::Constant { .. } | Expected::NotNull => settled(check.actual),
        Expected::Same(other) | Expected::NotSame(other) => settled(check.actual).max(settled(other)),
        Expected::Equal(other) if history.is_immutable(check.actual) && history.is_immutable(other) => {
            settled(check.actual).max(settled(other))
        }
        Expected::Equal(_) | Expected::Elements(..) => history.steps.len(),
    }
}

pub fn observes(check: &Check, history: &History, is_returned: bool) -> Observation {
    let actual = check.actual.uncast();
    let from_last_call = |object: &Expr| match object.variable() {
        Some(step) => history.last_action() == Some(step) && history.origin(object).method().is_some(),
        None => object.acts(),
    };
    match check.expected {
        Expected::NotNull | Expected::Same(_) | Expected::NotSame(_) => Observation::Identity,
        _ if is_returned || actual.receiver().is_some_and(from_last_call) => Observation::Result,
        _ => Observation::State,
    }
}

/// Whether it is what a call returned, other than a getter called for the assertion's sake.
/// Among several assertions, any call without arguments is such a getter, whatever its name.
pub fn is_returned(actual: &Expr, history: &History, is_only_assertion: bool) -> bool {
    let inspects = actual.parts.len() == 1 && actual.receiver().and_then(Expr::variable).is_some();
    history.origin(actual).method().is_some()
        && !is_observer(actual, history)
        && (is_only_assertion || !inspects)
}

/// Whether evaluating it within an assertion may change anything.
pub fn disturbs(expr: &Expr, history: &History) -> bool {
    expr.any(&|part| match part.kind {
        Kind::Call(_) | Kind::Function(_) => !is_observer(part, history),
        Kind::New(_) => part.parts.iter().any(|argument| !history.is_immutable(argument)),
        _ => part.kind == Kind::Store,
    })
}

const OBSERVERS: [&str; 10] = [
    "size",
    "length",
    "capacity",
    "hashCode",
    "name",
    "ordinal",
    "available",
    "ready",
    "position",
    "remaining",
];

/// A getter or a comparison. Only within an assertion is it trusted to change nothing.
fn is_observer(call: &Expr, history: &History) -> bool {
    let (Kind::Call(method), Some(receiver)) = (&call.kind, call.receiver()) else { return false };
    let begins =
        |prefix: &&str| method.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(char::is_uppercase));
    // The getters of `java.nio`'s buffers consume what they return.
    let is_buffer = history.type_of(receiver).is_some_and(|name| name.ends_with("Buffer"));
    let advances = method.contains("And") || method.starts_with("getNext") || (is_buffer && begins(&"get"));
    match call.arguments() {
        [] => {
            !advances
                && (["get", "is", "has", "to"].iter().any(begins) || OBSERVERS.contains(&method.as_str()))
        }
        [other] => method == "equals" && other.uncast().variable().is_some() && receiver.variable().is_some(),
        _ => false,
    }
}
