//! The calls and stores that report to `fdg.Probe`.

use anyhow::{Context, Result};

use super::class_file::{ClassFile, MethodInfo};
use super::pool::{Additions, Pool};
use super::reader::{put_block, put_u16};
use crate::spectrum::{LineId, MethodId};

const PROBE: &str = "fdg/Probe";

/// How one class's probes are numbered. Its methods with lines count on from `first_method`, in order.
pub struct Plan<'a> {
    pub first_method: MethodId,
    pub first_line: LineId,
    pub watched: &'a (dyn Fn(MethodId) -> bool + Sync),
    /// The slots of the static initialisers that a use of a class needs to have run, its own first.
    pub initialisers: &'a (dyn Fn(&str) -> Vec<usize> + Sync),
}

pub struct Probed {
    pub bytes: Vec<u8>,
    /// The methods with no room for a probe on each line. All their lines count as run on entry.
    pub coarse: Vec<MethodId>,
}

pub fn instrument(class: &ClassFile, plan: &Plan) -> Result<Probed> {
    let mut additions = class.pool.additions();
    let mut body = Vec::with_capacity(class.bytes.len() * 2);
    let mut copied = class.pool_end;
    let mut coarse = Vec::new();
    let mut first_line = plan.first_line;
    for (id, method) in
        (plan.first_method..).zip(class.methods.iter().filter(|method| !method.lines.is_empty()))
    {
        let rewrite = Rewrite { class: &class.name, pool: &class.pool, plan, method, id, first_line };
        let code = rewrite.by_line(&mut additions).or_else(|_| {
            coarse.push(id);
            rewrite.on_entry(&mut additions)
        });
        // One within a few bytes of the JVM's limit stays as it is.
        if let Ok(code) = code {
            body.extend(&class.bytes[copied..method.code_place.start]);
            put_block(&mut body, &code)?;
            copied = method.code_place.end;
        }
        first_line += method.lines.len();
    }
    let mut bytes = class.bytes[..8].to_vec();
    put_u16(&mut bytes, additions.count)?;
    for part in [&class.bytes[10..class.pool_end], &additions.bytes, &body, &class.bytes[copied..]] {
        bytes.extend(part);
    }
    Ok(Probed { bytes, coarse })
}

struct Rewrite<'a> {
    class: &'a str,
    pool: &'a Pool<'a>,
    plan: &'a Plan<'a>,
    method: &'a MethodInfo<'a>,
    id: MethodId,
    first_line: LineId,
}

impl Rewrite<'_> {
    fn by_line(&self, pool: &mut Additions) -> Result<Vec<u8>> {
        let is_watched = (self.plan.watched)(self.id);
        let own_initialisers = (self.plan.initialisers)(self.class);
        let initialiser = own_initialisers.first().copied().filter(|_| self.method.is_initialiser());
        let (parameters, result) = kinds(&self.method.descriptor)?;

        let mut prologue = Vec::new();
        let mut entry = Assembler { pool, code: &mut prologue };
        if let Some(slot) = initialiser {
            entry.push(slot)?.call("beginInitialiser", "(I)V")?;
        }
        own_initialisers.iter().try_for_each(|&slot| entry.hit(slot))?;
        if is_watched {
            entry.report_entry(self.id, self.method, &parameters)?;
        }

        let mut line_starts = self.method.code.line_starts.iter().peekable();
        self.method.code.with_insertions(&prologue, if is_watched { 7 } else { 3 }, |instruction, code| {
            let mut before = Assembler { pool, code };
            while let Some((_, line)) = line_starts.next_if(|&&(offset, _)| offset <= instruction.offset) {
                before.hit(self.first_line + self.method.lines.partition_point(|other| other < line))?;
            }
            // Reading a constant uses its class without entering any method of it.
            if let Some(field) = instruction.static_field() {
                let needed = (self.plan.initialisers)(&self.pool.field_owner(field)?);
                needed
                    .into_iter()
                    .filter(|slot| !own_initialisers.contains(slot))
                    .try_for_each(|slot| before.hit(slot))?;
            }
            if instruction.is_return() {
                if is_watched {
                    before.report_exit(self.id, result)?;
                }
                if let Some(slot) = initialiser {
                    before.push(slot)?.call("endInitialiser", "(I)V")?;
                }
            }
            Ok(())
        })
    }

    fn on_entry(&self, pool: &mut Additions) -> Result<Vec<u8>> {
        let mut prologue = Vec::new();
        let mut entry = Assembler { pool, code: &mut prologue };
        entry
            .push(self.first_line)?
            .push(self.first_line + self.method.lines.len())?
            .call("hitAll", "(II)V")?;
        // With switches aligned as they were, no jump grows.
        prologue.resize(prologue.len().next_multiple_of(4), NOP);
        self.method.code.with_insertions(&prologue, 2, |_, _| Ok(()))
    }
}

