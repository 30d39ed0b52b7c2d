//! A class is initialised once, by one version. The static fields that only the other has still need their values.

use std::ops::Range;

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;

use super::bodies::landing;
use crate::collect::bytecode::format::class::Class;
use crate::collect::bytecode::format::code::{Code, Handler};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::frames::{Locals, Value};
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::format::pool::Additions;

/// The statements of `class`'s initialiser that fill in what `counterpart` lacks, in `class`'s pool.
pub fn own_statements<'a>(class: &Class<'a>, counterpart: &Class) -> Result<Code<'a>> {
    let mut kept = Code::default();
    let Some(mut code) = class.method("<clinit>", "()V").and_then(|method| method.code.clone()) else {
        return Ok(kept);
    };
    let mut locals = Vec::new();
    for frame in &mut code.frames {
        frame.locals.apply_to(&mut locals);
        frame.locals = Locals::All(locals.clone());
    }
    // For an instruction that names a member of the class: whether the counterpart has that too.
    let is_shared = |instruction: &Instruction| {
        let used = instruction.reference(&class.pool).ok().filter(|used| used.owner == class.name)?;
        let find = |class: &Class| {
            class
                .field(&used.name, &used.descriptor)
                .or_else(|| class.method(&used.name, &used.descriptor))
                .is_some()
        };
        find(class).then(|| find(counterpart))
    };
    for range in statements(class, &code)? {
        let steps = &code.instructions[range.clone()];
        let assigns =
            |shared| steps.iter().any(|step| step.opcode == PUTSTATIC && is_shared(step) == Some(shared));
        let uses_own = steps.iter().any(|step| is_shared(step) == Some(false));
        // `SHARED = f(OWN)` and `SHARED.add(OWN)` are about the shared field, which its own version has filled.
        let is_about_shared =
            assigns(true) || steps[0].opcode == GETSTATIC && is_shared(&steps[0]) == Some(true);
        if assigns(false) || uses_own && !is_about_shared {
            let mut statement = excerpt(&code, range)?;
            for step in &mut statement.instructions {
                if step.opcode == PUTSTATIC && is_shared(step) == Some(true) {
                    let size = Type(&step.reference(&class.pool)?.descriptor).size();
                    *step = Instruction::simple(if size == 2 { POP2 } else { POP });
                }
            }
            kept.append(statement)?;
        }
    }
    Ok(kept)
}

/// Runs `statements` when `initialiser` has ended. If they throw, the class is still initialised.
pub fn followed_by<'a>(
    mut initialiser: Code<'a>,
    statements: Code<'a>,
    pool: &mut Additions,
) -> Result<Code<'a>> {
    if statements.instructions.is_empty() {
        return Ok(initialiser);
    }
    let start = initialiser.instructions.len();
    for instruction in initialiser.instructions.iter_mut().filter(|instruction| instruction.is_return()) {
        *instruction = Instruction::jump(GOTO_W, start);
    }
    initialiser.append(landing(NOP, Vec::new(), Vec::new()))?;
    initialiser.append(statements)?;
    let end = initialiser.instructions.len();
    initialiser.append(landing(RETURN, Vec::new(), Vec::new()))?;
    initialiser.append(landing(
        RETURN,
        Vec::new(),
        vec![Value::Object(pool.class("java/lang/Throwable"))],
    ))?;
    initialiser.handlers.push(Handler { covers: start..end, start: end + 1, caught: 0 });
    Ok(initialiser)
}

/// Cuts code wherever the stack is empty, and no jump, handler or local reaches across.
fn statements(class: &Class, code: &Code) -> Result<Vec<Range<usize>>> {
    let count = code.instructions.len();
    // Whether each instruction is tied to the one before it.
    let mut tied = vec![false; count + 1];
    let tie = |tied: &mut [bool], first: usize, last: usize| tied[first + 1..=last.max(first)].fill(true);
    for Handler { covers, start, .. } in &code.handlers {
        tie(&mut tied, covers.start.min(*start), (covers.end - 1).max(*start));
    }
    for (index, instruction) in code.instructions.iter().enumerate() {
        for target in instruction.targets() {
            tie(&mut tied, index.min(target), if target > index { target - 1 } else { index });
        }
    }
    let is_conditional = tied.clone();

    let mut heights: FxHashMap<usize, isize> =
        code.handlers.iter().map(|handler| (handler.start, 1)).collect();
    let (mut height, mut stores) = (0, FxHashMap::default());
    let mut frames = code.frames.iter().peekable();
    for (index, instruction) in code.instructions.iter().enumerate() {
        height = heights.get(&index).copied().unwrap_or(height);
        tied[index] |= height != 0;
        height += instruction.stack_growth(&class.pool)?;
        heights.extend(instruction.targets().into_iter().map(|target| (target, height)));

        let framed = frames.next_if(|frame| frame.at == index).map(|frame| slots_in_use(&frame.locals));
        for slot in framed.into_iter().flatten().chain(instruction.local_read()) {
            tie(&mut tied, stores.get(&slot).copied().unwrap_or(0), index);
        }
        if let Some(slot) = instruction.local_stored()
            && !(is_conditional[index] && stores.contains_key(&slot))
        {
            stores.insert(slot, index);
        }
    }
    let cuts: Vec<_> = (0..=count).filter(|&index| index == 0 || index == count || !tied[index]).collect();
    Ok(cuts.windows(2).map(|pair| pair[0]..pair[1]).collect())
}

fn slots_in_use(locals: &Locals) -> Vec<usize> {
    let Locals::All(values) = locals else { return Vec::new() };
    let (mut slots, mut slot) = (Vec::new(), 0);
    for value in values {
        slots.extend((*value != Value::Unusable).then_some(slot));
        slot += if matches!(value, Value::Long | Value::Double) { 2 } else { 1 };
    }
    slots
}

/// A statement by itself. What jumped to the next statement lands on a `nop` at its end.
fn excerpt<'a>(code: &Code<'a>, range: Range<usize>) -> Result<Code<'a>> {
    let Range { start, end } = range;
    let mut statement = Code {
        instructions: code.instructions[start..end].to_vec(),
        handlers: code.handlers.iter().filter(|handler| range.contains(&handler.start)).cloned().collect(),
        frames: code.frames.iter().filter(|frame| (start..=end).contains(&frame.at)).cloned().collect(),
        max_stack: code.max_stack,
        max_locals: code.max_locals,
        ..Code::default()
    };
    statement.instructions.extend((end < code.instructions.len()).then_some(Instruction::simple(NOP)));
    statement.renumber(|index| {
        (start..=end).contains(&index).then(|| index - start).context("a statement jumps out of itself")
    })?;
    Ok(statement)
}
