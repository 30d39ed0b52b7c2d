//! Files and processes. Nothing here knows of Java.

pub mod digest;
pub mod files;
pub mod locks;
pub mod logs;
pub mod loopback;
pub mod process;
