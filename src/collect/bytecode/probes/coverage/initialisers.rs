//! A static initialiser runs once, so these probes let every later use of its class be credited with it.

use anyhow::Result;

use super::{PROBE, hit};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::opcode::{GETSTATIC, PUTSTATIC};

/// Entering any method uses its class. The initialiser also says when it begins and ends.
pub struct ClassUse<'a> {
    /// The slots of the class's initialiser and of its parents'.
    pub own: &'a [usize],
}

impl Probe for ClassUse<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        if let Some(&slot) = self.own.first().filter(|_| editor.method.name == "<clinit>") {
            editor.prologue().number(slot).call(PROBE, "beginInitialiser", "(I)V");
            for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_return()) {
                editor.before(index).number(slot).call(PROBE, "endInitialiser", "(I)V");
            }
        }
        self.own.iter().for_each(|&slot| hit(editor.prologue(), slot));
        Ok(())
    }
}

/// Using a static field uses its class without entering any method of it.
pub struct ConstantUses<'a> {
    pub own: &'a [usize],
    pub needed: &'a dyn Fn(&str) -> Vec<usize>,
}

impl Probe for ConstantUses<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, instruction) in editor.instructions() {
            if matches!(instruction.opcode, GETSTATIC | PUTSTATIC) {
                let needed = (self.needed)(&editor.reference(index)?.owner);
                for slot in needed.into_iter().filter(|slot| !self.own.contains(slot)) {
                    hit(editor.before(index), slot);
                }
            }
        }
        Ok(())
    }
}
