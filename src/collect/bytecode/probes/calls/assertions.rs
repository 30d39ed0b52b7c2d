//! Reports each assertion of a test that has held.

use anyhow::Result;

use super::TAP;
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::pool::Reference;

/// How the links of a fluent assertion start that describe or choose what is checked, and check nothing.
const PREPARING: [&str; 9] = [
    "as",
    "describedAs",
    "overriding",
    "withFail",
    "withMessage",
    "using",
    "extracting",
    "filteredOn",
    "ignoring",
];

pub struct Assertions;

impl Probe for Assertions {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_call()) {
            let called = editor.reference(index)?;
            let opens_verification = called.owner.starts_with("org/mockito/")
                && called.name == "verify"
                && Type::of_value(&called.descriptor).is_some();
            let check = if opens_verification {
                call_on_result(editor, index)?
            } else {
                checks(&called).then_some(index)
            };
            if let Some(check) = check {
                editor.after(check).call(TAP, "checked", "()V");
            }
        }
        Ok(())
    }
}

fn checks(Reference { owner, name, descriptor }: &Reference) -> bool {
    if name.starts_with("assert") || name.starts_with("verify") {
        let opens_chain = Type::of_value(descriptor).is_some()
            && name != "assertThatThrownBy"
            && ["assertThat", "assertWith", "assertAbout", "assert_"]
                .iter()
                .any(|start| name.starts_with(start));
        return !opens_chain;
    }
    let is_fluent = owner.starts_with("org/assertj/") && owner.ends_with("Assert")
        || owner.starts_with("com/google/common/truth/") && owner.ends_with("Subject");
    let expects_exception = owner.starts_with("org/testng/") && name == "expectThrows";
    expects_exception
        || is_fluent && name != "<init>" && !PREPARING.iter().any(|start| name.starts_with(start))
}

/// In `verify(mock).save(x)` it is `save` that checks: the first call to take what `verify` left on the stack.
fn call_on_result(editor: &Editor, opening: usize) -> Result<Option<usize>> {
    let mut above = 0;
    for (index, instruction) in editor.instructions().skip(opening + 1) {
        above += instruction.stack_growth(&editor.class.pool)?;
        if instruction.is_call() {
            let result = Type::of_value(&editor.reference(index)?.descriptor).map_or(0, Type::size);
            if above < result.cast_signed() {
                return Ok(Some(index));
            }
        }
        if above < 0 || !instruction.falls_through() {
            break;
        }
    }
    Ok(None)
}
