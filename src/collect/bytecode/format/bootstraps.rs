//! What an `invokedynamic` stands for, where the compiler made it for a lambda or for `+` on strings.

use std::borrow::Cow;

use super::bytes::Reader;
use super::class::{Class, find};
use super::pool::Reference;

pub enum Dynamic<'a> {
    /// The method that holds its body. That takes the captured values first.
    Lambda(Reference<'a>),
    /// The text, with `\u{1}` in the place of each value.
    Concatenation(Cow<'a, str>),
}

/// `constant` is the instruction's.
pub fn dynamic<'a>(class: &Class<'a>, constant: u16) -> Option<Dynamic<'a>> {
    let pool = &class.pool;
    let index_in = |constant: u16, offset| Reader::at(pool.entry(constant).ok()?.1, offset).u16().ok();
    let handled = |handle: u16| pool.reference(index_in(handle, 1)?).ok();
    let mut table = Reader::new(find(&class.attributes, "BootstrapMethods")?);
    let entries = table.list(|entry| Ok((entry.u16()?, entry.list(Reader::u16)?))).ok()?;
    let (method, arguments) = entries.get(usize::from(index_in(constant, 0)?))?;
    match &*handled(*method)?.name {
        "metafactory" | "altMetafactory" => handled(*arguments.get(1)?).map(Dynamic::Lambda),
        "makeConcatWithConstants" => {
            pool.text(index_in(*arguments.first()?, 0)?).ok().map(Dynamic::Concatenation)
        }
        _ => None,
    }
}
