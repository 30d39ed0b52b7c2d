//! Reports each value that is held under a secret's name, in every call, so that it can be masked in those that are kept.

use anyhow::Result;

use super::TAP;
use crate::collect::bytecode::edit::{Editor, Probe, Snippet};
use crate::collect::bytecode::facts::{ClassFile, Literal};
use crate::collect::bytecode::format::class::find;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::opcode::*;
use crate::run::is_secret;

pub struct Secrets<'a>(pub &'a ClassFile<'a>);

fn is_object(descriptor: &str) -> bool {
    descriptor.starts_with(['L', '['])
}

/// Takes the top of the stack.
fn report(code: &mut Snippet) {
    code.call(TAP, "secret", "(Ljava/lang/Object;)V");
}

impl Probe for Secrets<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let (class, method) = (&editor.class.name, editor.method);
        if let Some(info) =
            self.0.methods.iter().find(|it| it.name == method.name && it.descriptor == method.descriptor)
        {
            let is_setter = method.name.starts_with("set") && is_secret(&method.name, class);
            let mut slot = usize::from(!info.is_static);
            for (value, name) in
                Type::of_parameters(&method.descriptor)?.into_iter().zip(&info.parameter_names)
            {
                if is_object(value.0)
                    && (is_setter || name.as_ref().is_some_and(|name| is_secret(name, class)))
                {
                    report(editor.prologue().load(value, slot));
                }
                slot += value.size();
            }
        }
        let mut follows_name = false;
        for (index, instruction) in editor.instructions() {
            let is_field = (GETSTATIC..=PUTFIELD).contains(&instruction.opcode);
            if is_field || instruction.is_call() {
                let named = editor.reference(index)?;
                let value = if is_field {
                    &named.descriptor
                } else {
                    named.descriptor.rsplit(')').next().unwrap_or_default()
                };
                // Such as `settings.get("password")`, or `System.getenv("API_KEY")`.
                let is_looked_up = follows_name && !is_field && named.name.starts_with("get");
                let is_named =
                    || (is_field || !named.name.starts_with("set")) && is_secret(&named.name, &named.owner);
                if is_object(value) && (is_looked_up || is_named()) {
                    let is_stored = matches!(instruction.opcode, PUTSTATIC | PUTFIELD);
                    report(if is_stored { editor.before(index) } else { editor.after(index) }.op(DUP));
                }
            }
            follows_name = matches!(Literal::pushed_by(instruction, &editor.class.pool), Some(Literal::Text(text)) if is_secret(&text, class));
        }
        Ok(())
    }
}

/// The texts of a class's constants that are named as secrets.
pub fn secret_constants(class: &ClassFile) -> Vec<String> {
    let constants = class.parts.fields.iter().filter_map(|field| {
        let index = u16::from_be_bytes(find(&field.attributes, "ConstantValue")?.try_into().ok()?);
        match Literal::pushed_by(&Instruction::naming(LDC_W, index), &class.parts.pool)? {
            // `PASSWORD_KEY = "db.password"` names a secret, and is none.
            Literal::Text(text)
                if is_secret(&field.name, &class.name) && !names_itself(&field.name, &text) =>
            {
                Some(text)
            }
            _ => None,
        }
    });
    constants.collect()
}

fn names_itself(field: &str, text: &str) -> bool {
    let field = field.to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    !text.contains(char::is_numeric)
        && words.any(|word| is_secret(word, "") && field.contains(&word.to_lowercase()))
}
