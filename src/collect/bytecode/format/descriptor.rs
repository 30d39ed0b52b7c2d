//! The types that descriptors such as `(I[Ljava/lang/String;)V` name.

use anyhow::{Context, Result};

/// One type's descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type<'a>(pub &'a str);

/// What the JVM's stack and locals tell apart, in the order of their opcodes: `iload`, `lload` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Long,
    Float,
    Double,
    Reference,
}

impl<'a> Type<'a> {
    pub const OBJECT: Type<'static> = Type("Ljava/lang/Object;");

    /// What a method returns or a field holds. `None` for `void`.
    pub fn of_value(descriptor: &'a str) -> Option<Self> {
        let value = split(descriptor).map_or(descriptor, |(_, result)| result);
        (value != "V").then_some(Self(value))
    }

    pub fn of_parameters(descriptor: &'a str) -> Result<Vec<Self>> {
        Ok(split(descriptor).context("a method's descriptor is malformed")?.0)
    }

    pub fn kind(self) -> Kind {
        match self.0 {
            "Z" | "B" | "C" | "S" | "I" => Kind::Int,
            "J" => Kind::Long,
            "F" => Kind::Float,
            "D" => Kind::Double,
            _ => Kind::Reference,
        }
    }

    /// How many slots it takes.
    pub fn size(self) -> usize {
        if matches!(self.kind(), Kind::Long | Kind::Double) { 2 } else { 1 }
    }
}

/// A method's parameters, and the descriptor of its result.
fn split(descriptor: &str) -> Option<(Vec<Type<'_>>, &str)> {
    let mut rest = descriptor.strip_prefix('(')?;
    let mut parameters = Vec::new();
    while !rest.starts_with(')') {
        let element = rest.trim_start_matches('[');
        let length = if element.starts_with('L') { element.find(';')? + 1 } else { 1 };
        let (parameter, after) = rest.split_at_checked(rest.len() - element.len() + length)?;
        parameters.push(Type(parameter));
        rest = after;
    }
    Some((parameters, &rest[1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descriptor_splits_into_its_types() {
        let descriptor = "(J[[DLa)b;Z)[I";
        assert_eq!(Type::of_parameters(descriptor).unwrap(), ["J", "[[D", "La)b;", "Z"].map(Type));
        assert_eq!(Type::of_value(descriptor), Some(Type("[I")));
        assert_eq!((Type::of_value("()V"), Type::of_value("D")), (None, Some(Type("D"))));
        assert!(["(", "([", "(La", "I", "(é)V"].iter().all(|bad| Type::of_parameters(bad).is_err()));
    }
}
