//! Probes that tell `fdg.calls.Tap` of each call: what went in, what it ran and read, and what came out.

mod assertions;
mod entry;
mod exits;
mod lines;
mod mocks;
mod reads;
mod secrets;

use anyhow::Result;

use self::assertions::Assertions;
use self::entry::{Construction, Entry};
use self::exits::{Catches, Returns, Throws};
use self::lines::{Lines, TestSteps};
use self::mocks::Mocks;
use self::reads::Reads;
use self::secrets::Secrets;
pub use self::secrets::secret_constants;
use crate::collect::bytecode::edit::{Probe, Rewriter, Snippet};
use crate::collect::bytecode::facts::{ClassFile, Numbering};
use crate::collect::bytecode::format::descriptor::{Kind, Type};
use crate::spectrum::MethodId;

pub const TAP: &str = "fdg/calls/Tap";

pub struct Tapped {
    pub bytes: Vec<u8>,
    /// The methods with room to report only their entries and exits.
    pub without_lines: Vec<MethodId>,
    /// Those that report nothing.
    pub untapped: Vec<MethodId>,
}

/// These go in place of the probes of `instrument`. With `mocks`, calls on other objects are reported too.
pub fn with_call_probes(class: &ClassFile, numbering: &Numbering, mocks: bool) -> Result<Tapped> {
    let mut rewriter = Rewriter::new(&class.parts);
    let (mut without_lines, mut untapped) = (Vec::new(), Vec::new());
    let details: &[&dyn Probe] = &[&Reads, &Mocks { anywhere: mocks }, &Secrets(class)];
    for method in &numbering.of(class) {
        let Some(id) = method.id else { continue };
        let lines: &[&dyn Probe] = &[&Lines(method)];
        let mut fits = |lines: &[&dyn Probe], details: &[&dyn Probe]| {
            let first: &[&dyn Probe] = &[&Entry(id), &Catches(id)];
            let last: &[&dyn Probe] = &[&Construction, &Returns(id), &Throws(Some(id))];
            rewriter.probe(method.info.index, &[first, lines, details, last].concat()).is_ok()
        };
        if fits(lines, details) || fits(lines, &[]) {
            continue;
        }
        if fits(&[], &[]) {
            without_lines.push(id);
        } else {
            untapped.push(id);
        }
    }
    Ok(Tapped { bytes: rewriter.finish()?, without_lines, untapped })
}

/// Makes a test class report each line that it starts, each assertion that holds, and each exception that leaves it.
pub fn with_test_steps(class: &ClassFile) -> Result<Vec<u8>> {
    let mut rewriter = Rewriter::new(&class.parts);
    for method in &class.methods {
        // A test too large for them still runs, and its calls are recorded without their place in it.
        rewriter.probe(method.index, &[&TestSteps(method), &Assertions, &Secrets(class), &Throws(None)]).ok();
    }
    rewriter.finish()
}

/// Hands the top of the stack to the overload of `name` for its type.
fn report(code: &mut Snippet, name: &str, value: Type) {
    let descriptor = match value.kind() {
        Kind::Int => "(I)V",
        Kind::Long => "(J)V",
        Kind::Float => "(F)V",
        Kind::Double => "(D)V",
        Kind::Reference => "(Ljava/lang/Object;)V",
    };
    code.call(TAP, name, descriptor);
}
