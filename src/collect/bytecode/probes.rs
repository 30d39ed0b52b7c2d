//! The calls and stores that report to `fdg.Probe`.

use anyhow::Result;

use super::class_file::{ClassFile, MethodInfo};
use super::pool::Additions;
use super::reader::{put_block, put_u16};
use crate::spectrum::{LineId, MethodId};

const PROBE: &str = "fdg/Probe";

/// How one class's probes are numbered. Its methods with lines count on from `first_method`, in order.
pub struct Plan<'a> {
    pub first_method: MethodId,
    pub first_line: LineId,
    /// The slots of the static initialisers that a use of a class needs to have run, its own first.
    pub initialisers: &'a (dyn Fn(&str) -> Vec<usize> + Sync),
}

pub struct Probed {
    pub bytes: Vec<u8>,
    /// The methods with no room for a probe on each line. All their lines count as run on entry.
    pub coarse: Vec<MethodId>,
    pub has_probes: bool,
}

pub fn instrument(class: &ClassFile, plan: &Plan) -> Result<Probed> {
    let mut additions = class.pool.additions();
    let mut body = Vec::with_capacity(class.bytes.len() * 2);
    let mut copied = class.pool_end;
    let mut coarse = Vec::new();
    let (mut id, mut first_line) = (plan.first_method, plan.first_line);
    for method in &class.methods {
        let rewrite = Rewrite { class, plan, method, first_line };
        let code = rewrite.code(&mut additions, Grain::Line).or_else(|_| {
            coarse.extend((!method.lines.is_empty()).then_some(id));
            rewrite.code(&mut additions, Grain::Method)
        });
        // One within a few bytes of the JVM's limit stays as it is.
        if let Ok(code) = code {
            body.extend(&class.bytes[copied..method.code_place.start]);
            put_block(&mut body, &code)?;
            copied = method.code_place.end;
        }
        id += usize::from(!method.lines.is_empty());
        first_line += method.lines.len();
    }
    let mut bytes = class.bytes[..8].to_vec();
    put_u16(&mut bytes, additions.count)?;
    for part in [&class.bytes[10..class.pool_end], &additions.bytes, &body, &class.bytes[copied..]] {
        bytes.extend(part);
    }
    Ok(Probed { bytes, coarse, has_probes: !additions.bytes.is_empty() })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    Line,
    Method,
}

struct Rewrite<'a> {
    class: &'a ClassFile<'a>,
    plan: &'a Plan<'a>,
    method: &'a MethodInfo<'a>,
    first_line: LineId,
}

impl Rewrite<'_> {
    fn code(&self, pool: &mut Additions, grain: Grain) -> Result<Vec<u8>> {
        let Self { class, plan, method, first_line } = *self;
        let own_initialisers = (plan.initialisers)(&class.name);
        let initialiser = own_initialisers.first().copied().filter(|_| method.is_initialiser());

        let mut prologue = Vec::new();
        let mut entry = Assembler { pool, code: &mut prologue };
        if let Some(slot) = initialiser {
            entry.push(slot)?.call("beginInitialiser", "(I)V")?;
        }
        own_initialisers.iter().try_for_each(|&slot| entry.hit(slot))?;
        if grain == Grain::Method {
            entry.push(first_line)?.push(first_line + method.lines.len())?.call("hitAll", "(II)V")?;
            // With switches aligned as they were, no jump grows.
            prologue.resize(prologue.len().next_multiple_of(4), NOP);
        }

        let mut line_starts = method.code.line_starts.iter().peekable();
        method.code.with_insertions(&prologue, PROBE_STACK, |instruction, code| {
            let mut before = Assembler { pool, code };
            if grain == Grain::Line {
                while let Some((_, line)) = line_starts.next_if(|(offset, _)| *offset <= instruction.offset) {
                    before.hit(first_line + method.lines.partition_point(|other| other < line))?;
                }
                // Reading a constant uses its class without entering any method of it.
                if let Some(field) = instruction.static_field() {
                    let mut needed = (plan.initialisers)(&class.pool.field_owner(field)?);
                    needed.retain(|slot| !own_initialisers.contains(slot));
                    needed.into_iter().try_for_each(|slot| before.hit(slot))?;
                }
            }
            match initialiser.filter(|_| instruction.is_return()) {
                Some(slot) => before.push(slot)?.call("endInitialiser", "(I)V"),
                None => Ok(()),
            }
        })
    }
}

/// An array, an index and a value.
const PROBE_STACK: usize = 3;

const NOP: u8 = 0x00;
const ICONST_1: u8 = 0x04;
const SIPUSH: u8 = 0x11;
const LDC_W: u8 = 0x13;
const BASTORE: u8 = 0x54;
const GETSTATIC: u8 = 0xb2;
const INVOKESTATIC: u8 = 0xb8;

struct Assembler<'a> {
    pool: &'a mut Additions,
    code: &'a mut Vec<u8>,
}

impl Assembler<'_> {
    fn op(&mut self, opcode: u8, operand: u16) -> &mut Self {
        self.code.push(opcode);
        self.code.extend(operand.to_be_bytes());
        self
    }

    fn push(&mut self, value: usize) -> Result<&mut Self> {
        if let Ok(small) = i16::try_from(value) {
            return Ok(self.op(SIPUSH, small.unsigned_abs()));
        }
        let constant = self.pool.integer(value.try_into()?)?;
        Ok(self.op(LDC_W, constant))
    }

    fn call(&mut self, name: &str, descriptor: &str) -> Result<()> {
        let method = self.pool.member(PROBE, name, descriptor)?;
        self.op(INVOKESTATIC, method);
        Ok(())
    }

    fn hit(&mut self, slot: usize) -> Result<()> {
        let hits = self.pool.member(PROBE, "HITS", "[B")?;
        self.op(GETSTATIC, hits).push(slot)?.code.extend([ICONST_1, BASTORE]);
        Ok(())
    }
}
