//! The names of a method's parameters, which `javac -parameters` and `javac -g` each record in their own way.

use std::borrow::Cow;

use anyhow::Result;

use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::class::{Member, find};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::pool::Pool;

pub fn names<'a>(pool: &Pool<'a>, method: &Member) -> Result<Vec<Option<Cow<'a, str>>>> {
    let parameters = Type::of_parameters(&method.descriptor)?;
    let declared = find(&method.attributes, "MethodParameters")
        .filter(|table| table.first().is_some_and(|&count| usize::from(count) == parameters.len()));
    let variables = method.code.as_ref().map_or(&[][..], |code| &code.variables);
    let mut slot = usize::from(!method.is(STATIC));
    let mut names = Vec::new();
    for (place, parameter) in parameters.into_iter().enumerate() {
        let declared =
            declared.and_then(|table| pool.text(Reader::at(table, 1 + 4 * place).u16().ok()?).ok());
        let in_slot = variables.iter().filter(|variable| usize::from(variable.slot) == slot);
        let debugged = in_slot.min_by_key(|variable| variable.scope.start);
        names.push(declared.or_else(|| pool.text(debugged?.name).ok()));
        slot += parameter.size();
    }
    Ok(names)
}
