//! Counts a run's work, so that an endless variant is stopped at the same point on any machine.

use anyhow::Result;

use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::instruction::Operand;

const BUDGET: &str = "fdg/nearby/guard/WorkBudget";

/// Counts each turn of a loop.
pub struct Work {
    pub counts_entry: bool,
}

impl Probe for Work {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        if self.counts_entry {
            editor.before(0).call(BUDGET, "tick", "()V");
        }
        for (index, instruction) in editor.instructions() {
            if matches!(instruction.operand, Operand::Jump(target) if target <= index) {
                editor.before(index).call(BUDGET, "tick", "()V");
            }
        }
        Ok(())
    }
}

/// Brackets a static initialiser, which must never be stopped.
pub struct Initialiser;

impl Probe for Initialiser {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        editor.prologue().call(BUDGET, "enterInitialiser", "()V");
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_return()) {
            editor.before(index).call(BUDGET, "leaveInitialiser", "()V");
        }
        Ok(())
    }
}
