//! The class file format (chapter 4 of the JVM specification), read and written. It knows nothing of probes.
//!
//! No crate fits. `ristretto_classfile` 0.31 needs Rust 1.95. The writer of `noak` 0.7 lacks some attributes, and
//! panics on a jump that outgrows its instruction. Here, whatever is not changed is copied byte for byte.

pub mod bootstraps;
pub mod bytes;
pub mod class;
pub mod code;
pub mod descriptor;
pub mod frames;
pub mod instruction;
pub mod layout;
pub mod opcode;
pub mod pool;
mod text;
