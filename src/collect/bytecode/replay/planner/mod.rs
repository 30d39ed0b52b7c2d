//! Makes a method's [`Plan`], in one pass over its instructions with a stack of expressions.

mod branches;
mod expression;
mod members;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use self::expression::{Expression, operand_count};
use super::classes::{Classes, Loaded};
use super::plan::{Action, Op, Plan, Variable, shuffle};
use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::class::{Class, Member};
use crate::collect::bytecode::format::code::Code;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::probes::steps::logged::{self, INT, logged, plain, type_of};
use crate::run::steps::{Loop, MethodName};

pub fn plan(classes: &Classes, loaded: &Loaded, index: usize, site: usize) -> Result<Plan> {
    let (class, method) = (&loaded.file.parts, &loaded.file.parts.methods[index]);
    let code = method.code.as_ref().context("a method has no code")?;
    ensure!(code.instructions.last().is_some_and(|last| !last.falls_through()), "a method runs off its end");
    let numbered = classes.numbering.of(&loaded.file).into_iter().find(|it| it.info.index == index);
    let has_this = !method.is(STATIC) && method.name != "<clinit>";
    let mut planner = Planner {
        classes,
        class,
        method,
        code,
        targets: code.instructions.iter().flat_map(Instruction::targets).collect(),
        stack: Vec::new(),
        unnamed: FxHashMap::default(),
    };

    let declared = numbered.iter().flat_map(|it| &it.info.parameter_names).map(|name| name.as_deref());
    let mut names = has_this.then_some(Some("this")).into_iter().chain(declared);
    let descriptors =
        has_this.then_some(Type::OBJECT).into_iter().chain(Type::of_parameters(&method.descriptor)?);
    let (mut parameters, mut slot) = (Vec::new(), 0);
    for (place, descriptor) in descriptors.enumerate() {
        let name = names
            .next()
            .flatten()
            .map_or_else(|| format!("arg{}", place + usize::from(!has_this)), str::to_owned);
        planner.unnamed.insert(slot, Expression::new(&name, descriptor.0));
        parameters.push((name, plain(descriptor)));
        slot += descriptor.size();
    }

    let mut ops = planner.ops()?;
    let own_lines = Vec::from_iter(numbered.iter().flat_map(|it| it.info.own_line_starts()));
    for (index, op) in ops.iter_mut().enumerate() {
        op.line = at_or_before(&own_lines, index).unwrap_or_default();
        op.line_id = numbered.as_ref().and_then(|it| at_or_before(&it.line_starts, index));
    }
    numbered.iter().flat_map(|it| &it.line_starts).for_each(|&(index, _)| ops[index].starts_line = true);
    let name = MethodName {
        class: class.name.replace('/', "."),
        name: method.name.to_string(),
        descriptor: method.descriptor.to_string(),
        file: loaded.file.file.clone(),
        id: numbered.and_then(|it| it.id),
        lacks_names: code.variables.is_empty() && code.max_locals > usize::from(has_this),
        is_unseen: loaded.stepped.unseen.contains(&index),
        loops: loops(&ops),
    };
    Ok(Plan { site, name, has_this, parameters, locals: code.max_locals, ops, flow: OnceCell::new() })
}

fn at_or_before<T: Copy>(starts: &[(usize, T)], index: usize) -> Option<T> {
    starts[..starts.partition_point(|start| start.0 <= index)].last().map(|start| start.1)
}

fn loops(ops: &[Op]) -> Vec<Loop> {
    let mut ends = BTreeMap::new();
    for (index, op) in ops.iter().enumerate() {
        ends.extend(
            op.successors(index).into_iter().filter(|&head| head <= index).map(|head| (head, index + 1)),
        );
    }
    let as_loop =
        |(head, end): (usize, usize)| Loop { line: ops[head].line, instructions: head as u32..end as u32 };
    ends.into_iter().map(as_loop).collect()
}

struct Planner<'a> {
    classes: &'a Classes<'a>,
    class: &'a Class<'a>,
    method: &'a Member<'a>,
    code: &'a Code<'a>,
    targets: FxHashSet<usize>,
    stack: Vec<Expression>,
    /// By slot: what to call a local that the class file does not name.
    unnamed: FxHashMap<usize, Expression>,
}

