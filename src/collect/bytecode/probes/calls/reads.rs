//! Reports each field that is about to be read: any object's, and the class's own static ones.

use anyhow::Result;

use super::TAP;
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::opcode::{ACONST_NULL, DUP, GETFIELD, GETSTATIC};

pub struct Reads;

impl Probe for Reads {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, instruction) in editor.instructions() {
            let push_owner = match instruction.opcode {
                GETFIELD => DUP,
                GETSTATIC if editor.reference(index)?.owner == editor.class.name => ACONST_NULL,
                _ => continue,
            };
            let name = editor.reference(index)?.name;
            let mut code = editor.before(index);
            code.op(push_owner).string(&name).call(TAP, "read", "(Ljava/lang/Object;Ljava/lang/String;)V");
        }
        Ok(())
    }
}
