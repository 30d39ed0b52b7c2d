//! Probes that tell `fdg.steps.Tap` of each step's values, for `replay`. Each event names its site: a method has a
//! number, and its instructions have those that follow.

pub mod logged;

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use self::logged::{INT, MARK, logged, parameters};
use crate::collect::bytecode::edit::construction::{Stage, leaves_new_object, stages};
use crate::collect::bytecode::edit::{Editor, Probe, Rewriter, Snippet};
use crate::collect::bytecode::facts::{ClassFile, Numbering};
use crate::collect::bytecode::format::class::Class;
use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::opcode::*;
use crate::spectrum::MethodId;

const TAP: &str = "fdg/steps/Tap";

/// What the replay must know of a class that was given probes.
#[derive(Clone)]
pub struct SteppedClass {
    /// Without them.
    pub bytes: Vec<u8>,
    pub sites: std::ops::Range<usize>,
    /// The indexes of the methods that report only their starts and ends.
    pub unseen: Vec<usize>,
}

/// The class with probes, whose sites are numbered from `first_site`.
pub fn with_step_probes(
    bytes: &[u8],
    numbering: &Numbering,
    first_site: usize,
) -> Result<(Vec<u8>, SteppedClass)> {
    let class = ClassFile::parse(bytes)?;
    let numbered = numbering.of(&class);
    let mut rewriter = Rewriter::new(&class.parts);
    let (mut unseen, mut end) = (Vec::new(), first_site);
    for (index, sites) in method_sites(&class.parts, first_site) {
        let id = numbered.iter().find(|method| method.info.index == index).and_then(|method| method.id);
        let (entry, exits) = (Entry { site: sites.start, id }, Exits(sites.start));
        if rewriter.probe(index, &[&entry, &Values(sites.start), &exits]).is_err() {
            unseen.push(index);
            // Without any, it is as a library's method is.
            rewriter.probe(index, &[&entry, &exits]).ok();
        }
        end = sites.end;
    }
    Ok((rewriter.finish()?, SteppedClass { bytes: bytes.to_vec(), sites: first_site..end, unseen }))
}

/// The index and the sites of each method that has code.
pub fn method_sites(class: &Class, first_site: usize) -> Vec<(usize, std::ops::Range<usize>)> {
    let mut next = first_site;
    let with_code =
        class.methods.iter().enumerate().filter_map(|(index, it)| Some((index, it.code.as_ref()?)));
    with_code
        .map(|(index, code)| {
            let start = next;
            next += 1 + code.instructions.len();
            (index, start..next)
        })
        .collect()
}

struct Entry {
    site: usize,
    id: Option<MethodId>,
}

impl Probe for Entry {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let method = editor.method;
        let values = parameters(!method.is(STATIC) && method.name != "<clinit>", &method.descriptor)?;
        let mut code = editor.prologue();
        code.number(self.site);
        match self.id {
            Some(id) => code.number(id),
            None => code.op(ICONST_M1),
        }
        .call(TAP, "enter", "(II)V");
        let unconstructed = usize::from(method.name == "<init>" && !values.is_empty());
        if unconstructed > 0 {
            log(code.op(ACONST_NULL), "before", Type::OBJECT, self.site);
        }
        code.load_each(&values[unconstructed..], unconstructed, |code, value| {
            log(code, "before", value, self.site)
        });
        Ok(())
    }
}

struct Exits(usize);

impl Probe for Exits {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_return()) {
            editor.before(index).number(self.0).call(TAP, "leave", "(I)V");
        }
        editor.on_throwing(|code| log(code.op(DUP), "threw", Type::OBJECT, self.0))
    }
}

struct Values(usize);

impl Probe for Values {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for start in editor.code.handlers.iter().map(|handler| handler.start).collect::<BTreeSet<_>>() {
            self.log_caught(editor, start);
        }
        for ((index, instruction), stage) in editor.instructions().zip(stages(editor)?) {
            ensure!(!matches!(instruction.opcode, JSR | JSR_W), "it has subroutines");
            let logged = logged(editor.code, index, &editor.class.pool, &editor.method.descriptor)?;
            self.log_operands(editor, index, &logged.before, stage)?;
            if let Some(value) = logged.after {
                self.log_result(editor, index, value, stage)?;
            }
        }
        Ok(())
    }
}

impl Values {
    fn log_caught(&self, editor: &mut Editor, start: usize) {
        let site = self.0 + 1 + start;
        match (editor.end_of_own_handler(start), editor.code.instructions[start].local_stored()) {
            (Some(end), Some(slot)) => {
                log(editor.after(end - 1).load(Type::OBJECT, slot), "caught", Type::OBJECT, site)
            }
            _ => log(editor.before(start).op(DUP), "caught", Type::OBJECT, site),
        }
    }

    fn log_operands(&self, editor: &mut Editor, index: usize, values: &[Type], stage: Stage) -> Result<()> {
        let Some((&first, rest)) = values.split_first() else { return Ok(()) };
        let (site, instruction) = (self.0 + 1 + index, &editor.code.instructions[index]);
        if instruction.opcode == PUTSTATIC && editor.reference(index)?.owner != editor.class.name {
            // Its class's initialiser may set the field too, and must be logged first.
            let field = editor.reference(index)?;
            let pop = if first.size() == 2 { POP2 } else { POP };
            editor.before(index).member(GETSTATIC, &field.owner, &field.name, &field.descriptor).op(pop);
        }
        let is_untouchable = constructs(editor, instruction)
            || instruction.opcode == PUTFIELD
                && stage == Stage::Unconstructed
                && editor.reference(index)?.owner == editor.class.name;
        let spare = editor.spare_locals(rest.iter().map(|value| value.size()).sum());
        let mut code = editor.before(index);
        // The first stays on the stack, so a NullPointerException still says where it came from.
        code.spill(rest, spare);
        let copied = if is_untouchable || first == MARK { code.op(ACONST_NULL) } else { code.copy(first) };
        log(copied, "before", first, site);
        code.load_each(rest, spare, |code, value| log(code.copy(value), "before", value, site));
        Ok(())
    }

    fn log_result(&self, editor: &mut Editor, index: usize, value: Type, stage: Stage) -> Result<()> {
        let instruction = &editor.code.instructions[index];
        let is_lost = value == MARK || constructs(editor, instruction) && !leaves_new_object(editor, index)?;
        let mut code = editor.after(index);
        match instruction.local_incremented() {
            Some(slot) => code.load(INT, slot),
            None if stage == Stage::Delegating => code.load(Type::OBJECT, 0),
            None if is_lost => code.op(ACONST_NULL),
            None => code.copy(value),
        };
        log(&mut code, "after", value, self.0 + 1 + index);
        Ok(())
    }
}

fn constructs(editor: &Editor, instruction: &Instruction) -> bool {
    instruction.opcode == INVOKESPECIAL
        && instruction.reference(&editor.class.pool).is_ok_and(|called| called.name == "<init>")
}

/// Hands the top of the stack to the overload of `name` for its type.
fn log(code: &mut Snippet, name: &str, value: Type, site: usize) {
    code.number(site).call(TAP, name, &format!("({}I)V", logged::type_of(value.kind()).0));
}