/// A type's first letter in a descriptor, `L` standing for arrays too.
type Kind = char;

fn kinds(descriptor: &str) -> Result<(Vec<Kind>, Kind)> {
    let mut kinds = Vec::new();
    let mut letters = descriptor.chars().filter(|letter| !matches!(letter, '(' | ')'));
    let mut is_array = false;
    while let Some(letter) = letters.next() {
        if letter == 'L' {
            letters.find(|&letter| letter == ';');
        }
        if letter != '[' {
            kinds.push(if is_array { 'L' } else { letter });
        }
        is_array = letter == '[';
    }
    let result = kinds.pop().context("a descriptor is empty")?;
    Ok((kinds, result))
}

const NOP: u8 = 0x00;
const ACONST_NULL: u8 = 0x01;
const ICONST_1: u8 = 0x04;
const SIPUSH: u8 = 0x11;
const LDC_W: u8 = 0x13;
const ILOAD: u8 = 0x15;
const ALOAD_0: u8 = 0x2a;
const AASTORE: u8 = 0x53;
const BASTORE: u8 = 0x54;
const DUP: u8 = 0x59;
const DUP2: u8 = 0x5c;
const GETSTATIC: u8 = 0xb2;
const INVOKESTATIC: u8 = 0xb8;
const ANEWARRAY: u8 = 0xbd;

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

    fn wrap(&mut self, kind: Kind) -> Result<()> {
        let class = match kind {
            'Z' => "java/lang/Boolean",
            'B' => "java/lang/Byte",
            'C' => "java/lang/Character",
            'S' => "java/lang/Short",
            'I' => "java/lang/Integer",
            'J' => "java/lang/Long",
            'F' => "java/lang/Float",
            'D' => "java/lang/Double",
            _ => return Ok(()),
        };
        let value_of = self.pool.member(class, "valueOf", &format!("({kind})L{class};"))?;
        self.op(INVOKESTATIC, value_of);
        Ok(())
    }

    fn report_entry(&mut self, id: MethodId, method: &MethodInfo, parameters: &[Kind]) -> Result<()> {
        // A constructor's receiver cannot be passed on before it is initialised.
        let receiver = if method.is_static || method.name == "<init>" { ACONST_NULL } else { ALOAD_0 };
        self.push(id)?.code.push(receiver);
        let object = self.pool.class("java/lang/Object")?;
        self.push(parameters.len())?.op(ANEWARRAY, object);
        let mut local = usize::from(!method.is_static);
        for (index, &kind) in parameters.iter().enumerate() {
            // The loads of long, float, double and reference follow that of int.
            let load = ILOAD + "JFDL".find(kind).map_or(Ok(0), |place| u8::try_from(place + 1))?;
            self.code.push(DUP);
            self.push(index)?.code.extend([load, local.try_into()?]);
            self.wrap(kind)?;
            self.code.push(AASTORE);
            local += if matches!(kind, 'J' | 'D') { 2 } else { 1 };
        }
        self.call("enter", "(ILjava/lang/Object;[Ljava/lang/Object;)V")
    }

    fn report_exit(&mut self, id: MethodId, result: Kind) -> Result<()> {
        self.code.push(match result {
            'V' => ACONST_NULL,
            'J' | 'D' => DUP2,
            _ => DUP,
        });
        self.wrap(result)?;
        self.push(id)?.call("exit", "(Ljava/lang/Object;I)V")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descriptors_give_a_kind_for_each_parameter() {
        assert_eq!(kinds("()V").unwrap(), (vec![], 'V'));
        assert_eq!(kinds("(J[[ILa/LIST;[La/B;Z)[D").unwrap(), (vec!['J', 'L', 'L', 'L', 'Z'], 'L'));
    }
}
