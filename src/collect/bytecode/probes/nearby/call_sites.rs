//! Makes a test report each call that it makes and each field that it uses, with their inputs and results.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::collect::bytecode::edit::construction::leaves_new_object;
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Reference;

const RECORDER: &str = "fdg/nearby/record/Recorder";

pub struct CallSites;

struct Site<'a> {
    /// In `Operation.Kind`.
    kind: &'static str,
    inputs: Vec<Type<'a>>,
    result: Option<Type<'a>>,
}

impl Probe for CallSites {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let (code, method) = (editor.code, editor.method);
        let caller = format!("{}.{}", editor.class.name.replace('/', "."), method.name);
        for start in code.handlers.iter().map(|handler| handler.start).collect::<BTreeSet<_>>() {
            let mut caught = editor.before(start);
            caught.op(DUP).string(&caller).call(
                RECORDER,
                "caught",
                "(Ljava/lang/Object;Ljava/lang/String;)V",
            );
        }
        for (index, instruction) in editor.instructions() {
            if !matches!(instruction.opcode, GETSTATIC..=INVOKEINTERFACE) {
                continue;
            }
            let target = editor.reference(index)?;
            let Some(Site { kind, inputs, result }) = site(editor, index, &target)? else { continue };
            let line =
                code.lines.iter().take_while(|(start, _)| *start <= index).last().map_or(0, |start| start.1);
            let is_dropped =
                code.instructions.get(index + 1).is_some_and(|next| matches!(next.opcode, POP | POP2));
            // What `Site` reads, and then what tells two sites on one line apart.
            let description = format!(
                "{caller}\0{line}\0{}\0{kind}\0{}\0{}\0{}\0{}{index}",
                result.is_none() || is_dropped,
                target.owner.replace('/', "."),
                target.name,
                target.descriptor,
                method.descriptor,
            );
            let spare = editor.spare_locals(inputs.iter().map(|input| input.size()).sum());
            editor
                .before(index)
                .spill(&inputs, spare)
                .array_of(&inputs, spare)
                .string(&description)
                .call(RECORDER, "before", "([Ljava/lang/Object;Ljava/lang/String;)V")
                .restore(&inputs, spare);
            let mut after = editor.after(index);
            match result {
                Some(value) => after.copy(value).boxed(value),
                None => after.op(ACONST_NULL),
            };
            after.string(&description).call(RECORDER, "after", "(Ljava/lang/Object;Ljava/lang/String;)V");
        }
        Ok(())
    }
}

/// `None` for what a test cannot repeat elsewhere: `super(...)` and `super.method()`. Also for its own fields,
/// which only carry values that are known by identity.
fn site<'a>(editor: &Editor, index: usize, target: &'a Reference) -> Result<Option<Site<'a>>> {
    let is_own = target.owner == editor.class.name;
    let value = Type(&target.descriptor);
    let parameters = || Type::of_parameters(&target.descriptor);
    let result = Type::of_value(&target.descriptor);
    let (kind, inputs, result) = match editor.code.instructions[index].opcode {
        GETSTATIC..=PUTFIELD if is_own => return Ok(None),
        GETSTATIC => ("GET", Vec::new(), result),
        GETFIELD => ("GET", vec![Type::OBJECT], result),
        PUTSTATIC => ("SET", vec![value], None),
        PUTFIELD => ("SET", vec![Type::OBJECT, value], None),
        INVOKESPECIAL if target.name == "<init>" && leaves_new_object(editor, index)? => {
            ("NEW", parameters()?, Some(Type::OBJECT))
        }
        INVOKESPECIAL if target.name == "<init>" || !is_own => return Ok(None),
        INVOKESTATIC => ("CALL", parameters()?, result),
        _ => ("CALL", [vec![Type::OBJECT], parameters()?].concat(), result),
    };
    Ok(Some(Site { kind, inputs, result }))
}
