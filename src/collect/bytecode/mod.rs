//! The one class file rewriter. Everything here is a pure function from bytes to bytes.
//!
//! A new kind of probe is one file in `probes`, with a type that implements `edit::Probe`. Probes are straight-line
//! code that leaves the stack as it found it. So a method's frames stay true and only offsets move, which takes no
//! knowledge of the class hierarchy and works for any class file version.

// Each uses only those above it.
mod format;

mod edit;
mod facts;

mod probes;
mod switch;

mod replay;

#[cfg(any(test, feature = "internals"))]
pub mod fuzzing;
#[cfg(test)]
mod tests;

pub use facts::{ClassFile, Literal, MethodInfo, Numbering};
pub use probes::calls::{secret_constants, with_call_probes, with_test_steps};
pub use probes::coverage::instrument;
pub use probes::hooks::{with_guards, with_hooks, with_reserve};
pub use probes::nearby::{HAZARDS, Origin, for_nearby};
pub use probes::steps::{SteppedClass, with_step_probes};
pub use replay::Events;
pub use switch::{MethodName, switchable};
