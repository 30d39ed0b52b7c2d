//! Reports how a call ends, and where an exception from a call beneath it stops.

use std::collections::BTreeSet;

use anyhow::Result;

use super::{TAP, report};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::DUP;
use crate::spectrum::MethodId;

pub struct Returns(pub MethodId);

impl Probe for Returns {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let result = Type::of_value(&editor.method.descriptor);
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_return()) {
            let mut code = editor.before(index);
            if let Some(value) = result {
                report(code.copy(value), "result", value);
            }
            code.number(self.0).call(TAP, "returned", "(I)V");
        }
        Ok(())
    }
}

/// A method of a test class has no id.
pub struct Throws(pub Option<MethodId>);

impl Probe for Throws {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        editor.on_throwing(|code| match self.0 {
            Some(id) => _ = code.op(DUP).number(id).call(TAP, "threw", "(Ljava/lang/Throwable;I)V"),
            None => _ = code.op(DUP).call(TAP, "testThrew", "(Ljava/lang/Throwable;)V"),
        })
    }
}

pub struct Catches(pub MethodId);

impl Probe for Catches {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for start in editor.code.handlers.iter().map(|handler| handler.start).collect::<BTreeSet<_>>() {
            editor.on_reaching(start).number(self.0).call(TAP, "caught", "(I)V");
        }
        Ok(())
    }
}
