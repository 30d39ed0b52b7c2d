//! From a Java project to a case: build it, run its tests, make questions, save.
//!
//! Start at `pipeline`, which runs the stages in order. Each module uses only those above it.

// What every stage stands on.
mod os;

mod jvm;

mod bytecode;

mod live;
mod options;
mod since;
mod store;

mod kept;

// The stages.
mod project;

mod program;

mod suite;

mod record;

mod questions;

// What drives them.
mod pipeline;
mod recheck;
mod regression;

#[cfg(feature = "internals")]
pub use bytecode::fuzzing;
pub use kept::Kept;
pub use live::{
    AnswerNow, CompileError, Does, Edits, Link, Progress, RecheckError, RecheckRequest, Rechecked, Request,
    Scope, Seen, TestNow, Update,
};
pub use options::{Options, PlainPaths, work_folder};
pub use pipeline::{check_compiles, is_on_a_screen, resume, start, start_recheck};
pub use questions::Generator;
pub use recheck::Fix;
pub use since::Baseline;
pub use suite::pattern::TestPattern;
