//! What the fuzz target runs. No class file may make the rewriter panic, or write one that it cannot read.

use std::sync::Arc;

use super::switch::Classes;
use super::*;
use crate::spectrum::Program;

/// A second class file may follow the first, as its other version.
pub fn class_files(bytes: &[u8]) {
    let second = memchr::memmem::rfind(bytes, b"\xca\xfe\xba\xbe").unwrap_or_default();
    let Ok(class) = ClassFile::parse(bytes) else { return };
    let numbering = Numbering::new(Arc::new(Program::new(class.program_methods())));
    class.methods.iter().for_each(|method| drop(class.literals(method)));
    let [today, other] =
        [bytes, &bytes[second..]].map(|bytes| Classes::from([(class.name.to_string(), bytes.into())]));
    let written = [
        instrument(&class, &numbering, &|_| vec![0]).map(|probed| probed.bytes),
        with_call_probes(&class, &numbering, true).map(|tapped| tapped.bytes),
        with_test_steps(&class),
        with_guards(&class),
        for_nearby(&class, Origin::Program),
        for_nearby(&class, Origin::Test),
    ];
    for bytes in written.into_iter().flatten().chain(switchable(&today, &other).merged.into_values()) {
        assert!(format::class::Class::parse(&bytes).is_ok());
    }
}
