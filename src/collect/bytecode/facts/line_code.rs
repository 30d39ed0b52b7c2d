//! How much code each line of a method holds, and whether it leaves the work to a callee.

use std::collections::BTreeMap;

use super::inlining::SourceLine;
use super::{ClassFile, MethodInfo};
use crate::collect::bytecode::format::opcode::*;
use crate::spectrum::LineCode;

impl ClassFile<'_> {
    /// By line number.
    pub fn line_code(&self, method: &MethodInfo) -> BTreeMap<u32, LineCode> {
        let mut lines = BTreeMap::<u32, LineCode>::new();
        let (starts, mut line) =
            (BTreeMap::from_iter(method.line_starts.iter().map(|it| (it.0, &it.1))), None);
        let instructions = self.parts.methods[method.index].code.iter().flat_map(|code| &code.instructions);
        for (index, instruction) in instructions.enumerate() {
            line = starts.get(&index).or(line);
            let Some(SourceLine::Own(number)) = line else { continue };
            let code = lines.entry(*number).or_default();
            code.instructions += 1;
            code.delegates = match instruction.opcode {
                GOTO | RETURN => code.delegates,
                INVOKEVIRTUAL..=INVOKEINTERFACE => {
                    instruction.reference(&self.parts.pool).is_ok_and(|it| it.descriptor.ends_with('V'))
                }
                opcode => matches!(opcode, POP | POP2),
            };
        }
        lines
    }
}
