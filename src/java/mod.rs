//! Test source: its tests, their oracles, and what each claims.

mod generated;

pub use generated::{Call, GeneratedTest, Oracle};
