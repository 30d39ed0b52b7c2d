//! Reports what a static field holds before it is assigned, so that it can be put back after a run.

use anyhow::Result;

use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::{GETSTATIC, PUTSTATIC};

pub struct StaticWrites;

impl Probe for StaticWrites {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.opcode == PUTSTATIC) {
            let field = editor.reference(index)?;
            editor
                .before(index)
                .member(GETSTATIC, &field.owner, &field.name, &field.descriptor)
                .boxed(Type(&field.descriptor))
                .string(&format!("{}.{}", field.owner.replace('/', "."), field.name))
                .call("fdg/nearby/guard/StaticState", "writing", "(Ljava/lang/Object;Ljava/lang/String;)V");
        }
        Ok(())
    }
}
