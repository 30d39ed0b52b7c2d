//! Where `this`, or what `new` has made, becomes an object. Until then, the verifier lets no probe touch it.

use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Editor;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::frames::Value;
use crate::collect::bytecode::format::opcode::{DUP, INVOKESPECIAL, NEW};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Unconstructed,
    /// The call of `super(...)` or `this(...)`. A constructor may have one on each of several branches.
    Delegating,
    Constructed,
}

/// The stage of each instruction. In any method but a constructor, all are `Constructed`.
pub fn stages(editor: &Editor) -> Result<Vec<Stage>> {
    let Editor { class, method, code, .. } = editor;
    if method.name != "<init>" || class.parent.is_none() {
        return Ok(vec![Stage::Constructed; code.instructions.len()]);
    }
    // The state is `None` once `this` is constructed. Until then, it counts other objects that await their own
    // constructors. Frames give it outright. A class file from before Java 6 has none, so jumps carry it too.
    let mut known: FxHashMap<usize, Option<usize>> = FxHashMap::default();
    let mut locals = vec![Value::UninitialisedThis];
    locals.resize(1 + Type::of_parameters(&method.descriptor)?.len(), Value::Unusable);
    for frame in &code.frames {
        frame.locals.apply_to(&mut locals);
        let made = |value: &Value| if let Value::Uninitialised(new) = value { Some(*new) } else { None };
        let waiting: FxHashSet<_> = locals.iter().chain(&frame.stack).filter_map(made).collect();
        known.insert(frame.at, (locals.first() == Some(&Value::UninitialisedThis)).then_some(waiting.len()));
    }
    let mut state = Some(0);
    let mut stages = Vec::new();
    for (index, instruction) in editor.instructions() {
        ensure!(instruction.local_stored() != Some(0), "a constructor overwrites `this`");
        state = known.get(&index).copied().unwrap_or(state);
        let handlers = code.handlers.iter().filter(|handler| handler.covers.start == index);
        for target in handlers.map(|handler| handler.start).chain(instruction.targets()) {
            known.entry(target).or_insert(state);
        }
        let constructs = instruction.opcode == INVOKESPECIAL && editor.reference(index)?.name == "<init>";
        let stage;
        (stage, state) = match state {
            None => (Stage::Constructed, None),
            Some(0) if constructs => (Stage::Delegating, None),
            Some(waiting) if constructs => (Stage::Unconstructed, Some(waiting - 1)),
            Some(waiting) => (Stage::Unconstructed, Some(waiting + usize::from(instruction.opcode == NEW))),
        };
        stages.push(stage);
    }
    Ok(stages)
}

/// Whether the constructor call at `index` belongs to a `new`, and so leaves its object on the stack.
pub fn leaves_new_object(editor: &Editor, index: usize) -> Result<bool> {
    let instructions = &editor.code.instructions;
    let mut unmatched = 1;
    for earlier in (0..index).rev() {
        match instructions[earlier].opcode {
            INVOKESPECIAL if editor.reference(earlier)?.name == "<init>" => unmatched += 1,
            NEW if unmatched == 1 => return Ok(instructions[earlier + 1].opcode == DUP),
            NEW => unmatched -= 1,
            _ => {}
        }
    }
    Ok(false)
}
