//! Reports that a call has begun, with its receiver and its arguments.

use anyhow::Result;

use super::{TAP, report};
use crate::collect::bytecode::edit::construction::{Stage, stages};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::descriptor::Type;
use crate::spectrum::MethodId;

pub struct Entry(pub MethodId);

impl Probe for Entry {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let method = editor.method;
        let has_this = !method.is(STATIC) && method.name != "<clinit>";
        let mut code = editor.prologue();
        code.number(self.0).call(TAP, "enter", "(I)V");
        if has_this && method.name != "<init>" {
            report(code.load(Type::OBJECT, 0), "receiver", Type::OBJECT);
        }
        let parameters = Type::of_parameters(&method.descriptor)?;
        code.load_each(&parameters, has_this.into(), |code, value| report(code, "argument", value));
        code.call(TAP, "entered", "()V");
        Ok(())
    }
}

/// Brackets `super(...)` or `this(...)`, which no handler may cover, and reports the object once it may be touched.
pub struct Construction;

impl Probe for Construction {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, stage) in stages(editor)?.into_iter().enumerate() {
            if stage == Stage::Delegating {
                editor.before(index).call(TAP, "delegating", "()V");
                report(editor.after(index).load(Type::OBJECT, 0), "constructed", Type::OBJECT);
            }
        }
        Ok(())
    }
}
