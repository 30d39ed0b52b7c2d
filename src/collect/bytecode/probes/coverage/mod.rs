//! Probes that tell `fdg.Probe` which lines ran.

mod initialisers;
mod lines;

use anyhow::Result;

use self::initialisers::{ClassUse, ConstantUses};
use self::lines::{AllLinesOnEntry, Lines};
use crate::collect::bytecode::edit::{Rewriter, Snippet};
use crate::collect::bytecode::facts::{ClassFile, Numbering};
use crate::collect::bytecode::format::opcode::{BASTORE, GETSTATIC, ICONST_1};
use crate::spectrum::MethodId;

const PROBE: &str = "fdg/Probe";

pub struct Probed {
    pub bytes: Vec<u8>,
    /// The methods with no room for a probe on each line. All their lines count as run on entry.
    pub coarse: Vec<MethodId>,
    pub has_probes: bool,
}

/// `initialisers` gives the slots of the static initialisers that a use of a class needs to have run, its own first.
/// A test's class gets probes only for those, and for the program's lines that are inlined in it.
pub fn instrument(
    class: &ClassFile,
    numbering: &Numbering,
    initialisers: &dyn Fn(&str) -> Vec<usize>,
) -> Result<Probed> {
    let mut rewriter = Rewriter::new(&class.parts);
    let mut coarse = Vec::new();
    let own = &initialisers(&class.name);
    let (class_use, constant_uses) = (ClassUse { own }, ConstantUses { own, needed: initialisers });
    for method in &numbering.of(class) {
        let index = method.info.index;
        if rewriter.probe(index, &[&Lines(method), &class_use, &constant_uses]).is_err() {
            coarse.extend(method.id);
            // One within a few bytes of the JVM's limit stays as it is.
            rewriter.probe(index, &[&class_use, &AllLinesOnEntry(method)]).ok();
        }
    }
    Ok(Probed { has_probes: rewriter.has_changed, bytes: rewriter.finish()?, coarse })
}

fn hit(mut code: Snippet, slot: usize) {
    code.member(GETSTATIC, PROBE, "HITS", "[B").number(slot).op(ICONST_1).op(BASTORE);
}
