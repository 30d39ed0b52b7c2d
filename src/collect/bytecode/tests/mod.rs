mod assembly;
mod compiled;
pub mod java;
mod probes;
mod real_jars;
mod switching;
#[path = "../../../../tests/support/java.rs"]
pub mod tools;

use std::sync::Arc;

use super::switch::Classes;
use super::{ClassFile, Numbering};
use crate::spectrum::Program;

/// For a program of just these classes.
fn numbering(classes: &Classes) -> Numbering {
    let methods = classes.values().flat_map(|bytes| ClassFile::parse(bytes).unwrap().program_methods());
    Numbering::new(Arc::new(Program::new(methods.collect())))
}
