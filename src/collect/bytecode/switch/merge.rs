//! Merges two versions of one class, whose members mean the same where their names are the same.

use anyhow::{Result, bail, ensure};

use super::attributes::{self, WITHOUT_FRAMES, loosened};
use super::import::{Importer, Numbers, Resolved, bootstraps};
use super::{MethodName, bodies, dotted, statics};
use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::access::*;
use crate::collect::bytecode::format::class::{self, Class, Draft, DraftMember, Member, find};
use crate::collect::bytecode::format::code::Code;
use crate::collect::bytecode::format::instruction::Instruction;
use crate::collect::bytecode::format::layout::{self, Insertions};
use crate::collect::bytecode::format::opcode::RETURN;

pub struct Merged {
    pub bytes: Vec<u8>,
    pub differing: Vec<MethodName>,
    pub limits: Vec<String>,
}

/// Code of `other`'s that uses one of the `reparented` classes is left out.
pub fn merge<'a>(today: &'a Class<'a>, other: &'a Class<'a>, reparented: &'a [&'a str]) -> Result<Merged> {
    let mut draft = today.draft();
    draft.header.access = loosened(today.header.access, other.header.access);
    draft.header.major_version = attributes::version(today, other)?;
    if draft.header.major_version != today.header.major_version {
        draft.header.minor_version = 0;
    }
    let importer = Importer::new(other, bootstraps(today)?)?;
    let mut merge =
        Merge { today, other, reparented, draft, importer, differing: Vec::new(), limits: Vec::new() };
    merge.fields()?;
    merge.methods();
    let Merge { mut draft, mut importer, differing, mut limits, .. } = merge;

    let (ours, theirs) = (today.interfaces()?, other.interfaces()?);
    if ours.len() != theirs.len() || ours.iter().any(|interface| !theirs.contains(interface)) {
        limits.push(format!("{} keeps today's interfaces", dotted(&today.name)));
    }
    attributes::add_relatives(&mut draft, today, other, &mut importer)?;
    attributes::set_bootstraps(&mut draft, &importer)?;
    Ok(Merged { bytes: draft.write()?, differing, limits })
}

struct Merge<'a> {
    today: &'a Class<'a>,
    other: &'a Class<'a>,
    reparented: &'a [&'a str],
    draft: Draft<'a>,
    importer: Importer<'a>,
    differing: Vec<MethodName>,
    limits: Vec<String>,
}

impl<'a> Merge<'a> {
    fn fields(&mut self) -> Result<()> {
        let Self { today, other, .. } = *self;
        for field in &other.fields {
            if let Some(index) = today.fields.iter().position(|ours| is_namesake(ours, field)) {
                self.draft.fields[index].access = loosened(today.fields[index].access, field.access);
                continue;
            }
            let mut added = self.declare(field, field.access | if field.is(STATIC) { 0 } else { TRANSIENT });
            if let Some(value) = find(&field.attributes, "ConstantValue") {
                let value = self.importer.constant(Reader::new(value).u16()?, &mut self.draft.pool)?;
                class::set(
                    &mut added.attributes,
                    "ConstantValue",
                    value.to_be_bytes().into(),
                    &mut self.draft.pool,
                );
            }
            self.draft.fields.push(added);
            if !field.is(STATIC) {
                let name = format!("{}.{}", dotted(&today.name), field.name);
                self.limits
                    .push(format!("{name} is new, and unset in objects that were made before the switch"));
            }
        }
        Ok(())
    }

