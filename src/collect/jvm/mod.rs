//! Finding a JDK, compiling fdg's own Java for it, and talking to a running JVM.

pub mod agent;
pub mod connection;
pub mod jdk;
pub mod protocol;
pub mod toolchain;
