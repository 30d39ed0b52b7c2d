//! The compiled program: its classes, methods and lines, with probes put in.

pub mod probed;
pub mod roots;
