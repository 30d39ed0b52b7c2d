//! Reports each call on an object that could be a mock or a stream, which has no probes of its own.

use anyhow::Result;

use super::{TAP, report};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::{DUP, INVOKEINTERFACE, INVOKEVIRTUAL};

pub struct Mocks {
    /// Otherwise only calls that write to one of the JDK's writers or streams.
    pub anywhere: bool,
}

impl Probe for Mocks {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, instruction) in editor.instructions() {
            if !matches!(instruction.opcode, INVOKEVIRTUAL | INVOKEINTERFACE) {
                continue;
            }
            let called = editor.reference(index)?;
            if called.owner.starts_with('[')
                || matches!(&*called.owner, "java/lang/String" | "java/lang/StringBuilder")
            {
                continue;
            }
            let is_stream = called.owner.starts_with("java/")
                && ["Writer", "Stream", "Appendable", "Output"].iter().any(|end| called.owner.ends_with(end));
            let writes = ["write", "print", "append", "format", "newLine"]
                .iter()
                .any(|start| called.name.starts_with(start));
            if !(self.anywhere || is_stream && writes) {
                continue;
            }
            let arguments = Type::of_parameters(&called.descriptor)?;
            let spare = editor.spare_locals(arguments.iter().map(|value| value.size()).sum());
            // The receiver stays on the stack, so a NullPointerException still says where it came from.
            editor
                .before(index)
                .spill(&arguments, spare)
                .op(DUP)
                .string(&format!("{}{}", called.name, called.descriptor))
                .call(TAP, "calling", "(Ljava/lang/Object;Ljava/lang/String;)V")
                .load_each(&arguments, spare, |code, value| report(code.copy(value), "passing", value));
            let mut after = editor.after(index);
            match Type::of_value(&called.descriptor) {
                Some(value) => report(after.copy(value), "got", value),
                None => _ = after.call(TAP, "got", "()V"),
            }
        }
        Ok(())
    }
}