impl Planner<'_> {
    fn ops(&mut self) -> Result<Vec<Op>> {
        let mut landings: FxHashMap<usize, Vec<Expression>> = FxHashMap::default();
        for handler in &self.code.handlers {
            landings.insert(handler.start, vec![Expression::new("exception", Type::OBJECT.0)]);
        }
        let (mut ops, mut is_reached) = (Vec::new(), true);
        for (index, instruction) in self.code.instructions.iter().enumerate() {
            match landings.remove(&index) {
                Some(other) if is_reached => {
                    let differing =
                        self.stack.iter_mut().zip(other).filter(|(one, other)| one.text != other.text);
                    differing.for_each(|(one, _)| *one = Expression::new("…", &one.descriptor));
                }
                Some(other) => self.stack = other,
                None => {}
            }
            ops.push(self.op(index, instruction)?);
            landings.extend(instruction.targets().into_iter().map(|target| (target, self.stack.clone())));
            is_reached = instruction.falls_through();
        }
        Ok(ops)
    }

    fn op(&mut self, index: usize, instruction: &Instruction) -> Result<Op> {
        let logged = logged(self.code, index, &self.class.pool, &self.method.descriptor)?;
        let (action, text) = (Action::Nothing, String::new());
        let mut op = Op {
            action,
            takes: 0,
            gives: None,
            logged,
            line: 0,
            line_id: None,
            starts_line: false,
            text,
            sets: None,
        };
        let made = match (instruction.opcode, &instruction.operand) {
            (NOP | RET, _) => None,
            (GOTO | GOTO_W | JSR | JSR_W, &Operand::Jump(target)) => {
                op.action = Action::Jump(target);
                None
            }
            (_, &Operand::Jump(target)) => {
                self.branch(&mut op, index, target);
                None
            }
            (_, Operand::Switch { default, cases }) => {
                let [key] = self.take(&mut op);
                op.logged.before = vec![if key.descriptor == "C" { Type("C") } else { INT }];
                (op.action, op.text) = (Action::Switch { default: *default, cases: cases.clone() }, key.text);
                None
            }
            (POP..=SWAP, _) => {
                shuffle(&mut self.stack, instruction.opcode, |value| value.kind().size() == 2);
                op.action = Action::Shuffle(instruction.opcode);
                None
            }
            (IALOAD..=SALOAD | IASTORE..=SASTORE, _) => self.element(&mut op),
            (GETSTATIC..=PUTFIELD, _) => self.field(&mut op, instruction)?,
            (INVOKEVIRTUAL..=INVOKEDYNAMIC, _) => self.invoke(&mut op, instruction)?,
            (RETURN, _) => {
                op.action = Action::Return;
                None
            }
            (IRETURN..=ARETURN | ATHROW | MONITORENTER | MONITOREXIT, _) => {
                let [value] = self.take(&mut op);
                op.text = value.as_type(op.logged.before.first().copied().unwrap_or(INT));
                op.action = match instruction.opcode {
                    ATHROW => Action::Throw,
                    ..=ARETURN => Action::Return,
                    _ => Action::Nothing,
                };
                None
            }
            (CHECKCAST, &Operand::Constant(class, _)) => {
                let ([value], class) = (self.take(&mut op), self.class.pool.class(class)?);
                op.action = Action::Cast;
                Some(if class.starts_with('[') {
                    Expression { descriptor: class.into(), ..value }
                } else {
                    value
                })
            }
            _ if instruction.local_read().or(instruction.local_stored()).is_some() => {
                self.local(&mut op, index)
            }
            (opcode, _) => {
                op.takes = operand_count(instruction);
                op.action = if matches!(opcode, LCMP..=DCMPG) { Action::Compare } else { Action::Compute };
                Some(Expression::computed(instruction, &self.class.pool, &mut self.stack))
            }
        };
        if let Some(made) = made {
            (op.gives, op.text) = (Some(plain(made.kind())), made.text.clone());
            self.stack.push(made);
        }
        Ok(op)
    }

    fn take<const N: usize>(&mut self, op: &mut Op) -> [Expression; N] {
        op.takes += N;
        let mut taken = std::array::from_fn(|_| self.stack.pop().unwrap_or_default());
        taken.reverse();
        taken
    }

    fn named(&self, slot: usize, index: usize) -> Option<Expression> {
        let mut variables = self.code.variables.iter();
        let variable = variables.find(|it| usize::from(it.slot) == slot && it.scope.contains(&index))?;
        let pool = &self.class.pool;
        Some(Expression::new(pool.text(variable.name).ok()?, pool.text(variable.descriptor).ok()?))
    }

    fn local(&mut self, op: &mut Op, index: usize) -> Option<Expression> {
        let instruction = &self.code.instructions[index];
        let kind = instruction.local_kind().map_or(INT, type_of);
        if let Some(slot) = instruction.local_stored() {
            let [value] = self.take(op);
            // A variable's scope starts after its first store, and may end with its last.
            let local = self.named(slot, index + 1).or_else(|| self.named(slot, index));
            let local = local.unwrap_or_else(|| self.name_unnamed(slot, value));
            if op.logged.before == [INT] && local.kind().kind() == INT.kind() {
                op.logged.before = vec![plain(local.kind())];
            }
            let is_compilers = !self.code.variables.is_empty()
                && self.named(slot, index + 1).is_none()
                && self.named(slot, index).is_none();
            op.text = if is_compilers { String::new() } else { local.text };
            (op.action, op.sets) = (Action::Store(slot), Some(Variable::Local(slot)));
            return None;
        }
        let slot = instruction.local_read()?;
        let local = self.named(slot, index).or_else(|| self.unnamed.get(&slot).cloned());
        let local = local
            .filter(|it| it.kind().kind() == kind.kind())
            .unwrap_or_else(|| Expression::new("…", kind.0));
        if instruction.local_incremented().is_some() {
            (op.action, op.sets, op.text) =
                (Action::Increment(slot), Some(Variable::Local(slot)), local.text);
            return None;
        }
        let is_last_of_arm = self.code.instructions.get(index + 1).is_some_and(|next| next.opcode == GOTO);
        op.action = Action::Load { slot, is_chosen: is_last_of_arm || self.targets.contains(&(index + 1)) };
        Some(Expression { source: Some(Variable::Local(slot)), ..local })
    }

    /// One of the compiler's own goes by what it holds, or if it counts as `index`.
    fn name_unnamed(&mut self, slot: usize, value: Expression) -> Expression {
        let parameters =
            logged::parameters(!self.method.is(STATIC), &self.method.descriptor).unwrap_or_default();
        if slot >= parameters.iter().map(|it| it.size()).sum() {
            let counts = self.code.instructions.iter().any(|it| it.local_incremented() == Some(slot));
            let local = match self.code.variables.is_empty() {
                true => Expression::new(format!("local{slot}"), value.descriptor),
                false if counts && value.text == "0" => Expression::new("index", "I"),
                false if value.text.parse::<i32>().is_ok() => Expression::default(),
                false => value,
            };
            self.unnamed.insert(slot, local);
        }
        self.unnamed.get(&slot).cloned().unwrap_or_default()
    }
}
