//! Expressions as short Java.

use super::expr::{Expr, Kind, StepId};
use crate::java::names::is_primitive;

/// Decides what becomes of each variable. It is asked from right to left, against the order of evaluation.
pub trait Resolver<'a> {
    /// The value to write in the variable's place, or else its name.
    fn value_of(&mut self, step: StepId, depth: usize) -> Result<&'a Expr, &'a str>;

    /// Whether calls on this object are written without it.
    fn implies(&mut self, receiver: StepId) -> bool;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Where the type may choose an overload.
    Argument,
    /// Where only the value matters.
    Element,
    Receiver,
    Operand,
}

/// `depth` is how many variables deep may be resolved.
pub fn write<'a>(expr: &Expr, resolver: &mut impl Resolver<'a>, depth: usize) -> String {
    write_at(expr, Place::Element, resolver, depth)
}

pub fn write_receiver<'a>(expr: &Expr, resolver: &mut impl Resolver<'a>, depth: usize) -> String {
    write_at(expr, Place::Receiver, resolver, depth)
}

fn write_at<'a>(expr: &Expr, place: Place, resolver: &mut impl Resolver<'a>, depth: usize) -> String {
    let implied = expr.receiver().and_then(Expr::variable).is_some_and(|step| resolver.implies(step));
    let mut all = |parts: &[Expr], place| {
        let mut written: Vec<_> = parts.iter().rev().map(|it| write_at(it, place, resolver, depth)).collect();
        written.reverse();
        written
    };
    let parts = expr.parts.as_slice();
    let enclosed = |written: String, needed: bool| if needed { format!("({written})") } else { written };
    match &expr.kind {
        Kind::Constant(constant) if place == Place::Element => constant.text.clone(),
        Kind::Constant(constant) => constant.java(),
        Kind::Name(path) | Kind::Setting(path) => path.clone(),
        Kind::Variable(step) => match resolver.value_of(*step, depth) {
            Ok(value) => write_at(value, place, resolver, depth.saturating_sub(1)),
            Err(name) => name.to_owned(),
        },
        Kind::Field(name) if implied => name.clone(),
        Kind::Field(name) => format!("{}.{name}", all(parts, Place::Receiver)[0]),
        Kind::Call(method) => {
            let place = if method == "equals" && parts.len() == 2 { Place::Element } else { Place::Argument };
            let call = format!("{method}({})", all(&parts[1..], place).join(", "));
            if implied { call } else { format!("{}.{call}", all(&parts[..1], Place::Receiver)[0]) }
        }
        Kind::Function(name) => format!("{name}({})", all(parts, Place::Argument).join(", ")),
        Kind::New(class) => format!("new {class}({})", all(parts, Place::Argument).join(", ")),
        Kind::Array(array_type) => format!("new {array_type} {{{}}}", all(parts, Place::Element).join(", ")),
        Kind::BlankArray(array_type) => (all(parts, Place::Element).iter())
            .fold(format!("new {array_type}"), |written, length| {
                written.replacen("[]", &format!("[{length}]"), 1)
            }),
        Kind::Index => all(parts, Place::Operand).join("[") + "]",
        Kind::Cast(to) if shows_cast(to, &parts[0], place) => {
            enclosed(format!("({to}) {}", all(parts, Place::Operand)[0]), place == Place::Receiver)
        }
        Kind::Cast(_) => all(parts, place).concat(),
        Kind::Prefix(operator) => format!("{operator}{}", all(parts, Place::Operand)[0]),
        Kind::Infix(operator) => {
            let written = all(parts, Place::Operand).join(&format!(" {operator} "));
            enclosed(written, matches!(place, Place::Receiver | Place::Operand))
        }
        Kind::Store => enclosed(all(parts, Place::Element).join(" = "), place != Place::Element),
    }
}

/// A cast stays where it may change a value or choose an overload. A bare `null` reads as the most
/// specific overload's, so only its cast to `Object` stays.
fn shows_cast(to: &str, value: &Expr, place: Place) -> bool {
    let is_null = value.uncast().constant().is_some_and(|constant| constant.kind == "null");
    is_primitive(to) || (place == Place::Argument && (to == "Object" || !is_null))
}
