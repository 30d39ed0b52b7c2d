//! Reads class files, and rewrites them to record each line on entry.
//!
//! Probes are straight-line code that leaves the stack as it found it. So a method's frames stay true and only
//! offsets move, which takes no knowledge of the class hierarchy and works for any class file version.

mod class_file;
mod code;
mod instructions;
mod pool;
mod probes;
mod reader;

pub use class_file::ClassFile;
pub use probes::{Plan, instrument};
