//! Instructions that use an element, a field or a method.

use anyhow::Result;

use super::Planner;
use super::expression::Expression;
use crate::collect::bytecode::format::bootstraps::{Dynamic, dynamic};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::probes::steps::logged::plain;
use crate::collect::bytecode::replay::library;
use crate::collect::bytecode::replay::plan::{Action, Invoke, Op, Variable};
use crate::run::quoted_string;
use crate::run::steps::simple_name;

impl Planner<'_> {
    pub(super) fn element(&mut self, op: &mut Op) -> Option<Expression> {
        let is_write = op.logged.after.is_none();
        if is_write {
            self.take::<1>(op);
        }
        let [array, index] = self.take(op);
        let logged = op.logged.after.as_mut().or(op.logged.before.last_mut())?;
        let element = array.descriptor.strip_prefix('[').filter(|it| Type(it).kind() == logged.kind());
        let element = element.unwrap_or(logged.0);
        *logged = plain(Type(element));
        let text = format!("{}[{}]", array.operand(), index.part());
        if is_write {
            (op.action, op.sets, op.text) = (Action::WriteElement, array.source, text);
            return None;
        }
        op.action = Action::ReadElement;
        Some(Expression { source: array.source, ..Expression::new(text, element) })
    }

    pub(super) fn field(&mut self, op: &mut Op, instruction: &Instruction) -> Result<Option<Expression>> {
        let named = instruction.reference(&self.class.pool)?;
        let field = self.classes.field(&named.owner, &named.name);
        let is_write = matches!(instruction.opcode, PUTSTATIC | PUTFIELD);
        if is_write {
            self.take::<1>(op);
        }
        let owner = match instruction.opcode {
            GETFIELD | PUTFIELD => self.take::<1>(op)[0].operand(),
            _ => simple_name(&named.owner),
        };
        let variable =
            if owner == "this" { Variable::Own(field.clone()) } else { Variable::Other(field.clone()) };
        let text = match named.name.strip_prefix("val$") {
            Some(captured) => captured.to_owned(),
            None => format!("{owner}.{}", named.name),
        };
        if is_write {
            (op.action, op.sets, op.text) = (Action::Write(field), Some(variable), text);
            return Ok(None);
        }
        op.action = Action::Read(field);
        Ok(Some(Expression { source: Some(variable), ..Expression::new(text, named.descriptor) }))
    }

    pub(super) fn invoke(&mut self, op: &mut Op, instruction: &Instruction) -> Result<Option<Expression>> {
        let called = instruction.reference(&self.class.pool)?;
        let mut arguments = Vec::new();
        for parameter in Type::of_parameters(&called.descriptor)?.into_iter().rev() {
            arguments.insert(0, self.take::<1>(op)[0].as_type(parameter));
        }
        let has_receiver = !matches!(instruction.opcode, INVOKESTATIC | INVOKEDYNAMIC);
        let receiver = has_receiver.then(|| self.take::<1>(op)[0].clone());
        let mut invoke = Invoke {
            owner: called.owner.to_string(),
            name: called.name.to_string(),
            descriptor: called.descriptor.to_string(),
            has_receiver,
            is_on_this: receiver.as_ref().is_some_and(|it| it.text == "this"),
            lambda: None,
        };
        let (name, list) = (&called.name, Expression::new(arguments.join(", "), "I").part().to_owned());
        let dynamic = instruction.constant().filter(|_| instruction.opcode == INVOKEDYNAMIC);
        let dynamic = dynamic.and_then(|constant| self::dynamic(self.class, constant));
        let is_compound = matches!(dynamic, Some(Dynamic::Concatenation(_)));
        op.text = match (&receiver, dynamic) {
            (_, Some(Dynamic::Lambda(body))) => {
                invoke.lambda = Some((body.owner.replace('/', "."), body.name.to_string()));
                match body.name.starts_with("lambda$") {
                    true => "… -> …".to_owned(),
                    false => format!("{}::{}", simple_name(&body.owner), body.name.replace("<init>", "new")),
                }
            }
            (_, Some(Dynamic::Concatenation(recipe))) => concatenation(&recipe, arguments),
            _ if library::is_boxing(&invoke) => receiver.as_ref().map_or(list, Expression::operand),
            (Some(_), _) if name == "<init>" && invoke.is_on_this => {
                format!("{}({list})", if called.owner == self.class.name { "this" } else { "super" })
            }
            (Some(receiver), _) if name == "<init>" => format!("{}({list})", receiver.text),
            (Some(receiver), _) if !invoke.is_on_this => format!("{}.{name}({list})", receiver.operand()),
            (None, _) if called.owner != self.class.name && !called.owner.is_empty() => {
                format!("{}.{name}({list})", simple_name(&called.owner))
            }
            _ => format!("{name}({list})"),
        };
        if let Some(receiver) = receiver {
            if let Some(made) =
                self.stack.last_mut().filter(|it| name == "<init>" && it.text == receiver.text)
            {
                made.text.clone_from(&op.text);
            }
            op.sets = receiver.source.filter(|_| library::fills_container(&invoke));
        }
        op.action = Action::Invoke(invoke);
        Ok(Type::of_value(&called.descriptor)
            .map(|made| Expression { is_compound, ..Expression::new(&op.text, made.0) }))
    }
}

fn concatenation(recipe: &str, arguments: Vec<String>) -> String {
    let (mut parts, mut arguments) = (Vec::new(), arguments.into_iter());
    for piece in recipe.split('\u{1}') {
        parts.extend((!piece.is_empty()).then(|| quoted_string(piece)));
        parts.extend(arguments.next());
    }
    parts.join(" + ")
}
