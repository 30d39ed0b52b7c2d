//! What a merged class must declare for the code of both versions to link.

use anyhow::{Result, ensure};

use super::bodies::DEFAULT_METHODS;
use super::import::Importer;
use crate::collect::bytecode::format::bytes::{Reader, put_list, put_u16};
use crate::collect::bytecode::format::class::access::{FINAL, INTERFACE, PRIVATE, PROTECTED, PUBLIC};
use crate::collect::bytecode::format::class::{self, Class, Draft, find};
use crate::collect::bytecode::format::code::Code;
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::opcode::{INVOKESPECIAL, INVOKESTATIC};
use crate::collect::bytecode::format::pool::tag::*;

/// Java 5's, the last whose verifier works the types out by itself.
pub const WITHOUT_FRAMES: u16 = 49;

/// The class file version that can hold both. Where it has frames, code of the other's that lacks them is left out.
pub fn version(today: &Class, other: &Class) -> Result<u16> {
    let lacks_frames = |class: &Class| bodies(class).any(Code::lacks_frames);
    let newer = today.header.major_version.max(other.header.major_version);
    if (lacks_frames(today) || lacks_frames(other)) && suits_java_5(today) && suits_java_5(other) {
        return Ok(newer.min(WITHOUT_FRAMES));
    }
    ensure!(
        !lacks_frames(today),
        "it is compiled for Java 6 or older, and the other version needs a newer one"
    );
    Ok(newer)
}

fn bodies<'c, 'a>(class: &'c Class<'a>) -> impl Iterator<Item = &'c Code<'a>> {
    class.methods.iter().filter_map(|method| method.code.as_ref())
}

fn suits_java_5(class: &Class) -> bool {
    let calls_interface_code = |instruction: &Instruction| {
        let called = instruction.constant().and_then(|index| class.pool.entry(index).ok());
        matches!((instruction.opcode, called), (INVOKESPECIAL | INVOKESTATIC, Some((INTERFACE_METHOD, _))))
    };
    let may_have_defaults = class.is(INTERFACE) && class.header.major_version >= DEFAULT_METHODS;
    class.pool.indexes_of(&[METHOD_HANDLE, METHOD_TYPE, DYNAMIC, INVOKE_DYNAMIC]).next().is_none()
        && !(may_have_defaults
            && class.methods.iter().any(|method| method.code.is_some() && method.name != "<clinit>"))
        && !bodies(class).flat_map(|code| &code.instructions).any(calls_interface_code)
        && ["NestHost", "NestMembers"].iter().all(|name| find(&class.attributes, name).is_none())
}

/// Today's flags, but as visible and as little final as in either version.
pub fn loosened(today: u16, other: u16) -> u16 {
    const VISIBILITY: u16 = PRIVATE | PROTECTED | PUBLIC;
    let reach = |flags: &u16| [PRIVATE, 0, PROTECTED, PUBLIC].iter().position(|level| level == flags);
    let visibility = std::cmp::max_by_key(today & VISIBILITY, other & VISIBILITY, reach);
    today & !(VISIBILITY | FINAL) | visibility | today & other & FINAL
}

/// A class that cannot be merged must still let the other version's subclasses extend it.
pub fn without_finals(today: &Class) -> Result<Vec<u8>> {
    let mut draft = today.draft();
    draft.header.access &= !FINAL;
    draft.methods.iter_mut().for_each(|method| method.access &= !FINAL);
    draft.write()
}

/// Adds the other version's nested classes and permitted subclasses.
pub fn add_relatives(draft: &mut Draft, today: &Class, other: &Class, importer: &mut Importer) -> Result<()> {
    // Each entry starts with a class. In `InnerClasses`, two more constants and the flags follow.
    for (name, words) in [("NestMembers", 1), ("PermittedSubclasses", 1), ("InnerClasses", 4)] {
        let entries = |class: &Class| {
            let table = find(&class.attributes, name).unwrap_or(&[0, 0]);
            Reader::new(table).list(|entry| (0..words).map(|_| entry.u16()).collect::<Result<Vec<_>>>())
        };
        let mut all = entries(today)?;
        let listed = all.iter().map(|entry| today.pool.class(entry[0])).collect::<Result<Vec<_>>>()?;
        if name == "PermittedSubclasses" && all.is_empty() {
            // Today's is not sealed.
            continue;
        }
        for mut entry in entries(other)? {
            if !listed.contains(&other.pool.class(entry[0])?) {
                for constant in entry.iter_mut().take(3) {
                    *constant = importer.constant(*constant, &mut draft.pool)?;
                }
                all.push(entry);
            }
        }
        if all.len() > listed.len() {
            let mut table = Vec::new();
            put_list(&mut table, &all, |out, entry| entry.iter().try_for_each(|&word| put_u16(out, word)))?;
            class::set(&mut draft.attributes, name, table, &mut draft.pool);
        }
    }
    if let (None, Some(host)) = (find(&today.attributes, "NestHost"), find(&other.attributes, "NestHost")) {
        let host = importer.constant(Reader::new(host).u16()?, &mut draft.pool)?;
        class::set(&mut draft.attributes, "NestHost", host.to_be_bytes().into(), &mut draft.pool);
    }
    Ok(())
}

/// Last, as importing code adds to them.
pub fn set_bootstraps(draft: &mut Draft, importer: &Importer) -> Result<()> {
    if !importer.bootstraps.is_empty() {
        let mut table = Vec::new();
        put_list(&mut table, &importer.bootstraps, |out, (method, arguments)| {
            put_u16(out, *method)
                .and_then(|()| put_list(out, arguments, |out, &argument| put_u16(out, argument)))
        })?;
        class::set(&mut draft.attributes, "BootstrapMethods", table, &mut draft.pool);
    }
    Ok(())
}