    /// It is marked as the compiler's, so that frameworks that reflect on the class pass over it.
    fn declare(&mut self, member: &Member, access: u16) -> DraftMember<'a> {
        let [name, descriptor] = [&member.name, &member.descriptor].map(|text| self.draft.pool.text(text));
        DraftMember { access: access | SYNTHETIC, name, descriptor, attributes: Vec::new() }
    }

    fn methods(&mut self) {
        let Self { today, other, .. } = *self;
        for (index, ours) in today.methods.iter().enumerate() {
            let theirs = other.method(&ours.name, &ours.descriptor);
            // Where the other version lacks it, one of that version's subclasses may have a method of this name.
            let their_access = theirs.map_or(ours.access & !FINAL, |theirs| theirs.access);
            self.draft.methods[index].access = loosened(ours.access, their_access);
            if (ours.access ^ their_access) & SYNCHRONIZED != 0 {
                self.limits.push(format!("{} is synchronized in only one version", self.name(ours)));
            }
            if let Ok(Some(code)) = self.written_code(ours, Some(ours), theirs) {
                class::set(&mut self.draft.methods[index].attributes, "Code", code, &mut self.draft.pool);
            }
        }
        for theirs in
            other.methods.iter().filter(|theirs| today.method(&theirs.name, &theirs.descriptor).is_none())
        {
            if let Ok(code) = self.written_code(theirs, None, Some(theirs)) {
                // One of today's subclasses may have a method of this name.
                let mut added = self.declare(theirs, theirs.access & !FINAL);
                if let Some(code) = code {
                    class::set(&mut added.attributes, "Code", code, &mut self.draft.pool);
                }
                self.draft.methods.push(added);
            }
        }
    }

    /// The `Code` attribute that `method` needs in place of today's, if any. A failure is noted among the limits.
    fn written_code(
        &mut self,
        method: &Member,
        ours: Option<&Member<'a>>,
        theirs: Option<&Member<'a>>,
    ) -> Result<Option<Vec<u8>>> {
        let written = self.code(method, ours, theirs).and_then(|code| {
            code.map(|code| layout::write(&code, &Insertions::default(), &mut self.draft.pool)).transpose()
        });
        match &written {
            Ok(Some(_)) if ours.is_some() || may_override(method) => self.differing.push(self.name(method)),
            Ok(_) => {}
            Err(error) => self.limits.push(format!("{} is not switched: {error}", self.name(method))),
        }
        written
    }

    fn code(
        &mut self,
        method: &Member,
        ours: Option<&Member<'a>>,
        theirs: Option<&Member<'a>>,
    ) -> Result<Option<Code<'a>>> {
        let Self { today, other, .. } = *self;
        let [our_code, their_code] =
            [ours, theirs].map(|method| method.and_then(|method| method.code.as_ref()));
        let resolve =
            |class, code: Option<&Code<'a>>| code.map(|code| Resolved::new(class, code, Numbers::Kept));
        let their_resolved = resolve(other, their_code).transpose()?;
        if resolve(today, our_code).transpose()? == their_resolved {
            return Ok(None);
        }
        if let (Some(code), Some(resolved)) = (their_code, their_resolved) {
            self.check_verifiable(method, code, &resolved)?;
        }
        let version = self.draft.header.major_version;
        let pool = &mut self.draft.pool;
        let their_code = their_code.map(|code| self.importer.code(code, pool)).transpose()?;
        let both = match (our_code.cloned(), their_code) {
            (ours, theirs) if method.name == "<clinit>" => {
                let empty = || Code { instructions: vec![Instruction::simple(RETURN)], ..Code::default() };
                let their_own = self.importer.code(&statics::own_statements(other, today)?, pool)?;
                [
                    statics::followed_by(ours.unwrap_or_else(empty), their_own, pool)?,
                    statics::followed_by(
                        theirs.unwrap_or_else(empty),
                        statics::own_statements(today, other)?,
                        pool,
                    )?,
                ]
            }
            (Some(ours), Some(theirs)) => [ours, theirs],
            _ if ours.is_some() && theirs.is_some() => bail!("it has code in only one version"),
            (_, theirs) if !may_override(method) => return Ok(theirs),
            (Some(ours), None) => [ours.clone(), bodies::inherited(today, method, ours, version, pool)?],
            (None, Some(theirs)) => {
                [bodies::inherited(today, method, theirs.clone(), version, pool)?, theirs]
            }
            (None, None) => return Ok(None),
        };
        bodies::either(today, method, both, pool).map(Some)
    }

    /// One method that fails verification would stop the whole class from loading, even with the switch off.
    fn check_verifiable(&self, method: &Member, code: &Code, resolved: &Resolved) -> Result<()> {
        ensure!(
            self.draft.header.major_version <= WITHOUT_FRAMES || !code.lacks_frames(),
            "the other version is compiled for Java 6 or older, and today's needs a newer one"
        );
        let uses =
            |class: &&&str| resolved.names_class(class) || method.descriptor.contains(&format!("L{class};"));
        match self.reparented.iter().find(uses) {
            Some(class) => bail!("it uses {}, whose superclasses differ", dotted(class)),
            None => Ok(()),
        }
    }

    fn name(&self, method: &Member) -> MethodName {
        let (name, descriptor) = (method.name.to_string(), method.descriptor.to_string());
        MethodName { class: dotted(&self.today.name), name, descriptor }
    }
}

fn is_namesake(one: &Member, other: &Member) -> bool {
    one.name == other.name && one.descriptor == other.descriptor
}

fn may_override(method: &Member) -> bool {
    !method.is(STATIC | PRIVATE) && !method.name.starts_with('<')
}
