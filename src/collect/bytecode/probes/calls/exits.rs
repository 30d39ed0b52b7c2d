//! Reports how a call ends, and where an exception from a call beneath it stops.

use std::collections::BTreeSet;

use anyhow::Result;

use super::{TAP, report};
use crate::collect::bytecode::edit::construction::{Stage, stages};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::frames::Value;
use crate::collect::bytecode::format::layout::Point;
use crate::collect::bytecode::format::opcode::{ATHROW, DUP};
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

/// A constructor takes two handlers, as the verifier tells its code before `super(...)` from that after.
/// A method of a test class has no id.
pub struct Throws(pub Option<MethodId>);

impl Probe for Throws {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let (mut unconstructed, mut constructed) = (Vec::new(), Vec::new());
        let mut first = 0;
        for run in stages(editor)?.chunk_by(|one, next| one == next && *one != Stage::Delegating) {
            let (start, end) = (Point::Landing(first), Point::Landing(first + run.len()));
            match run[0] {
                Stage::Unconstructed => unconstructed.push(start..end),
                Stage::Constructed => constructed.push(start..end),
                Stage::Delegating => {
                    unconstructed.push(start..Point::Start(first));
                    constructed.push(Point::End(first)..end);
                }
            }
            first += run.len();
        }
        for (covers, locals) in [(unconstructed, vec![Value::UninitialisedThis]), (constructed, Vec::new())] {
            let mut code = editor.catch_all(covers, locals);
            match self.0 {
                Some(id) => code.op(DUP).number(id).call(TAP, "threw", "(Ljava/lang/Throwable;I)V"),
                None => code.op(DUP).call(TAP, "testThrew", "(Ljava/lang/Throwable;)V"),
            }
            .op(ATHROW);
        }
        Ok(())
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
